package plots

import (
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo"
)

const codonLength = 3

// The colours of the two kinds of change, in every figure of codons.
const synonymousHue, nonsynonymousHue = blue, vermilion

func areCodons(states []string) bool {
	return len(states) > mostListedStates && !slices.ContainsFunc(states, func(state string) bool {
		return len(state) != codonLength || strings.Trim(state, "ACGT") != ""
	})
}

// lettersPerSite is the number of letters in which a sequence writes each of the states.
func lettersPerSite(states []string) int {
	if areCodons(states) {
		return codonLength
	}
	return 1
}

// codonHues colours each codon as its second base, which says most about its amino acid under any code.
func codonHues(codons []string) stateHues {
	hues, ofBase := stateHues{}, huesOf(bases)
	for _, codon := range codons {
		hues[codon] = ofBase.of(codon[1:2])
	}
	return hues
}

// A geneticCode has the amino acid of each sense codon.
type geneticCode map[string]string

// geneticCodeOf is nil unless the alignment is of codons.
func geneticCodeOf(a *phylo.Alignment) geneticCode {
	usage, err := a.CodonUsage()
	if err != nil {
		return nil
	}
	code := geneticCode{}
	for _, c := range usage {
		code[c.Codon] = c.AminoAcid
	}
	return code
}

// colour shows how a codon differs from the commonest at its site.
func (code geneticCode) colour(codon, commonest string) color.NRGBA {
	switch {
	case codon == commonest:
		return mix(white, faint, 0.45)
	case code[codon] == code[commonest]:
		return synonymousHue.shade()
	}
	return nonsynonymousHue.shade()
}

// codonComposition has a panel for the bases at each position.
func codonComposition(a *phylo.Alignment) (*Figure, error) {
	var panels []*Figure
	for position := 1; position <= codonLength; position++ {
		dna, err := a.CodonPositions(position)
		if err != nil {
			return nil, err
		}
		f := compositionPanel(dna)
		f.Plot.Title.Text, f.Plot.X.Label.Text = fmt.Sprint("codon position ", position), "proportion"
		panels = append(panels, f)
	}
	f := newPanels("base composition by codon position", panels)
	f.gatherKeys()
	return f, nil
}

// codonSaturation is [Saturation] for codons.
func codonSaturation(a *phylo.Alignment, m phylo.Method, s *settings) (*Figure, error) {
	if s.byPosition {
		return nil, errors.New("option ByCodonPosition: a site of these data is a whole codon; DNA() gives their bases")
	}
	corrected, err := phylo.DNDS(a, m, s.using...)
	if err != nil {
		return nil, err
	}
	observed, err := phylo.DNDS(a, phylo.NG86, s.using...)
	if err != nil {
		return nil, err
	}
	silent := series{kind: points, label: "synonymous", hue: synonymousHue}
	replacing := series{kind: points, label: "nonsynonymous", hue: nonsynonymousHue}
	rates := series{kind: points, label: "pairs of sequences", hue: green}
	for i := range drawnPairs(len(corrected)) {
		if p := corrected[i]; finite(p.T.Value + p.DS.Value + p.DN.Value + observed[i].PS) {
			silent.addPoint(p.T.Value, observed[i].PS)
			replacing.addPoint(p.T.Value, observed[i].PN)
			rates.addPoint(p.DS.Value, p.DN.Value)
		}
	}
	differences := newFigure("saturation", "distance (substitutions per codon)", "observed differences per site of each kind")
	differences.add(silent, replacing)
	ratio := newFigure("dN against dS", "dS (per synonymous site)", "dN (per nonsynonymous site)")
	ratio.add(rates)
	if far := max(finiteSpan(rates.x).high, finiteSpan(rates.y).high); far > 0 {
		ends := []float64{0, 2 * far}
		ratio.add(series{
			kind: line, label: "dN = dS", hue: neutral, dashed: true, thin: true, x: ends, y: ends, guide: true,
		})
	}
	f := newPanels("saturation of codons", []*Figure{differences, ratio})
	for _, panel := range f.panels {
		panel.x.fromZero, panel.y.fromZero = true, true
	}
	f.note("Distances by %v. Differences are counted as by NG86, and level off near 0.75.", m)
	f.notePairsLeftOut(len(rates.x), len(corrected))
	return f, nil
}
