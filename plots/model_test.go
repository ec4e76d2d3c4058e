package plots_test

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

// wantF81Curves checks the curves from one state against Felsenstein's (1981) formula.
func wantF81Curves(c chart, from string, frequencies map[string]float64, only ...string) {
	c.t.Helper()
	meanRate := 1.0
	for _, pi := range frequencies {
		meanRate -= pi * pi
	}
	for to, pi := range frequencies {
		if only != nil && !slices.Contains(only, to) {
			continue
		}
		start := 0.0
		if from == to {
			start = 1
		}
		swatch := c.above.key(from + " → " + to)
		c.wantCurve(from+" → "+to, c.like(swatch), 0, 4, func(t float64) float64 {
			return pi + (start-pi)*math.Exp(-t/meanRate)
		})
	}
}

func TestTransitionProbabilitiesDraws(t *testing.T) {
	f81 := phylo.F81.WithFrequencies(0.35, 0.25, 0.1, 0.3)
	c := lookAtChart(t, must(plots.TransitionProbabilities(f81, "g")))
	wantF81Curves(c, "G", hkyFrequencies)
	for base, colour := range baseColours {
		wantEqual(t, "the colour of "+base, c.above.key("G → "+base).colour, colour)
	}
	for i, c := range look(t, must(plots.TransitionProbabilities(f81, ""))).charts(4) {
		wantF81Curves(c, "ACGT"[i:i+1], hkyFrequencies)
	}

	c = lookAtChart(t, must(plots.TransitionProbabilities(phylo.K80.WithKappa(5), "A")))
	c.wantCurve("a transversion", c.named("A → C, A → T"), 0, 4, func(d float64) float64 {
		_, v := kimura(d, 5)
		return v / 2
	})

	// Letters that are bases elsewhere are here only states.
	for states, from := range map[string]string{"ACX": "X", "STU": "U", "Xxy": "x"} {
		m, frequencies := risingModel(states)
		wantF81Curves(lookAtChart(t, must(plots.TransitionProbabilities(m, from))), from, frequencies)
	}

	m, frequencies := risingModel(twentyStates)
	c = lookAtChart(t, must(plots.TransitionProbabilities(m, "c")))
	wantF81Curves(c, "c", frequencies, "c", "p", "q", "r", "s", "t") // the key names only the highest
}

// wantRateDiagram checks the discs and arrows, and returns each arrow's colour under a name such as "AG".
func wantRateDiagram(p picture, frequencies map[string]float64, rate func(from, to string) float64) map[string]string {
	t, letters, colours := p.t, p.where(func(m mark) bool { return frequencies[m.text] > 0 }), map[string]string{}
	var areaUnit, widthUnit float64
	for state, pi := range frequencies {
		at := letters.find(state).centre()
		written := p.where(func(m mark) bool { return strings.HasPrefix(m.text, "π = ") }).nearest(at).text
		wantNear(t, "the frequency of "+state, valueOf(strings.TrimPrefix(written, "π = ")), pi, 0.001)
		area := math.Pow(p.ground(at).size().x, 2)
		areaUnit = cmp.Or(areaUnit, area/pi)
		wantNear(t, "the area of "+state, area/areaUnit, pi, 0.002)
	}
	for i, arrow := range p.marks {
		if !arrow.filled || arrow.round || len(arrow.at) != 7 {
			continue
		}
		from, to := letters.nearest(arrow.at[0]).text, letters.nearest(arrow.at[3]).text
		width := arrow.at[0].distance(arrow.at[6])
		widthUnit = cmp.Or(widthUnit, width/rate(from, to))
		wantNear(t, "the width from "+from+" to "+to, width/widthUnit, rate(from, to), 0.03)
		wantNear(t, "the rate from "+from+" to "+to, valueOf(p.marks[i+1].text), rate(from, to), 0.0051)
		colours[from+to] = arrow.colour
	}
	wantEqual(t, "the number of arrows", len(colours), len(frequencies)*(len(frequencies)-1))
	return colours
}

func TestRateDiagramDraws(t *testing.T) {
	p := look(t, must(plots.RateDiagram(hky)))
	for change, colour := range wantRateDiagram(p, hkyFrequencies, hkyRate) {
		kind := "transversion"
		if isTransition(change[:1], change[1:]) {
			kind = "transition"
		}
		wantEqual(t, "the colour of "+change, colour, p.key(kind).colour)
	}

	m, frequencies := risingModel("xyz")
	const meanRate = 1 - (1+4+9)/36.0
	rate := func(_, to string) float64 { return frequencies[to] / meanRate }
	wantRateDiagram(look(t, must(plots.RateDiagram(m))), frequencies, rate)
}

func TestGammaRatesDraws(t *testing.T) {
	exponential := func(r float64) float64 { return math.Exp(-r) }
	c := lookAtChart(t, must(plots.GammaRates([]float64{2, 1}, 0)))
	c.wantCurve("α = 2", c.named("α = 2"), 0, 3, func(r float64) float64 { return 4 * r * math.Exp(-2*r) })
	c.wantCurve("α = 1", c.named("α = 1"), 0, 3, exponential)

	panels := look(t, must(plots.GammaRates([]float64{0.5, 1}, 4))).charts(2)
	// Yang (1994) tabulates these means.
	c = panels[0]
	c.wantPoints("the means", c.named("mean rates 0.0334, 0.252, 0.82, 2.89"),
		xy{0.0334, 0}, xy{0.2519, 0}, xy{0.8203, 0}, xy{2.8944, 0})

	c = panels[1]
	c.wantCurve("α = 1", c.named("α = 1"), 0, 3, exponential)
	quartiles := []float64{0, math.Log(4.0 / 3), math.Log(2), math.Log(4), 3} // The last part ends with the axis.
	for k := range 4 {
		part := c.coloured(firstColour).ground(c.page(xy{quartiles[k] + 0.1, 0.1}))
		c.wantSpan("a category", part, quartiles[k], quartiles[k+1])
	}
}
