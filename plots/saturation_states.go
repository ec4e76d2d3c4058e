package plots

import (
	"errors"
	"slices"

	"github.com/phylonb/phylonb/phylo"
)

// differenceSaturation is [Saturation] for data that have no transitions: all the differences are one series.
func differenceSaturation(a *phylo.Alignment, m phylo.Method, s *settings) (*Figure, error) {
	if s.byPosition {
		return nil, errors.New("option ByCodonPosition: only DNA has codon positions")
	}
	corrected, err := phylo.Distances(a, m, s.using...)
	if err != nil {
		return nil, err
	}
	observed, err := phylo.Distances(a, phylo.PDistance, s.using...)
	if err != nil {
		return nil, err
	}
	model, noModel := corrected.Model()
	f := newSaturationFigure(m.String(), noModel == nil)
	pairs, all := series{kind: points, label: "pairs of sequences", hue: blue}, a.Len()*(a.Len()-1)/2
	for place := range drawnPairs(all) {
		if d, p := corrected.At(pairAt(place)), observed.At(pairAt(place)); finite(d + p) {
			pairs.addPoint(d, p)
		}
	}
	f.add(pairs)
	f.notePairsLeftOut(len(pairs.x), all)
	if farthest := finiteSpan(pairs.x).high; farthest > 0 {
		d := s.domain(span{0, 1.03 * farthest}, 101)
		if e, err := expect(model, d); err == nil {
			f.add(series{kind: line, hue: blue, x: d, y: e.differences, thin: true, computed: true, label: "expected under the model"})
			f.x.usual.high = d[len(d)-1]
		}
		f.add(series{kind: line, label: "no hidden changes", hue: neutral, dashed: true, thin: true, x: d, y: slices.Clone(d), guide: true})
	}
	return f, nil
}
