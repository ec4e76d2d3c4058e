package phylo

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestCodonSpecsReadBack(t *testing.T) {
	for spec, want := range map[string]string{
		"gy94":                                 "GY94+F3X4",
		"MG94{2,0.5}+F1X4+G4":                  "MG94{2,0.5}+F1X4+G4",
		"GY94{?,1}+F":                          "GY94{?,1}+F",
		"GY94{2,0.1,?,4}+FQ":                   "GY94{2,0.1,?,4}+FQ",
		"GY94+M8{?,?,?,2}+F1X4{.1,.2,.3,.4}":   "GY94+F1X4{0.1,0.2,0.3,0.4}+M8{?,?,?,2}",
		"GY94{2}+FQ+code2+m2a{.5,.25,?,0.1,3}": "GY94{2}+CODE2+FQ+M2a{0.5,0.25,0.25,0.1,3}",
		"GY94+M0":                              "GY94+F3X4",
		"MG94+MA1":                             "MG94+F3X4+MA1",
	} {
		m := Must(ParseModel(spec))
		if again := Must(ParseModel(m.String())); m.String() != want || again.String() != want {
			t.Errorf("%s reads as %v and then as %v, want %s", spec, m, again, want)
		}
	}
	fixed := GY94.WithFrequencies(.1, .2, .3, .4).WithSiteModel("M3").WithKappa(2).Fix("p0", 0.5).Fix("p1", 0.2)
	if got := fixed.Free("p2").String(); got != "GY94{2}+F1X4{0.1,0.2,0.3,0.4}+M3" {
		t.Errorf("freeing a share gives %s", got)
	}
	if got := fixed.Free().String(); got != "GY94+F1X4+M3" {
		t.Errorf("freeing all gives %s", got)
	}
}

func TestCodonSpecsRefused(t *testing.T) {
	for spec, part := range map[string]string{
		"HKY85+M8":                           "only the codon models",
		"LG+F3X4":                            "only the codon models",
		"GY94+M9":                            "+M8a",
		"GY94+M7+M8":                         "twice",
		"GY94+F+F3X4":                        "twice",
		"GY94+FO":                            "not estimated",
		"GY94+M8+G":                          "cannot also have",
		"GY94+I+M1a":                         "cannot also have",
		"GY94{2,0.5}+M7":                     "give kappa alone",
		"GY94{2,-1}":                         "outside its range",
		"GY94+M1a{0.5,2}":                    "omega0 = 2 is outside",
		"GY94+M8{?,?,?,0.5}":                 "omegaS = 0.5 is outside",
		"GY94+M2a{0.7,0.7,?,?,?}":            "sum to 1.4",
		"GY94+M2a{0.5,0.5}":                  "takes {p0,p1,p2,omega0,omega2}",
		"GY94+F3X4{.25,.25,.25,.25}":         "takes 12 frequencies",
		"GY94+F1X4{.5,.5,.5,.5}":             "sum to 2",
		"GY94+F1X4{.5,.5,?,0}":               "needs a value",
		"GY94+CODE7":                         "no genetic code 7",
		"GY94+F3X4{0,0,0,1,1,0,0,0,1,0,0,0}": "only stop codons",
	} {
		wantRefusal(t, refusalOf(ParseModel(spec)), part)
	}
	wantRefusal(t, GY94.WithCovarion().Err(), "hidden rates")
	wantRefusal(t, refusalOf(Must(ParseModel("GY94{2,1}")).Q()), "counts its frequencies")
	wantRefusal(t, refusalOf(Must(ParseModel("GY94{2}+FQ+M7{1,1}")).Q()), "each class of sites")
	wantRefusal(t, refusalOf(HKY85.OmegaClasses()), "not a codon model")
	wantRefusal(t, refusalOf(GY94.WithSiteModel("M7").OmegaClasses()), "no value for")
}

func TestCodonRatesFollowTheirDefinitions(t *testing.T) {
	const a, c, g, u = 0.1, 0.2, 0.3, 0.4
	rates := func(spec string) func(from, to string) float64 {
		m := Must(ParseModel(spec + "+F1X4{0.1,0.2,0.3,0.4}"))
		q, labels := Must(m.Q()), m.Alphabet()
		at := func(from, to string) float64 { return q.At(slices.Index(labels, from), slices.Index(labels, to)) }
		return func(from, to string) float64 { return at(from, to) / at("CCC", "CCA") } // a synonymous transversion
	}
	gy, mg, mito := rates("GY94{3,0.5}"), rates("MG94{3,0.5}"), rates("MG94{3,0.5}+CODE2")
	wantValues(t, "GY94", 1e-12, []float64{gy("CCC", "CCT"), gy("AAA", "GAA"), gy("TTT", "TTG"), gy("AAA", "ACC")},
		3*u/a, 1.5*g*a/(c*c), 0.5*u*u*g/(c*c*a), 0)
	wantValues(t, "MG94", 1e-12, []float64{mg("CCC", "CCT"), mg("AAA", "GAA"), mg("TTT", "TTG"), mg("ATA", "ATG")},
		3*u/a, 1.5*g/a, 0.5*g/a, 1.5*g/a)
	wantValue(t, "ATA to ATG, both methionine in mitochondria", 1e-12, mito("ATA", "ATG"), 3*g/a)
}

// Without selection or stops, MG94 is HKY85 at each position. Code 27 has no stop.
func TestNeutralMG94IsHKY85(t *testing.T) {
	dna, tree := exampleWithTree(t, "ape-mito-genes")
	dna = Must(dna.Range(1, 300))
	tripled := tree.withLengths(floats.ScaleTo(make([]float64, tree.nodes.Len()), 3, tree.nodes.Length))
	got := Must(LogLikelihood(Must(dna.Codons(27)), tripled, Must(ParseModel("MG94{5,1}+F1X4{.3,.3,.1,.3}"))))
	wantValue(t, "log L", 1e-7, got, Must(LogLikelihood(dna, tree, Must(ParseModel("HKY85{5}+F{.3,.3,.1,.3}")))))
}

// The shares of synonymous and of nonsynonymous differences on a short branch follow from its omega.
func TestSimulationGivesEachBranchItsOmega(t *testing.T) {
	tree := newickTree("(a:0.1 #1,b:0.1,c:0.1 #2)root;")
	m := Must(ParseModel("GY94{2,0.1,1,5}+FQ+CODE2"))
	a := Must(Simulate(tree, m, 40_000, KeepAncestors()))
	for tip, omega := range map[string]float64{"a": 1, "b": 0.1, "c": 5} {
		fit := Must(FitPair(Must(a.Pair("root", tip)), GY94.WithEqualFrequencies().WithKappa(2)))
		wantValue(t, "log omega of "+tip, 0.15, math.Log(Must(fit.Param("omega")).Value), math.Log(omega))
		wantValue(t, "length of "+tip, 0.006, Must(fit.Param("d")).Value, 0.1)
	}
}

// Data simulated under a model are more likely under it than under any other.
func TestSimulationFollowsEachSiteModel(t *testing.T) {
	tree := newickTree("((a:1,b:1):1 #1,c:1 #1,(d:1,e:1):0.5);")
	var models []Model
	for _, sites := range strings.Fields("M1a{0.5,0.05} M2a{0.5,0.2,0.3,0.05,8} M3{0.2,0.4,0.4,0,0.1,0.3} M7{5,5} " +
		"M8{0.8,5,5,12} M8a{0.9,1,99} MA{0.4,0.1,0.5,0.05,20} MA1{0.4,0.1,0.5,0.05}") {
		models = append(models, Must(ParseModel("GY94{2}+FQ+"+sites)))
	}
	for i, truth := range models {
		a := Must(Simulate(tree, truth, 400, Seed(i)))
		var logL []float64
		for _, m := range models {
			logL = append(logL, Must(LogLikelihood(a, tree, m)))
		}
		if best := floats.MaxIdx(logL); best != i {
			t.Errorf("data from %v are most likely under %v", truth, models[best])
		}
	}
}

func TestMarksThatDoNotSuitTheModelAreRefused(t *testing.T) {
	a, tree := codonExample(t, "lysozyme")
	marked := func(mark func(Node) int) *Tree { return Must(tree.WithMarks(mark)) }
	twos := marked(func(n Node) int { return map[string]int{"Hsa_Human": 2}[n.Name] })
	ma, colobines := GY94.WithSiteModel("MA"), Foreground(colobineBranch)
	neutral, pair := Must(ParseModel("GY94{2,1}+FQ")), Must(a.Pair("Hsa_Human", "Mmu_rhesus"))
	for part, err := range map[string]error{
		"treats all branches alike":   refusalOf(FitTree(a, tree, GY94.WithSiteModel("M8"), colobines)),
		"the option is for GY94":      refusalOf(Simulate(newickTree("(a:1,b:1);"), JC69, 9, Foreground("a"))),
		"needs foreground branches":   refusalOf(FitTree(a, tree, ma)),
		"a search among trees":        refusalOf(SearchTree(a, ma)),
		"Foreground does not apply":   refusalOf(SearchTree(a, GY94, colobines)),
		"without a gap":               refusalOf(FitTree(a, twos, GY94)),
		"one class of foreground":     refusalOf(FitTree(a, twos, ma)),
		"every branch has a mark":     refusalOf(FitTree(a, marked(func(Node) int { return 1 }), GY94)),
		"no branch has that mark":     refusalOf(FitTree(a, tree, GY94.Fix("omega#1", 1))),
		"no value for omega#1":        refusalOf(Simulate(newickTree("(a:1 #1,b:1);"), neutral, 9)),
		"from which the tree hangs":   refusalOf(FitTree(a, tree, GY94, Foreground("Hsa_Human+Mmu_rhesus"))),
		"gorilla":                     refusalOf(FitTree(a, tree, GY94, Foreground("gorilla"))),
		"serves only on a tree":       refusalOf(FitPair(pair, GY94.WithSiteModel("M7"))),
		"data were read under code 1": refusalOf(FitTree(a, tree, GY94.WithGeneticCode(2))),
		"Codons":                      refusalOf(FitTree(Must(Example("lysozyme")), tree, GY94)),
	} {
		wantRefusal(t, err, part)
	}
}
