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

	"github.com/phylonb/phylonb/phylo/internal/model"
)

var prunedSpecs = []string{
	"JC69", "K80{4}", "K81{3,2}", "F81+F{0.1,0.2,0.3,0.4}", "F84{2}+F{0.1,0.2,0.3,0.4}", "T92{3,0.6}",
	"HKY85{4}+F{0.3,0.25,0.15,0.3}+G4{0.5}", "TN93{3,7}+F{0.3,0.25,0.15,0.3}+I{0.2}",
	"GTR{2,6,1.5,0.5,9}+F{0.3,0.25,0.15,0.3}+I{0.2}+G3{0.8}", "UNREST{1,5,0.3,2,0.5,7,3,0.2,1.5,0.7,4}+G2{1}",
	"STRSYM{1,4,0.5,2,6}", "K80{2}+R3{0.2,0,0.5,1,0.3,4}", "K80{3}+COV{0.7,0.4}+I{0.1}", "CFN", "GTR2+F{0.3,0.7}+G{2}",
}

// raggedTree has polytomies, nodes with one child and branches of length 0.
func raggedTree(rng *rand.Rand, inner int) *Tree {
	parent, labels := []int{-1}, make([]string, inner)
	for v := 1; v < inner; v++ {
		parent = append(parent, rng.IntN(v))
	}
	for v := range inner {
		tips := rng.IntN(4)
		if !slices.Contains(parent, v) {
			tips = max(tips, 2)
		}
		for range tips {
			parent, labels = append(parent, v), append(labels, fmt.Sprint("t", len(parent)))
		}
	}
	lengths := make([]float64, len(parent))
	for v := range lengths {
		if v >= inner || rng.IntN(4) > 0 {
			lengths[v] = 0.01 + rng.ExpFloat64()/4
		}
	}
	return newTree(parent, lengths, labels)
}

// scrambledSites has constant sites, and others with any of the letters.
func scrambledSites(rng *rand.Rand, tree *Tree, m Model, sites int) *Alignment {
	letters := m.States() + m.States() + "?"
	if m.States() == "ACGT" {
		letters = "ACGTACGTACGTRYKMSWBDHVN-"
	}
	var rows []string
	for range tree.Tips() {
		row := []byte{letters[0], letters[1], letters[0]}
		for len(row) < sites {
			row = append(row, letters[rng.IntN(len(letters))])
		}
		rows = append(rows, string(row))
	}
	return Must(NewAlignmentOfStates(m.States(), tree.Tips(), rows))
}

// sumOverHistories adds up the probability of every assignment of states to the
// inner nodes. joint.At(v, symbol) is the part of it in which v shows the symbol.
func sumOverHistories(a *Alignment, tree *Tree, site int, root []float64, p []mat.Matrix) (total float64, joint *mat.Dense) {
	row, state := Must(tree.matchTips(a.names)).Row, make([]int, len(p))
	joint = mat.NewDense(len(p), a.States(), nil)
	var assign func(v int, product float64)
	assign = func(v int, product float64) {
		switch {
		case v == len(p):
			total += product
			for w, i := range state {
				joint.RawRowView(w)[i%a.States()] += product
			}
		case row[v] >= 0:
			sum := 0.0
			for j := range root {
				if a.alphabet.Allows(a.rows[row[v]][site]).Has(j % a.States()) {
					sum += p[v].At(state[tree.nodes.Parent[v]], j)
				}
			}
			assign(v+1, product*sum)
		default:
			for state[v] = range root {
				if v == 0 {
					assign(1, root[state[v]])
				} else {
					assign(v+1, product*p[v].At(state[tree.nodes.Parent[v]], state[v]))
				}
			}
		}
	}
	assign(0, 1)
	return total, joint
}

func exponentialsOn(tree *Tree, chain *model.Chain, rate float64) []mat.Matrix {
	p := make([]mat.Matrix, tree.nodes.Len())
	for v := 1; v < len(p); v++ {
		var scaled, exp mat.Dense
		scaled.Scale(rate*tree.nodes.Length[v], mat.NewDense(chain.N, chain.N, chain.Q))
		exp.Exp(&scaled)
		p[v] = &exp
	}
	return p
}

func TestPruningEqualsTheSumOverHistories(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, spec := range prunedSpecs {
		t.Run(spec, func(t *testing.T) {
			m := Must(ParseModel(spec))
			for trial := range 8 {
				tree := raggedTree(rng, 1+trial%4)
				checkAgainstHistories(t, scrambledSites(rng, tree, m, 12), tree, m)
			}
		})
	}
}

func checkAgainstHistories(t *testing.T, a *Alignment, tree *Tree, m Model) {
	chain, categories := Must(m.chain()), Must(m.RateCategories())
	sites, ancestors := Must(LikelihoodBySite(a, tree, m)), Must(AncestralStates(a, tree, m))
	expect := func(what string, got, want float64) {
		if !(math.Abs(got-want) < 1e-9) {
			t.Fatalf("%s = %v, want %v, on %s", what, got, want, tree.Newick())
		}
	}
	for site := range a.Sites() {
		var total, rate float64
		var shares []float64
		joint := mat.NewDense(tree.nodes.Len(), a.States(), nil)
		for c, r := range categories.Rates {
			sum, parts := sumOverHistories(a, tree, site, chain.Pi, exponentialsOn(tree, chain, r))
			w := categories.Weights[c]
			total, rate, shares = total+w*sum, rate+w*sum*r, append(shares, w*sum)
			floats.AddScaled(joint.RawMatrix().Data, w, parts.RawMatrix().Data)
		}
		expect("a site's log L", sites.LogL[site], math.Log(total))
		expect("the traced log L", Must(TracePruning(a, tree, m, site+1)).LogL, math.Log(total))
		expect("a site's rate", sites.Rate[site], rate/total)
		_, posterior, _ := sites.Categories(site + 1)
		for c, share := range shares {
			expect("a category's posterior", posterior[c], share/total)
		}
		for _, v := range ancestors.innerNodes() {
			for i, p := range Must(ancestors.Probabilities(tree.nodeName(v), site+1)) {
				expect("an ancestor's posterior", p, joint.At(v, i)/total)
			}
		}
	}
	expect("log L", Must(LogLikelihood(a, tree, m)), floats.Sum(sites.LogL))
}

func TestGeneralMarkovModelEqualsTheSumOverHistories(t *testing.T) {
	rng, root := rand.New(rand.NewPCG(6, 6)), []float64{0.1, 0.2, 0.3, 0.4}
	for range 10 {
		tree := raggedTree(rng, 3)
		a, p := scrambledSites(rng, tree, JC69, 10), exponentialsOn(tree, Must(JC69.chain()), 1)
		matrices := BranchMatrices(func(n Node) *Matrix {
			if n.Index%3 == 0 {
				return nil
			}
			rows := make([][]float64, 4)
			for i := range rows {
				rows[i] = Must(proportionsOf([]float64{rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64()}, 4))
			}
			p[n.Index] = Must(NewMatrix("ACGT", rows))
			return p[n.Index].(*Matrix)
		})
		got, want := Must(LogLikelihood(a, tree, JC69, matrices, RootFrequencies(root...))), 0.0
		for site := range a.Sites() {
			sum, _ := sumOverHistories(a, tree, site, root, p)
			want += math.Log(sum)
		}
		if !(math.Abs(got-want) < 1e-9) {
			t.Errorf("log L = %v, want %v", got, want)
		}
	}
}

// Exercise 8.13 of Allman and Rhodes.
func TestPruningExerciseOfAllmanAndRhodes(t *testing.T) {
	p := Must(NewMatrix("AGCT", [][]float64{{.8, .1, .05, .05}, {.1, .8, .05, .05}, {.05, .05, .8, .1}, {.05, .05, .1, .8}}))
	a, tree := Must(ParseAlignment(">a\nAG\n>b\nGG\n>c\nGA\n>d\nTT\n")), Must(ParseTree("((a,b),(c,d));"))
	sites := Must(LikelihoodBySite(a, tree, JC69, BranchMatrices(func(Node) *Matrix { return p })))
	for site, want := range []float64{0.000928125, 0.0023338125} {
		if got := math.Exp(sites.LogL[site]); math.Abs(got-want) > 1e-15 {
			t.Errorf("site %d has probability %v, want %v", site, got, want)
		}
	}
}

func TestMovingTheRootMattersOnlyWithoutReversibility(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	for _, spec := range prunedSpecs {
		m := Must(ParseModel(spec))
		want, moved := Must(LogLikelihood(a, tree, m)), false
		for v := 1; v < tree.nodes.Len(); v++ {
			got := Must(LogLikelihood(a, &Tree{nodes: tree.nodes.RootAbove(v, tree.nodes.Length[v]/3)}, m))
			moved = moved || !(math.Abs(got-want) < 1e-8)
		}
		if moved == Must(m.Reversible()) {
			t.Errorf("%s: moving the root changes the likelihood: %v", spec, moved)
		}
	}
}

func TestPartitionsAddUp(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	parts := a.CodonPartitions(K80.WithKappa(2), JC69.WithGamma(0.5), Must(ParseModel("HKY85{5}+F")))
	want := 0.0
	for i, rate := range []float64{0.6, 0.3, 2.1} {
		parts[i].Rate = 10 * rate
		scaled := Must(tree.WithLengths(func(n Node) float64 { return rate * n.Length }))
		want += Must(LogLikelihood(Must(a.CodonPositions(i+1)), scaled, parts[i].Model))
	}
	sites := Must(LikelihoodBySite(a, tree, JC69, Partitions(parts...)))
	if got := Must(LogLikelihood(a, tree, JC69, Partitions(parts...))); !(math.Abs(got-want)+math.Abs(floats.Sum(sites.LogL)-want) < 1e-8) {
		t.Errorf("log L = %v, and by site %v; want %v", got, floats.Sum(sites.LogL), want)
	}
	if got := Must(TracePruning(a, tree, JC69, 5, Partitions(parts...))).LogL; math.Abs(got-sites.LogL[4]) > 1e-10 {
		t.Errorf("site 5 is traced to %v, not %v", got, sites.LogL[4])
	}
}

func TestCharsetsAsPartitions(t *testing.T) {
	a, tree := exampleWithTree(t, "primates")
	left, right := Must(a.Range(1, 100)), Must(a.Range(101, 400))
	whole := Must(Concatenate(left, right))
	got := Must(LogLikelihood(whole, tree, JC69, Partitions(whole.CharsetPartitions(JC69, K80.WithKappa(9))...)))
	if want := Must(LogLikelihood(left, tree, JC69)) + Must(LogLikelihood(right, tree, K80.WithKappa(9))); !(math.Abs(got-want) < 1e-8) {
		t.Errorf("log L = %v, want %v", got, want)
	}
}

// hugeTree is a caterpillar whose spine has the given lengths or, if that is negative, a star.
func hugeTree(tips int, spine float64) *Tree {
	var newick strings.Builder
	if spine < 0 {
		newick.WriteString("(t0:0.3")
		for i := 1; i < tips; i++ {
			fmt.Fprintf(&newick, ",t%d:0.3", i)
		}
		return Must(ParseTree(newick.String() + ");"))
	}
	newick.WriteString(strings.Repeat("(", tips-1) + "t0:0.3")
	for i := 1; i < tips; i++ {
		fmt.Fprintf(&newick, ",t%d:0.3):%v", i, spine)
	}
	return Must(ParseTree(newick.String() + ";"))
}

// The second site is the hard one: its first thousands of tips all but rule out
// the state, and the rate, that the others go on to favour.
func TestTenThousandTipsDoNotUnderflow(t *testing.T) {
	const tips = 10000
	rng := rand.New(rand.NewPCG(7, 7))
	var fasta strings.Builder
	for i := range tips {
		fmt.Fprintf(&fasta, ">t%d\nA%c%c\n", i, "AACCC"[5*i/tips], "ACGT"[rng.IntN(4)])
	}
	a, m := Must(ParseAlignment(fasta.String())), Must(ParseModel("HKY85{4}+F{0.3,0.25,0.15,0.3}+I{0.1}+G4{0.5}"))
	for _, spine := range []float64{0.05, 0, -1} {
		tree := hugeTree(tips, spine)
		sites, ancestors := Must(LikelihoodBySite(a, tree, m)), Must(AncestralStates(a, tree, m))
		for site, got := range sites.LogL {
			// The trace works in logarithms, and shares no arithmetic with the engine.
			if want := Must(TracePruning(a, tree, m, site+1)).LogL; !(math.Abs(got-want) < 1e-6) {
				t.Errorf("spine %v, site %d: log L = %v, want %v", spine, site, got, want)
			}
			if p := Must(ancestors.Probabilities("t0^", site+1)); !(math.Abs(floats.Sum(p)-1) < 1e-9) {
				t.Errorf("spine %v, site %d: the deepest ancestor has the probabilities %v", spine, site, p)
			}
		}
	}
}

func TestImpossibleSites(t *testing.T) {
	a, tree := Must(ParseAlignment(">a\nAA\n>b\nAC\n>c\nAG\n")), Must(ParseTree("(a:0,b:0,c:0.1);"))
	if got := Must(LogLikelihood(a, tree, JC69.WithGamma(1).WithInvariant(0.2))); !math.IsInf(got, -1) {
		t.Errorf("log L = %v, want -Inf", got)
	}
	if _, err := AncestralStates(a, tree, JC69); err == nil || !strings.Contains(err.Error(), "site 2") {
		t.Errorf("the error is %v, and should name site 2", err)
	}
}

func TestLikelihoodOnATreeRefusesBadInput(t *testing.T) {
	a, tree := Must(ParseAlignment(">a\nACG\n>b\nACT\n>c\nAGT\n")), Must(ParseTree("(a:1,b:1,c:1);"))
	logL := func(a *Alignment, tree *Tree, m Model, opts ...Option) error {
		_, err := LogLikelihood(a, tree, m, opts...)
		return err
	}
	rates := BranchMatrices(func(Node) *Matrix { return Must(JC69.Q()) })
	for want, err := range map[string]error{
		"stranger":           logL(a, Must(ParseTree("(a:1,b:1,stranger:1);")), JC69),
		"b has no length":    logL(a, Must(ParseTree("(a:1,b,c:1);")), JC69),
		"negative":           logL(a, Must(ParseTree("(a:1,b:-1,c:1);")), JC69),
		"no value for kappa": logL(a, tree, K80),
		"alignment is nil":   logL(nil, tree, JC69),
		"tree is nil":        logL(a, nil, JC69),
		"model is empty":     logL(a, tree, Model{}),
		"has 4 states":       logL(Must(ParseAlignment(">a\n01\n>b\n00\n>c\n11\n")), tree, JC69),
		"only for pairs":     logL(a, tree, JC69.WithRateMGF(math.Exp)),
		"sum to 1":           logL(a, tree, JC69, rates),
		"equal rates":        logL(a, tree, JC69.WithInvariant(0.1), rates),
		"4 root frequencies": logL(a, tree, JC69, RootFrequencies(1, 1)),
		"in no part":         logL(a, tree, JC69, Partitions(Partition{Sites: []int{2, 3}})),
		"and again":          logL(a, tree, JC69, Partitions(Partition{Sites: []int{1, 2, 3}}, Partition{Sites: []int{1}})),
		"from 1 to 3":        logL(a, tree, JC69, Partitions(Partition{Sites: []int{0, 1, 2, 3}})),
		"every part or":      logL(a, tree, JC69, Partitions(Partition{Sites: []int{2, 3}, Rate: 2}, Partition{Sites: []int{1}})),
		"does not apply":     logL(a, tree, JC69, Clock()),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, and should say %q", err, want)
		}
	}
}

func TestEmptyPruningResultsDoNotPanic(t *testing.T) {
	for _, result := range []interface{ Table() *Table }{
		(*SiteLikelihoods)(nil), &SiteLikelihoods{}, (*Ancestors)(nil), &Ancestors{}, (*PruningTrace)(nil), &PruningTrace{}, Ranking(nil),
	} {
		if rows := result.Table().Rows(); rows != 0 {
			t.Errorf("an empty %T has %d rows", result, rows)
		}
	}
	if _, err := new(Ancestors).Probabilities("a", 1); err == nil {
		t.Error("empty ancestors give probabilities")
	}
}
