package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// nestedSpecs are pairs of models, the first a special case of the second.
var nestedSpecs = [][2]string{
	{"JC69", "K80"}, {"K80", "HKY85"}, {"HKY85", "GTR"}, {"HKY85", "HKY85+I"}, {"HKY85", "HKY85+G4"},
	{"HKY85+I", "HKY85+I+G4"}, {"HKY85+G4", "HKY85+I+G4"}, {"HKY85+G4", "TN93+G4"}, {"K80", "STRSYM"},
}

// A fitter fits a model to data that it holds.
type fitter func(Model) (*Fit, error)

// hardData returns few sites with uneven rates, on a small tree that may be saturated.
func hardData(seed int) (*Alignment, *Tree) {
	meanLength, sites := []float64{0.03, 0.2, 0.6}[seed%3], []int{45, 150, 600}[seed/3%3]
	tree := Must(Must(RandomTree(4+seed%2, meanLength, Seed(seed))).MidpointRoot())
	truth := Must(ParseModel("HKY85{6}+F{.35,.3,.1,.25}+I{.3}+G{.8}"))
	return Must(Simulate(tree, truth, sites, Seed(seed))), tree
}

func fittersOf(a *Alignment, tree *Tree) map[string]fitter {
	return map[string]fitter{
		"pair":   func(m Model) (*Fit, error) { return FitPair(Must(a.Pair(a.names[0], a.names[1])), m) },
		"tree":   func(m Model) (*Fit, error) { return FitTree(a, tree, m) },
		"clock":  func(m Model) (*Fit, error) { return FitTree(a, tree, m, Clock()) },
		"rates":  func(m Model) (*Fit, error) { return FitTree(a, tree, m, Partitions(a.CodonPartitions()...)) },
		"parts":  func(m Model) (*Fit, error) { return FitTree(a, tree, m, Partitions(a.CodonPartitions(m)...)) },
		"search": func(m Model) (*Fit, error) { return SearchTree(a, m) },
	}
}

func wantNoLower(t *testing.T, what string, wide, narrow *Fit) {
	t.Helper()
	if !(wide.LogL > narrow.LogL-0.01) {
		t.Errorf("%s: %s has log L = %.4f, but its special case %s has %.4f",
			what, wide.label(), wide.LogL, narrow.label(), narrow.LogL)
	}
}

func TestAModelNeverFitsWorseThanOneNestedInIt(t *testing.T) {
	for kind, seeds := range map[string][]int{
		"pair": {0, 4, 8}, "tree": {0, 1, 2, 3, 4, 5, 6, 7, 8}, "clock": {2, 3, 7}, "rates": {4, 6}, "parts": {7},
		"search": {4},
	} {
		for _, seed := range seeds {
			fit, fits := fittersOf(hardData(seed))[kind], map[string]*Fit{}
			for _, pair := range nestedSpecs {
				for _, spec := range pair {
					if fits[spec] == nil {
						fits[spec] = Must(fit(Must(ParseModel(spec))))
					}
				}
				wantNoLower(t, fmt.Sprint(kind, " ", seed), fits[pair[1]], fits[pair[0]])
			}
		}
	}
}

func TestAModelNeverFitsWorseThanWithAParameterHeld(t *testing.T) {
	for seed, c := range [][2]string{
		{"pair", "HKY85"}, {"tree", "K80+G4"}, {"pair", "K80+I"}, {"tree", "HKY85+I+G4"}, {"tree", "STRSYM"},
		{"clock", "K80+I+G4"}, {"rates", "JC69+I+G4"}, {"parts", "JC69+I+G4"}, {"tree", "JC69+COV"},
	} {
		fit := Must(fittersOf(hardData(seed))[c[0]](Must(ParseModel(c[1]))))
		for i, p := range fit.info.params {
			for _, value := range []float64{p.Low, min(3*fit.x[i]+0.05, 0.9*p.High)} {
				if held, err := fit.Fix(p.Name, value); err == nil {
					wantNoLower(t, c[0], fit, held)
				}
			}
		}
	}
}

func TestInvariantSitesAndAGammaEachMakeAPeak(t *testing.T) {
	tree := Must(RandomTree(6, 0.6, Seed(156)))
	a := Must(Simulate(tree, Must(ParseModel("HKY85{6}+F{.35,.3,.1,.25}+I{.3}+G{.8}")), 150, Seed(156)))
	both := HKY85.WithInvariant().WithGamma()
	wantNoLower(t, "on a tree", Must(FitTree(a, tree, both)), Must(FitTree(a, tree, HKY85.WithInvariant())))
}

func TestTheRootCanHaveAPeakAtEachEndOfItsBranch(t *testing.T) {
	tree := newickTree("((a:0.1,b:0.15):0.1,(c:0.1,d:0.2):0.1);")
	for _, seed := range []int{70, 71, 72} {
		a := Must(Simulate(tree, Must(ParseModel("HKY85{4}+F{.35,.25,.15,.25}")), 300, Seed(seed)))
		fit := Must(FitTree(a, tree, UNREST))
		for _, special := range []*Fit{Must(fit.Fix("a+b", 0)), Must(fit.Fix("c+d", 0)), Must(FitTree(a, tree, GTR))} {
			wantNoLower(t, fmt.Sprint("seed ", seed), fit, special)
		}
	}
}

func TestAnIntervalSpansASecondPeak(t *testing.T) {
	apes := []string{"human", "chimpanzee", "gorilla", "orang-utan", "gibbon"}
	a, tree := exampleWithTree(t, "primates")
	a, tree = Must(a.Select(apes...)), Must(tree.Keep(apes...))
	fit := Must(FitTree(a, tree, GTR.WithGamma().WithInvariant()))
	wantValue(t, "the fall at pinv = 0", 0.02, fit.LogL-Must(FitTree(a, tree, GTR.WithGamma())).LogL, 1.72)
	iv := Must(fit.Interval("pinv", 0.95))
	if iv.Low != 0 || !strings.Contains(iv.Note, "more than one peak") {
		t.Errorf("the interval is %v", iv)
	}
	if curve := Must(fit.Profile("pinv", Points(3))); curve.Interval != iv || !(curve.LogL[0] > curve.Cutoff) {
		t.Errorf("the profile is %v", curve.Table())
	}
}

// The likelihood is the higher of two parabolas, so its interval is known exactly.
func TestALikelihoodOfYourOwnWithTwoPeaks(t *testing.T) {
	logL := func(p []float64) float64 { return max(-1-8*(p[0]-2)*(p[0]-2), -8*(p[0]-8)*(p[0]-8)) }
	fit := Must(FitLikelihood("two peaks", logL, []Parameter{{Name: "x", Start: 1, High: 10}}))
	wantValue(t, "x", 1e-5, Must(fit.Param("x")).Value, 8)
	if !strings.Contains(fit.String(), "lower peak") {
		t.Errorf("no word of the lower peak in\n%v", fit)
	}
	lower, higher := math.Sqrt((intervalDrop(0.95)-1)/8), math.Sqrt(intervalDrop(0.95)/8)
	iv := Must(fit.Interval("x", 0.95))
	wantValues(t, "the interval", 1e-5, limitsOf(iv), 2-lower, 8+higher)
	gap := fmt.Sprintf("from %.4f to %.4f", 2+lower, 8-higher)
	if !strings.Contains(iv.Note, gap) || !strings.Contains(Must(fit.Summary(nil)).String(), gap) {
		t.Errorf("the note %q, or the summary, lacks %q", iv.Note, gap)
	}
	wantValue(t, "the start of the 50% interval", 1e-5, Must(fit.Interval("x", 0.5)).Low, 8-math.Sqrt(intervalDrop(0.5)/8))
}

func TestDeriveRefusesNamesThatTheFitLacks(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	pair := Must(FitPair(Must(a.Pair("human", "gibbon")), K80))
	parts := Must(FitTree(a, tree, K80, Partitions(a.CodonPartitions(K80)...)))
	for _, c := range []struct {
		fit        *Fit
		known, bad string
	}{
		{pair, "d", "kapa"}, {pair, "d", "Kappa"}, {pair, "kappa", "alpha"}, {pair, "d", "kappa "},
		{parts, "third.kappa", "kappa"}, {parts, "first.rate", "third.alpha"}, {parts, "human", "chimpanzee+human"},
	} {
		sum := func(p map[string]float64) float64 { return p[c.known] + p[c.bad] }
		wantRefusal(t, refusalOf(c.fit.Derive("x", sum)), fmt.Sprintf("%q", c.bad))
	}
	wantRefusal(t, refusalOf(pair.Derive("x", func(p map[string]float64) float64 { return p["nothing like it"] })), "misspelt")

	d, kappa := Must(pair.Param("d")).Value, Must(pair.Param("kappa")).Value
	wantValue(t, "a sum over the map", 1e-9, Must(pair.Derive("sum", func(p map[string]float64) (sum float64) {
		for _, x := range p {
			sum += x
		}
		return sum
	})).Value, d+kappa)
	wantValue(t, "a name that is tested for", 1e-9, Must(pair.Derive("x", func(p map[string]float64) float64 {
		if alpha, ok := p["alpha"]; ok {
			return alpha
		}
		return p["d"]
	})).Value, d)
	ratio := func(p map[string]float64) float64 { return p["third.rate"] / p["first.rate"] }
	wantValue(t, "a ratio of rates", 1e-9, Must(parts.Derive("x", ratio)).Value, Must(parts.Param("third.rate")).Value)
}

func TestIdenticalSequencesShowNoRates(t *testing.T) {
	for _, tips := range []int{4, 30} { // by the covariance matrix, and by profiles
		tree := Must(YuleTree(tips, 1))
		a := Must(NewAlignment(tree.Tips(), slices.Repeat([]string{"ACGTACGT"}, tips)))
		for _, option := range []Option{{}, Clock()} {
			fit := Must(FitTree(a, tree, K80.WithGamma(), option))
			for row, name := range []string{"kappa", "alpha"} {
				_, err := fit.Param(name)
				if shown := fit.Table().At(row, 1); !errors.Is(err, ErrUndefined) || !math.IsNaN(shown.Number) {
					t.Errorf("%s: the table has %s = %v, and Param gives the error %v", fit.title(), name, shown, err)
				}
			}
		}
	}
}

func TestAFlatCurveHasNoPeak(t *testing.T) {
	fit := Must(FitPair(Must(NewPair("ACGTACGT", "ACGTACGT")), K80))
	for _, curve := range []*Curve{Must(fit.Curve("kappa", Points(3))), Must(fit.Profile("kappa", Points(3)))} {
		if !math.IsNaN(curve.Peak) || !strings.HasPrefix(curve.String(), "no peak") {
			t.Errorf("got %v", curve)
		}
	}
	if surface := Must(fit.Surface("d", "kappa", Points(3))); surface.PeakX != 0 || !math.IsNaN(surface.PeakY) {
		t.Errorf("got %v", surface)
	}
}

func TestASequenceWithoutComparedSitesHasNoPlace(t *testing.T) {
	for _, blank := range []string{"----------", "NNNN??----", "--------AC"} {
		a := Must(NewAlignment([]string{"a", "b", "c", "blank"}, []string{"ACGTACGT--", "ACGTACGC--", "ACATACGT--", blank}))
		for _, err := range []error{
			refusalOf(SearchTree(a, JC69)), refusalOf(RankTopologies(a, JC69)), refusalOf(SearchParsimony(a)),
			refusalOf(Bootstrap(a, ByParsimony(), 5)),
		} {
			wantRefusal(t, err, `"blank"`, "no place")
		}
		fit := Must(FitTree(a, newickTree("((a,b),c,blank);"), JC69))
		if _, err := fit.Param("blank"); !errors.Is(err, ErrUndefined) || !strings.Contains(fit.String(), `"blank"`) {
			t.Errorf("Param gives the error %v of\n%v", err, fit)
		}
	}
}

func TestAModelThatNoPartUsesIsNotPassedOver(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	own := Partitions(a.CodonPartitions(K80)...)
	wantRefusal(t, refusalOf(CompareModels(a, tree, []Model{JC69, GTR}, own)), "every part has its own model")
	for m, noted := range map[*Model]bool{&GTR: true, &K80: false} {
		if fit := Must(FitTree(a, tree, *m, own)); strings.Contains(fit.String(), "is not used") != noted {
			t.Errorf("given %v:\n%v", m, fit)
		}
	}
}
