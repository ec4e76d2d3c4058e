package phylo

import (
	"math"
	"testing"
)

// IQ-TREE 2.0.7 and phangorn 2.11 agree on each value.
func TestLogLikelihoodMatchesPeers(t *testing.T) {
	specs := []string{
		"JC69", "K80{4}", "HKY85{4}+F{0.3,0.25,0.15,0.3}+G4{0.5}", "TN93{3,7}+F{0.3,0.25,0.15,0.3}+I{0.2}",
		"GTR{2,6,1.5,0.5,9}+F{0.3,0.25,0.15,0.3}+I{0.2}+G4{0.8}",
	}
	for name, want := range map[string][]float64{
		"hiv2":             {-14410.4253, -13721.8024, -12448.9207, -13255.4698, -12495.9969},
		"laurasiatherians": {-56850.2868, -53936.5984, -45402.0478, -48564.8490, -44968.3204},
		"primates":         {-5948.0379, -5700.0590, -5140.4142, -5214.1885, -5097.7909},
		"vertebrates":      {-24180.6649, -23884.0842, -21436.7005, -22207.5742, -21333.1896},
		"woodmouse":        {-1856.2131, -1817.3870, -1764.2181, -1770.2207, -1761.5385},
	} {
		a, tree := exampleWithTree(t, name)
		for i, spec := range specs {
			if got := Must(LogLikelihood(a, tree, Must(ParseModel(spec)))); !(math.Abs(got-want[i]) < 0.002) {
				t.Errorf("%s, %s: log L = %.4f, want %.4f", name, spec, got, want[i])
			}
		}
	}
}

// The optima are IQ-TREE 2.0.7's. For woodmouse under GTR it stops 2.1 short of
// the peak, -1742.3815, whose height phangorn confirms.
func TestFitTreeReachesTheOptimumOfIQTree(t *testing.T) {
	for name, want := range map[string][]float64{
		"hiv2":             {-14336.368, -12254.677, -12239.537},
		"laurasiatherians": {-54197.521, -44794.026, -44649.931},
		"primates":         {-5571.693, -5030.804, -5026.876},
		"vertebrates":      {-23662.321, -21296.196, -21150.192},
		"woodmouse":        {-1856.059, -1745.785, -1742.3815},
	} {
		a, tree := exampleWithTree(t, name)
		for i, spec := range []string{"JC69", "HKY85+G4", "GTR+G4"} {
			fit := Must(FitTree(a, tree, Must(ParseModel(spec))))
			if !(fit.LogL >= want[i]-0.001) || !fit.Converged {
				t.Errorf("%s, %s: log L = %.4f (converged: %v), want at least %.3f", name, spec, fit.LogL, fit.Converged, want[i])
			}
			if again := Must(LogLikelihood(a, fit.Tree, fit.Model)); !(math.Abs(again-fit.LogL) < 1e-5) {
				t.Errorf("%s, %s: the fit claims %.6f but has %.6f", name, spec, fit.LogL, again)
			}
		}
	}
}

// The optima are those of IQ-TREE 2.0.7's default search.
func TestSearchTreeReachesTheOptimumOfIQTree(t *testing.T) {
	for name, want := range map[string]float64{
		"hiv2": -12239.470, "laurasiatherians": -44650.011, "primates": -5026.873, "vertebrates": -21150.225, "woodmouse": -1745.209,
	} {
		a := Must(Example(name))
		fit := Must(SearchTree(a, GTR.WithDiscreteGamma(4)))
		if again := Must(LogLikelihood(a, fit.Tree, fit.Model)); !(fit.LogL >= want && math.Abs(again-fit.LogL) < 1e-5) {
			t.Errorf("%s: log L = %.4f, recomputed as %.4f; want at least %.3f", name, fit.LogL, again, want)
		}
	}
}

const rootedPrimates = "(((((((human,chimpanzee),gorilla),orang-utan),gibbon),ce_macaque),s_monkey),(tarsier,lemur));"

// The values are from baseml of PAML 4.9j.
func TestFitTreeMatchesBaseml(t *testing.T) {
	a, rooted := Must(Example("primates")), Must(ParseTree(rootedPrimates))
	counted := HKY85.WithCountedFrequencies()
	for _, c := range []struct {
		spec   string
		option Option
		logL   float64
		params int
		values map[string]float64
	}{
		{"F84+F", Option{}, -5243.354197, 19, map[string]float64{"kappa": 1.627896, "human": 0.037808, "chimpanzee+human": 0.016772}},
		{"F84", Option{}, -5241.413990, 19, map[string]float64{"kappa": 1.630708, "piT": 0.283568, "tarsier+lemur": 0.097688}},
		{"UNREST", Option{}, -5187.731984, 27, map[string]float64{"human": 0.037729, "lemur": 0.148715}},
		{"UNREST+G4", Option{}, -5026.399671, 28, map[string]float64{"alpha": 0.385833, "gibbon": 0.163211}},
		{"HKY85+F+G4", Option{}, -5042.887079, 20, map[string]float64{"kappa": 8.322048, "alpha": 0.406410}},
		{"JC69", Clock(), -5577.915415, 8, map[string]float64{"age(human+lemur)": 0.224099, "human": 0.041884}},
		{"HKY85+F+G4", Clock(), -5045.444826, 13, map[string]float64{"kappa": 8.397399, "age(human+gibbon)": 0.186158, "human^": 0.067973 - 0.051799}},
		{"HKY85+F", Partitions(a.CodonPartitions()...), -5063.732484, 21, map[string]float64{"kappa": 4.826739, "second.rate": 0.397505, "third.rate": 0.216743}},
		{"JC69", Partitions(a.CodonPartitions(counted)...), -5011.820909, 29, map[string]float64{"first.kappa": 5.746916, "third.rate": 0.229448}},
	} {
		fit := Must(FitTree(a, rooted, Must(ParseModel(c.spec)), c.option))
		if !(math.Abs(fit.LogL-c.logL) < 0.002) || fit.NumParams() != c.params || !fit.Converged {
			t.Errorf("%s: log L = %.6f with %d parameters (converged: %v), want %.6f with %d", fit.label(), fit.LogL, fit.NumParams(), fit.Converged, c.logL, c.params)
		}
		for name, want := range c.values {
			view, canonical := fit.about(name)
			if got := view.x[Must(view.find(canonical))]; !(math.Abs(got/want-1) < 0.003) {
				t.Errorf("%s: %s = %.6f, want %.6f", fit.label(), name, got, want)
			}
		}
	}
}
