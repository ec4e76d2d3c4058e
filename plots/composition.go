package plots

import (
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo"
)

// Composition draws the proportions of the bases, or other states, in each
// sequence. Most models assume that they are the same in all;
// [phylo.CompositionTest] tests that.
func Composition(a *phylo.Alignment, opts ...Option) (*Figure, error) {
	return build("Composition", opts, func(*settings) (*Figure, error) {
		if a == nil || a.Len() == 0 {
			return nil, errNoAlignment
		}
		f := newRows("base composition", "proportion of the sequence's known sites", a.Names())
		f.x.usual = span{0, 1}
		states := a.Alphabet()
		hues := huesOf(states)
		for _, state := range states {
			f.add(series{kind: bars, solid: true, label: state, hue: hues.of(state)})
		}
		blank := a.Len()
		for row, shares := range a.StateFrequencies().BySequence {
			if slices.ContainsFunc(shares, math.IsNaN) {
				continue
			}
			blank--
			left := 0.0
			for k, share := range shares {
				f.series[k].addRowBar(row, left, left+share)
				left += share
			}
		}
		if blank > 0 {
			f.note("%s", leftOutNote(blank, a.Len(), "sequence", "no known site"))
		}
		return f, nil
	})
}
