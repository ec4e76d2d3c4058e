package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

const skewedFrequencies = "+F{0.35,0.15,0.2,0.3}"

// formulaModels has a model with values for each formula.
func formulaModels() map[string]string {
	return map[string]string{
		"JC69": "JC69", "K80": "K80{5}", "K81": "K81{6,0.5}", "T92": "T92{4,0.3}", "CFN": "CFN", "GTR2": "GTR2+F{0.3,0.7}",
		"F81": "F81" + skewedFrequencies, "F84": "F84{2}" + skewedFrequencies, "HKY85": "HKY85{4}" + skewedFrequencies,
		"TN93": "TN93{3,7}" + skewedFrequencies, "GTR": "GTR{1.5,4,0.7,1.2,6}" + skewedFrequencies,
	}
}

func TestEachFormulaInvertsItsExpectedFrequencies(t *testing.T) {
	variations := map[string]func(Model) Model{
		"equal":      func(m Model) Model { return m },
		"gamma":      func(m Model) Model { return m.WithGamma(0.4) },
		"invariant":  func(m Model) Model { return m.WithInvariant(0.3) },
		"both":       func(m Model) Model { return m.WithInvariant(0.2).WithGamma(2) },
		"discrete":   func(m Model) Model { return m.WithInvariant(0.1).WithDiscreteGamma(4, 0.5) },
		"categories": func(m Model) Model { return m.WithRateCategories([]float64{0, 1, 8}, nil) },
		"covarion":   func(m Model) Model { return m.WithCovarion(0.8, 0.5) },
		"switching": func(m Model) Model {
			return m.WithSwitchingRates([]float64{1, 5}, [][]float64{{0, 1}, {2, 0}}).WithInvariant(0.1)
		},
		"function": func(m Model) Model {
			return m.WithRateMGF(func(x float64) float64 { return math.Exp(1 - math.Sqrt(1-2*x)) })
		},
	}
	for name, spec := range formulaModels() {
		for variation, vary := range variations {
			truth, free := vary(Must(ParseModel(spec))), vary(Must(ParseModel(name)))
			for _, d := range []float64{1e-5, 0.2, 1.5} {
				pair, what := expectedPair(truth, d, 1000), fmt.Sprint(name, " ", variation, " ", d)
				for _, m := range []Method{free, truth, Moments(truth)} {
					job, sample, _ := newPairJob(pair, Must(newSettings("", nil)))
					got, err := Must(job.prepare(m)).distance(sample)
					if err != nil {
						t.Errorf("%s by %v: %v", what, m, err)
					}
					wantValue(t, what+" by "+m.String(), 1e-7*d, got, d)
				}
			}
		}
	}
}

func TestFormulaeRecoverTheRatesOfTheirModels(t *testing.T) {
	for name, spec := range formulaModels() {
		truth := Must(ParseModel(spec + "+G{0.7}"))
		d := distanceBySpec(t, expectedPair(truth, 0.4, 1000), name+"+G{0.7}")
		for k := range truth.rateValues() {
			param := truth.family.Params[k].Name
			wantValue(t, name+" "+param, 1e-9, Must(d.Param(param)).Value, truth.values[k])
		}
		if len(truth.States()) == dnaStates {
			q, pi := Must(truth.chain()).Q, Must(truth.Stationary())
			transitions := 0.4 * (pi[0]*q[2] + pi[1]*q[7] + pi[2]*q[8] + pi[3]*q[13])
			wantValue(t, name+" transitions", 1e-12, Must(d.Param("transitions")).Value, transitions)
			wantValue(t, name+" R", 1e-10, Must(d.Param("R")).Value, transitions/(0.4-transitions))
		}
	}
}

func TestLikelihoodDistancesInvertModelsWithoutFormulae(t *testing.T) {
	unrest := "UNREST{1,4,0.5,2,1,6,3,0.7,1.5,0.4,5}"
	for truth, methods := range map[string][]string{
		unrest:                             {unrest, "Moments(" + unrest + ")", "UNREST"},
		"TIM{3,0.5,6}" + skewedFrequencies: {"TIM", "TIM{3,0.5,6}", "Simultaneous(TIM)"},
		"TN93{3,7}" + skewedFrequencies:    {"TN93{3,?}", "Moments(TN93{3,7})"},
		"HKY85{4}+F{0.5,0.2,0.3,0}":        {"HKY85{4}", "HKY85", "TN93", "GTR"},
	} {
		for _, spec := range methods {
			tolerance := 1e-5
			if spec == "UNREST" { // its twelve parameters meet only nine distinct frequencies, so d lies on a ridge
				tolerance = 1e-3
			}
			wantValue(t, spec, tolerance, distanceBySpec(t, expectedPair(Must(ParseModel(truth)), 0.3, 1000), spec).Value, 0.3)
		}
	}
}

func TestFixedRatesFindTheHighestPeak(t *testing.T) {
	m := K80.WithKappa(1000)
	for transversions := 5.0; transversions < 300; transversions += 15 {
		pair := pairWithDifferences(1000, 150, transversions)
		logL := func(d float64) (sum float64) {
			for k, chance := range expectedPair(m, d, 1).counts {
				sum += pair.counts[k] * math.Log(chance)
			}
			return sum
		}
		found := logL(Must(Distance(pair, m)).Value)
		for d := 0.05; d < 2000; d *= 1.05 {
			if other := logL(d); other > found+1e-9 {
				t.Fatalf("%v transversions: log L is %v at %v, above %v", transversions, other, d, found)
			}
		}
	}
}

func TestFormulaeWorkForAnyNumberOfStates(t *testing.T) {
	const r, d = 20, 0.5
	p := (r - 1.0) / r * -math.Expm1(-d*r/(r-1))
	counts := make([][]float64, r)
	for i := range counts {
		counts[i] = slices.Repeat([]float64{100 * p / (r - 1)}, r)
		counts[i][i] = 100 * (1 - p)
	}
	pair := Must(PairFromCounts("ARNDCQEGHILKMFPSTWYV", counts))
	for _, spec := range []string{"JC69", "F81", "GTR", "LogDet", "BH87"} {
		wantValue(t, spec, 1e-12, distanceBySpec(t, pair, spec).Value, d)
	}
}

func TestLogDetAddsUpWhenCompositionChanges(t *testing.T) {
	first, second := Must(GTR.WithRates(1, 5, 2, 1, 4).WithFrequencies(0.1, 0.4, 0.4, 0.1).chain()), Must(F81.WithFrequencies(0.6, 0.1, 0.1, 0.2).chain())
	p, q, root := make([]float64, 16), make([]float64, 16), []float64{100, 200, 300, 400}
	first.Transition(p, 0.3)
	second.Transition(q, 0.5)
	var left, right, across [4][4]float64
	for k := range 64 {
		a, i, j := k/16, k/4%4, k%4
		n := root[a] * p[4*a+i] * q[4*a+j]
		left[a][i], right[a][j], across[i][j] = left[a][i]+n, right[a][j]+n, across[i][j]+n
	}
	logDet := func(n [4][4]float64) float64 {
		return distanceBySpec(t, Must(PairFromCounts("ACGT", [][]float64{n[0][:], n[1][:], n[2][:], n[3][:]})), "LogDet").Value
	}
	wantValue(t, "the sum of two branches", 1e-13, logDet(left)+logDet(right), logDet(across))
}

func TestDistanceIntervalsCoverAbout95Percent(t *testing.T) {
	const replicates, sites, d = 600, 1000, 0.3
	cases := formulaModels()
	cases["LogDet"], cases["K80{5}"], cases["Moments(K80{5})"] = "K80{5}", "K80{5}", "K80{5}"
	cases["TN93+G{0.8}"], cases["K80+I{0.3}"] = cases["TN93"]+"+G{0.8}", "K80{5}+I{0.3}"
	for method, truth := range cases {
		random, expected, m := rand.New(rand.NewPCG(1, 2)), expectedPair(Must(ParseModel(truth)), d, 1), Must(ParseMethod(method))
		covered := 0.0
		for range replicates {
			if got := Must(Distance(drawnPair(expected, sites, random), m)); math.Abs(got.Value-d) < 1.96*got.SE {
				covered++
			}
		}
		wantValue(t, "coverage of "+method, 0.03, covered/replicates, 0.95)
	}
}

func TestBootstrapErrorsAgreeWithTheDeltaMethod(t *testing.T) {
	pair := Must(Must(Example("vertebrates")).Pair("Frog", "Human"))
	for _, spec := range []string{"p", "transitions", "K81", "F81+G{0.5}", "T92", "F84", "HKY85", "TN93", "GTR", "LogDet", "BH87", "PlainLogDet", "HKY85{4}", "CFN"} {
		delta, boot := distanceBySpec(t, pair, spec), distanceBySpec(t, pair, spec, BootstrapSE(2000))
		wantValue(t, spec, 0.06, boot.SE/delta.SE, 1)
		if again := distanceBySpec(t, pair, spec, BootstrapSE(2000), Workers(3)); again.SE != boot.SE || boot.Value != delta.Value {
			t.Errorf("%s: %v, then %v", spec, boot, again)
		}
	}
	kappa := func(opts ...Option) float64 { return Must(distanceBySpec(t, pair, "K80", opts...).Param("kappa")).SE }
	wantValue(t, "kappa", 0.06, kappa(BootstrapSE(2000))/kappa(), 1)
	if d := distanceBySpec(t, Must(NewPair("ACGTACGTAC", "CATGCAGTAC")), "JC69", BootstrapSE(100)); d.Note == "" {
		t.Error("saturated replicates left no note")
	}
}

func TestSimultaneousDistancesVaryLess(t *testing.T) {
	truth := Must(ParseModel("TN93{4,12}" + skewedFrequencies))
	random := rand.New(rand.NewPCG(3, 4))
	// A star of 70 sequences has 2,415 pairs, so they are pooled; one of 20 has not.
	for _, sequences := range []int{20, 70} {
		a := starAlignment(truth, sequences, 600, 0.35, random)
		shared, alone := Must(Distances(a, Simultaneous(TN93))), Must(Distances(a, TN93))
		m := Must(shared.Model())
		wantValue(t, "ag", 0.6, Must(m.Param("ag")), 4)
		wantValue(t, "ct", 1.5, Must(m.Param("ct")), 12)
		wantValue(t, "mean", 0.04, stat.Mean(shared.Values(), nil), 0.7)
		existing := slices.DeleteFunc(alone.Values(), math.IsNaN)
		if stat.StdDev(shared.Values(), nil) >= stat.StdDev(existing, nil) {
			t.Errorf("%d sequences: sharing did not help", sequences)
		}
	}
	alone := distanceBySpec(t, twelveSPair(), "Simultaneous(K80)")
	wantValue(t, "one pair", 1e-7, alone.Value, 0.10457607)
}

func TestPoolingPairsBarelyMovesTheSharedRates(t *testing.T) {
	s := Must(newSettings("", nil))
	job := &distanceJob{settings: s, alphabet: alphabet.DNA, plan: plainSitePlan(Must(Example("hiv2")))}
	sharedIn := func(pools int) Model {
		m, _, err := job.sharedModel(HKY85, pools)
		return Must(m, err)
	}
	exact, pooled := sharedIn(1000), sharedIn(100)
	wantValue(t, "kappa", 1e-3, pooled.values[0]/exact.values[0], 1)
}

// starAlignment evolves each sequence from one ancestor along a branch of the given length.
func starAlignment(m Model, sequences, sites int, branch float64, random *rand.Rand) *Alignment {
	c := Must(m.chain())
	p := Must(c.ObservedTransition(branch))
	draw := func(chances []float64) (state int) {
		for u := random.Float64(); state < len(chances)-1 && u >= chances[state]; state++ {
			u -= chances[state]
		}
		return state
	}
	ancestor := make([]int, sites)
	for site := range ancestor {
		ancestor[site] = draw(c.Pi)
	}
	names, rows := make([]string, sequences), make([][]byte, sequences)
	for i := range rows {
		names[i], rows[i] = fmt.Sprint("s", i), make([]byte, sites)
		for site, from := range ancestor {
			rows[i][site] = c.Alphabet.Letters()[draw(p[from*c.N:][:c.N])]
		}
	}
	return newAlignment(names, rows, c.Alphabet)
}

func TestErrorBoundsFollowLemma3(t *testing.T) {
	const d, epsilon = 0.4, 0.1
	p := (1 - math.Exp(-2*d)) / 2
	want := 2 * math.Exp(-2*5000*math.Pow((0.5-p)*(1-math.Exp(-2*epsilon)), 2))
	wantValue(t, "lemma 3", 1e-10, Must(BoundDistance(CFN, d, epsilon)).Probability(5000)/want, 1)
	wantValue(t, "theorem 3", 1e-15, Must(BoundP(0.05)).Probability(1000), 2*math.Exp(-5))
	z := (1 - math.Exp(-0.05)) / 2
	tree := Must(BoundTree(CFN, 4, d, 0.05))
	wantValue(t, "theorem 4", 1e-10, tree.Probability(30000)/(12*math.Exp(-8*30000*(0.5-p)*(0.5-p)*z*z)), 1)
	if n := Must(tree.Sites(0.05)); tree.Probability(n) > 0.05 || tree.Probability(n-1) <= 0.05 {
		t.Errorf("%d sites are not the least", n)
	}
	for what, call := range map[string]func() (ErrorBound, error){
		"no margin":  func() (ErrorBound, error) { return BoundP(0) },
		"free rates": func() (ErrorBound, error) { return BoundDistance(K80, 1, 0.1) },
		"negative":   func() (ErrorBound, error) { return BoundDistance(CFN, -1, 0.1) },
		"three taxa": func() (ErrorBound, error) { return BoundTree(CFN, 3, 1, 0.1) },
		"swapped":    func() (ErrorBound, error) { return BoundTree(CFN, 4, 0.1, 1) },
	} {
		if _, err := call(); err == nil {
			t.Errorf("%s: no error", what)
		}
	}
	if _, err := Must(BoundDistance(CFN, 1000, 0.1)).Sites(0.05); err == nil {
		t.Error("a saturated distance has a sequence length")
	}
}

func TestErrorBoundsHoldInSimulation(t *testing.T) {
	const replicates, d, epsilon = 2000, 0.4, 0.15
	random := rand.New(rand.NewPCG(5, 6))
	for _, m := range []Model{CFN, JC69, JC69.WithGamma(1)} {
		sites, expected, off := Must(Must(BoundDistance(m, d, epsilon)).Sites(0.5)), expectedPair(m, d, 1), 0.0
		for range replicates {
			if got, err := Distance(drawnPair(expected, sites, random), m); err != nil || math.Abs(got.Value-d) >= epsilon {
				off++
			}
		}
		if off/replicates > 0.5 || off/replicates < 0.01 {
			t.Errorf("%v with %d sites: off in %v of the replicates, against a bound of 0.5", m, sites, off/replicates)
		}
	}
	tree := Must(ParseTree("((a:0.2,b:0.05):0.1,c:0.2,d:0.05);"))
	sites, wrong := Must(Must(BoundTree(CFN, 4, 0.5, 0.1)).Sites(0.05)), 0
	for seed := range 40 {
		d := Must(Distances(Must(Simulate(tree, CFN, sites, Seed(seed))), CFN))
		if d.At(0, 1)+d.At(2, 3) >= min(d.At(0, 2)+d.At(1, 3), d.At(0, 3)+d.At(1, 2)) {
			wrong++
		}
	}
	if wrong > 2 {
		t.Errorf("%d of 40 trees were wrong with %d sites", wrong, sites)
	}
}

// sparsePair has a few sites, so that it often lacks bases or is saturated.
func sparsePair(random *rand.Rand) Pair {
	p := Pair{alphabet: alphabet.DNA, counts: make([]float64, 16)}
	alike := random.Float64()
	for range 1 + random.IntN(40) {
		if random.Float64() < alike {
			p.counts[5*random.IntN(4)]++
		} else {
			p.counts[random.IntN(16)]++
		}
	}
	return p
}

func TestShortPairsGiveADistanceOrAReason(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for spec := range strings.FieldsSeq("JC69 K80 K81 F81 F84 T92 HKY85 TN93 GTR GTR2 TN93+G{0.2} GTR+I{0.3}+G4{1} K80+R2{1,0,1,2} LogDet BH87 PlainLogDet HKY85{5} GTR{1,5,0,1,9}+G{1} Moments(F84{2})") {
		m := Must(ParseMethod(spec))
		for range 300 {
			p := sparsePair(random)
			d, err := Distance(p, m)
			if err != nil && !isNoEstimate(err) || err == nil && !(isFiniteNonNegative(d.Value) && isFiniteNonNegative(d.SE) && (d.Value > 0 || p.Differences() == 0 || spec == "GTR2" || spec == "PlainLogDet")) {
				t.Fatalf("%s of %v: got %v, %v", spec, p.counts, d, err)
			}
			if err == nil && d.Value > 20 && !strings.Contains(spec, "+G") {
				t.Fatalf("%s of %v: rounding error has turned saturation into %v", spec, p.counts, d)
			}
		}
	}
}

func TestFixedRatesAgreeWithFitPair(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, spec := range []string{"K80{5}", "GTR{1,5,2,1,9}" + skewedFrequencies + "+G4{1}", "STRSYM{1,4,0.5,2,7}", "HKY85{3}+F+COV{1,1}"} {
		m := Must(ParseModel(spec))
		for range 25 {
			p := drawnPair(expectedPair(Must(ParseModel("K80{3}")), 0.05+random.Float64()/2, 1), 200, random)
			wantValue(t, spec, 1e-6, Must(Distance(p, m)).Value, Must(Must(FitPair(p, m)).Param("d")).Value)
		}
	}
}
