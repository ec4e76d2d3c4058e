package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo"
)

// Saturation draws, for every pair of sequences, the observed transitions and
// transversions against the corrected distance, with the curves that the
// method's model expects. Where the transitions level off, their sites have
// changed so often that they say little about ancestry. It accepts [ByCodonPosition].
//
// For proteins and other data it draws the proportion of sites that differ. The
// further that falls below the dashed line, the more of the changes are hidden.
//
// For codons it draws the synonymous and nonsynonymous differences, and dN against
// dS, by a method of [phylo.DNDS].
func Saturation(a *phylo.Alignment, m phylo.Method, opts ...Option) (*Figure, error) {
	return build("Saturation", opts, func(s *settings) (*Figure, error) {
		if areCodons(a.Alphabet()) {
			return codonSaturation(a, m, s)
		}
		if a.Len() > 0 && !slices.Equal(a.Alphabet(), bases) {
			return differenceSaturation(a, m, s)
		}
		data, err := phylo.Saturation(a, m, s.using...)
		if err != nil {
			return nil, err
		}
		if len(data.Parts) == 1 {
			return saturationPanel(data.Method, data.Parts[0], s), nil
		}
		var panels []*Figure
		for _, part := range data.Parts {
			f := saturationPanel(data.Method, part, s)
			f.Plot.Title.Text = part.Label
			panels = append(panels, f)
		}
		f := newPanels("saturation by codon position", panels)
		f.gatherKeys()
		f.note("Each panel has its own scales.")
		return f, f.noteFrame(a)
	}, "ByCodonPosition", "Using")
}

func newSaturationFigure(method string, countsSubstitutions bool) *Figure {
	xLabel := method + " distance"
	if countsSubstitutions {
		xLabel += " (substitutions per site)"
	}
	f := newFigure("saturation", xLabel, "observed differences per site")
	f.x.fromZero, f.y.fromZero = true, true
	return f
}

func saturationPanel(method string, part phylo.SaturationPart, s *settings) *Figure {
	f := newSaturationFigure(method, part.Model.Err() == nil)
	transitions := series{kind: points, label: "transitions", hue: blue}
	transversions := series{kind: points, label: "transversions", hue: vermilion}
	for i := range drawnPairs(len(part.Distances)) {
		if d := part.Distances[i]; finite(d + part.Transitions[i] + part.Transversions[i]) {
			transitions.addPoint(d, part.Transitions[i])
			transversions.y = append(transversions.y, part.Transversions[i])
		}
	}
	transversions.x = transitions.x
	f.add(transitions, transversions)
	f.notePairsLeftOut(len(transitions.x), len(part.Distances))
	if farthest := finiteSpan(transitions.x).high; farthest > 0 {
		d := s.domain(span{0, 1.03 * farthest}, 101)
		if e, err := expect(part.Model, d); err == nil {
			f.add(series{kind: line, hue: blue, x: d, y: e.transitions, thin: true, computed: true},
				series{kind: line, hue: vermilion, x: d, y: e.transversions, thin: true, computed: true},
				series{kind: line, hue: neutral, thin: true, label: "expected under the model"})
			f.x.usual.high = d[len(d)-1]
		}
	}
	return f
}

// An expectation holds the proportions of sites that differ at several distances.
type expectation struct{ differences, transitions, transversions []float64 }

func expect(m phylo.Model, distances []float64) (expectation, error) {
	var e expectation
	for _, d := range distances {
		at, err := m.Expected(d)
		if err != nil {
			return e, err
		}
		e.differences, e.transitions, e.transversions = append(e.differences, at.P), append(e.transitions, at.S), append(e.transversions, at.V)
	}
	return e, nil
}

// modelCurves returns a figure with one curve of the expectation for each model.
func modelCurves(f *Figure, models []phylo.Model, d []float64, curve func(phylo.Model, expectation) ([]float64, error)) (*Figure, error) {
	if len(models) == 0 {
		return nil, errNoModels
	}
	f.x.fromZero, f.y.fromZero = true, true
	for i, m := range models {
		e, err := expect(m, d)
		if err != nil {
			return nil, err
		}
		y, err := curve(m, e)
		if err != nil {
			return nil, err
		}
		f.add(series{kind: line, label: m.ShortString(), hue: hue(i), x: d, y: y, computed: true})
	}
	return f, nil
}

// Differences draws the expected proportion p of sites that differ against the
// distance d, for models that have all their parameters set. The gap below the
// line p = d is the substitutions that multiple hits hide.
//
//	plots.Differences([]phylo.Model{phylo.JC69, phylo.K80.WithKappa(10), phylo.JC69.WithGamma(0.5)})
func Differences(models []phylo.Model, opts ...Option) (*Figure, error) {
	return build("Differences", opts, func(s *settings) (*Figure, error) {
		d := s.domain(span{0, 3}, 201)
		f := newFigure("expected differences against distance", distanceLabel, "expected proportion p of sites that differ")
		f, err := modelCurves(f, models, d, func(_ phylo.Model, e expectation) ([]float64, error) { return e.differences, nil })
		if err == nil {
			f.add(series{kind: line, label: "p = d", hue: neutral, dashed: true, thin: true, x: d, y: d, guide: true})
		}
		return f, err
	})
}

// TransitionRatio draws the ratio S/V of expected transitional to
// transversional differences against the distance, for models that have all
// their parameters set. It falls as the transitions saturate.
func TransitionRatio(models []phylo.Model, opts ...Option) (*Figure, error) {
	return build("TransitionRatio", opts, func(s *settings) (*Figure, error) {
		d := s.domain(span{0, 3}, 201)
		if d[0] == 0 { // where the ratio is 0/0
			d[0] = d[1] * 1e-4
		}
		f := newFigure("transition/transversion ratio against distance", distanceLabel, "expected transitions / transversions, S/V")
		return modelCurves(f, models, d, func(m phylo.Model, e expectation) ([]float64, error) {
			if !slices.Equal(m.Alphabet(), bases) {
				return nil, fmt.Errorf("%s is not a model of DNA", m.ShortString())
			}
			for i := range d {
				e.transitions[i] /= e.transversions[i]
			}
			return e.transitions, nil
		})
	})
}

// StandardError draws the large-sample standard error of each method's
// distance against the true distance, for sequences of the given number of
// sites that evolve under the model truth. With no methods, truth is the method.
//
//	plots.StandardError(phylo.K80.WithKappa(4), 500, []phylo.Method{phylo.PDistance, phylo.JC69, phylo.K80})
func StandardError(truth phylo.Model, sites int, methods []phylo.Method, opts ...Option) (*Figure, error) {
	return build("StandardError", opts, func(s *settings) (*Figure, error) {
		if sites < 1 {
			return nil, fmt.Errorf("need at least 1 site, not %d", sites)
		}
		if areCodons(truth.Alphabet()) {
			return nil, errors.New("the true model cannot be one of codons; phylo.SimulateDistances gives the spread of their estimates")
		}
		for _, o := range s.using {
			if name := o.String(); name != "BootstrapSE" && name != "Seed" && !isOfEveryCall(o) {
				return nil, fmt.Errorf("the option Using(phylo.%s) does not apply here: there are no sequences", name)
			}
		}
		if len(methods) == 0 {
			methods = []phylo.Method{truth}
		}
		d := s.domain(span{0, 2}, 61)
		for i := 0; i < 12 && d[0] == 0; i++ { // The error rises from 0 as a square root.
			d = slices.Insert(d, 1, d[1]*0.6)
		}
		f := newFigure("standard error against distance", "true "+distanceLabel, "standard error (substitutions per site)")
		f.x.fromZero, f.y.fromZero = true, true
		for i, method := range methods {
			y, err := standardErrors(truth, sites, method, d, s.using)
			if err != nil {
				return nil, err
			}
			f.add(series{kind: line, label: method.String(), hue: hue(i), x: d, y: y, computed: true})
		}
		f.note("For %s that evolve under %s.", counted(sites, "site"), truth.ShortString())
		return f, nil
	}, "Using")
}

func standardErrors(truth phylo.Model, sites int, method phylo.Method, distances []float64, opts []phylo.Option) ([]float64, error) {
	y := make([]float64, len(distances))
	for i, d := range distances {
		joint, err := truth.Divergence(d)
		if err != nil {
			return nil, err
		}
		counts := joint.Rows()
		for _, row := range counts {
			floats.Scale(float64(sites), row)
		}
		pair, err := phylo.PairFromCounts(truth.States(), counts)
		if err != nil {
			return nil, err
		}
		estimate, err := phylo.Distance(pair, method, opts...)
		switch {
		case errors.Is(err, phylo.ErrSaturated) || errors.Is(err, phylo.ErrUndefined):
			y[i] = math.NaN()
		case err != nil:
			return nil, err
		case d > 0:
			y[i] = estimate.SE
		}
	}
	return y, nil
}
