package phylo

import (
	"strings"
	"testing"
)

func morphology() (*Alignment, *Tree) {
	a := Must(NewAlignment(strings.Split("abcdef", ""), []string{
		"001201020110302112000123301102", "01?2010201103021120011233-1102", "211000102111302012001123001132",
		"211010112110102012301023001130", "221010112110112013301020001030", "221013012010112003311020201030",
	}))
	return a, newickTree("((a:0.1,b:0.05):0.3,c:0.1,(d:0.05,(e:0.1,f:0.2):0.15):0.2);")
}

// The values are those of IQ-TREE 2.0.7, and for five states and parsimony of phangorn 2.11.
func TestMkMatchesPeers(t *testing.T) {
	a, tree := morphology()
	for spec, want := range map[string]float64{"MK": -152.0936, "mk4": -152.0936, "MK+G4{0.8}": -159.2309, "MK5": -167.4826} {
		wantValue(t, spec, 1e-3, Must(LogLikelihood(a, tree, Must(ParseModel(spec)))), want)
	}
	fit := Must(FitTree(a, tree, MK))
	wantValues(t, "the fit", 2e-3, []float64{fit.LogL, float64(fit.NumParams())}, -145.7891, 9)
	if fit.Model.String() != "MK4" {
		t.Errorf("the fitted model is %v", fit.Model)
	}
	wantValue(t, "parsimony", 0, Must(Fitch(a, tree)).Score, 29)
}

func TestMkDistanceIsThatOfItsFit(t *testing.T) {
	a, _ := morphology()
	pair := Must(a.Pair("a", "c"))
	for _, spec := range []string{"MK", "MK6", "MK+G{1}"} {
		m := Must(ParseModel(spec))
		fitted := Must(Must(FitPair(pair, m)).Param("d"))
		d := Must(Distance(pair, m))
		wantValues(t, spec, 1e-4, []float64{d.Value, d.SE, Must(Distances(a, m)).At(2, 0)}, fitted.Value, fitted.SE, fitted.Value)
	}
}

func TestMkSaysWhatItNeeds(t *testing.T) {
	a, tree := morphology()
	wantRefusal(t, refusalOf(Simulate(tree, MK, 10)), "MK4")
	wantRefusal(t, refusalOf(FitTree(a, tree, Must(ParseModel("MK3")))), "012,", "0123:", "use MK")
	wantRefusal(t, refusalOf(FitTree(a, tree, HKY85)), "a model of DNA", "use MK")
	wantRefusal(t, refusalOf(ParseModel("MK11")), "2 to 10 states")
	if best := Must(CompareModels(a, tree, nil))[0]; best.Model.Name() != "MK4" {
		t.Errorf("the best model is %v", best.Model)
	}
	ranked := Must(CompareModels(a, tree, []Model{Must(ParseModel("MK5")), MK}))
	if ranked[0].Model.Name() != "MK4" || ranked[1].Model.Name() != "MK5" {
		t.Errorf("the numbers of states are mixed up:\n%v", ranked)
	}
	const caution = "No character is constant"
	variable := Must(a.SelectSites(1, 2, 4, 5, 8))
	if strings.Contains(Must(FitTree(a, tree, MK)).String(), caution) ||
		!strings.Contains(Must(FitTree(variable, tree, MK)).String(), caution) {
		t.Error("only data without constant characters should get the caution")
	}
}
