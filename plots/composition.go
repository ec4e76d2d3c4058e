package plots

import (
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo"
)

// Composition draws the proportions of the bases, or other states, in each
// sequence. Most models assume that they are the same in all;
// [phylo.CompositionTest] tests that. For codons it draws the bases at each position.
func Composition(a *phylo.Alignment, opts ...Option) (*Figure, error) {
	return build("Composition", opts, func(*settings) (*Figure, error) {
		if a == nil || a.Len() == 0 {
			return nil, errNoAlignment
		}
		if areCodons(a.Alphabet()) {
			return codonComposition(a)
		}
		return compositionPanel(a), nil
	})
}

func compositionPanel(a *phylo.Alignment) *Figure {
	f := newRows("base composition", "proportion of the sequence's known sites", a.Names())
	f.x.usual = span{0, 1}
	states := a.Alphabet()
	hues, order, isProtein := huesOf(states), drawingOrder(states), areAminoAcids(states)
	for _, k := range order {
		bar := series{kind: bars, solid: true, label: states[k], hue: hues.of(states[k])}
		if isProtein { // Colours are shared, so the bars are lettered.
			bar.label, bar.text = "", states[k]
		}
		f.add(bar)
	}
	if isProtein {
		f.about = "amino-acid composition"
		f.addAminoAcidKey()
	}
	blank := a.Len()
	for row, shares := range a.StateFrequencies().BySequence {
		if slices.ContainsFunc(shares, math.IsNaN) {
			continue
		}
		blank--
		left := 0.0
		for bar, k := range order {
			f.series[bar].addRowBar(row, left, left+shares[k])
			left += shares[k]
		}
	}
	if blank > 0 {
		f.note("%s", leftOutNote(blank, a.Len(), "sequence", "no known site"))
	}
	return f
}
