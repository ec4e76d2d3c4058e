package plots

import (
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo"
)

const distanceLabel = "distance d (substitutions per site)"

var greekLetters = map[string]string{
	"alpha": "α", "beta": "β", "gamma": "γ", "theta": "θ", "kappa": "κ", "lambda": "λ", "mu": "μ", "omega": "ω",
}

// symbol writes the name of a parameter as a textbook would.
func symbol(param string) string {
	if state, ok := strings.CutPrefix(param, "pi"); ok && state != "" && state == strings.ToUpper(state) {
		return "π(" + state + ")"
	}
	if letter, ok := greekLetters[param]; ok {
		return letter
	}
	return param
}

// parameterLabel names the axis of a fit's parameter. A parameter of the user's
// own is given no meaning, whatever it is called.
func parameterLabel(f *phylo.Fit, param string) string {
	if _, err := f.Model.Param(param); err == nil {
		return modelParameterLabel(f.Model, param)
	}
	unit := "substitutions per site"
	if f.Model.Err() == nil && areCodons(f.Model.Alphabet()) {
		unit = "substitutions per codon"
	}
	if f.Tree != nil {
		if _, err := f.Tree.Node(param); err == nil {
			return "length of the branch to " + param + " (" + unit + ")"
		}
	}
	if ofPair := f.Tree == nil && f.Model.Err() == nil; ofPair && param == "d" {
		return "distance d (" + unit + ")"
	}
	return symbol(param)
}

func modelParameterLabel(m phylo.Model, param string) string {
	state, isPi := strings.CutPrefix(param, "pi")
	_, notBuiltIn := phylo.ParseModel(m.Name())
	switch {
	case param == "alpha": // NewModel keeps this name and the next from the user.
		return "gamma shape α"
	case param == "pinv":
		return "proportion of invariant sites"
	case notBuiltIn != nil:
		return symbol(param)
	case param == "kappa" && m.Name() != phylo.F84.Name():
		return "transition/transversion rate ratio κ"
	case isPi && slices.Contains(m.Alphabet(), state):
		return "frequency " + symbol(param)
	}
	return symbol(param)
}
