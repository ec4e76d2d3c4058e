package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const aminoAcids = "ARNDCQEGHILKMFPSTWYV"

// ownStates are alphabets that no built-in model has. The third counts a gap as a state.
var ownStates = []string{"xyz", "wxyz", "ACGT-", aminoAcids}

func modelOfRates(states string, rate func(i, j int, values []float64) float64, params ...Parameter) Model {
	return Must(NewModel("own", states, func(values []float64) [][]float64 {
		rows := make([][]float64, len(states))
		for i := range rows {
			for j := range states {
				rows[i] = append(rows[i], rate(i, j, values))
			}
		}
		return rows
	}, params))
}

// equalRatesModel is the Mk model.
func equalRatesModel(states string) Model {
	return modelOfRates(states, func(int, int, []float64) float64 { return 1 })
}

// neighbourModel is reversible, with unequal frequencies. Changes between
// neighbouring states are k times as fast as others.
func neighbourModel(states string) Model {
	return modelOfRates(states, func(i, j int, k []float64) float64 {
		if i-j == 1 || j-i == 1 {
			return k[0] * float64(j+2)
		}
		return float64(j + 2)
	}, Parameter{Name: "k", Start: 2})
}

// cyclicModel is not reversible.
func cyclicModel(states string) Model {
	return modelOfRates(states, func(i, j int, _ []float64) float64 { return 1 / float64(1+(j-i+len(states))%len(states)) })
}

// bruteLogL sums over every history of every site, with gonum's matrix exponential.
func bruteLogL(a *Alignment, tree *Tree, m Model) (logL float64) {
	chain, categories := Must(m.chain()), Must(m.RateCategories())
	var matrices [][]mat.Matrix
	for _, rate := range categories.Rates {
		matrices = append(matrices, exponentialsOn(tree, chain, rate))
	}
	for _, pattern := range a.SitePatterns() {
		sum := 0.0
		for c, p := range matrices {
			total, _ := sumOverHistories(a, tree, pattern.FirstSite-1, chain.Pi, p)
			sum += categories.Weights[c] * total
		}
		logL += float64(pattern.Count) * math.Log(sum)
	}
	return logL
}

func TestPruningOwnStatesEqualsTheSumOverHistories(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, states := range ownStates {
		plain := neighbourModel(states).Fix("k", 5)
		for _, m := range []Model{plain, plain.WithGamma(0.6).WithInvariant(0.2), cyclicModel(states), plain.WithCovarion(1, 2)} {
			for inner := 1; inner <= 2; inner++ {
				tree := raggedTree(rng, inner)
				checkAgainstHistories(t, scrambledSites(rng, tree, m, 6), tree, m)
			}
		}
	}
}

func TestSimulatedOwnStatesHaveTheProbabilitiesOfTheirHistories(t *testing.T) {
	tree := newickTree("((a:0.3,b:0.6):0.2,c:0.4);")
	for _, states := range ownStates {
		for _, m := range []Model{neighbourModel(states).Fix("k", 5).WithGamma(0.6).WithInvariant(0.2), cyclicModel(states)} {
			a := Must(Simulate(tree, m, 100_000))
			if got := strings.Join(a.Alphabet(), ""); got != states {
				t.Fatalf("the alignment has the states %s, want %s", got, states)
			}
			// Two tips at a time, so that twenty states still give large counts.
			for _, tips := range [][]string{{"a", "b"}, {"b", "c"}} {
				var probabilities []float64
				for k := range len(states) * len(states) {
					column := map[string]string{tips[0]: a.Alphabet()[k/len(states)], tips[1]: a.Alphabet()[k%len(states)]}
					var rows []string
					for _, name := range tree.Tips() {
						rows = append(rows, (column[name] + "?")[:1])
					}
					site := Must(NewAlignmentOfStates(states, tree.Tips(), rows))
					probabilities = append(probabilities, math.Exp(bruteLogL(site, tree, m)))
				}
				wantDrawnFrom(t, fmt.Sprint(states, tips), slices.Concat(Must(a.Pair(tips[0], tips[1])).Counts()...), probabilities)
			}
		}
	}
}

func TestFitOfOwnStatesIsAPeakOfTheSumOverHistories(t *testing.T) {
	truth := newickTree("((a:0.2,b:0.4):0.2,c:0.3,d:0.1);")
	for _, states := range ownStates {
		m := neighbourModel(states).WithDiscreteGamma(2, 1)
		a := Must(Simulate(truth, m.Fix("k", 6), 200))
		fit := Must(FitTree(a, truth, m))
		wantValue(t, states+" log L", 1e-7, fit.LogL, bruteLogL(a, fit.Tree, fit.Model))
		k := Must(fit.Model.Param("k"))
		for _, factor := range []float64{0.99, 1.01} {
			moved := []float64{bruteLogL(a, fit.Tree, m.Fix("k", factor*k))}
			for v := 1; v < fit.Tree.nodes.Len(); v++ {
				lengths := slices.Clone(fit.Tree.nodes.Length)
				lengths[v] *= factor
				moved = append(moved, bruteLogL(a, fit.Tree.withLengths(lengths), fit.Model))
			}
			if floats.Max(moved) > fit.LogL {
				t.Errorf("%s: the fit has log L = %v, and its neighbours %v", states, fit.LogL, moved)
			}
		}
		if interval := Must(fit.Interval("k", 0.999)); !interval.Contains(6) {
			t.Errorf("%s: k lies in %v, but is 6", states, interval)
		}
	}
}

func TestSearchesOnOwnStatesFindTheBestOfAllTopologies(t *testing.T) {
	for seed, states := range ownStates {
		m := neighbourModel(states).Fix("k", 4).WithDiscreteGamma(2, 1)
		a := Must(Simulate(Must(RandomTree(6, 0.25, Seed(seed))), m, 60))
		found, all := Must(SearchTree(a, m)), Must(RankTopologies(a, m))
		wantValue(t, states+" search", 0.01, found.LogL, all[0].LogL)
		fewest := math.Inf(1)
		for _, ranked := range all {
			fewest = min(fewest, Must(Fitch(a, ranked.Tree)).Score)
		}
		wantValue(t, states+" parsimony search", 0, Must(SearchParsimony(a)).Score, fewest)
	}
}

func TestParsimonyOfOwnStatesEqualsBruteForce(t *testing.T) {
	rng, tree := rand.New(rand.NewPCG(2, 2)), newickTree("((a,b),(c,d),e);")
	for _, states := range ownStates {
		n := len(states)
		a, costs := scrambledSites(rng, tree, equalRatesModel(states), 12), make([][]float64, n)
		for i := range costs {
			for j := range n {
				costs[i] = append(costs[i], float64(min(1, max(i-j, j-i)))*(1+rng.Float64()))
			}
		}
		unit := func(i, j int) float64 { return min(costs[i][j], 1) }
		weighted := func(i, j int) float64 { return costs[i][j] }
		fitch, sankoff := Must(Fitch(a, tree)), Must(Sankoff(a, tree, states, costs))
		for site := range a.Sites() {
			least := func(cost func(i, j int) float64) float64 {
				toTip := func(from, row int) float64 {
					if to := strings.IndexByte(states, a.rows[row][site]); to >= 0 {
						return cost(from, to)
					}
					return 0
				}
				best := math.Inf(1)
				for k := range n * n * n {
					root, ab, cd := k/n/n, k/n%n, k%n
					best = min(best, cost(root, ab)+cost(root, cd)+toTip(ab, 0)+toTip(ab, 1)+toTip(cd, 2)+toTip(cd, 3)+toTip(root, 4))
				}
				return best
			}
			wantValues(t, states, 1e-12, []float64{fitch.Sites[site], sankoff.Sites[site]}, least(unit), least(weighted))
		}
	}
}

// Under the Mk model, d = -b log(1 - p/b) with b = 1 - 1/k.
func TestDistancesOfOwnStates(t *testing.T) {
	for _, states := range ownStates {
		m := equalRatesModel(states)
		a := scrambledSites(rand.New(rand.NewPCG(3, 3)), Must(RandomTree(11, 1)), m, 20)
		a = Must(Concatenate(a, Must(Simulate(Must(RandomTree(11, 0.1)), m, 300))))
		b := 1 - 1/float64(len(states))
		for _, method := range []Method{JC69, m, Moments(m)} {
			d := Must(Distances(a, method))
			for k := range d.Values() {
				i, j := trianglePlace(k)
				compared, differing := 0.0, 0.0
				for site, x := range a.rows[i] {
					if y := a.rows[j][site]; x != '?' && y != '?' {
						compared++
						differing += float64(min(x^y, 1))
					}
				}
				wantValue(t, fmt.Sprint(states, " ", method), 1e-7, d.At(i, j), -b*math.Log(1-differing/compared/b))
			}
		}
	}
}

func TestOwnStatesAreMatchedByTheirLetters(t *testing.T) {
	tree := newickTree("(a:0.1,b:0.2,c:0.3);")
	rows, m := []string{"xxyz?z", "xyyz-x", "zyxzzx"}, cyclicModel("xyz")
	inOrder := Must(NewAlignmentOfStates("xyz", tree.Tips(), rows))
	want, wantPair := Must(LogLikelihood(inOrder, tree, m)), Must(FitPair(Must(inOrder.Pair("a", "b")), m)).LogL
	for _, states := range []string{"yxz", "XYZ", "ZYX"} {
		a := Must(NewAlignmentOfStates(states, tree.Tips(), rows))
		wantValue(t, states, 1e-12, Must(LogLikelihood(a, tree, m)), want)
		wantValue(t, states+" pair", 1e-9, Must(FitPair(Must(a.Pair("a", "b")), m)).LogL, wantPair)
	}
	four := Must(NewAlignmentOfStates("wxyz", tree.Tips(), rows))
	wantRefusal(t, refusalOf(LogLikelihood(four, tree, JC69)), "the alignment has wxyz")
	wantRefusal(t, refusalOf(LogLikelihood(inOrder, tree, cyclicModel("abc"))), "the states abc")
	wantRefusal(t, refusalOf(Concatenate(inOrder, four)), "part 2 is data with the states wxyz")
	wantRefusal(t, refusalOf(four.RecodeRY()), "wxyz")
	wantRefusal(t, refusalOf(Simulate(tree, equalRatesModel("ab?"), 5)), "? cannot be one of them")
	wantRefusal(t, refusalOf(NewAlignmentOfStates("xyz", []string{"a"}, []string{"xy q"})), `'q' at site 3`)
	wantRefusal(t, refusalOf(NewAlignmentOfStates("xyz", []string{"a", "b"}, []string{"xy", "x"})), "not aligned")
}

func TestSummariesOfOwnStates(t *testing.T) {
	a := Must(NewAlignmentOfStates("wxy-", []string{"a", "b", "c", "d"}, []string{"ww-?", "wx-y", "wxwy", "ww-y"}))
	want := AlignmentSummary{
		Sequences: 4, Sites: 4, Patterns: 4, Constant: 2, Variable: 2, Informative: 1, Complete: 3, Ambiguous: 1. / 16,
	}
	if got := a.Summary(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if table := a.BaseFrequencies().Table(); len(table.Columns) != 1 || len(table.Notes) != 1 {
		t.Errorf("four states pass for bases: %v", table)
	}
	f := a.StateFrequencies()
	wantValues(t, "frequencies", 1e-15, f.Overall, 7./15, 2./15, 3./15, 3./15)
	if got := f.Table().Columns; !slices.Equal(got, []string{"sequence", "w", "x", "y", "-"}) {
		t.Errorf("the columns are %v", got)
	}
}

func TestAlphabet(t *testing.T) {
	a := Must(Example("primates"))
	for want, lists := range map[string][][]string{
		"[A C G T]": {a.Alphabet(), Must(a.Pair("human", "gibbon")).Alphabet(), GTR.Alphabet(), equalRatesModel("ucag").Alphabet()},
		"[0 1]":     {Must(a.RecodeRY()).Alphabet(), CFN.WithCovarion().Alphabet()},
		"[]":        {(*Alignment)(nil).Alphabet(), new(Alignment).Alphabet(), Pair{}.Alphabet(), Model{}.Alphabet()},
	} {
		for i, got := range lists {
			if fmt.Sprint(got) != want {
				t.Errorf("case %d: got %v, want %s", i, got, want)
			}
		}
	}
}

// The same model is written twice, with its states in two orders.
func TestTheOrderOfOwnStatesChangesNoResult(t *testing.T) {
	fastBetween := func(states, ends string) Model {
		return modelOfRates(states, func(i, j int, k []float64) float64 {
			if strings.Contains(ends, states[i:i+1]) && strings.Contains(ends, states[j:j+1]) {
				return k[0]
			}
			return 1
		}, Parameter{Name: "k", Start: 1})
	}
	tree := newickTree("(a:0.2,b:0.2,c:0.2);")
	plain, turned, other := fastBetween("012", "01"), fastBetween("201", "01"), fastBetween("021", "02")
	a := Must(Simulate(tree, plain.Fix("k", 8), 600))
	pair := Must(a.Pair("a", "b"))
	for kind, fit := range map[string]func(Model) *Fit{
		"tree": func(m Model) *Fit { return Must(FitTree(a, tree, m)) },
		"pair": func(m Model) *Fit { return Must(FitPair(pair, m)) },
	} {
		null := fit(plain.Fix("k", 5))
		wantValue(t, kind, 1e-5, Must(LRT(null, fit(turned))).Statistic, Must(LRT(null, fit(plain))).Statistic)
		wantRefusal(t, refusalOf(LRT(null, fit(other))), "cannot have the rates") // though their matrices look alike
	}
	both := Must(CompareModels(a, tree, []Model{plain, turned}))
	wantValue(t, "compared", 1e-6, both[0].LogL, both[1].LogL)

	plain, turned = plain.Fix("k", 3), turned.Fix("k", 3)
	want := Must(LogLikelihood(a, tree, plain, RootFrequencies(1, 2, 7)))
	parts := Partitions(a.CodonPartitions(turned, plain, turned)...)
	wantValue(t, "by part", 1e-9, Must(LogLikelihood(a, tree, plain, parts, RootFrequencies(1, 2, 7))), want)
	b := Must(Simulate(tree, turned, 30))
	wantValue(t, "joined", 1e-9, Must(LogLikelihood(Must(Concatenate(a, b)), tree, plain)),
		Must(LogLikelihood(a, tree, plain))+Must(LogLikelihood(b, tree, plain)))

	everywhere := func(states string, rows ...[]float64) Option {
		return BranchMatrices(func(Node) *Matrix { return Must(NewMatrix(states, rows)) })
	}
	p := everywhere("012", []float64{.9, .06, .04}, []float64{.3, .6, .1}, []float64{.5, .2, .3})
	q := everywhere("201", []float64{.3, .5, .2}, []float64{.04, .9, .06}, []float64{.1, .3, .6})
	wantValue(t, "matrices", 1e-9, Must(LogLikelihood(a, tree, turned, q)), Must(LogLikelihood(a, tree, plain, p)))
	if Must(Simulate(tree, plain, 50, p)).FASTA() != Must(Simulate(tree, plain, 50, q)).FASTA() {
		t.Error("a matrix in another order simulates other sequences")
	}
	foreign := everywhere("xyz", []float64{1, 0, 0}, []float64{0, 1, 0}, []float64{0, 0, 1})
	wantRefusal(t, refusalOf(LogLikelihood(a, tree, plain, foreign)), "it has the states xyz")
	lettered := Must(NewAlignmentOfStates("xyz", a.Names(), slices.Repeat([]string{"xyz"}, a.Len())))
	wantRefusal(t, refusalOf(CompareModels(lettered, tree, nil)), "no built-in model has the states xyz")
}

func TestTwoOwnStatesKeepTheirLetters(t *testing.T) {
	tree := newickTree("(x:0.1,y:0.1,z:0.1);")
	a := Must(NewAlignmentOfStates("pa", tree.Tips(), []string{"ppaa", "ppaa", "paap"}))
	if got := Must(Must(AncestralStates(a, tree, CFN)).Alignment()).Sequence(0); got != "ppaa" {
		t.Errorf("the ancestor is %s", got)
	}
}

// With two sequences and no gaps, the alignment's frequencies are the pair's own.
func TestAlignmentFrequenciesOfOwnStates(t *testing.T) {
	for _, states := range ownStates {
		a := Must(Simulate(newickTree("(a:0.1,b:0.1);"), neighbourModel(states).Fix("k", 3), 3000))
		for _, m := range []Model{F81, GTR} {
			wantValue(t, states+" "+m.Name(), 1e-12, Must(Distances(a, m, AlignmentFrequencies())).At(0, 1), Must(Distances(a, m)).At(0, 1))
		}
	}
}

func TestNEXUSOfOwnStatesIsNotReadBackInSilence(t *testing.T) {
	for states, want := range map[string]string{"01-": "- as a gap", "ACG": "read as DNA", "01": "", "ACGT": ""} {
		path := tempFileOf(t, "")
		if err := Must(NewAlignmentOfStates(states, []string{"a", "b"}, []string{states, states})).WriteNEXUS(path); err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(Must(ReadAlignment(path)).Table().Notes, ""); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: the notes are %q, want %q", states, got, want)
		}
	}
}
