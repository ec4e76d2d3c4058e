package phylo

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/phylonb/phylonb/phylo/internal/model"
)

func TestFitPairRecoversEveryModel(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for _, family := range model.Families {
		for _, m := range []Model{newModel(family), newModel(family).WithDiscreteGamma(4, 0.6).WithInvariant(0.2)} {
			truth := withRandomValues(m, r)
			pair := expectedPair(truth, 0.3, 1000)
			f := Must(FitPair(pair, m))
			wantValues(t, m.String()+" counts", 1e-3, expectedPair(f.Model, f.x[0], 1000).counts, pair.counts...)
			if family.Frequencies != model.ImpliedFrequencies { // with the root midway, the others have ridges
				wantValues(t, m.String()+" d", 1e-5, fittedValues(f, "d"), 0.3)
				wantMatrix(t, m.String()+" Q", 1e-4, Must(f.Model.Q()), Must(truth.Q()))
			}
		}
	}
}

func TestAShortPairWithTwoPeaks(t *testing.T) {
	pair := Must(PairFromCounts("ACGT", [][]float64{{0, 0, 1, 0}, {0, 2, 0, 0}, {0, 0, 1, 1}, {0, 0, 1, 3}}))
	if free, atZero := fitSpec(pair, "HKY85"), fitSpec(pair, "HKY85{0}"); free.LogL < atZero.LogL-1e-8 {
		t.Errorf("the search stopped at %v, below the %v at kappa = 0", free.LogL, atZero.LogL)
	}
}

func TestFitPairFindsTheRoot(t *testing.T) {
	m := Must(ModelFromRates(defectiveCycle()))
	pair := Must(PairFromCounts("xyz", Must(m.Divergence(0.7)).Scale(5000).Rows()))
	f := Must(FitPair(pair, m, EstimateRoot()))
	wantValues(t, "the first sequence is the ancestor", 1e-5, fittedValues(f, "d", "root"), 0.7, 0)
	if test := Must(LRT(Must(FitPair(pair, m)), f)); test.DF != 1 || test.P > 1e-6 {
		t.Errorf("a root midway is not rejected: %v", test)
	}
	wantRefusal(t, refusalOf(FitPair(twelveSPair(), HKY85, EstimateRoot())), "reversible")
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const replicates = 300
	truth := HKY85.WithKappa(4).WithFrequencies(0.3, 0.25, 0.15, 0.3).WithGamma(0.8)
	ideal, r := expectedPair(truth, 0.3, 1500), rand.New(rand.NewPCG(9, 10))
	covered, rejected := map[string]float64{}, 0.0
	for range replicates {
		f := Must(FitPair(drawnPair(ideal, int(math.Round(ideal.Sites())), r), HKY85.WithGamma(0.8)))
		for name, value := range map[string]float64{"d": 0.3, "kappa": 4, "piT": 0.3} {
			if Must(f.Interval(name, 0.95)).Contains(value) {
				covered["profile "+name]++
			}
			if Must(f.NormalInterval(name, 0.95)).Contains(value) {
				covered["normal "+name]++
			}
		}
		if Must(LRT(Must(Must(f.Fix("d", 0.3)).Fix("kappa", 4)), f)).P < 0.05 {
			rejected++
		}
	}
	covered["joint region"] = replicates - rejected
	if len(covered) != 7 {
		t.Fatalf("some intervals never cover: %v", covered)
	}
	for kind, times := range covered {
		wantValue(t, kind, 3*math.Sqrt(0.95*0.05/replicates), times/replicates, 0.95)
	}
}

func TestLRTOnABoundaryHasTheRightSize(t *testing.T) {
	const replicates = 600
	ideal, r := expectedPair(F81.WithFrequencies(0.3, 0.25, 0.15, 0.3), 0.3, 600), rand.New(rand.NewPCG(11, 12))
	rejected := 0.0
	for range replicates {
		f := Must(FitPair(drawnPair(ideal, int(math.Round(ideal.Sites())), r), F84.WithFrequencies(0.3, 0.25, 0.15, 0.3)))
		if Must(LRT(Must(f.Fix("kappa", 0)), f)).P < 0.2 {
			rejected++
		}
	}
	wantValue(t, "rejections at 20%", 3*math.Sqrt(0.2*0.8/replicates), rejected/replicates, 0.2)
}

func ownKimura() Model {
	rates := func(p []float64) [][]float64 {
		return [][]float64{{0, p[0], 1, 1}, {p[0], 0, 1, 1}, {1, 1, 0, p[0]}, {1, 1, p[0], 0}}
	}
	return Must(NewModel("mine", "TCAG", rates, []Parameter{{Name: "k"}}))
}

func TestOwnModelFitsLikeABuiltInOne(t *testing.T) {
	own, builtIn := Must(FitPair(twelveSPair(), ownKimura().WithGamma(0.5))), fitSpec(twelveSPair(), "K80+G{0.5}")
	wantValue(t, "log L", 1e-9, own.LogL, builtIn.LogL)
	wantValues(t, "interval", 1e-4, limitsOf(Must(own.Interval("k", 0.9))), limitsOf(Must(builtIn.Interval("kappa", 0.9)))...)
	if test := Must(LRT(own, fitSpec(twelveSPair(), "HKY85+G{0.5}"))); test.DF != 3 {
		t.Errorf("got %v", test)
	}
	sloping := func(p []float64) [][]float64 { return [][]float64{{0, 1}, {2 - p[0], 0}} }
	m := Must(NewModel("sloping", "01", sloping, []Parameter{{Name: "k"}}))
	wantRefusal(t, refusalOf(m.Fix("k", 3).P(1)), "sloping{3}: the rate in row 2, column 1 is -1")
}

func TestAFitNoticesThatItsFunctionChanged(t *testing.T) {
	heads := 7.0
	f := Must(FitLikelihood("coin", func(p []float64) float64 { return heads*math.Log(p[0]) + 3*math.Log(1-p[0]) }, []Parameter{{Name: "p", High: 1}}))
	heads = 20
	for _, err := range []error{refusalOf(f.Param("p")), refusalOf(f.Interval("p", 0.95)), refusalOf(f.Fix("p", 0.5)), refusalOf(f.LogLAt(nil)), refusalOf(f.Summary(nil))} {
		wantRefusal(t, err, "changed since the fit")
	}
}

func TestWhichModelsAreNested(t *testing.T) {
	// Each entry gives the parameters on a boundary, or "no".
	for pair, want := range map[string]string{
		"JC69 K80": "", "JC69 F81": "", "K80 K81": "", "K80 T92": "", "T92 HKY85": "", "K80 HKY85+F": "", "F81+F HKY85+F": "",
		"F84 TN93": "", "HKY85 TN93": "", "TN93 GTR": "", "K81 GTR": "", "GTR UNREST": "", "T92 STRSYM": "", "STRSYM UNREST": "",
		"K80{2} K80": "", "CFN GTR2": "", "HKY85+F GTR": "", "TIM GTR": "", "TVM GTR": "", "K80+G{1} K80+G": "",
		"F81 F84": "kappa", "K80{0} K80": "kappa", "K80 K80+G": "alpha", "K80+G4 K80+I+G4": "pinv", "JC69 K80+I+G": "pinv alpha", "K80 K80+COV": "off",
		"K80 F81": "no", "F84 HKY85": "no", "HKY85 F84": "no", "K81 TN93": "no", "F81 STRSYM": "no", "K80 HKY85{3}": "no", "UNREST GTR": "no",
		"HKY85 GTR+F": "no", "K80+G GTR": "no", "K80+I K80+G": "no", "JC69 K80+G{0.5}": "no", "K80+G4 HKY85+G8": "no", "K80+G HKY85+G4": "no",
		"K80+COV GTR": "no", "K80 HKY85+F{0.1,0.2,0.3,0.4}": "no", "CFN JC69": "no", "JC69+R2{1,1,1,2} K80": "no",
	} {
		null, alt, _ := strings.Cut(pair, " ")
		onBoundary, err := Must(ParseModel(null)).nestedIn(Must(ParseModel(alt)), false)
		got := strings.Join(onBoundary, " ")
		if err != nil {
			got = "no"
		}
		if got != want {
			t.Errorf("%s in %s: got %q (%v), want %q", null, alt, got, err, want)
		}
	}
	if _, err := K80.WithGamma().nestedIn(HKY85.WithDiscreteGamma(4), true); err != nil {
		t.Errorf("on a tree +G is +G4, but: %v", err)
	}
}

func TestComparisonsAndTheirRefusals(t *testing.T) {
	pair := twelveSPair()
	jc, k80, hky := fitSpec(pair, "JC69"), fitSpec(pair, "K80"), fitSpec(pair, "HKY85+F")
	other := fitSpec(Must(NewPair("ACGTAC", "ACGTAT")), "K80")
	wantRefusal(t, refusalOf(LRT(k80, jc)), "simpler fit first")
	wantRefusal(t, refusalOf(LRT(k80, k80)), "not nested")
	wantRefusal(t, refusalOf(LRT(jc, Must(hky.Fix("d", 0.2)))), "only the second fixes d")
	wantRefusal(t, refusalOf(LRT(jc, other)), "different data")
	wantRefusal(t, refusalOf(Compare(jc, fitSpec(pair, "CFN"))), "different data")
	wantRefusal(t, refusalOf(LRT(nil, jc)), "empty")

	ranked := Must(Compare(jc, hky, k80))
	if !slices.Equal(ranked, Comparison{hky, k80, jc}) || !strings.Contains(ranked.Table().Notes[0], "by BIC: HKY85+F") {
		t.Errorf("got %v", ranked)
	}
	deviance := -2 * hky.LogL
	wantValues(t, "criteria", 1e-9, []float64{hky.AIC(), hky.AICc(), hky.BIC()}, deviance+10, deviance+10+60./942, deviance+5*math.Log(948))
}

func TestFitsToDegenerateCounts(t *testing.T) {
	specs := []string{"JC69", "K80", "K81", "F81", "F84", "T92", "HKY85+F", "TN93", "GTR", "GTR+F+G{0.5}", "UNREST"}
	for _, sequence := range []string{"ACGTACGTAA", "AAAAAAAAAA"} {
		for _, spec := range specs {
			f := fitSpec(Must(NewPair(sequence, sequence)), spec)
			if d, err := f.Param("d"); sequence[1] == 'C' && (err != nil || d.Value != 0 || !strings.Contains(d.Note, "boundary")) {
				t.Errorf("%s with no differences: %v, %v", spec, d, err)
			} else if err == nil && d.Value != 0 {
				t.Errorf("%s with one base: d = %v", spec, d)
			}
		}
	}
	same := fitSpec(Must(NewPair("ACGTACGTAA", "ACGTACGTAA")), "K80")
	if _, err := same.Param("kappa"); !errors.Is(err, ErrUndefined) {
		t.Errorf("kappa with no differences: %v", err)
	}
	wantValues(t, "interval with no differences", 1e-6, limitsOf(Must(fitSpec(Must(NewPair("ACGTACGTAA", "ACGTACGTAA")), "JC69").Interval("d", 0.95))),
		0, -0.75*math.Log((4*math.Exp(-1.9207294/10)-1)/3))

	f := fitSpec(Must(NewPair("AAAACCCCGGGGTTTTACGT", "AAAGCCCTGGGGTTTTACGT")), "K80")
	wantValues(t, "no transversions", 1e-6, fittedValues(f, "d", "kappa"), -0.5*math.Log(0.8), math.Inf(1))
	if iv := Must(f.Interval("kappa", 0.95)); !(iv.Low > 1 && iv.Low < 2) || !math.IsInf(iv.High, 1) || !strings.Contains(f.String(), "kappa is on the boundary") {
		t.Errorf("no transversions: %v\n%v", iv, f)
	}
	wantValue(t, "R", 0, Must(f.Derive("R", func(p map[string]float64) float64 { return p["kappa"] / 2 })).Value, math.Inf(1))

	noT := Must(PairFromCounts("ACGT", [][]float64{{90, 5, 9, 0}, {4, 70, 3, 0}, {11, 2, 60, 0}, {0, 0, 0, 0}}))
	b := 1 - floats.Dot(noT.Frequencies(), noT.Frequencies())
	for _, spec := range []string{"F81", "F84", "HKY85", "TN93", "GTR", "GTR+F"} {
		f := fitSpec(noT, spec)
		d := Must(f.Param("d"))
		wantValues(t, spec+" without T", 0.006, []float64{d.Value, d.SE}, -b*math.Log(1-34./254/b), 0.027)
		wantValues(t, spec+" piT", 0, fittedValues(f, "piT"), 0)
	}
	wantRefusal(t, refusalOf(FitPair(twelveSPair(), F81.WithFrequencies(0.5, 0.5, 0, 0))), "impossible")
	wantRefusal(t, refusalOf(FitPair(Must(NewPair("0101", "0111")), K80)), "states")
	if _, err := FitPair(Pair{}, K80); !errors.Is(err, ErrNoSites) {
		t.Errorf("an empty pair gives %v", err)
	}
}

// The 12S genes have no G-T difference, so no rate relative to that one has an upper limit.
func TestRatiosToARateOfZeroHaveNoUpperLimit(t *testing.T) {
	f := fitSpec(twelveSPair(), "GTR+F")
	for _, name := range []string{"ac", "cg", "ct"} {
		wantValue(t, name, 0, Must(f.Interval(name, 0.95)).High, math.Inf(1))
	}
	low := Must(f.Interval("ac", 0.95)).Low
	wantValue(t, "fall at the lower limit", 1e-4, f.LogL-Must(FitPair(twelveSPair(), GTR.WithCountedFrequencies().Fix("ac", low))).LogL, 1.92073)
	if summary := Must(f.Summary(nil)); summary.Rows() != 6 || !math.IsInf(summary.At(1, 4).Number, 1) || !strings.Contains(f.String(), "ag 0.4895") {
		t.Errorf("got\n%v\n%v", summary, f)
	}
}

func TestFitsWithoutAnEstimate(t *testing.T) {
	for _, c := range [][3]string{
		{"JC69", "ACGTACGT", "CATGCATT"}, {"JC69+G{0.5}", "ACGTACGT", "CATGCATT"},
		{"K80", "AAAAAAAAAA", "GGGGGGCAAA"}, {"K80", "AAAAAAAAAA", "GGGGGGAAAA"},
	} {
		f := fitSpec(Must(NewPair(c[1], c[2])), c[0])
		if _, err := f.Param("d"); !errors.Is(err, ErrSaturated) || !math.IsInf(Must(f.Interval("d", 0.95)).High, 1) {
			t.Errorf("%v: got %v", c, err)
		}
		if curve := Must(f.Profile("d", Points(5))); !slices.IsSorted(curve.X) || curve.X[4] > 100 {
			t.Errorf("%v: the curve is over %v", c, curve.X)
		}
	}
	for _, spec := range []string{"JC69+G", "K80+I", "K80+G", "HKY85+G"} {
		wantRefusal(t, refusalOf(fitSpec(twelveSPair(), spec).Param("d")), "rates among sites")
	}
	rising := Must(FitLikelihood("rising", func(p []float64) float64 { return p[0] }, []Parameter{{Name: "x", Low: math.Inf(-1), High: math.Inf(1)}}))
	if rising.Converged || !strings.Contains(rising.String(), "did not converge") {
		t.Errorf("a likelihood without a maximum: %v", rising)
	}
}

// For a bivariate normal every quantity has a closed form.
func TestToolsOnAQuadraticLikelihood(t *testing.T) {
	const mx, my, sx, sy, rho = -300.0, 0.002, 20.0, 0.0001, 0.8
	logL := func(p []float64) float64 {
		x, y := (p[0]-mx)/sx, (p[1]-my)/sy
		return -(x*x - 2*rho*x*y + y*y) / (2 * (1 - rho*rho))
	}
	f := Must(FitLikelihood("normal", logL, []Parameter{{Name: "x", Low: math.Inf(-1), High: math.Inf(1)}, {Name: "y"}}))
	v := Must(f.Covariance())
	wantValues(t, "covariance", 1e-5, []float64{v.At(0, 0) / sx / sx, v.At(0, 1) / sx / sy, v.At(1, 1) / sy / sy}, 1, rho, 1)
	wantValue(t, "error from the profile", 1e-3, Must(f.withProfileError(defaultFitSettings(), 0, Estimate{})).SE, sx)

	const z = 1.6448536269514722
	profile, slice := Must(f.Profile("x", Confidence(0.9))), Must(f.Curve("x", Confidence(0.9), Between("x", -320, -280), Points(3)))
	wantValues(t, "profile", 1e-3, limitsOf(profile.Interval), mx-z*sx, mx+z*sx)
	wantValues(t, "slice", 1e-3, limitsOf(slice.Interval), mx-z*sx*0.6, mx+z*sx*0.6)
	wantValues(t, "its points", 1e-4, slice.LogL, -0.5/0.36, 0, -0.5/0.36)
	for k, x := range profile.X {
		wantValue(t, "best y", 1e-8, profile.Others["y"][k], my+rho*sy*(x-mx)/sx)
	}
	integrated := Must(f.Integrated("x", UniformPrior("y", 0, 1)))
	wantValue(t, "integrated", 1e-6, integrated.PeakLogL, math.Log(math.Sqrt(2*math.Pi)*sy*0.6))
	narrow := distuv.Normal{Mu: my, Sigma: sy / 20}
	wantValue(t, "narrow prior", 1e-5, Must(f.Integrated("x", Prior("y", 0, 0.01, narrow.Prob))).PeakLogL, -0.5*math.Log(1+1/(400*0.36)))

	surface := Must(f.Surface("x", "y", Points(7), Workers(2)))
	for i, row := range surface.LogL {
		for j, got := range row {
			wantValue(t, "surface", 1e-9, got, logL([]float64{surface.X[i], surface.Y[j]}))
			if (i%6 == 0 || j%6 == 0) && got > surface.Cutoff {
				t.Errorf("the region leaves the grid at %d, %d", i, j)
			}
		}
	}
	wantValue(t, "LogLAt", 1e-4, Must(f.LogLAt(map[string]float64{"x": mx + sx})), -0.5/0.36)
}

func TestFrequenciesAsParameters(t *testing.T) {
	f := fitSpec(twelveSPair(), "HKY85")
	fixed := Must(f.Fix("piG", 0.3))
	wantValue(t, "Fix on the fit and on the model", 1e-8, fixed.LogL, Must(FitPair(twelveSPair(), HKY85.Fix("piG", 0.3))).LogL)
	wantValue(t, "their sum", 1e-12, floats.Sum(fittedValues(fixed, "piA", "piC", "piG", "piT")), 1)
	wantRefusal(t, refusalOf(fixed.Fix("piA", 0.8)), "outside its range")
	wantRefusal(t, refusalOf(fixed.Interval("piG", 0.95)), "fixed at 0.3")
	surface := Must(f.Surface("piA", "piC", Between("piA", 0.3, 0.7), Between("piC", 0.25, 0.5), Points(2)))
	wantValues(t, "surface", 1e-7, []float64{surface.LogL[0][1], surface.LogL[1][1]},
		Must(FitPair(twelveSPair(), HKY85.Fix("piA", 0.3).Fix("piC", 0.5))).LogL, math.Inf(-1))
	wantValue(t, "two priors", 2e-3, Must(f.Integrated("d", UniformPrior("kappa", 0, 99), UniformPrior("piA", 0, 1), Points(2))).Peak, 0.1048)
}

func TestFitRefusals(t *testing.T) {
	f := fitSpec(twelveSPair(), "K80+G{0.5}")
	wantRefusal(t, refusalOf(f.Param("beta")), "it has d, kappa")
	wantRefusal(t, refusalOf(f.Interval("alpha", 0.95)), "holds it at 0.5")
	wantRefusal(t, refusalOf(f.Interval("d", 95)), "between 0 and 1")
	wantRefusal(t, refusalOf(f.Curve("d", Between("kappa", 1, 2))), "not on an axis")
	wantRefusal(t, refusalOf(f.Curve("d", Between("d", -1, 2))), "outside its range")
	wantRefusal(t, refusalOf(f.Surface("d", "d")), "independently")
	wantRefusal(t, refusalOf(f.Integrated("d")), "need a prior")
	wantRefusal(t, refusalOf(f.Fix("d", 0)), "impossible")
	wantRefusal(t, refusalOf(FitLikelihood("f", func([]float64) float64 { return math.NaN() }, []Parameter{{Name: "x"}})), "starting values")
	wantRefusal(t, refusalOf(FitLikelihood("f", floats.Sum, []Parameter{{Name: "x", Start: 2, High: 1}})), "outside its range")
	for _, empty := range []*Fit{nil, {}} {
		for _, err := range []error{
			refusalOf(empty.Param("d")), refusalOf(empty.Interval("d", 0.9)), refusalOf(empty.Profile("d")), refusalOf(empty.Surface("a", "b")),
			refusalOf(empty.Covariance()), refusalOf(empty.Summary(nil)), refusalOf(empty.Fix("d", 1)), refusalOf(empty.LogLAt(nil)), refusalOf(empty.Derive("x", nil)),
		} {
			wantRefusal(t, err, "empty")
		}
	}
	stopped, stop := context.WithCancel(context.Background())
	stop()
	for _, err := range []error{refusalOf(FitPair(twelveSPair(), GTR, Context(stopped))), refusalOf(f.Profile("d", Context(stopped))), refusalOf(f.Covariance(Context(stopped)))} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("a stopped call gives %v", err)
		}
	}
}

func BenchmarkFitPair(b *testing.B) {
	for _, m := range []Model{JC69, K80, HKY85, GTR, UNREST} {
		b.Run(m.Name(), func(b *testing.B) {
			for b.Loop() {
				Must(FitPair(twelveSPair(), m))
			}
		})
	}
}
