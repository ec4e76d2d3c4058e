package plots

import (
	"slices"
	"strings"
)

// aminoAcidClasses groups the amino acids by their side chains. Each class has one
// colour in every figure, and the letters tell its members apart.
var aminoAcidClasses = [...]struct {
	name, letters string
	hue           hue
}{
	{"hydrophobic", "AVILM", blue},
	{"aromatic", "FYW", sky},
	{"positive", "HKR", vermilion},
	{"negative", "DE", purple},
	{"polar", "NQST", green},
	{"special", "CGP", orange},
}

// aminoAcidsByClass lists the twenty so that similar ones stand together.
func aminoAcidsByClass() (states []string) {
	for _, class := range aminoAcidClasses {
		states = append(states, strings.Split(class.letters, "")...)
	}
	return states
}

func areAminoAcids(states []string) bool {
	all := aminoAcidsByClass()
	return !slices.ContainsFunc(all, func(state string) bool { return !slices.Contains(states, state) }) &&
		!slices.ContainsFunc(states, func(state string) bool { return !slices.Contains(all, state) })
}

func aminoAcidHues() stateHues {
	hues := stateHues{}
	for _, class := range aminoAcidClasses {
		for _, letter := range class.letters {
			hues[string(letter)] = class.hue
		}
	}
	return hues
}

// addAminoAcidKey says what the colours of amino acids mean.
func (f *Figure) addAminoAcidKey() {
	for _, class := range aminoAcidClasses {
		f.add(series{kind: bars, solid: true, label: class.name + " " + class.letters, hue: class.hue})
	}
}

// drawingOrder returns the places of the states in the order that a figure shows
// them: amino acids by class, and any others as they come.
func drawingOrder(states []string) []int {
	shown := states
	if byClass := aminoAcidsByClass(); len(states) == len(byClass) && areAminoAcids(states) {
		shown = byClass
	}
	order := make([]int, len(shown))
	for k, state := range shown {
		order[k] = slices.Index(states, state)
	}
	return order
}
