package phylo

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The figures are from ape 5.7 and phangorn 2.11.1, on K80 distances with
// pairwise deletion and the examples' reference trees.
func TestDistanceTreesAgreeWithApe(t *testing.T) {
	figures := []string{"nj", "bionj", "upgma", "least squares", "sum of squares", "RF of nj", "RF of bionj", "midpoint height", "cophenetic"}
	for name, want := range map[string][]float64{
		"primates":         {1.20119395413, 1.19958166964, 1.20445749274, 1.19632528526, 0.00260100709606, 0, 0, 0.61636368595, 28.3783532814},
		"vertebrates":      {2.42375508838, 2.42434397805, 2.42700814192, 2.42251486338, 0.0157384319082, 4, 4, 0.5147437063, 99.3212000384},
		"woodmouse":        {0.0678845763098, 0.0681844662176, 0.0689055045921, 0.0683800747043, 6.62464784303e-05, 2, 2, 0.0134479196, 1.6332946988},
		"hiv2":             {2.13549979356, 2.14027380769, 2.14932871378, 2.15752405976, 0.0347242146236, 22, 24, 0.31932509955, 177.157627934},
		"laurasiatherians": {2.88083904667, 2.8817445616, 2.83674253006, 2.89046727765, 0.0377141489773, 24, 24, 0.39193067595, 449.083581616},
	} {
		d, tree := Must(Distances(Must(Example(name)), K80)), Must(ExampleTree(name))
		nj, bionj, fit := Must(NeighborJoining(d)), Must(BIONJ(d)), Must(LeastSquares(d, tree))
		for i, got := range []float64{
			nj.Length(), bionj.Length(), Must(UPGMA(d)).Length(), fit.Tree.Length(), fit.SumOfSquares,
			float64(Must(RobinsonFoulds(nj, tree))), float64(Must(RobinsonFoulds(bionj, tree))),
			slices.Max(depthsOfTips(Must(tree.MidpointRoot()))), floats.Sum(Must(tree.Distances()).Values()),
		} {
			tolerance := 1e-9
			if figures[i] == "bionj" {
				tolerance = 1e-5 // ape works in single precision
			}
			if !(math.Abs(got-want[i]) <= tolerance*want[i]) {
				t.Errorf("%s, %s: got %.12g, want %.12g", name, figures[i], got, want[i])
			}
		}
	}
}

func TestExactDistancesGiveTheirTree(t *testing.T) {
	for seed := range 20 {
		tree, clock := Must(RandomTree(2+3*seed, 0.1, Seed(seed))), Must(YuleTree(2+3*seed, 1, Seed(seed)))
		d, even := Must(tree.Distances()), Must(clock.Distances())
		wantSamePaths(t, Must(NeighborJoining(d)), tree)
		wantSamePaths(t, Must(BIONJ(d)), tree)
		wantSamePaths(t, Must(UPGMA(even)), clock)
		if a := Must(CheckAdditivity(d)); !a.Additive || a.Ultrametric != (seed == 0) || !Must(CheckAdditivity(even)).Ultrametric {
			t.Errorf("seed %d: %v", seed, a)
		}
	}
}

func TestLeastSquaresEqualsTheGeneralSolution(t *testing.T) {
	d := Must(Distances(Must(Must(Example("primates")).Drop("lemur")), JC69))
	// A multifurcation, and a branch with half of the tips on each side.
	tree := newickTree("((human,gibbon,gorilla,tarsier),(chimpanzee,orang-utan),ce_macaque,s_monkey);")
	matched, branches := Must(tree.matchTips(d.names)), tree.nodes.Len()-1
	var design, observed []float64
	for i, x := range tree.nodes.Tips {
		for _, y := range tree.nodes.Tips[:i] {
			path := make([]float64, branches)
			for v := 1; v <= branches; v++ {
				if (v <= x && x < tree.nodes.End[v]) != (v <= y && y < tree.nodes.End[v]) {
					path[v-1] = 1
				}
			}
			design, observed = append(design, path...), append(observed, d.At(matched.Row[x], matched.Row[y]))
		}
	}
	var want mat.VecDense
	if err := want.SolveVec(mat.NewDense(len(observed), branches, design), mat.NewVecDense(len(observed), observed)); err != nil {
		t.Fatal(err)
	}
	fit := Must(LeastSquares(d, tree))
	if got := mat.NewVecDense(branches, fit.Tree.nodes.Length[1:]); !mat.EqualApprox(got, &want, 1e-12) {
		t.Errorf("got %v, want %v", got, &want)
	}
	table, squares := fit.Table(), 0.0
	for row := range table.Rows() {
		squares += table.At(row, 4).Number * table.At(row, 4).Number
	}
	if math.Abs(squares-fit.SumOfSquares) > 1e-12 {
		t.Errorf("the table's residuals give %v, not %v", squares, fit.SumOfSquares)
	}
}

func TestFourPointMethod(t *testing.T) {
	tree := newickTree("((w:1,y:4):1,x:1,z:4);")
	d := Must(tree.Distances())
	q := Must(FourPoint(d, "w", "x", "y", "z"))
	if q.Sums != [3]float64{12, 10, 12} || q.String() != "w, y | x, z" {
		t.Errorf("got %v: %v", q.Sums, q)
	}
	wantSamePaths(t, q.Tree, tree)
	if Must(RobinsonFoulds(Must(UPGMA(d)), tree)) != 2 {
		t.Error("UPGMA should join the two short branches, which are not neighbours")
	}
	star := newickTree("(w:1,x:2,y:3,z:4);")
	wantNewick(t, Must(FourPoint(Must(star.Distances()))).Tree, star.Newick())
	_, err := FourPoint(d, "w", "x", "y", "y")
	wantRefusal(t, err, "twice")
}

func TestAdditivityFindsTheFault(t *testing.T) {
	for _, tips := range []int{8, everyQuartetUpTo + 10} {
		d := Must(Must(RandomTree(tips, 1)).Distances())
		d.row(7)[2] += 0.25
		a := Must(CheckAdditivity(d))
		if a.Additive || math.Abs(a.Gap-0.25) > 1e-9 || !slices.Contains(a.Worst.Names[:], d.names[7]) {
			t.Errorf("%d tips: %v", tips, a)
		}
	}
	triangle := Must(NewDistanceMatrix([]string{"a", "b", "c"}, [][]float64{{}, {1}, {1, 3}}))
	if a := Must(CheckAdditivity(triangle)); a.Additive || a.Gap != 1 {
		t.Errorf("a broken triangle inequality: %v", a)
	}
}

func TestJoiningRefusesMissingDistances(t *testing.T) {
	_, err := NeighborJoining(Must(NewDistanceMatrix([]string{"a", "b", "c"}, [][]float64{{}, {1}, {1, math.NaN()}})))
	if wantRefusal(t, err, `"b" and "c"`); !errors.Is(err, ErrUndefined) {
		t.Errorf("%v is not ErrUndefined", err)
	}
	_, err = UPGMA(nil)
	wantRefusal(t, err, "nil")
}

func BenchmarkJoining(b *testing.B) {
	deep := Must(Simulate(Must(YuleTree(2500, 0.25)), K80.WithKappa(4).WithGamma(0.7), 1000))
	outbreak := Must(Simulate(Must(YuleTree(2500, 0.0003)), JC69, 1000)) // many identical sequences
	for _, c := range []struct {
		name string
		a    *Alignment
		join func(*DistanceMatrix, ...Option) (*Tree, error)
	}{
		{"NJ", deep, NeighborJoining}, {"BIONJ", deep, BIONJ}, {"UPGMA", deep, UPGMA},
		{"NJ-ties", outbreak, NeighborJoining}, {"UPGMA-ties", outbreak, UPGMA},
	} {
		d := Must(Distances(c.a, JC69))
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				Must(c.join(d))
			}
		})
	}
}
