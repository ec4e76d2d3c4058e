package plots

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/phylonb/phylonb/phylo"
)

var errNoModels = errors.New("there are no models")

// TransitionProbabilities draws how the chance of finding each state changes
// with time, starting from the state from, such as "A". Each curve levels off
// at its state's frequency. If from is empty there is a panel for each start.
// With many states, as for a protein, only the likeliest ends are named.
// [XRange] sets the times, which are in expected substitutions per site.
func TransitionProbabilities(m phylo.Model, from string, opts ...Option) (*Figure, error) {
	return build("TransitionProbabilities", opts, func(s *settings) (*Figure, error) {
		times := s.domain(span{0, 4}, 161)
		matrices := make([]*phylo.Matrix, len(times))
		for i, t := range times {
			var err error
			if matrices[i], err = m.P(t); err != nil {
				return nil, err
			}
		}
		states := matrices[0].Labels()
		if from != "" {
			start := findState(states, from)
			if start < 0 {
				return nil, fmt.Errorf("no state %q: the model has %s", from, strings.Join(states, ", "))
			}
			f := probabilityPanel(times, matrices, start)
			f.Plot.Title.Text = m.ShortString()
			return f, nil
		}
		if areCodons(states) {
			return nil, fmt.Errorf("%d codons are too many for a panel each; name the one to start from, such as %q",
				len(states), states[0])
		}
		var panels []*Figure
		for start := range states {
			panels = append(panels, probabilityPanel(times, matrices, start))
			panels[start].height = 300
		}
		f := newPanels(panels[0].about, panels)
		f.Plot.Title.Text = m.ShortString()
		return f, nil
	})
}

// findState returns the place of a state, or -1. It allows for the wrong case,
// and for U in place of the base T.
func findState(states []string, name string) int {
	if i := slices.Index(states, name); i >= 0 {
		return i
	}
	if slices.Equal(states, bases) && strings.EqualFold(name, "U") {
		name = "T"
	}
	return slices.IndexFunc(states, func(state string) bool { return strings.EqualFold(state, name) })
}

// probabilityPanel draws curves that coincide, as under JC69, as one with all their names.
func probabilityPanel(times []float64, matrices []*phylo.Matrix, start int) *Figure {
	f := newFigure("transition probabilities", "time t (expected substitutions per site)", "probability")
	f.x.fromZero, f.y.usual = true, span{0, 1}
	states := matrices[0].Labels()
	hues := huesOf(states)
	for end, state := range states {
		curve := series{kind: line, label: states[start] + " → " + state, hue: hues.of(state), x: times, computed: true}
		for _, p := range matrices {
			curve.y = append(curve.y, p.At(start, end))
		}
		same := slices.IndexFunc(f.series, func(s series) bool {
			return slices.EqualFunc(s.y, curve.y, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 })
		})
		if same >= 0 {
			f.series[same].label += ", " + curve.label
		} else {
			f.add(curve)
		}
	}
	if len(states) > mostListedStates {
		f.nameHighestCurves(states[start], len(states))
	}
	return f
}

// nameHighestCurves leaves in the key the curves that start highest. The rest become one grey crowd.
func (f *Figure) nameHighestCurves(start string, states int) {
	const named = 6
	slices.SortStableFunc(f.series, func(a, b series) int { return cmp.Compare(b.y[1], a.y[1]) })
	for i := range f.series {
		curve := &f.series[i]
		curve.hue = hue(i)
		if alike := strings.Count(curve.label, "→"); alike > 3 {
			curve.label = fmt.Sprintf("%s → each of %d others", start, alike)
		}
		if i >= named {
			curve.hue, curve.thin, curve.label = neutral, true, ""
		}
	}
	if len(f.series) > named {
		f.series[named].label = fmt.Sprintf("the rest of the %d", states)
		f.series = slices.Concat(f.series[named:], f.series[:named]) // the crowd goes underneath
	}
}

// GammaRates draws the gamma distribution of rates among sites, which has mean
// 1, for each shape alpha. With categories above 1 it also cuts each into that
// many parts of equal area and marks their mean rates, as "+G4" does; several
// shapes then have a panel each. Use 0 for the densities alone, on one plot.
func GammaRates(alphas []float64, categories int, opts ...Option) (*Figure, error) {
	return build("GammaRates", opts, func(s *settings) (*Figure, error) {
		if len(alphas) == 0 || slices.ContainsFunc(alphas, func(a float64) bool { return !(a >= 0.01 && a <= 1e6) }) {
			return nil, fmt.Errorf("need one or more shapes from 0.01 to a million, not %v", alphas)
		}
		if categories < 0 || categories > 64 {
			return nil, fmt.Errorf("need from 0 to 64 categories, not %d", categories)
		}
		if categories <= 1 {
			return gammaFigure(alphas, 3, s), nil
		}
		var panels []*Figure
		for _, alpha := range alphas {
			parts, err := phylo.JC69.WithDiscreteGamma(categories, alpha).RateCategories()
			if err != nil {
				return nil, err
			}
			panels = append(panels, categoryFigure(alpha, parts.Rates, s))
		}
		if len(panels) == 1 {
			return panels[0], nil
		}
		return newPanels(panels[0].about, panels), nil
	})
}

func gammaFigure(alphas []float64, fastest float64, s *settings) *Figure {
	f := newFigure("gamma densities", "relative rate r (mean 1)", "probability density")
	f.x.fromZero, f.y.usual = true, span{0, 1.6}
	rates := s.domain(span{0, fastest}, curveSteps)
	if rates[0] == 0 { // where the density may be infinite
		rates[0] = rates[1] * 1e-3
	}
	if math.IsNaN(s.x.fixed.high) && !s.x.log { // The tail serves if a slider or an overlay widens the axis.
		f.x.usual.high = rates[len(rates)-1]
		rates = append(rates, span{1.01 * f.x.usual.high, 20 * f.x.usual.high}.steps(150, true)...)
	}
	for i, alpha := range alphas {
		gamma := distuv.Gamma{Alpha: alpha, Beta: alpha}
		f.add(sampled("α = "+number(alpha), hue(i), rates, gamma.Prob))
		if alpha > 1 {
			f.y.usual.high = max(f.y.usual.high, 1.08*gamma.Prob(gamma.Mode()))
		}
	}
	return f
}

func categoryFigure(alpha float64, meanRates []float64, s *settings) *Figure {
	gamma, categories := distuv.Gamma{Alpha: alpha, Beta: alpha}, len(meanRates)
	means := series{kind: spot, hue: vermilion, guide: true, x: meanRates, y: make([]float64, categories)}
	var cuts []float64
	var texts []string
	for k, mean := range meanRates {
		cuts, texts = append(cuts, gamma.Quantile(float64(k)/float64(categories))), append(texts, rounded(mean, 3))
	}
	cuts = append(cuts, math.Inf(1))
	f := gammaFigure([]float64{alpha}, max(3, 1.1*means.x[categories-1]), s)
	rates := f.series[0].x
	for k := range categories {
		low, high := max(cuts[k], rates[0]), min(cuts[k+1], rates[len(rates)-1])
		part := series{kind: area, guide: true}
		part.addPoint(low, 0)
		part.addPoint(low, gamma.Prob(low))
		for i, r := range rates {
			if low < r && r < high {
				part.addPoint(r, f.series[0].y[i])
			}
		}
		part.addPoint(high, gamma.Prob(high))
		if part.addPoint(high, 0); low < high {
			f.add(slices.Repeat([]series{part}, 1+k%2*2)...) // every other part is darker
		}
	}
	if means.label = "mean rates of the categories"; categories <= 8 {
		means.label = "mean rates " + strings.Join(texts, ", ")
	}
	f.add(means)
	return f
}
