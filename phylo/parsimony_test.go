package phylo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/parsimony"
)

var doubleTransversions = [][]float64{{0, 1, 2, 2}, {1, 0, 2, 2}, {2, 2, 0, 1}, {2, 2, 1, 0}}

// The scores are those of phangorn 2.11.1: fitch, sankoff and pratchet.
func TestParsimonyAgreesWithPhangorn(t *testing.T) {
	for name, want := range map[string][3]float64{
		"primates": {1010, 1377, 1008}, "vertebrates": {4882, 7159, 4870}, "woodmouse": {68, 74, 68},
		"hiv2": {2537, 3316, 2516}, "laurasiatherians": {9769, 12635, 9713},
	} {
		a, tree := Must(Example(name)), Must(ExampleTree(name))
		weighted := Must(Sankoff(a, tree, "AGCT", doubleTransversions))
		if got := [3]float64{Must(Fitch(a, tree)).Score, weighted.Score, Must(SearchParsimony(a)).Score}; got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
		if weighted.Tree.Length() != weighted.Score {
			t.Errorf("%s: the branches hold %v of %v", name, weighted.Tree.Length(), weighted.Score)
		}
	}
}

func ambiguousAlignment(rng *rand.Rand, names []string, sites int) *Alignment {
	rows := make([][]byte, len(names))
	for i := range rows {
		for range sites {
			rows[i] = append(rows[i], "AAACCCGGTTRYB-"[rng.IntN(14)])
		}
	}
	return newAlignment(names, rows, alphabet.DNA)
}

func TestSankoffEqualsBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, text := range []string{"((a,b),(c,d));", "(a,(b,c,d),e);", "(a,b,c,d,e);", "(((a),b),c);"} {
		tree, costs := newickTree(text), make([][]float64, 4)
		for i := range costs {
			costs[i] = []float64{rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64()}
			costs[i][i] = 0
		}
		a := ambiguousAlignment(rng, tree.Tips(), 8)
		for site, got := range Must(Sankoff(a, tree, "ACGT", costs)).Sites {
			want := math.Inf(1)
			for states := range 1 << (2 * tree.nodes.Len()) {
				sum := 0.0
				for v := 1; v < tree.nodes.Len(); v++ {
					state := states >> (2 * v) & 3
					sum += costs[states>>(2*tree.nodes.Parent[v])&3][state]
					if i := slices.Index(tree.nodes.Tips, v); i >= 0 && !a.alphabet.Allows(a.rows[i][site]).Has(state) {
						sum = math.Inf(1)
					}
				}
				want = min(want, sum)
			}
			if math.Abs(got-want) > 1e-12 {
				t.Errorf("%s, site %d: got %v, want %v", text, site, got, want)
			}
		}
	}
}

// The search keeps its score by differences, on bit planes, and leaves out some
// sites. So it must differ from the plain score by the same amount on every tree.
func TestParsimonySearchKeepsScore(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 44 {
		tips, states := 3+trial/4, []string{"ACGT", "xyz", "01234", aminoAcids}[trial%4]
		a := ambiguousAlignment(rng, Must(RandomTree(tips, 1)).Tips(), 150)
		if states != "ACGT" {
			a = scrambledSites(rng, Must(RandomTree(4*tips, 1)), equalRatesModel(states), 150)
		}
		patterns, omitted := a.patterns(), map[float64]bool{}
		for range 8 {
			data := parsimony.NewData(a.alphabet, patterns.codes, patterns.weights)
			nodes, score, _ := data.Search(t.Context(), rng, a.names)
			omitted[Must(Fitch(a, &Tree{nodes: nodes})).Score-float64(score)] = true
		}
		if len(omitted) != 1 {
			t.Errorf("%d tips: the scores differ by %v", tips, omitted)
		}
	}
}

func TestParsimonyTraceAndRefusals(t *testing.T) {
	a, tree := Must(ParseAlignment(">a\nA\n>b\nG\n>c\nG\n>d\nT\n")), newickTree("((a,b),(c,d));")
	p := Must(Fitch(a, tree))
	trace, sets := Must(p.Trace(1)), map[string]string{}
	for row := range trace.Rows() {
		sets[trace.At(row, 0).Text] = trace.At(row, 5).Text
	}
	if p.Score != 2 || sets["a+b"] != "AG" || sets["c+d"] != "GT" || sets["a+d"] != "G" {
		t.Errorf("score %v, sets %v", p.Score, sets)
	}
	if got := Must(Fitch(Must(ParseAlignment(">a\n01\n>b\n00\n>c\n11\n>d\n10\n")), tree)).Sites; !slices.Equal(got, []float64{1, 2}) {
		t.Errorf("0/1 data: got %v", got)
	}
	_, err := p.Trace(0)
	wantRefusal(t, err, "1 to 1")
	_, err = Sankoff(a, tree, "AGC", doubleTransversions)
	wantRefusal(t, err, "ACGT")
	inf := math.Inf(1)
	_, err = Sankoff(a, tree, "AGCT", [][]float64{{0, 1, inf, inf}, {1, 0, inf, inf}, {inf, inf, 0, 1}, {inf, inf, 1, 0}})
	wantRefusal(t, err, "infinite cost")
}
