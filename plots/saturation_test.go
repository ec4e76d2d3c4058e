package plots_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

// A handCount is the differences of one pair of sequences.
type handCount struct{ transitions, transversions, sites float64 }

// wantSaturation checks a plot against JC69 distances.
func wantSaturation(c chart, key picture, pairs ...handCount) {
	c.t.Helper()
	var transitions, transversions []xy
	farthest := 0.0
	for _, n := range pairs {
		d := jukesCantor((n.transitions + n.transversions) / n.sites)
		transitions = append(transitions, xy{d, n.transitions / n.sites})
		transversions = append(transversions, xy{d, n.transversions / n.sites})
		farthest = max(farthest, d)
	}
	ts, tv := c.coloured(key.key("transitions").colour), c.coloured(key.key("transversions").colour)
	c.wantPoints("transitions", ts, transitions...)
	c.wantPoints("transversions", tv, transversions...)
	c.wantCurve("expected transitions", ts, 0, farthest, func(d float64) float64 { return jukesCantorP(d) / 3 })
	c.wantCurve("expected transversions", tv, 0, farthest, func(d float64) float64 { return 2 * jukesCantorP(d) / 3 })
}

func TestSaturationDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.Saturation(alignmentOf(
		"a", "AAAAACCCCCGGGGGTTTTT",
		"b", "GGAAATCCCCGGGGGTTT-A",
		"c", "GAAAACCCCCAAGGGCCTGG"), phylo.JC69)))
	wantSaturation(c, c.above, handCount{3, 1, 19}, handCount{5, 2, 20}, handCount{7, 0, 19})
	wantEqual(t, "the x axis", c.x.title, "JC69 distance (substitutions per site)")

	codons := alignmentOf(
		"a", "AAAAAAAAAAAAAAAAAA",
		"b", "GAGACGAAGAACAAAAAA")
	p := look(t, must(plots.Saturation(codons, phylo.JC69, plots.ByCodonPosition())))
	for i, c := range p.charts(3) {
		c.above.says(fmt.Sprint("codon position ", i+1))
		wantSaturation(c, p, []handCount{{1, 0, 6}, {0, 1, 6}, {3, 1, 6}}[i])
	}
}

func TestDifferencesDraws(t *testing.T) {
	models := []phylo.Model{phylo.JC69, phylo.K80.WithKappa(10), phylo.JC69.WithGamma(0.5), phylo.CFN}
	c := lookAtChart(t, must(plots.Differences(models, plots.XRange(0, 5))))
	c.wantCurve("JC69", c.named("JC69"), 0, 5, jukesCantorP)
	c.wantCurve("K80", c.named("K80{10}"), 0, 5, func(d float64) float64 {
		s, v := kimura(d, 10)
		return s + v
	})
	c.wantCurve("JC69+G", c.named("JC69+G{0.5}"), 0, 5, func(d float64) float64 { return 0.75 - 0.75/math.Sqrt(1+8*d/3) })
	c.wantCurve("CFN", c.named("CFN"), 0, 5, func(d float64) float64 { return (1 - math.Exp(-2*d)) / 2 })
	c.wantCurve("p = d", c.named("p = d"), 0, 0.7, func(d float64) float64 { return d })
}

func TestTransitionRatioDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.TransitionRatio([]phylo.Model{phylo.K80.WithKappa(10), phylo.K80.WithKappa(3.14159)})))
	for label, kappa := range map[string]float64{"K80{10}": 10, "K80{3.14}": 3.14159} {
		c.wantCurve(label, c.named(label), 1e-6, 3, func(d float64) float64 {
			s, v := kimura(d, kappa)
			return s / v
		})
	}
}

func TestStandardErrorDraws(t *testing.T) {
	const sites = 500
	methods := []phylo.Method{phylo.PDistance, phylo.JC69}
	c := lookAtChart(t, must(plots.StandardError(phylo.K80.WithKappa(4), sites, methods)))
	p := func(d float64) float64 {
		s, v := kimura(d, 4)
		return s + v
	}
	binomial := func(d float64) float64 { return math.Sqrt(max(p(d), 0) * (1 - p(d)) / sites) }
	c.wantCurve("p", c.named("p"), 0, 2, binomial)
	c.wantCurve("JC69", c.named("JC69"), 0, 2, func(d float64) float64 { return binomial(d) / (1 - 4*p(d)/3) })
}

func TestSaturationOfVeryManyPairsDrawsASample(t *testing.T) {
	for _, m := range []phylo.Model{phylo.JC69, phylo.Poisson} {
		a := must(phylo.Simulate(must(phylo.YuleTree(1100, 0.1)), m, 40))
		look(t, must(plots.Saturation(a, m))).says("an even sample of 500,000 of the 604,450 pairs")
	}
}
