package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

func TestBetaMediansMatchClosedForms(t *testing.T) {
	for _, shape := range []float64{leastShape, 0.05, 0.5, 1, 7, largestShape} {
		lower, upper := betaCategoryMedians(shape, 1, BetaClasses), betaCategoryMedians(1, shape, BetaClasses)
		for i := range BetaClasses {
			share := (float64(i) + 0.5) / BetaClasses
			if want := math.Pow(share, 1/shape); math.Abs(lower[i]-want) > 1e-12*want {
				t.Errorf("beta(%v, 1) at %v: %v, want %v", shape, share, lower[i], want)
			}
			if want := 1 - math.Pow(1-share, 1/shape); math.Abs(upper[i]-want) > 1e-12*want {
				t.Errorf("beta(1, %v) at %v: %v, want %v", shape, share, upper[i], want)
			}
		}
	}
}

func TestBetaMediansInvertTheDistribution(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shape := func() float64 { return leastShape * math.Pow(largestShape/leastShape, random.Float64()) }
	for range 2000 {
		p, q := shape(), shape()
		mirrored := betaCategoryMedians(q, p, BetaClasses)
		for i, x := range betaCategoryMedians(p, q, BetaClasses) {
			share := (float64(i) + 0.5) / BetaClasses
			if x > 1e-300 && x < 0.99 && !(math.Abs(mathext.RegIncBeta(p, q, x)-share) < 1e-11) {
				t.Fatalf("beta(%v, %v) has %v below %v, want %v", p, q, mathext.RegIncBeta(p, q, x), x, share)
			}
			if sum := x + mirrored[BetaClasses-1-i]; !(math.Abs(sum-1) < 1e-10) {
				t.Fatalf("beta(%v, %v) at %v and its mirror image sum to %v", p, q, share, sum)
			}
		}
	}
}

func TestCodonMixturesAreReversibleWithMeanRateOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 72 {
		code, _ := alphabet.NewGeneticCode([]int{1, 2, 6, 27, 22}[trial%5])
		shares := make([]float64, code.Codons().Len())
		for i := range shares {
			shares[i] = max(0, random.Float64()-0.1)
		}
		floats.Scale(1/floats.Sum(shares), shares)
		rule, sites := CodonRule(trial%4), SiteModels[trial%len(SiteModels)]
		c := Codon{
			MuseGaut: trial/4%2 == 0, Sites: sites, Rule: rule, Code: code,
			Frequencies: rule.Count(code.Codons(), shares),
		}.Family().Codon
		values := []float64{0.3, 2, 0}
		if sites != M0 {
			values = sites.Starts[0]
		}
		m := c.Mixture(3, sites.Classes(values), Categories{Rates: []float64{1}, Weights: []float64{1}})
		for mark := range 1 + len(m.Components[0].Marked) {
			m.Marks = []int{mark}
			mean := 0.0
			for i, component := range m.Components {
				p := m.On(0, i)
				mean += component.Weight * p.Rate * markov.MeanRate(p.Q, p.Pi)
				if !markov.Balanced(p.Q, p.Pi) {
					t.Errorf("%s+%v is not reversible", sites.Name, rule)
				}
			}
			if !(math.Abs(mean-1) < 1e-12) {
				t.Errorf("%s+%v has the mean rate %v on mark %d", sites.Name, rule, mean, mark)
			}
		}
	}
}

// A site with k nonsynonymous changes, of c expected at ω = 1, has the likelihood ω^k exp(-cω).
func TestSketchFollowsPoissonLikelihoods(t *testing.T) {
	likelihood := func(k, omega float64) float64 { return math.Pow(omega, k) * math.Exp(-1.5*omega) }
	changes, weights := []float64{0, 1, 5}, []float64{3, 2, 1}
	var posterior []float64
	for _, k := range changes {
		for _, class := range SketchClasses() {
			posterior = append(posterior, likelihood(k, class.Omega))
		}
	}
	var sketch Sketch
	sketch.Add(weights, posterior, 0)
	for _, omegas := range [][2]float64{{0, 1}, {0.001, 3}, {0.07, 0.6}, {0.3, 7}} {
		want := 0.0
		for i, k := range changes {
			want += weights[i] * math.Log(0.7*likelihood(k, omegas[0])+0.3*likelihood(k, omegas[1]))
		}
		got := sketch.LogL([]SiteClass{{Weight: 0.7, Omega: omegas[0]}, {Weight: 0.3, Omega: omegas[1]}}, 1)
		if !(math.Abs(got-want) < 1e-6) {
			t.Errorf("at %v the sketch gives %v, want %v", omegas, got, want)
		}
	}
}

func BenchmarkM8Mixture(b *testing.B) {
	c := Codon{Sites: M8}.Family().Codon
	equal := Categories{Rates: []float64{1}, Weights: []float64{1}}
	for b.Loop() {
		c.Mixture(2, M8.Classes([]float64{0.8, 0.17, 0.15, 3.5}), equal)
	}
}
