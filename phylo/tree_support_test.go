package phylo

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// cladesOf returns each inner node but the root by the sorted names of its tips.
func cladesOf(t *Tree) map[string]Node {
	clades := map[string]Node{}
	for _, n := range t.Nodes()[1:] {
		if tips := Must(t.Keep(n.Name)).Tips(); !n.IsTip() && len(tips) < len(t.Tips()) {
			clades[strings.Join(slices.Sorted(slices.Values(tips)), " ")] = n
		}
	}
	return clades
}

// rootedSample returns trees that mostly share their splits, but not their roots.
func rootedSample(seed int) (trees []*Tree) {
	for i := range 9 {
		tree := Must(YuleTree(6, 1, Seed(seed), FromReplicate(i/7)))
		if i%3 == 2 {
			tree = Must(tree.RootOn(tree.Tips()[(i+seed)%6]))
		}
		trees = append(trees, tree)
	}
	return trees
}

func TestRootedComparisonsCountClades(t *testing.T) {
	for seed := range 20 {
		trees, counts := rootedSample(seed), map[string]int{}
		for _, tree := range trees {
			shared := 0
			for clade := range cladesOf(tree) {
				counts[clade]++
				if _, ok := cladesOf(trees[0])[clade]; ok {
					shared++
				}
			}
			wantValue(t, "the distance", 0, float64(Must(RootedRobinsonFoulds(tree, trees[0]))), float64(2*(4-shared)))
		}
		for clade, n := range cladesOf(Must(trees[2].WithSupport(trees, Rooted()))) {
			wantValue(t, "the support of "+clade, 0.051, n.Support, 100*float64(counts[clade])/9)
		}
		for _, share := range []float64{0.5, 1} {
			consensus := Must(Consensus(trees, share, Rooted()))
			for clade, count := range counts {
				n, has := cladesOf(consensus)[clade]
				if has != (count == 9 || float64(count) > 9*share) || has && math.Abs(n.Support-float64(count)/0.09) > 0.051 {
					t.Errorf("%s is in %d trees, but their consensus at %v is %v", clade, count, share, consensus)
				}
			}
			if !newickTree(consensus.Newick()).IsRooted() {
				t.Errorf("%v is not rooted", consensus)
			}
		}
	}
	rooted, unrooted := newickTree("((a,b),(c,d));"), newickTree("((a,b),c,d);")
	wantRefusal(t, refusalOf(RootedRobinsonFoulds(rooted, unrooted)), "unrooted tree has no clades")
	wantRefusal(t, refusalOf(Consensus([]*Tree{rooted, unrooted}, 0.5, Rooted())), "tree 2", "no clades")
	wantRefusal(t, refusalOf(unrooted.WithSupport([]*Tree{rooted}, Rooted())), "no clades")
}

func TestRootedComparisonsMatchPhangorn(t *testing.T) {
	t.Chdir(t.TempDir())
	rscript := peerProgram(t, "Rscript", "-e", `stopifnot(nzchar(system.file(package = "phangorn")))`)
	trees := rootedSample(3)
	if err := WriteNewickTrees("sample.nwk", trees); err != nil {
		t.Fatal(err)
	}
	rscript(tempFileOf(t, `library(phangorn); x <- read.tree("sample.nwk")
		write.tree(consensus(x, p = 0.5, rooted = TRUE), "consensus.nwk")
		cat(sapply(x, RF.dist, x[[1]], rooted = TRUE), file = "distances")`))
	var distances []int
	for _, tree := range trees {
		distances = append(distances, Must(RootedRobinsonFoulds(tree, trees[0])))
	}
	if want := "[" + string(Must(os.ReadFile("distances"))) + "]"; fmt.Sprint(distances) != want {
		t.Errorf("the distances are %v, and phangorn's %s", distances, want)
	}
	if got, want := Must(Consensus(trees, 0.5, Rooted())), Must(ReadTree("consensus.nwk")); Must(RootedRobinsonFoulds(got, want)) != 0 {
		t.Errorf("the consensus is %v, and ape's %v", got, want)
	}
}

func TestABootstrapOfRootedTreesCountsClades(t *testing.T) {
	a := Must(Simulate(newickTree("((a:0.1,b:0.1):0.1,(c:0.2,d:0.2):0);"), JC69, 1000, Seed(6)))
	own := ByFunction("own", func(a *Alignment) (*Tree, error) { return Must(ByBIONJ(JC69).Build(a)).MidpointRoot() })
	for _, method := range []TreeMethod{ByUPGMA(JC69), ByLikelihood(JC69, Clock()), own} {
		b, path := Must(Bootstrap(a, method, 40)), tempFileOf(t, "")
		if err := b.Save(path); err != nil {
			t.Fatal(err)
		}
		for clade, n := range cladesOf(Must(ReadBootstrap(path)).Tree) {
			lacking := slices.DeleteFunc(slices.Clone(b.Trees), func(t *Tree) bool { return cladesOf(t)[clade].Name != "" })
			wantValue(t, method.name+": "+clade, 0, n.Support, 100-2.5*float64(len(lacking)))
		}
		for clade, n := range cladesOf(Must(b.Tree.RootOn("a"))) {
			if old, ok := cladesOf(b.Tree)[clade]; !math.IsNaN(n.Support) && (!ok || old.Support != n.Support) {
				t.Errorf("%v: rerooting gave %s the support %v of another clade", method, clade, n.Support)
			}
		}
	}
	for _, method := range []TreeMethod{ByNeighborJoining(JC69), ByParsimony(), ByFourPoint(JC69), ByLikelihood(JC69)} {
		if b := Must(Bootstrap(a, method, 5)); strings.Contains(b.String(), "clades") {
			t.Errorf("an unrooted method gives\n%v", b)
		}
	}
}

func TestTheBootstrapTableListsTheTipsOfEachBranch(t *testing.T) {
	b := Must(Bootstrap(Must(Example("woodmouse")), ByNeighborJoining(K80), 5))
	table := b.Table()
	for row := range table.Rows() {
		branch, tips := table.At(row, 0).Text, table.At(row, 1).Text
		under := Must(b.Tree.Keep(branch)).Tips()
		listed, left, _ := strings.Cut(tips, " and all others but ")
		for _, tip := range b.Tree.Tips() {
			isListed := slices.Contains(strings.Split(listed, ", "), tip) || left != "" && !slices.Contains(strings.Split(left, ", "), tip)
			if isListed != slices.Contains(under, tip) || !strings.HasPrefix(tips, strings.ReplaceAll(branch, "+", ", ")) {
				t.Errorf("the row of %s is wrong about %s: %s", branch, tip, tips)
			}
		}
	}
}

func TestSupportsStayWithTheirBranchesWhateverTheirLabels(t *testing.T) {
	const shape = "((p:1,q:1)%s:0.2,(r:1,(s:1,t:5)%s:0.3)%s:0.1,u:1);"
	for _, labels := range [][]any{
		{"Node2/61", "Node4/83", "Node3/72"}, {"Node2/9/61", "Node4/9/83", "Node3/9/72"}, {"pq/61", "st/83", "rst/72"},
		{"61/-", "83/-", "72/-"}, {"'9/61'", "'9/83'", "'9/72'"}, {"'[pp1=0.61]'", "'[pp1=0.83]'", "'[pp1=0.72]'"},
	} {
		tree := newickTree(fmt.Sprintf(shape, labels...))
		for _, rooted := range []*Tree{Must(tree.RootOn("t")), Must(tree.MidpointRoot()), Must(Must(tree.RootOn("r")).RootOn("t"))} {
			again := newickTree(rooted.Newick())
			for clade, want := range map[string]string{"p+q": "61", "p+u": "72", "p+r": "83"} {
				if n := Must(again.Node(clade)); !strings.Contains(fmt.Sprint(n.Support, n.Label), want) {
					t.Errorf("%s should have %s in %v", clade, want, rooted)
				}
			}
		}
	}
	const written = "((p,q)Node2/61,(r,s)A/Perth/16/2009,(t,u)'v/2')Node1;"
	tree := newickTree(written)
	wantNewick(t, tree, written)
	if n := Must(tree.Node("Node2/61")); n.Label != "Node2" || !math.IsNaN(Must(tree.Node("r+s")).Support) {
		t.Errorf("the nodes are\n%v", tree.Table())
	}
}

func TestSupportIsNotRoundedUpToAThreshold(t *testing.T) {
	with, without := newickTree("((a,b),c,d);"), newickTree("((a,c),b,d);")
	for count, want := range map[int]float64{2374: 94.9, 2375: 95, 2499: 99.9, 1667: 66.7} {
		trees := append(slices.Repeat([]*Tree{with}, count), slices.Repeat([]*Tree{without}, 2500-count)...)
		wantValue(t, "the support", 0, Must(Must(with.WithSupport(trees)).Node("a+b")).Support, want)
	}
}

func TestCollapseTakesEitherScale(t *testing.T) {
	for _, c := range []struct {
		newick     string
		least      float64
		want, note string
	}{
		{"((a,b)0.7,(c,d)0.69,e);", 70, "((a,b)0.7,c,d,e);", "took 70 as 0.7"},
		{"((a,b)0.7,(c,d)0.69,e);", 0.7, "((a,b)0.7,c,d,e);", ""},
		{"((a,b)70,(c,d)0.9,e);", 0.7, "((a,b)70,c,d,e);", "took 0.7 as 70"},
		{"((a,b)70,(c,d)1,e);", 70, "((a,b)70,c,d,e);", ""},
		{"((a,b),(c,d),e);", 70, "((a,b),(c,d),e);", "no support values"},
	} {
		collapsed := newickTree(c.newick).Collapse(c.least)
		wantNewick(t, collapsed, c.want)
		if notes := strings.Join(collapsed.Ladderize().Table().Notes, ""); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s at %v has the note %q", c.newick, c.least, notes)
		}
	}
}

func TestATreeKnowsTheUnitOfItsLengths(t *testing.T) {
	a := Must(Must(Example("primates")).Range(1, 200))
	parsimony := Must(SearchParsimony(a)).Tree
	for i, c := range []struct {
		tree *Tree
		want string
	}{
		{parsimony, "changes"}, {Must(parsimony.RootOn("lemur")).Ladderize().NonNegative(), "changes"},
		{Must(Consensus(Must(Bootstrap(a, ByParsimony(), 3)).Trees, 0.5)), "changes"},
		{Must(FitTree(a, parsimony, JC69)).Tree, "substitutions per site"},
		{Must(ByBIONJ(K80).Build(a)), "substitutions per site"}, {Must(ByUPGMA(DifferenceCount).Build(a)), "differences"},
		{newickTree(parsimony.Newick()), ""}, {Must(parsimony.WithLengths(func(n Node) float64 { return n.Length / 200 })), ""},
	} {
		if got := c.tree.LengthUnit(); got != c.want {
			t.Errorf("tree %d is in %q, want %q", i, got, c.want)
		}
	}
}
