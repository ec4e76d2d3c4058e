package phylo

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The distances are from the langur to the others: phangorn's dist.ml, and for Kimura's,
// PHYLIP's protdist. With a gamma dist.ml stops early, so those are the peaks of phangorn's pml.
func TestProteinDistancesMatchPeers(t *testing.T) {
	a := Must(Example("stomach-lysozyme"))
	for spec, want := range map[string][]float64{
		"WAG":        {0.1127550, 0.1523882, 0.3657748, 0.2773776, 0.7324971},
		"Poisson":    {0.1143008, 0.1496537, 0.3493385, 0.2770521, 0.7017061},
		"LG+G4{0.7}": {0.1186626, 0.1671412, 0.4645465, 0.3289720, 1.1707463},
		"LG+F":       {0.1131852, 0.1533647, 0.3720039, 0.2819666, 0.7843834},
		"Kimura":     {0.116547, 0.153496, 0.370189, 0.290165, 0.788231},
	} {
		d := Must(Distances(a, Must(ParseMethod(spec))))
		wantValues(t, spec, 1e-5, []float64{d.At(1, 0), d.At(2, 0), d.At(3, 0), d.At(4, 0), d.At(5, 0)}, want...)
	}
}

// The formulae and their variances are those of Nei and Kumar (2000), chapter 2.
func TestProteinFormulaeAndTheirErrors(t *testing.T) {
	a := Must(Example("stomach-lysozyme"))
	const n, p = 129.0, 64.0 / 129 // the langur and the horse
	binomial := math.Sqrt(p * (1 - p) / n)
	for spec, want := range map[string][]float64{
		"p":            {p, binomial},
		"PC":           {-math.Log(1 - p), binomial / (1 - p)},
		"pc + G{2}":    {2 * (math.Pow(1-p, -0.5) - 1), binomial * math.Pow(1-p, -1.5)},
		"Poisson+G{2}": {0.95 * 2 * (math.Pow(1-p/0.95, -0.5) - 1), binomial * math.Pow(1-p/0.95, -1.5)},
		"Kimura":       {-math.Log(1 - p - 0.2*p*p), binomial * (1 + 0.4*p) / (1 - p - 0.2*p*p)},
	} {
		m := Must(ParseMethod(spec))
		one := Must(Distance(Must(a.Pair("Langur", "Horse")), m))
		wantValues(t, spec, 1e-7, []float64{one.Value, one.SE}, want...)
		wantValues(t, spec+" in a matrix", 1e-7,
			[]float64{Must(Distances(a, m)).At(5, 0), Must(StandardErrors(a, m)).At(5, 0)}, want...)
	}
	if got := PoissonCorrection(2).String(); got != "PC+G{2}" {
		t.Errorf("the spec is %s", got)
	}
	for _, m := range []Method{KimuraProtein, PoissonCorrection(), Poisson, LG} {
		if _, err := Distance(Must(NewPair("WWWWEEEEPP", "DDGGFFCCWF")), m); !errors.Is(err, ErrSaturated) {
			t.Errorf("%v: unrelated proteins give %v", m, err)
		}
	}
}

func TestBitPlanesCountProteinsAsSitesDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const letters, sites = "ARNDCQEGHILKMFPSTWYVBZJX-?", 200
	names, sequences, weights := make([]string, 11), make([]string, 11), make([]float64, sites)
	for i := range names {
		names[i] = string(rune('a' + i))
		for site := range sites {
			sequences[i] += string(letters[(site+random.IntN(2)*random.IntN(len(letters)))%len(letters)])
			weights[site] = float64(random.IntN(3))
		}
	}
	a := Must(NewAlignment(names, sequences))
	bySite := NewMethod("p", func(p Pair) float64 { return p.Differences() / p.Sites() })
	for _, opts := range [][]Option{nil, {SiteWeights(weights)}, {CompleteDeletion()}, {AverageAmbiguous()}} {
		wantValues(t, "p", 1e-13, Must(Distances(a, PDistance, opts...)).Values(), Must(Distances(a, bySite, opts...)).Values()...)
	}
}

// One known rate for all sites changes nothing, but makes the search use the curve itself.
func TestTabulatedDistancesAreThoseOfTheCurve(t *testing.T) {
	wantSame := func(what string, share float64, got, want *DistanceMatrix) {
		t.Helper()
		near := func(g, w float64) bool { return math.IsNaN(g) && math.IsNaN(w) || math.Abs(g-w) <= share*w }
		if !slices.EqualFunc(got.Values(), want.Values(), near) {
			t.Errorf("%s: got %v, want %v", what, got.Values(), want.Values())
		}
	}
	for seed, spec := range []string{"LG", "mtMam", "WAG+G{0.3}", "Dayhoff+I{0.3}+G4{1}", "JTT+R2{0.8,0.1,0.2,20}"} {
		m := Must(ParseModel(spec))
		for _, length := range []float64{0.005, 0.2, 3} {
			a := Must(Simulate(Must(RandomTree(5, length, Seed(seed))), m, 60, Seed(seed)))
			wantSame(spec, 1e-6, Must(Distances(a, m)), Must(Distances(a, m, KnownRates(1))))
			if two := Must(a.Select(a.Names()[:2]...)); length < 1 {
				wantSame(spec+", SE", 1e-4, Must(StandardErrors(two, m)), Must(StandardErrors(two, m, KnownRates(1))))
			}
		}
	}
}

// A thousand proteins of 400 sites make half a million pairs.
func BenchmarkProteinDistances(b *testing.B) {
	a := Must(Simulate(Must(RandomTree(1000, 0.03)), LG.WithGamma(0.8), 400))
	for _, spec := range []string{"p", "Kimura", "Poisson+G{0.8}", "LG", "LG+F+G{0.8}"} {
		method := Must(ParseMethod(spec))
		b.Run(spec, func(b *testing.B) {
			for b.Loop() {
				Must(Distances(a, method, Workers(1)))
			}
		})
	}
	b.Run("errors of LG", func(b *testing.B) {
		for b.Loop() {
			Must(StandardErrors(a, LG, Workers(1)))
		}
	})
}
