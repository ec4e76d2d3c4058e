package phylo

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

func TestTreeDerivativesMatchFiniteDifferences(t *testing.T) {
	a, s := Must(Example("primates")), defaultFitSettings()
	polytomy := "((human,chimpanzee,gorilla,orang-utan,gibbon),ce_macaque,s_monkey,(tarsier,lemur));"
	for _, spec := range prunedSpecs {
		for i, newick := range []string{rootedPrimates, polytomy, rootedPrimates} {
			s.clock = i == 2
			p := Must(Must(newTreeModels(a, Must(ParseModel(spec)), s)).on(Must(ParseTree(newick))))
			if s.clock {
				p.isAge[3] = false // ages and lengths can be mixed
			}
			x := Must(p.guess(s))
			for k, got := range Must(p.gradient(s, x)) {
				const h = 1e-6
				up, down := slices.Clone(x), slices.Clone(x)
				up[k], down[k] = x[k]+h, x[k]-h
				if want := (Must(p.logLikelihood(s, up)) - Must(p.logLikelihood(s, down))) / (2 * h); !(math.Abs(got-want) < 1e-3) {
					t.Errorf("%s, tree %d: the slope for %s is %v, want %v", spec, i, p.nodeParamName(p.nodes[k]), got, want)
				}
			}
		}
	}
}

// A general optimiser that knows only the log-likelihood must find nothing better.
func TestFitTreeEndsOnAPeak(t *testing.T) {
	a := Must(Must(Example("primates")).Select("human", "gorilla", "gibbon", "s_monkey", "lemur"))
	tree, s := Must(ParseTree("((((human,gorilla),gibbon),s_monkey),lemur);")), defaultFitSettings()
	for _, spec := range []string{"K81+I", "T92+G", "F84+I+G4", "STRSYM", "K80+COV", "GTR2+G4"} {
		for _, option := range []Option{{}, Clock()} {
			fit := Must(FitTree(a, tree, Must(ParseModel(spec)), option))
			better := Must(optim.Maximize(s.ctx, logLikelihoodOf(s, fit.problem), fit.info.params, fit.x, nil))
			if better.LogL > fit.LogL+1e-3 || !fit.Converged {
				t.Errorf("%s: log L = %.5f (converged: %v), but %.5f is near", fit.label(), fit.LogL, fit.Converged, better.LogL)
			}
		}
	}
}

func TestFitTreeRecoversSimulatedParameters(t *testing.T) {
	tree := Must(ParseTree("(((a:0.1,b:0.1):0.15,c:0.25):0.1,((d:0.05,e:0.05):0.1,f:0.15):0.2);"))
	truth := Must(ParseModel("GTR{2,6,1.5,0.5,9}+F{0.3,0.25,0.15,0.3}+G4{0.6}"))
	a := Must(Simulate(tree, truth, 30000))
	want := map[string]float64{"a": 0.1, "a+b": 0.15, "e+d": 0.1}
	for _, name := range []string{"ac", "ag", "ct", "piG", "alpha"} {
		want[name] = Must(truth.Param(name))
	}
	for _, option := range []Option{{}, Clock()} {
		fit := Must(FitTree(a, tree, GTR.WithGamma(), option))
		for name, value := range want {
			if e := Must(fit.Param(name)); !(math.Abs(e.Value-value) < 3.5*e.SE && e.SE < value/10) {
				t.Errorf("%s: %s = %v, want %v", fit.label(), name, e, value)
			}
		}
	}
}

func TestFitTreeOfTwoIsFitPair(t *testing.T) {
	a := Must(Must(Example("primates")).Select("human", "gibbon"))
	onTree := Must(FitTree(a, Must(ParseTree("(human,gibbon);")), HKY85))
	pair := Must(FitPair(Must(a.Pair("human", "gibbon")), HKY85))
	got, want := Must(onTree.Interval("gibbon", 0.95)), Must(pair.Interval("d", 0.95))
	if !(math.Abs(onTree.LogL-pair.LogL)+math.Abs(got.Low-want.Low)+math.Abs(got.High-want.High) < 1e-5) {
		t.Errorf("on a tree log L = %v with %v; as a pair %v with %v", onTree.LogL, got, pair.LogL, want)
	}
	if got, want := Must(onTree.Param("human")), Must(pair.Param("d")); !(math.Abs(got.SE/want.SE-1) < 1e-3) {
		t.Errorf("on a tree %v, as a pair %v", got, want)
	}
}

func TestIntervalsOnATreeEndWhereTheProfileFalls(t *testing.T) {
	a, tree := Must(Example("primates")), Must(ParseTree(rootedPrimates))
	free, clock := Must(FitTree(a, tree, K80)), Must(FitTree(a, tree, K80, Clock()))
	for fit, names := range map[*Fit][]string{
		free:  {"kappa", "lemur", "human^"},
		clock: {"kappa", "lemur", "human^", "age(human^)", "age(lemur+human)", "length(gorilla+human)"},
	} {
		for _, name := range names {
			iv := Must(fit.Interval(name, 0.95))
			for _, end := range []float64{iv.Low, iv.High} {
				fixed := Must(fit.Fix(name, end))
				if p := Must(LRT(fixed, fit)).P; !(math.Abs(p-0.05) < 1e-4) {
					t.Errorf("%s: P = %v at %s = %v", fit.label(), p, name, end)
				}
				if again := Must(LogLikelihood(a, fixed.Tree, fixed.Model)); !(math.Abs(again-fixed.LogL) < 1e-6) {
					t.Errorf("%s: log L = %v, but the tree has %v", fixed.label(), fixed.LogL, again)
				}
			}
		}
	}
	if got := Must(Must(clock.Fix("gorilla+human", 0.07)).Tree.Node("gorilla+human")).Length; math.Abs(got-0.07) > 1e-12 {
		t.Errorf("a branch fixed at 0.07 under a clock has the length %v", got)
	}
}

func TestLRTOnTrees(t *testing.T) {
	a := Must(Example("primates"))
	fit := func(newick string, m Model, opts ...Option) *Fit {
		return Must(FitTree(a, Must(ParseTree(newick)), m, opts...))
	}
	plain, clock := fit(rootedPrimates, K80), fit(rootedPrimates, K80, Clock())
	polytomy := fit(strings.Replace(rootedPrimates, "(human,chimpanzee)", "human,chimpanzee", 1), K80)
	rival := fit(strings.Replace(rootedPrimates, "chimpanzee),gorilla", "gorilla),chimpanzee", 1), HKY85)
	rates := fit(rootedPrimates, K80, Partitions(a.CodonPartitions()...))
	separate := fit(rootedPrimates, K80, Partitions(a.CodonPartitions(K80)...))
	for _, c := range []struct {
		null, alt *Fit
		df        int // 0 if they are not nested
		boundary  bool
	}{
		{clock, plain, 7, false}, {polytomy, plain, 1, true}, {plain, rates, 2, false}, {rates, separate, 2, false},
		{plain, Must(FitTree(a, Must(plain.Tree.RootOn("human")), K80.WithGamma())), 1, true},
		{Must(plain.Fix("human^", 0)), plain, 1, true},
		{plain, rival, 0, false}, {fit(rootedPrimates, JC69), fit(rootedPrimates, GTR.WithGamma(), Clock()), 0, false},
		{rates, fit(rootedPrimates, GTR), 0, false},
	} {
		test, err := LRT(c.null, c.alt)
		if test.DF != c.df || strings.Contains(test.Note, "boundary") != c.boundary {
			t.Errorf("%s against %s: %v, error %v; want %d df", c.null.label(), c.alt.label(), test, err, c.df)
		}
	}
	if again := Must(LogLikelihood(a, separate.Tree, separate.Model, Partitions(separate.Partitions()...))); !(math.Abs(again-separate.LogL) < 1e-6) {
		t.Errorf("the fitted parts have log L = %v, not %v", again, separate.LogL)
	}
}

func TestFitTreeIgnoresAbsurdStartingLengths(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	want := Must(FitTree(a, tree, HKY85.WithGamma())).LogL
	for _, scale := range []float64{0, -1, 1e-9, 30, 1e6} {
		scaled := tree.withLengths(slices.Repeat([]float64{scale}, tree.nodes.Len()))
		if got := Must(FitTree(a, scaled, HKY85.WithGamma())).LogL; !(math.Abs(got-want) < 1e-4) {
			t.Errorf("from lengths of %v, log L = %v, want %v", scale, got, want)
		}
	}
}

func TestTreeFitsOfDataWithoutSignal(t *testing.T) {
	for name, rows := range map[string][]string{
		"identical": slices.Repeat([]string{"ACGTACGT"}, 7),
		"one base":  slices.Repeat([]string{"A"}, 6),
		"missing":   {"ACGT", "---T", "ACGA", "NCNN", "AC--", "--GA"},
		"unrelated": {"ACGTAC", "CATGCA", "GTACGT", "TGCATG", "AGGATC", "CTACCA"},
	} {
		a := Must(NewAlignment(strings.Split("abcdefg", "")[:len(rows)], rows))
		for _, spec := range []string{"JC69", "HKY85+F+G4", "GTR+I"} {
			for _, option := range []Option{{}, Clock()} {
				fit, err := SearchTree(a, Must(ParseModel(spec)), option)
				if err != nil {
					t.Errorf("%s, %s: %v", name, spec, err)
				} else if again := Must(LogLikelihood(a, fit.Tree, fit.Model)); !(math.Abs(again-fit.LogL) < 1e-6) {
					t.Errorf("%s, %s: log L = %v, but the tree has %v", name, fit.label(), fit.LogL, again)
				}
			}
		}
	}
}

func TestFitTreeRefusals(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	if _, err := FitTree(a, tree, JC69, Clock()); err == nil || !strings.Contains(err.Error(), "rooted") {
		t.Errorf("a clock on an unrooted tree gives %v", err)
	}
	if _, err := FitTree(a, tree, F81.WithFrequencies(0.5, 0.5, 0, 0)); err == nil || !strings.Contains(err.Error(), "impossible") {
		t.Errorf("a model without G and T gives %v", err)
	}
}

func TestCompareModelsRanksNestedModelsInOrder(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	fits := Must(CompareModels(a, tree, nil))
	if len(fits) != 24 || !strings.Contains(fits[0].label(), "+G4") || fits[23].label() != "JC69" {
		t.Fatalf("the ranking is\n%v", fits)
	}
	for _, null := range fits {
		for _, alt := range fits {
			if null.LogL < alt.LogL+1e-4 || null.NumParams() >= alt.NumParams() {
				continue
			}
			if _, err := null.nestedIn(alt); err == nil {
				t.Errorf("%s (%.5f) beats %s (%.5f), which contains it", null.label(), null.LogL, alt.label(), alt.LogL)
			}
		}
	}
}

func TestTreeResultsDoNotDependOnTheWorkers(t *testing.T) {
	a, tree := exampleWithTree(t, "vertebrates")
	results := func(workers int) []string {
		fit := Must(FitTree(a, tree, GTR.WithGamma(), Workers(workers)))
		found := Must(SearchTree(a, K80.WithGamma(), Workers(workers)))
		return []string{fit.Model.String(), fit.Tree.Newick(), found.Model.String(), found.Tree.Newick()}
	}
	if one, five := results(1), results(5); !slices.Equal(one, five) {
		t.Errorf("one worker gives %v\nand five give %v", one, five)
	}
}

func TestTreeCallsStopWithTheirContext(t *testing.T) {
	a, tree := exampleWithTree(t, "laurasiatherians")
	m := Must(ParseModel("GTR+I+G16"))
	for name, call := range map[string]func(...Option) error{
		"FitTree":        func(o ...Option) error { _, err := FitTree(a, tree, m, o...); return err },
		"SearchTree":     func(o ...Option) error { _, err := SearchTree(a, m, o...); return err },
		"CompareModels":  func(o ...Option) error { _, err := CompareModels(a, tree, nil, o...); return err },
		"RankTopologies": func(o ...Option) error { _, err := RankTopologies(Must(a.Select(a.names[:8]...)), m, o...); return err },
	} {
		for _, delay := range []time.Duration{0, 5 * time.Millisecond} {
			ctx, cancel := context.WithTimeout(t.Context(), delay)
			if err := call(Context(ctx)); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s, stopped after %v, gives %v", name, delay, err)
			}
			cancel()
		}
	}
}

func TestParamWithAndIntervalWithReportAndStop(t *testing.T) {
	for _, example := range []string{"primates", "hiv2"} { // by the covariance matrix, and by the profile
		a, tree := exampleWithTree(t, example)
		for name, call := range map[string]func(*Fit, ...Option) ([]float64, error){
			"ParamWith": func(f *Fit, opts ...Option) ([]float64, error) {
				e, err := f.ParamWith("kappa", opts...)
				return []float64{e.Value, e.SE}, err
			},
			"IntervalWith": func(f *Fit, opts ...Option) ([]float64, error) {
				interval, err := f.IntervalWith("kappa", 0.95, opts...)
				return limitsOf(interval), err
			},
		} {
			fit, reports := Must(FitTree(a, tree, K80)), 0
			ctx, cancel := context.WithCancel(t.Context())
			_, err := call(fit, Context(ctx), OnProgress(func(p Progress) {
				reports++
				if p.Done == 3 && strings.Contains(p.Task, "kappa") {
					cancel()
				}
			}))
			cancel()
			if !errors.Is(err, context.Canceled) || reports > 4 {
				t.Errorf("%s on %s: stopped at the third report, it gives %v after %d", name, example, err, reports)
			}
			fresh := Must(FitTree(a, tree, K80))
			want := limitsOf(Must(fresh.Interval("kappa", 0.95)))
			if e := Must(fresh.Param("kappa")); name == "ParamWith" {
				want = []float64{e.Value, e.SE}
			}
			wantValues(t, name+" after an interrupt", 0, Must(call(fit)), want...)
			wantRefusal(t, refusalOf(call(fit, Effort(1))), name+": the option Effort does not apply")
		}
	}
}
