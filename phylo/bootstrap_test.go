package phylo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// quartetAlignment has the given numbers of sites for ab|cd, for ac|bd and for neither.
func quartetAlignment(first, second, constant int) *Alignment {
	var rows []string
	for _, letters := range []string{"AAT", "ACT", "CAT", "CCT"} {
		rows = append(rows, strings.Repeat(letters[:1], first)+strings.Repeat(letters[1:2], second)+strings.Repeat(letters[2:], constant))
	}
	return Must(NewAlignment([]string{"a", "b", "c", "d"}, rows))
}

func supportOfAB(b *BootstrapTrees) float64 {
	return Must(Must(newickTree("((a,b),c,d);").WithSupport(b.Trees)).Node("a+b")).Support
}

// With k sites of n for one tree and none against, a replicate lacks them all
// with probability (1-k/n)^n, and then any of the three trees is as good.
func TestBootstrapMatchesTheExactProbability(t *testing.T) {
	for _, k := range []int{0, 1, 3} {
		lacking := math.Pow(1-float64(k)/100, 100)
		for _, method := range []TreeMethod{ByParsimony(), ByNeighborJoining(JC69), ByBIONJ(JC69), ByUPGMA(JC69), ByFourPoint(JC69)} {
			want := 100 * (1 - lacking*2/3)
			if strings.HasPrefix(method.name, "four-point") { // which gives a star for a tie
				want = 100 * (1 - lacking)
			}
			if got := supportOfAB(Must(Bootstrap(quartetAlignment(k, 0, 100-k), method, 1500))); math.Abs(got-want) > 4.5 {
				t.Errorf("%v, %d sites: support %v, want %.1f", method, k, got, want)
			}
		}
	}
}

func TestBootstrapRangesMergeToOneRun(t *testing.T) {
	a, method, dir := Must(Example("woodmouse")), ByNeighborJoining(K80), t.TempDir()
	whole := Must(Bootstrap(a, method, 40, Seed(5), Workers(1)))
	early, late := Must(Bootstrap(a, method, 15, Seed(5), Workers(3))), Must(Bootstrap(a, method, 25, Seed(5), FromReplicate(15)))
	paths := []string{filepath.Join(dir, "late.json"), filepath.Join(dir, "early.json")}
	if err := errors.Join(late.Save(paths[0]), early.Save(paths[1])); err != nil {
		t.Fatal(err)
	}
	for _, merged := range []*BootstrapTrees{Must(late.Merge(early)), Must(ReadBootstrap(paths...))} {
		if fmt.Sprint(merged, merged.Tree, merged.Trees) != fmt.Sprint(whole, whole.Tree, whole.Trees) {
			t.Errorf("merged:\n%v\nwhole:\n%v", merged, whole)
		}
	}
	_, err := whole.Merge(late)
	wantRefusal(t, err, "replicate 15 occurs twice")
	_, err = early.Merge(Must(Bootstrap(a, method, 1, FromReplicate(15))))
	wantRefusal(t, err, "another seed")
	_, err = ReadSamples(paths[0])
	wantRefusal(t, err, "late.json", "Samples.Save")
	if err := os.Truncate(paths[0], 500); err != nil {
		t.Fatal(err)
	}
	_, err = ReadBootstrap(paths...)
	wantRefusal(t, err, "late.json", "not a whole file")
}

func TestBootstrapCountsReplicatesWithoutATree(t *testing.T) {
	b := Must(Bootstrap(quartetAlignment(7, 0, 3), ByNeighborJoining(JC69), 200))
	if b.Failed < 50 || b.Failed+len(b.Trees) != 200 || !strings.Contains(b.String(), fmt.Sprintf("In %d of 200", b.Failed)) {
		t.Errorf("%d failed:\n%v", b.Failed, b)
	}
}

func TestBootstrapStopsAndRefuses(t *testing.T) {
	a, calls := quartetAlignment(3, 1, 20), 0
	ctx, cancel := context.WithCancel(t.Context())
	own := ByFunction("own", func(a *Alignment) (*Tree, error) {
		if calls++; calls == 5 {
			cancel()
		}
		return ByParsimony().Build(a)
	})
	if _, err := Bootstrap(a, own, 1000, Context(ctx), Workers(4)); !errors.Is(err, context.Canceled) || calls != 5 {
		t.Errorf("got %v after %d calls", err, calls)
	}
	// A method outlives the notebook cell, and so the context, in which it was made.
	Must(Bootstrap(a, ByUPGMA(JC69, Context(ctx)), 2))
	second := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"method is empty": second(Bootstrap(a, TreeMethod{}, 10)),
		"not 0":           second(Bootstrap(a, ByParsimony(), 0)),
		"nil or empty":    second(Bootstrap(nil, ByParsimony(), 10)),
		"SiteWeights":     second(Bootstrap(a, ByBIONJ(JC69, SiteWeights(make([]float64, 24))), 10)),
		"no replicates":   second(new(BootstrapTrees).Merge(nil)),
		"fit is empty":    second(ParametricBootstrap(nil, 10)),
	} {
		wantRefusal(t, err, want)
	}
}

// In the Felsenstein zone more data mislead parsimony more, and help a corrected distance.
func TestRecoveryInTheFelsensteinZone(t *testing.T) {
	tree := newickTree("((a:0.75,b:0.05):0.05,c:0.75,d:0.05);")
	methods, sites := []TreeMethod{ByParsimony(), ByFourPoint(JC69)}, []int{100, 20000}
	r := Must(TreeRecovery(tree, JC69, methods, sites, 60))
	if r.Share[0][1] != 0 || r.Share[1][1] < 0.95 || r.Share[1][0] > 0.75 {
		t.Errorf("got\n%v", r)
	}
	path := filepath.Join(t.TempDir(), "part.json")
	if err := Must(TreeRecovery(tree, JC69, methods, sites, 50, FromReplicate(10))).Save(path); err != nil {
		t.Fatal(err)
	}
	if merged := Must(Must(ReadRecovery(path)).Merge(Must(TreeRecovery(tree, JC69, methods, sites, 10)))); merged.String() != r.String() {
		t.Errorf("merged:\n%v", merged)
	}
}

func TestSimulatedDistancesHaveTheDeltaVariance(t *testing.T) {
	const d, sites = 0.3, 2000
	s := Must(SimulateDistances(JC69, d, sites, []Method{JC69, Must(ParseMethod("p"))}, 4000))
	p := 0.75 * (1 - math.Exp(-4*d/3))
	for name, want := range map[string][2]float64{
		"JC69": {d, math.Sqrt(p*(1-p)/sites) / (1 - 4*p/3)},
		"p":    {p, math.Sqrt(p * (1 - p) / sites)},
	} {
		got, middle := Must(s.Mean(name)), Must(s.Interval(name, 0.95))
		if math.Abs(got.Value-want[0]) > 1e-3 || math.Abs(got.SE/want[1]-1) > 0.04 || math.Abs((middle.High-middle.Low)/(3.92*want[1])-1) > 0.06 {
			t.Errorf("%s: got %v and %v, want %v", name, got, middle, want)
		}
	}
	far, path := Must(SimulateDistances(JC69, 3, 50, []Method{JC69}, 100)), filepath.Join(t.TempDir(), "far.json")
	if err := far.Save(path); err != nil {
		t.Fatal(err)
	}
	if again := Must(ReadSamples(path)); again.Replicates().CSV() != far.Replicates().CSV() || Must(again.Mean("JC69")).Note == "" {
		t.Errorf("saturated replicates were lost or not noted:\n%v", again)
	}
}

func TestParametricBootstrapOfAPair(t *testing.T) {
	pair := Must(SimulatePair(K80.WithKappa(1.2), 0.3, 3000))
	null, alt := Must(FitPair(pair, JC69)), Must(FitPair(pair, K80))
	samples := Must(ParametricBootstrap(alt, 600))
	for _, name := range []string{"d", "kappa"} {
		if got, want := Must(samples.Mean(name)), Must(alt.Param(name)); math.Abs(got.Value-want.Value) > want.SE/4 || math.Abs(got.SE/want.SE-1) > 0.12 {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
	_, err := ParametricBootstrap(Must(FitPair(pair, K80.WithGamma())), 10)
	wantRefusal(t, err, "do not determine")
	// With so many sites the statistic is chi-square, with mean 1.
	for _, null := range []*Fit{null, Must(alt.Fix("kappa", 1.3))} {
		test := Must(BootstrapLRT(null, alt, 600))
		if mean, p := Must(test.Mean("statistic")), Must(test.PValue("statistic")); math.Abs(mean.Value-1) > 0.2 || math.Abs(p-Must(LRT(null, alt)).P) > 0.06 {
			t.Errorf("got\n%v\nwant %v", test, Must(LRT(null, alt)))
		}
	}
}

func TestParametricBootstrapOnATree(t *testing.T) {
	tree := newickTree("((a:0.1,b:0.1):0.1,(c:0.2,d:0.2):0);")
	a := Must(Simulate(tree, K80.WithKappa(3), 900))
	copy(a.rows[0], strings.Repeat("-", 700)) // the replicates must lack these sites too
	free, clock := Must(FitTree(a, tree.Unrooted(), K80)), Must(FitTree(a, tree, K80, Clock(), Partitions(a.CodonPartitions()...)))
	for fit, names := range map[*Fit][]string{free: {"kappa", "a", "c"}, clock: {"third.rate", "age(a+b)"}} {
		samples := Must(ParametricBootstrap(fit, 150))
		for _, name := range names {
			if got, want := Must(samples.Mean(name)), Must(fit.Param(name)); math.Abs(got.Value-want.Value) > want.SE/2 || math.Abs(got.SE/want.SE-1) > 0.25 {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
	}
	test := Must(BootstrapLRT(Must(FitTree(a, tree, JC69)), free, 150))
	if mean := Must(test.Mean("statistic")); math.Abs(mean.Value-1) > 0.4 || Must(test.PValue("statistic")) != 1.0/151 {
		t.Errorf("got\n%v", test)
	}
}

func TestBootstrapByLikelihood(t *testing.T) {
	a := Must(Example("primates"))
	method := ByLikelihood(K80, Partitions(a.CodonPartitions()...))
	b := Must(Bootstrap(a, method, 6, Workers(1)))
	if Must(Must(b.Tree.RootOn("human")).Node("lemur", "tarsier")).Support != 100 || b.String() != Must(Bootstrap(a, method, 6, Workers(12))).String() {
		t.Errorf("got\n%v", b)
	}
	codons := Must(NewAlignment([]string{"x"}, []string{strings.Repeat("ACG", 30)}))
	if got, _ := resampleSites(make([]byte, 90), codons, codons.CodonPartitions(), new(settings).random(0)); got.Sequence(0) != codons.Sequence(0) {
		t.Errorf("sites left their parts: %s", got.Sequence(0))
	}
}

// Run with -cpu 1,2 to see how bootstraps scale.
func BenchmarkBootstrap(b *testing.B) {
	a := Must(Example("laurasiatherians"))
	for _, c := range []struct {
		method     TreeMethod
		replicates int
	}{{ByNeighborJoining(K80), 1000}, {ByParsimony(), 100}, {ByLikelihood(K80), 50}} {
		b.Run(c.method.name, func(b *testing.B) {
			for b.Loop() {
				Must(Bootstrap(a, c.method, c.replicates))
			}
		})
	}
}
