package phylo

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The values are those of IQ-TREE 2.0.7 on the same topology, which stops a little
// short of the peak. From the classes of a gamma, the wood mice reach only -1744.05.
func TestFreeRatesReachIQTREE(t *testing.T) {
	for _, c := range []struct {
		data, spec string
		logL       float64
		params     int
	}{
		{"primates", "HKY+R2", -5036.3853, 21}, {"primates", "HKY+R3", -5030.4473, 23},
		{"primates", "HKY+I+R3", -5030.4172, 24}, {"hiv2", "GTR+R3", -12226.8045, 75},
		{"vertebrates", "GTR+R4", -21140.5313, 45}, {"woodmouse", "HKY+R3", -1742.3798, 35},
		{"stomach-lysozyme", "LG+R2", -1027.6933, 11},
	} {
		a, tree := exampleWithTree(t, c.data)
		fit := Must(FitTree(a, tree, Must(ParseModel(c.spec))))
		if fit.LogL < c.logL || fit.LogL > c.logL+0.3 || fit.NumParams() != c.params || !fit.Converged {
			t.Errorf("%v: got %v", c, fit)
		}
		classes := Must(fit.Model.RateCategories())
		if !slices.IsSorted(classes.Rates) {
			t.Errorf("%v: the rates are %v", c, classes.Rates)
		}
		wantValues(t, "total weight and mean rate", 1e-9,
			[]float64{floats.Sum(classes.Weights), floats.Dot(classes.Weights, classes.Rates)}, 1, 1)
		wantValue(t, "read back", 1e-6, Must(LogLikelihood(a, fit.Tree, Must(ParseModel(fit.Model.String())))), fit.LogL)
	}
}

func TestFreeRatesHaveIntervalsAroundTheTruth(t *testing.T) {
	_, tree := exampleWithTree(t, "primates")
	a := Must(Simulate(tree, JC69.WithRateCategories([]float64{0.25, 2.75}, []float64{0.7, 0.3}), 3000, Seed(2)))
	fit := Must(FitTree(a, tree, JC69.WithFreeRates(2)))
	for name, truth := range map[string]float64{"w1": 0.7, "r1": 0.25, "r2": 2.75} {
		profile, normal := Must(fit.Interval(name, 0.99)), Must(fit.NormalInterval(name, 0.99))
		if !profile.Contains(truth) {
			t.Errorf("%s: %v lacks %v", name, profile, truth)
		}
		wantValues(t, name, 0.15*(normal.High-normal.Low), limitsOf(profile), limitsOf(normal)...)
	}
	held := Must(Must(fit.Fix("r2", 4)).Model.RateCategories())
	wantValues(t, "with r2 fixed", 1e-9, []float64{held.Rates[1], floats.Dot(held.Weights, held.Rates)}, 4, 1)
	wantRefusal(t, refusalOf(fit.LogLAt(map[string]float64{"r1": 2, "r2": 3})), "mean of 1")
}

func TestFreeRatesInEachPart(t *testing.T) {
	whole, tree := exampleWithTree(t, "ape-mito-genes")
	a, m := Must(whole.Range(1, 1500)), K80.WithFreeRates(2)
	fit := Must(FitTree(a, tree, m, Partitions(a.CodonPartitions(m)...)))
	wantValue(t, "parameters", 0, float64(fit.NumParams()), 11+3*3+2)
	for _, part := range fit.Partitions() {
		classes := Must(part.Model.RateCategories())
		wantValue(t, part.Name, 1e-9, floats.Dot(classes.Weights, classes.Rates), 1)
	}
}

func TestFreeRatesInTestsAndSpecs(t *testing.T) {
	a, tree := exampleWithTree(t, "stomach-lysozyme")
	fit := func(spec string) *Fit { return Must(FitTree(a, tree, Must(ParseModel(spec)))) }
	two, three := fit("LG+R2"), fit("LG+R3")
	wantValue(t, "df", 0, float64(Must(LRT(fit("LG+G2"), two)).DF), 1)
	wantRefusal(t, refusalOf(LRT(two, three)), "not chi-square")
	const spare = "fewer classes fit as well"
	if strings.Contains(two.String(), spare) || !strings.Contains(three.String(), spare) {
		t.Errorf("only the second has a spare class:\n%v\n%v", two, three)
	}
	if freed := two.Model.Free("r1").String(); freed != "LG+R2" {
		t.Errorf("freed, the model is %s", freed)
	}
	wantRefusal(t, refusalOf(ParseModel("LG+R2{0.5,?,0.5,?}")), "all estimated")
	wantRefusal(t, LG.WithFreeRates(2).Fix("w1", 0.5).Err(), "all estimated")
	wantRefusal(t, refusalOf(ParseModel("LG+R1")), "2 to 20")
	wantRefusal(t, refusalOf(Distances(a, LG.WithFreeRates(2))), "give the values")
	if pair := Must(FitPair(Must(a.Pair("Cow", "Rat")), LG.WithFreeRates(2))); !strings.Contains(pair.String(), "almost nothing") {
		t.Errorf("a pair gets no caution:\n%v", pair)
	}
}

// The slowest class of the primates has the rate 0, so it cannot make up for a faster r3.
func TestFreeRatesHaveProfilesBesideARateOfZero(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	fit := Must(FitTree(a, tree, HKY85.WithCountedFrequencies().WithFreeRates(3)))
	interval := Must(fit.Interval("r3", 0.95))
	for _, end := range limitsOf(interval) {
		wantValue(t, "the drop at an end", 0.01, fit.LogL-Must(fit.Fix("r3", end)).LogL, 1.9207)
	}
}
