package plots_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

var (
	lysozymes   = sync.OnceValue(func() *phylo.Alignment { return must(phylo.Example("stomach-lysozyme")) })
	chloroplast = sync.OnceValue(func() *phylo.Alignment { return must(phylo.Example("chloroplast")) })
)

func lysozymeTrace() *phylo.PruningTrace {
	return must(phylo.TracePruning(lysozymes(), must(phylo.ExampleTree("stomach-lysozyme")), phylo.LG, 14))
}

func TestAminoAcidsTakeTheColourOfTheirClass(t *testing.T) {
	p := look(t, must(plots.Alignment(alignmentOf("a", "EEEE", "b", "EEEE", "c", "KRLW"))))
	for letter, class := range map[string]string{
		"K": "positive HKR", "R": "positive HKR", "L": "hydrophobic AVILM", "W": "aromatic FYW",
	} {
		wantEqual(t, letter, p.ground(p.find(letter).centre()).colour, p.key(class).colour)
	}
}

func TestProteinCompositionIsLetteredByClass(t *testing.T) {
	c := lookAtChart(t, must(plots.Composition(alignmentOf("a", "EEEEELLLKK", "b", "WWWWWWWWPP"))))
	for letter, middle := range map[string]float64{"L": 0.15, "K": 0.4, "E": 0.75, "W": 0.4, "P": 0.9} {
		wantNear(t, letter, c.data(c.find(letter).centre()).x, middle, 0.01)
	}
}

func TestProteinSaturationShowsAllDifferences(t *testing.T) {
	a := alignmentOf("a", "EEEEELLLKK", "b", "EEEEELLLKW", "c", "FFEEELLP-W")
	c := lookAtChart(t, must(plots.Saturation(a, phylo.Poisson)))
	var pairs []xy
	for _, p := range []float64{0.1, 4.0 / 9, 3.0 / 9} {
		pairs = append(pairs, xy{-0.95 * math.Log(1-p/0.95), p})
	}
	drawn := c.coloured(c.above.key("pairs of sequences").colour)
	c.wantPoints("pairs", drawn, pairs...)
	c.wantCurve("expected", drawn, 0, pairs[1].x, func(d float64) float64 { return 0.95 * (1 - math.Exp(-d/0.95)) })
}

// In LG, isoleucine and valine exchange most readily, at 10.65; F and Y follow, at 7.80.
func TestTheRingsWidestLinesJoinTheReadiestExchanges(t *testing.T) {
	p := look(t, must(plots.RateDiagram(phylo.LG)))
	lines := slices.Clone(p.where(isStroke).marks)
	slices.SortFunc(lines, func(a, b mark) int { return cmp.Compare(b.width, a.width) })
	for k, want := range []string{"IV", "FY"} {
		ends := []string{p.where(isText).nearest(lines[k].at[0]).text, p.where(isText).nearest(lines[k].at[len(lines[k].at)-1]).text}
		slices.Sort(ends)
		wantEqual(t, "the ends", strings.Join(ends, ""), want)
	}
	wantNear(t, "the ratio of widths", lines[1].width/lines[0].width, 7.80/10.65, 0.01)
}

func TestAProteinsHeatMapKeepsRatesWithTheirLabels(t *testing.T) {
	q := must(phylo.LG.Q())
	p := look(t, must(plots.RateHeatMap(phylo.LG)))
	fastest := p.find(fmt.Sprintf("%.3f", must(q.Entry("I", "V")))).centre()
	letters := p.where(func(m mark) bool { return len(m.text) == 1 })
	inLine := func(gap func(xy) float64) string {
		return letters.where(func(m mark) bool { return math.Abs(gap(m.centre())) < 5 }).marks[0].text
	}
	wantEqual(t, "the row", inLine(func(at xy) float64 { return at.y - fastest.y }), "I")
	wantEqual(t, "the column", inLine(func(at xy) float64 { return at.x - fastest.x }), "V")
}

func TestLongVectorsAndKeysShowTheLikeliestStates(t *testing.T) {
	trace := lysozymeTrace()
	root := trace.Passes[0].Vectors[0]
	p := look(t, must(plots.Pruning(trace)))
	p.says("1 for K, else 0", "The largest 4 of its 20")
	largest := fmt.Sprintf("%.2f", 1e4*slices.Max(root)) + "e−4"
	wantEqual(t, "the root's first entry", p.rightOf(p.find("K")).marks[0].text, largest)
	look(t, must(plots.TransitionProbabilities(phylo.LG, "I"))).says("I → V", "the rest of the 20")
	look(t, must(plots.TransitionProbabilities(phylo.Poisson, "A"))).says("A → each of 19 others")
}
