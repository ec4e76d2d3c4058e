package phylo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// untidyAlignment has related sequences, with the given letters scattered in them.
func untidyAlignment(m Model, sequences, sites int, letters string) *Alignment {
	random := rand.New(rand.NewPCG(uint64(sequences), uint64(sites)))
	a := starAlignment(m, sequences, sites, 0.1, random)
	for _, row := range a.rows {
		for range sites/(4*sequences) + 1 {
			row[random.IntN(sites)] = letters[random.IntN(len(letters))]
		}
	}
	return a
}

func ownJukesCantor() Method {
	return NewMethod("mine", func(p Pair) float64 { return -0.75 * math.Log(1-p.Differences()/p.Sites()/0.75) })
}

func checkMatrixAgainstPairs(t *testing.T, a *Alignment, m Method, opts ...Option) {
	t.Helper()
	d, se := Must(Distances(a, m, opts...)), Must(StandardErrors(a, m, opts...))
	for k := 0; k < len(d.triangle); k += 1 + len(d.triangle)/15 {
		i, j := trianglePlace(k)
		want, what := Must(Distance(Must(a.Pair(a.names[i], a.names[j])), m, opts...)), fmt.Sprint(m, opts, i, j)
		wantValue(t, what, 1e-9*want.Value, d.At(j, i), want.Value)
		wantValue(t, "SE of "+what, 1e-4*want.SE, se.At(i, j), want.SE)
	}
}

func TestMatricesAgreeWithSinglePairs(t *testing.T) {
	const sites = 690
	dna, binary := untidyAlignment(Must(ParseModel("HKY85{4}"+skewedFrequencies)), 11, sites, "-N?RYKB"), untidyAlignment(CFN, 10, sites, "-?")
	few, many := make([]float64, sites), make([]float64, sites)
	for site := range sites {
		few[site], many[site] = float64(site%3), 0.5+float64(site)/sites
	}
	methods := []Method{ownJukesCantor()}
	for spec := range strings.FieldsSeq("p transitions transversions JC69 K80 K81 F81 F84 F84+FQ T92 HKY85 TN93+G{1} GTR GTR2 CFN LogDet BH87 K80{3} HKY85{3} Moments(K80{3})") {
		methods = append(methods, Must(ParseMethod(spec)))
	}
	for _, opts := range [][]Option{
		nil, {CompleteDeletion(), AlignmentFrequencies()}, {AverageAmbiguous(), SiteWeights(few)},
		{ResolveAmbiguous(), CompleteDeletion()}, {SiteWeights(many), AverageAmbiguous()},
	} {
		for _, m := range methods {
			checkMatrixAgainstPairs(t, dna, m, opts...)
		}
	}
	for _, m := range []Method{PDistance, CFN, GTR2, LogDet} {
		checkMatrixAgainstPairs(t, binary, m, SiteWeights(few))
	}
	checkMatrixAgainstPairs(t, dna, HKY85.WithKappa(3), KnownRates(1, 0.5, 4), AverageAmbiguous())
	checkMatrixAgainstPairs(t, dna, CFN, KnownRates(1, 0.5, 4))
	checkMatrixAgainstPairs(t, binary, GTR2, KnownRates(1, 3))
	resampled := Must(Distance(Must(dna.Pair("s9", "s2")), K80, BootstrapSE(20)))
	wantValue(t, "bootstrap", 0, Must(StandardErrors(dna, K80, BootstrapSE(20))).At(2, 9), resampled.SE)
}

func TestEveryPairOfALargeMatrixIsVisitedOnce(t *testing.T) {
	for _, sequences := range []int{1, 2, 8, 9, 131, 290} {
		a := untidyAlignment(JC69, sequences, 70, "-")
		plan := plainSitePlan(a)
		for _, m := range []Method{DifferenceCount, NewMethod("n", Pair.Differences)} {
			for k, got := range Must(Distances(a, m, Workers(3))).Values() {
				if want := plan.pair(trianglePlace(k)).Differences(); got != want {
					t.Fatalf("%v of %d sequences, pair %d: got %v, want %v", m, sequences, k, got, want)
				}
			}
		}
	}
}

func TestSiteOptionsCountAsDocumented(t *testing.T) {
	a := Must(NewAlignment([]string{"x", "y", "z"}, []string{"AARRRNAC", "AGACYA-T", "A-AAAAAA"}))
	pair := Must(a.Pair("x", "y"))
	for _, c := range []struct {
		opts []Option
		want float64
	}{
		{nil, 2.0 / 3},
		{[]Option{AverageAmbiguous()}, 4.5 / 6},
		{[]Option{ResolveAmbiguous()}, 4.0 / 6},
		{[]Option{CompleteDeletion()}, 1.0 / 2},
		{[]Option{CompleteDeletion(), AverageAmbiguous()}, 3.5 / 5},
		{[]Option{SiteWeights([]float64{5, 2, 1, 1, 1, 1, 1, 0})}, 2.0 / 7},
	} {
		wantValue(t, fmt.Sprint(c.opts), 1e-15, distanceBySpec(t, pair, "p", c.opts...).Value, c.want)
	}
}

func TestDistancesThatDoNotExistSayWhy(t *testing.T) {
	everyKind := "JC69 K80 K81 F81 F84 T92 HKY85 TN93 GTR JC69+G{1} K80+G4{1} K80+I{0.1} JC69+COV{1,1} LogDet BH87 K80{2} Moments(K80{2}) ML(K80) Simultaneous(JC69)"
	for spec := range strings.FieldsSeq(everyKind) {
		m := Must(ParseMethod(spec))
		for _, unrelated := range []Pair{pairWithDifferences(1600, 400, 800), pairWithDifferences(1600, 400, 1000)} {
			if d, err := Distance(unrelated, m); !errors.Is(err, ErrSaturated) {
				t.Errorf("%s of unrelated sequences: got %v, %v", spec, d, err)
			}
		}
		if d, err := Distance(Must(NewPair("ACGT----", "----ACGT")), m); !errors.Is(err, ErrNoSites) {
			t.Errorf("%s without sites: got %v, %v", spec, d, err)
		}
		for _, same := range []string{"ACGTACGT", "AAAA", "AAGG", "AACC"} {
			if d, err := Distance(Must(NewPair(same, strings.ToLower(same))), m); err != nil || fmt.Sprint(d.Value) != "0" {
				t.Errorf("%s of %s and itself: got %v, %v", spec, same, d, err)
			}
		}
	}
	purines := Must(NewPair("AAAAAGGGGG", "AAAAGGGGGG"))
	for _, spec := range []string{"F81", "F84", "HKY85", "TN93", "GTR"} {
		wantValue(t, spec+" of purines", 1e-14, distanceBySpec(t, purines, spec).Value, -0.495*math.Log(1-0.1/0.495))
	}
	if _, err := Distance(purines, LogDet); !errors.Is(err, ErrUndefined) {
		t.Errorf("LogDet of purines: got %v", err)
	}
	if _, err := distanceBySpec(t, purines, "K80").Param("kappa"); !errors.Is(err, ErrUndefined) {
		t.Errorf("kappa without transversions: got %v", err)
	}
}

func TestAMatrixListsThePairsWithoutADistance(t *testing.T) {
	a := Must(NewAlignment([]string{"a", "b", "far", "empty"}, []string{"ACGTACGT", "ACGTACGA", "CATGCATC", "--------"}))
	for _, m := range []Method{JC69, ownJukesCantor()} {
		d := Must(Distances(a, m))
		want := [][2]string{{"a", "far"}, {"b", "far"}, {"a", "empty"}, {"b", "empty"}, {"far", "empty"}}
		if got := d.Undefined(); !slices.Equal(got, want) || !strings.Contains(d.String(), "between b and far") {
			t.Errorf("got %v in\n%v", got, d)
		}
	}
}

func TestOwnMethodWorksWhereBuiltInOnesDo(t *testing.T) {
	a, mine := Must(Example("primates")), ownJukesCantor()
	pair := Must(a.Pair("human", "gibbon"))
	got, want := Must(Distance(pair, mine)), Must(Distance(pair, JC69))
	wantValue(t, "value", 1e-14, got.Value, want.Value)
	wantValue(t, "SE", 1e-9, got.SE, want.SE)
	own, builtIn := Must(Saturation(a, mine)), Must(Saturation(a, JC69))
	wantValue(t, "saturation", 1e-14, own.Parts[0].Distances[7], builtIn.Parts[0].Distances[7])
	_, err := Distances(a, NewMethod("negative", func(Pair) float64 { return -1 }))
	if err == nil || !strings.Contains(err.Error(), `"chimpanzee"`) {
		t.Errorf("a negative distance: got %v", err)
	}
}

func TestSaturationByCodonPosition(t *testing.T) {
	a := Must(Example("ape-mito-genes"))
	data := Must(Saturation(a, F84, ByCodonPosition()))
	for position, part := range data.Parts {
		sites := Must(a.CodonPositions(position + 1))
		pair := Must(sites.Pair(a.names[4], a.names[2]))
		k := triangleIndex(4, 2)
		wantValue(t, "distance", 1e-14, part.Distances[k], Must(Distance(pair, F84)).Value)
		wantValue(t, "transitions", 1e-15, part.Transitions[k], pair.Transitions()/pair.Sites())
		wantValue(t, "transversions", 1e-15, part.Transversions[k], pair.Transversions()/pair.Sites())
		wantValue(t, "expected p", 0.1, expectedPair(part.Model, part.Distances[k], 1).Differences()/(pair.Differences()/pair.Sites()), 1)
		if row := 21*position + k; data.Table().At(row, 1).Text != a.names[2] || data.Table().At(row, 3).Number != part.Distances[k] {
			t.Errorf("row %d of the table is not that pair", row)
		}
	}
	if part := Must(Saturation(a, LogDet)).Parts[0]; part.Model.Err() == nil {
		t.Errorf("LogDet has the model %v", part.Model)
	}
}

func TestMethodSpecsReadBack(t *testing.T) {
	for _, m := range []Method{PDistance, DifferenceCount, TransitionCount, TransversionCount, LogDet, BH87, PlainLogDet, TN93.WithGamma(0.5), ML(HKY85), Moments(K80.WithKappa(4)), Simultaneous(GTR)} {
		if got := Must(ParseMethod(" " + strings.ToLower(m.String()))); got.String() != m.String() {
			t.Errorf("got %v, want %v", got, m)
		}
	}
}

func TestBadDistanceInputIsRefused(t *testing.T) {
	a, binary := Must(Example("primates")), Must(NewPair("0101", "0111"))
	pair := Must(a.Pair("human", "gibbon"))
	stopped, stop := context.WithCancel(t.Context())
	stop()
	errOf := func(_ fmt.Stringer, err error) error { return err }
	for want, err := range map[string]error{
		"LogDet":             errOf(ParseMethod("K99")),
		"pair is empty":      errOf(Distance(Pair{}, JC69)),
		"method is nil":      errOf(Distance(pair, nil)),
		"model is empty":     errOf(Distances(a, ML(Model{}))),
		"nil or empty":       errOf(Distances(nil, JC69)),
		"NewMethod is nil":   errOf(Distances(a, NewMethod("", nil))),
		"K80+G{0.5}":         errOf(Distances(a, K80.WithGamma())),
		"needs fixed rates":  errOf(Distance(pair, Moments(K80))),
		"CFN and GTR2":       errOf(Distance(binary, JC69)),
		"need DNA":           errOf(Distance(binary, TransitionCount)),
		"made from counts":   errOf(Distance(twelveSPair(), JC69, CompleteDeletion())),
		"2 site weights":     errOf(Distances(a, JC69, SiteWeights([]float64{1, 1}))),
		"weights[1] is -1":   errOf(Distances(a, JC69, SiteWeights([]float64{1, -1}))),
		"5 known rates":      errOf(Distances(a, JC69, KnownRates(1, 2, 3, 4, 5))),
		"rates are fixed":    errOf(Distances(a, K80, KnownRates(1, 2))),
		"does not apply":     errOf(Distances(a, JC69, BootstrapSE(10))),
		"canceled":           errOf(Distances(a, JC69, Context(stopped))),
		"leaves none":        errOf(Distances(Must(NewAlignment([]string{"a", "b"}, []string{"A-", "-A"})), JC69, CompleteDeletion())),
		"gibbon":             errOf(a.Pair("human", "gibon")),
		"no chance":          errOf(Distance(pair, HKY85.WithKappa(2).WithFrequencies(0.5, 0.5, 0, 0))),
		"names A twice":      errOf(PairFromCounts("AA", nil)),
		"calls for 4 rows":   errOf(PairFromCounts("ACGT", nil)),
		"row 1, column 0":    errOf(PairFromCounts("01", [][]float64{{1, 1}, {math.NaN(), 1}})),
		"not symmetric":      errOf(NewDistanceMatrix([]string{"a", "b"}, [][]float64{{0, 1}, {2, 0}})),
		"has 1 distances":    errOf(NewDistanceMatrix([]string{"a", "b"}, [][]float64{{0}, {2}})),
		"only d, transition": errOf(Must(Distance(pair, JC69)).Param("kappa")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestZeroDistanceValuesCanBeShown(t *testing.T) {
	for _, v := range []interface {
		Table() *Table
		String() string
	}{Pair{}, Estimate{}, (*DistanceMatrix)(nil), &DistanceMatrix{}, Tests(nil), ErrorBound{}, (*SaturationData)(nil)} {
		if v.String() == "" || v.Table().String() == "" {
			t.Errorf("%T shows nothing", v)
		}
	}
}

func TestNewDistanceMatrixTakesThreeLayouts(t *testing.T) {
	for _, rows := range [][][]float64{{{0, 1, 2}, {1, 0, 3}, {2, 3, 0}}, {{0}, {1, 0}, {2, 3, 0}}, {{}, {1}, {2, 3}}} {
		if got := Must(NewDistanceMatrix([]string{"a", "b", "c"}, rows)).Values(); !reflect.DeepEqual(got, []float64{1, 2, 3}) {
			t.Errorf("%v: got %v", rows, got)
		}
	}
}

func TestFormulaeAllocateNothingForEachPair(t *testing.T) {
	a := untidyAlignment(JC69, 200, 100, "-")
	for _, m := range []Method{PDistance, JC69, K80, T92, TN93, TN93.WithGamma(1), GTR, LogDet, K80.WithKappa(3)} {
		if n := testing.AllocsPerRun(1, func() { Must(Distances(a, m, Workers(1))) }); n > 200 {
			t.Errorf("%v: %v allocations for 19,900 pairs", m, n)
		}
	}
}

func BenchmarkDistances(b *testing.B) {
	a := untidyAlignment(K80.WithKappa(4), 1000, 10000, "-")
	for spec := range strings.FieldsSeq("p JC69 K80 F84 TN93 TN93+G{0.5} TN93+G4{0.5} GTR LogDet K80{4} HKY85{4} Simultaneous(TN93)") {
		b.Run(spec, func(b *testing.B) { benchmarkDistances(b, a, Must(ParseMethod(spec)), 1) })
	}
}

func BenchmarkDistancesScale(b *testing.B) {
	for _, sequences := range []int{1000, 10000} {
		b.Run(fmt.Sprintf("%dx10000", sequences), func(b *testing.B) {
			a := untidyAlignment(K80.WithKappa(4), sequences, 10000, "-")
			for _, workers := range slices.Compact([]int{1, 2, max(2, runtime.GOMAXPROCS(0))}) {
				b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) { benchmarkDistances(b, a, TN93, workers) })
			}
		})
	}
}

func benchmarkDistances(b *testing.B, a *Alignment, m Method, workers int) {
	b.ReportAllocs()
	for b.Loop() {
		Must(Distances(a, m, Workers(workers)))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*triangleIndex(a.Len(), 0)), "ns/pair")
}
