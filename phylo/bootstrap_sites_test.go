package phylo

import (
	"math"
	"strings"
	"testing"
)

func TestResampledSitesKeepTheirKnownRates(t *testing.T) {
	const sites = 1500
	codon := []float64{1, 0.5, 10}
	parts := blankAlignment([]string{"x"}, sites, JC69.alphabet()).CodonPartitions()
	distinct := make([]float64, sites) // no two are equal, so they cannot serve as parts
	for i := range distinct {
		parts[i%3].Rate, distinct[i] = codon[i%3], codon[i%3]*(1+1e-6*float64(i))
	}
	a := Must(Simulate(newickTree("((a:0.2,b:0.2):0.1,c:0.2,d:0.2);"), JC69, sites, Partitions(parts...)))
	for _, rates := range [][]float64{codon, distinct} {
		b := Must(Bootstrap(a, ByNeighborJoining(JC69, KnownRates(rates...)), 12))
		mean := 0.0
		for _, tree := range b.Trees {
			mean += tree.Length() / b.Tree.Length() / float64(len(b.Trees))
		}
		wantValue(t, "the mean length of a replicate, relative to the original", 0.08, mean, 1)
		if math.Abs(b.Trees[0].Length()-b.Trees[1].Length()) < 1e-6 {
			t.Errorf("the replicates do not vary: %v", b.Trees[:2])
		}
	}
}

func TestAFunctionCannotGoByThePlacesOfResampledSites(t *testing.T) {
	a := Must(Must(Example("ape-mito-genes")).Range(1, 300))
	then := func(b *Alignment, err error) (*Tree, error) {
		if err != nil {
			return nil, err
		}
		return ByBIONJ(PDistance).Build(b)
	}
	for name, build := range map[string]func(*Alignment) (*Tree, error){
		"CodonPositions": func(b *Alignment) (*Tree, error) { return then(Must(b.Select(b.Names()...)).CodonPositions(1, 2)) },
		"KnownRates":     func(b *Alignment) (*Tree, error) { return ByBIONJ(JC69, KnownRates(2, 1, 4)).Build(b) },
		"Partitions": func(b *Alignment) (*Tree, error) {
			return ByLikelihood(JC69, Effort(1), Partitions(b.CodonPartitions()...)).Build(b)
		},
	} {
		wantRefusal(t, refusalOf(Bootstrap(a, ByFunction("own", build), 2)), name, "bootstrap replicate")
		Must(Bootstrap(a, ByFunction("own", build), 2, Partitions(a.CodonPartitions()...)))
	}
	for _, choose := range []func(*Alignment) (*Alignment, error){
		func(b *Alignment) (*Alignment, error) { return b.Range(1, 150) },
		func(b *Alignment) (*Alignment, error) { return b.Translate(2) },
	} {
		method := ByFunction("own", func(b *Alignment) (*Tree, error) { return then(choose(b)) })
		wantRefusal(t, refusalOf(Bootstrap(a, method, 2)), "bootstrap replicate")
	}
	wantRefusal(t, refusalOf(Bootstrap(a, ByParsimony(), 2, Partitions(a.CodonPartitions(K80)...))), "no Model or Rate")
}

func TestAParametricBootstrapMakesUpNoEstimate(t *testing.T) {
	near := Must(FitPair(Must(NewPair(strings.Repeat("ACGT", 10)+"AA", strings.Repeat("ACGT", 10)+"GC")), K80))
	samples := Must(ParametricBootstrap(near, 40))
	kappas := Must(samples.Values("kappa"))
	for i, d := range Must(samples.Values("d")) {
		if (d == 0) != math.IsNaN(kappas[i]) {
			t.Errorf("a replicate has d = %v and kappa = %v", d, kappas[i])
		}
	}
	if !strings.Contains(samples.String(), "kappa is not determined") {
		t.Errorf("no note in\n%v", samples)
	}
	identical := Must(FitTree(quartetAlignment(0, 0, 20), newickTree("((a,b),c,d);"), K80))
	wantRefusal(t, refusalOf(ParametricBootstrap(identical, 5)), "do not determine")
}

func TestPValuesAreNotRoundedToZeroOrToALevel(t *testing.T) {
	for p, want := range map[float64]string{
		0: "P < 1e-300", 1e-200: "P = 1e-200", 0.04996: "P = 0.04996", 0.050004: "P = 0.050004", 0.05: "P = 0.0500",
		0.2: "P = 0.2000",
	} {
		test := Test{Name: "x", P: p}
		shown := strings.TrimLeft(want, "P =")
		if !strings.HasSuffix(test.String(), want) || test.Table().At(0, 3).String() != shown || (Tests{test}).Table().At(0, 3).String() != shown {
			t.Errorf("got %v and\n%v\nwant %s", test, test.Table(), want)
		}
	}
}

func TestTheCompositionTestRarelyFailsRelatedSequences(t *testing.T) {
	tree := newickTree("(((a:0.1,b:0.1):0.05,c:0.15):0.1,((d:0.05,e:0.05):0.1,f:0.15):0.1);")
	failed := 0
	for seed := range 100 {
		tests := Must(CompositionTest(Must(Simulate(tree, JC69, 500, Seed(seed)))))
		failed += strings.Count(tests.Table().CSV(), "failed")
	}
	if said := Must(CompositionTest(Must(Example("primates")))).String(); failed > 6 || !strings.Contains(said, "far fewer than 5%") {
		t.Errorf("%d of 600 failed, and the table is\n%s", failed, said)
	}
}
