package phylo

import (
	"math"
	"strings"
	"testing"
)

// smallCodonData has fast and slow sites, and a foreground.
func smallCodonData() (*Alignment, *Tree) {
	tree := newickTree("((a:0.3,b:0.3):0.4 #1,(c:0.3,d:0.3):0.3,(e:0.3,f:0.3):0.3);")
	truth := Must(ParseModel("GY94{3}+F1X4{.3,.2,.2,.3}+M2a{0.6,0.2,0.2,0.05,6}"))
	return Must(Simulate(tree, truth, 120)), tree
}

func TestSearchAndBootstrapsUnderCodonModels(t *testing.T) {
	a, tree := smallCodonData()
	for _, m := range []Model{MG94, GY94.WithSiteModel("M1a")} {
		found := Must(SearchTree(a, m, Effort(1), StartTree(newickTree("((a,c) #1,(b,d),(e,f));"))))
		if Must(RobinsonFoulds(found.Tree, tree)) != 0 {
			t.Errorf("%v finds %v", m, found.Tree)
		}
		wantValue(t, "log L of the search", 1e-3, found.LogL, Must(FitTree(a, tree, m, Foreground())).LogL)
	}
	two := Must(FitTree(a, tree, GY94))
	samples := Must(ParametricBootstrap(two, 4))
	if !strings.Contains(samples.String(), "omega#1") {
		t.Errorf("the replicates lost the foreground:\n%v", samples)
	}
}

func TestAncestorsUnderTheBranchSiteModel(t *testing.T) {
	tree := newickTree("((a:0.1,b:0.1)ab:0.5 #1,c:0.1,d:0.1);")
	m := Must(ParseModel("GY94{2}+FQ+MA{0.5,0.2,0.3,0.1,5}"))
	all := Must(Simulate(tree, m, 200, KeepAncestors()))
	inferred := Must(Must(AncestralStates(Must(all.Keep("a", "b", "c", "d")), tree, m)).Alignment())
	both := Must(NewAlignment([]string{"true", "inferred"},
		[]string{all.Sequence(Must(all.Index("ab"))), inferred.Sequence(Must(inferred.Index("ab")))}))
	if wrong := Must(both.Pair("true", "inferred")).Differences(); wrong > 20 {
		t.Errorf("%v of 600 bases of the ancestor are wrong", wrong)
	}
}

func TestPartsHaveTheirOwnCodonModels(t *testing.T) {
	a, tree := smallCodonData()
	first, second := Partition{Name: "x", Model: GY94.WithSiteModel("M1a")}, Partition{Name: "y"}
	for site := 1; site <= 60; site++ {
		first.Sites, second.Sites = append(first.Sites, site), append(second.Sites, 60+site)
	}
	fit := Must(FitTree(a, tree, GY94, Partitions(first, second)))
	names := strings.Join(fit.ParamNames(), " ")
	if !strings.HasPrefix(names, "kappa omega omega#1 x.kappa x.p0 x.omega0") {
		t.Errorf("the parameters are %s", names)
	}
	wantValue(t, "log L", 1e-6, Must(LogLikelihood(a, fit.Tree, fit.Model, Partitions(fit.Partitions()...))), fit.LogL)
	wantRefusal(t, refusalOf(fit.BranchDivergence()), "fit each part apart")
}

func TestCompareModelsTriesTheSiteModels(t *testing.T) {
	a, tree := smallCodonData()
	choice := Must(CompareModels(Must(a.Range(1, 60)), tree, nil, Foreground()))
	if classes := Must(choice[0].Model.OmegaClasses()); len(choice) != 6 || classes.Omegas[len(classes.Omegas)-1] < 2 {
		t.Errorf("positive selection does not come first in\n%v", choice)
	}
}

func TestFixedSiteParametersGiveTheSameFitEitherWay(t *testing.T) {
	a, tree := smallCodonData()
	m := GY94.WithSiteModel("M2a")
	fit := Must(FitTree(a, tree, m))
	for name, value := range map[string]float64{"p2": 0.05, "omega2": 2} {
		wantValue(t, "log L with "+name+" fixed", 1e-3,
			Must(fit.Fix(name, value)).LogL, Must(FitTree(a, tree, m.Fix(name, value))).LogL)
	}
	share := Must(fit.Derive("p0 + p1", func(p map[string]float64) float64 { return p["p0"] + p["p1"] }))
	wantValue(t, "the error of the other shares", 1e-4, share.SE, Must(fit.Param("p2")).SE)
	if math.IsNaN(share.SE) {
		t.Error("p2 has no standard error")
	}
}
