package plots

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

var bases = []string{"A", "C", "G", "T"}

// mostListedStates is how many states a figure names one by one. Of more it picks the likeliest.
const mostListedStates = 10

// stateHues gives each state of some data or model a hue.
type stateHues map[string]hue

// huesOf gives bases, amino acids, and 0 and 1, the same colours in every figure.
// Other states take the colours in turn.
func huesOf(states []string) stateHues {
	if areAminoAcids(states) {
		return aminoAcidHues()
	}
	if areCodons(states) {
		return codonHues(states)
	}
	for _, usual := range []stateHues{{"A": green, "C": blue, "G": orange, "T": purple}, {"0": blue, "1": orange}} {
		if !slices.ContainsFunc(states, func(state string) bool { return usual.of(state) == neutral }) {
			return usual
		}
	}
	hues := stateHues{}
	for _, state := range states {
		if hues.of(state) == neutral {
			hues[state] = hue(len(hues))
		}
	}
	return hues
}

// of returns neutral for what is no state, such as a gap.
func (hues stateHues) of(state string) hue {
	if h, ok := hues[state]; ok {
		return h
	}
	return neutral
}

// tint returns a state's colour at a strength from 0, which is white, to 1.
func (hues stateHues) tint(state string, strength float64) color.NRGBA {
	return mix(white, hues.of(state).shade(), strength)
}

// drawDisc draws a state as its label on a disc of its colour.
func (hues stateHues) drawDisc(c vg.Canvas, state string, at vg.Point, radius vg.Length) {
	hues.drawPill(c, state, at, radius, 0)
}

// drawPill is drawDisc with the disc stretched to either side.
func (hues stateHues) drawPill(c vg.Canvas, state string, at vg.Point, radius, stretch vg.Length) {
	ground := hues.of(state).shade()
	fillCircle(c, ground, at.Add(vg.Point{X: stretch}), radius)
	if stretch > 0 {
		fillCircle(c, ground, at.Sub(vg.Point{X: stretch}), radius)
		fillBox(c, ground, at.X-stretch, at.Y-radius, at.X+stretch, at.Y+radius)
	}
	style := lettering{size: min(1.35*radius, 14), colour: legibleOn(ground), bold: true, align: 0.5}
	style.size *= min(1, (1.8*radius+2*stretch)/style.width(state))
	style.draw(c, at.X, at.Y, state)
}

// withoutClasses returns the states that can be observed behind labels that may
// also have a hidden class, as the covarion's A/1 and A/2 do.
func withoutClasses(labels []string) []string {
	states := slices.Clone(labels)
	for i, label := range labels {
		if slash := strings.LastIndexByte(label, '/'); slash > 0 {
			states[i] = label[:slash]
		}
	}
	return states
}
