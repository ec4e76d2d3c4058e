package phylo

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// wantSamePaths checks that the tips of part are as far apart as they are in whole.
func wantSamePaths(t *testing.T, part, whole *Tree) {
	t.Helper()
	got, want := Must(part.Distances()), Must(whole.Distances())
	for i, x := range got.names {
		for j, y := range got.names[:i] {
			if d := want.At(slices.Index(want.names, x), slices.Index(want.names, y)); !(math.Abs(got.At(i, j)-d) < 1e-9) {
				t.Fatalf("%s to %s is %v in %v, but %v in %v", x, y, got.At(i, j), part, d, whole)
			}
		}
	}
}

func depthsOfTips(tree *Tree) (tips []float64) {
	nodes := tree.Nodes()
	depth := make([]float64, len(nodes))
	for _, n := range nodes[1:] {
		if depth[n.Index] = depth[n.Parent] + n.Length; n.IsTip() {
			tips = append(tips, depth[n.Index])
		}
	}
	return tips
}

func TestEveryNodeIsFoundByItsName(t *testing.T) {
	tree := newickTree("((((a,b))x,(c,d)x)apes,('a+b',(e)),'f g',(h,i)a);")
	for _, n := range tree.Nodes() {
		if found, err := tree.Node(n.Name); err != nil || found.Index != n.Index {
			t.Errorf("node %d is named %q, which finds %d, %v", n.Index, n.Name, found.Index, err)
		}
	}
	for name, want := range map[string]string{"f_g": "f g", "d + b": "apes", "c^^": "apes", "d+c": "c+d"} {
		if got := Must(tree.Node(name)).Name; got != want {
			t.Errorf("%q finds %q, want %q", name, got, want)
		}
	}
	_, err := Must(ExampleTree("primates")).Node("human+gibon")
	wantRefusal(t, err, `"gibon"`, `"gibbon"`)
	_, err = tree.Node("apes^^")
	wantRefusal(t, err, "above the root")
}

func TestTipsMatchNames(t *testing.T) {
	row := Must(newickTree("(a_b,'a b',c_d);").matchTips([]string{"c d", "a b", "a_b"})).Row
	if !slices.Equal(row, []int{-1, 2, 1, 0}) {
		t.Errorf("got %v", row)
	}
	if row = Must(newickTree("(NC_2,NC_1);").matchTips([]string{"NC_1 Homo sapiens", "NC_2 Pan"})).Row; !slices.Equal(row, []int{-1, 1, 0}) {
		t.Errorf("by first words: got %v", row)
	}
	_, err := newickTree("(a,b,stranger);").matchTips([]string{"a", "b", "c", "d"})
	wantRefusal(t, err, `only in the tree: "stranger"`, `only in the alignment: "c", "d"`)
}

func TestRenamingTips(t *testing.T) {
	numbered := newickTree("((3,1),2);")
	_, err := numbered.matchTips([]string{"a", "b", "c"})
	wantRefusal(t, err, "NameNumberedTips")
	tree := Must(numbered.NameNumberedTips([]string{"a", "b", "c"}))
	wantNewick(t, Must(tree.Rename(map[string]string{"a": "b", "b": "a", "a+c": "x"})), "((c,b)x,a);")
	_, err = tree.Rename(map[string]string{"a": "b"})
	wantRefusal(t, err, `"b"`)
	wantNewick(t, newickTree("#NEXUS\nbegin data; dimensions ntax=3 nchar=2; format datatype=dna; matrix\na AC\nb AC\nc AG\n; end;\nbegin trees; tree t = ((3,1),2); end;"), "((c,a),b);")
}

func TestRootingCarriesSupportWithItsBranch(t *testing.T) {
	tree := newickTree("((a:1,b:2)90:4,(c:1,d:1)70:2,e:8);")
	wantNewick(t, Must(tree.RootOn("a")), "(a:0.5,(b:2,((c:1,d:1)70:2,e:8)90:4):0.5);")
	wantNewick(t, Must(tree.RootOn("c", "d", "e")), "((a:1,b:2)90:2,((c:1,d:1)70:2,e:8)90:2);")
	wantNewick(t, Must(tree.MidpointRoot()), "(e:7,((a:1,b:2)90:4,(c:1,d:1)70:2):1);")
	wantNewick(t, Must(tree.RootOn("a+b")).Unrooted(), "(a:1,b:2,((c:1,d:1)70:2,e:8)90:4);")
	wantNewick(t, Must(newickTree("(a,b,c,(d,e));").RootOn("a", "c")), "((a,c),(b,(d,e)));")
	wantNewick(t, Must(newickTree("(a,b,(c,d,e));").RootOn("a", "b", "d")), "((c,e),(d,(a,b)));")
	wantNewick(t, Must(newickTree("(a:1,b:3);").RootOn("b")), "(b:2,a:2);")
	wantNewick(t, Must(newickTree("(a:1,b:3);").MidpointRoot()), "(b:2,a:2);")
	_, err := tree.RootOn("a", "c")
	wantRefusal(t, err, "no branch separates", `"a", "c"`)
	_, err = newickTree("(a:1,b,c:1);").MidpointRoot()
	wantRefusal(t, err, "branch to b has no length")
}

func TestTreeEdits(t *testing.T) {
	tree := newickTree("(((a:1,b:2)90:4,c:1)40:2,(d:1,e:1)70:2);")
	wantNewick(t, Must(tree.Drop("b")), "((a:5,c:1)40:2,(d:1,e:1)70:2);")
	wantNewick(t, Must(tree.Keep("a+c")), "((a:1,b:2)90:4,c:1);")
	wantNewick(t, Must(tree.Keep("a")), "a;")
	wantNewick(t, tree.Collapse(50), "((a:1,b:2)90:6,c:3,(d:1,e:1)70:2);")
	wantNewick(t, tree.Ladderize(), "((d:1,e:1)70:2,(c:1,(a:1,b:2)90:4)40:2);")
	wantNewick(t, newickTree("(a:-1,b,c:2);").NonNegative(), "(a:0,b,c:2);")
	wantNewick(t, Must(newickTree("(a:1,b:2);").WithLengths(func(n Node) float64 { return 2 * n.Length })), "(a:2,b:4);")
	_, err := tree.Drop("a+e")
	wantRefusal(t, err, "no tip would be left")
}

func TestEditsKeepPathsAndSplits(t *testing.T) {
	for seed := range 60 {
		tree := Must(RandomTree(4+seed%17, 0.1, Seed(seed)))
		nodes := tree.Nodes()
		middle := Must(tree.MidpointRoot())
		for _, same := range []*Tree{Must(tree.RootOn(nodes[1+seed%(len(nodes)-1)].Name)), middle, middle.Unrooted(), tree.Ladderize(), newickTree(tree.Newick())} {
			wantSamePaths(t, same, tree)
			if Must(RobinsonFoulds(same, tree)) != 0 || math.Abs(same.Length()-tree.Length()) > 1e-12 {
				t.Fatalf("%v differs from %v", same, tree)
			}
		}
		if height, longest := slices.Max(depthsOfTips(middle)), slices.Max(Must(tree.Distances()).Values()); math.Abs(2*height-longest) > 1e-12 {
			t.Errorf("the midpoint is %v from a tip, but the longest path is %v", height, longest)
		}
		wantSamePaths(t, Must(tree.Drop("t1", "t3")), tree)
	}
}

func TestConsensusAndSupport(t *testing.T) {
	trees := Must(ParseTrees("(((a:1,b:1):1,c:1):1,d:1,e:1); ((e:1,d:1):2,(c:1,(b:1,a:3):3):1); (((a:2,c:1):1,b:1):2,d:1,e:1); (a:2,b:1,(c:1,(d:1,e:1):2):2);"))
	wantNewick(t, Must(Consensus(trees, 0.5)), "(a:2,b:1,(c:1,(d:1,e:1)100:2)75:2);")
	wantNewick(t, Must(Consensus(trees, 0.75)), "(a:2,b:1,c:1,(d:1,e:1)100:2);")
	wantNewick(t, Must(Consensus(trees, 1)), "(a:2,b:1,c:1,(d:1,e:1)100:2);")
	wantNewick(t, Must(Consensus(trees[1:3], 0.5)), "(a:2.5,b:1,c:1,(d:1,e:1)100:2.5);")
	wantNewick(t, Must(newickTree("(e,((a,c),(b,d)));").WithSupport(trees)), "(e,((a,c)25,(b,d)0));")
	_, err := Consensus(append(trees, newickTree("(a,b,c,d,x);")), 0.5)
	wantRefusal(t, err, "tree 5", `"x"`, `"e"`)
}

func TestDeepCaterpillar(t *testing.T) {
	const tips = 20000
	var b strings.Builder
	b.WriteString(strings.Repeat("(", tips-1) + "t0:1")
	for i := 1; i < tips; i++ {
		fmt.Fprintf(&b, ",t%d:1):1", i)
	}
	tree := newickTree(b.String())
	turned := newickTree(Must(Must(tree.RootOn("t0")).MidpointRoot()).Ladderize().Newick())
	if got := Must(RobinsonFoulds(tree, turned)); got != 0 || turned.Length() != 2*tips-2 {
		t.Errorf("distance %d, length %v", got, turned.Length())
	}
}

func TestNilAndZeroTreesGiveErrors(t *testing.T) {
	for _, tree := range []*Tree{nil, {}} {
		if tree.Tips() != nil || tree.Nodes() != nil || tree.Length() != 0 || tree.IsRooted() || tree.Table().Rows() != 0 {
			t.Error("an empty tree has content")
		}
		tree = tree.Unrooted().Ladderize().NonNegative().Collapse(1)
		second := func(_ any, err error) error { return err }
		for _, err := range []error{
			second(tree.Node("a")), second(tree.RootOn("a")), second(tree.MidpointRoot()), second(tree.Drop("a")),
			second(tree.Distances()), second(tree.WithLengths(nil)), second(tree.WithSupport(nil)),
			second(RobinsonFoulds(tree, tree)), second(Fitch(Must(Example("primates")), tree)), tree.WriteNewick("unused"),
		} {
			wantRefusal(t, err, "nil or empty")
		}
	}
}

func TestRandomTreesFollowTheirDistributions(t *testing.T) {
	const n = 3000
	topologies := map[string]int{}
	var length, pairs, balanced float64
	for i := range n {
		tree := Must(RandomTree(5, 0.2, FromReplicate(i)))
		length += tree.Length() / n
		topologies[Must(Consensus([]*Tree{Must(tree.WithLengths(func(Node) float64 { return 1 }))}, 1)).Newick()]++
		pairs += Must(Must(CoalescentTree(5, 0.3, FromReplicate(i))).Distances()).At(0, 4) / n
		yule := Must(YuleTree(4, 2, FromReplicate(i)))
		if depths := depthsOfTips(yule); math.Abs(slices.Min(depths)-2)+math.Abs(slices.Max(depths)-2) > 1e-12 {
			t.Fatalf("%v does not have the height 2", yule)
		}
		if yule.nodes.End[1] == 4 {
			balanced += 1.0 / n
		}
	}
	chiSquare := 0.0
	for _, count := range topologies {
		chiSquare += (float64(count) - n/15) * (float64(count) - n/15) / (n / 15)
	}
	if len(topologies) != 15 || chiSquare > 36.1 {
		t.Errorf("%d topologies, chi-square %v", len(topologies), chiSquare)
	}
	// The outermost tips of a genealogy meet at its root, whose mean age is theta(1 - 1/n).
	if math.Abs(length-7*0.2) > 0.04 || math.Abs(pairs-2*0.3*0.8) > 0.025 || math.Abs(balanced-1.0/3) > 0.03 {
		t.Errorf("mean length %v, mean path %v, balanced %v", length, pairs, balanced)
	}
}

func TestKeepAndSelectCutAlignmentsAndTreesAlike(t *testing.T) {
	a, tree := Must(NewAlignment([]string{"a", "b", "c", "d"}, []string{"A", "C", "G", "T"})), newickTree("((a:1,b:2):3,(c:4,d:5):6);")
	if got := Must(a.Keep("d", "b", "a")); got.FASTA() != ">a\nA\n>b\nC\n>d\nT\n" {
		t.Errorf("Keep gives %s", got.FASTA())
	}
	wantNewick(t, Must(tree.Keep("d", "b", "a")), "((a:1,b:2):3,d:11);")
	wantNewick(t, Must(tree.Select("d", "b", "a")), "(d:11,(b:2,a:1):3);")
	wantNewick(t, Must(tree.Select("b", "d", "a")), "((b:2,a:1):3,d:11);") // d cannot come between them
	wantNewick(t, Must(tree.Select("c+d", "a")), "((c:4,d:5):6,a:4);")
	wantRefusal(t, refusalOf(a.Keep()), "no names")
	wantRefusal(t, refusalOf(a.Keep("e")), `"e"`)
	wantRefusal(t, refusalOf(tree.Select()), "Tree.Select: no tip")
}
