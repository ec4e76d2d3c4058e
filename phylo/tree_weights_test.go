package phylo

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

func TestWeightsOfTreesCount(t *testing.T) {
	const ab, ac = "((a:1,b:1):1,c:1,d:1)", "((a:3,c:1):1,b:1,d:1)"
	for about, layout := range map[string]string{
		"MrBayes": "#NEXUS\nbegin trees;\ntree t1 [p = 0.9, P = 0.9] = [&W 0.9] AB;\n" +
			"tree t2 = [&W 0.05] AC;\ntree t3 = [&W 0.05] AC;\nend;",
		"PAUP*":          "#NEXUS\nbegin trees; tree t = [&U] [&W 3/4] AB; tree u [&w 1/12] = AC; end;",
		"PHYLIP":         "AB[0.9];\nAC[0.05];\nAC[0.05];",
		"some without":   "AB[9];\nAC;\nAC[0.0000];",
		"Newick":         "[&W 0.9] AB;\ntwo = [&W 0.1] AC;",
		"after the tree": "AB[&W 0.9];\nAC[&W 0.1];",
	} {
		t.Run(about, func(t *testing.T) {
			trees := Must(ParseTrees(strings.NewReplacer("AB", ab, "AC", ac).Replace(layout)))
			samples := [][]*Tree{trees, nil}
			for _, tree := range trees {
				samples[1] = append(samples[1], Must(tree.RootOn("d")))
			}
			for _, write := range []func(string, []*Tree) error{WriteNewickTrees, WriteNEXUSTrees} {
				path := filepath.Join(t.TempDir(), "trees")
				Must(0, write(path, trees))
				samples = append(samples, Must(ReadTrees(path)))
			}
			for _, sample := range samples {
				consensus, labelled := Must(Consensus(sample, 0.5)), Must(newickTree(ab).WithSupport(sample))
				wantValue(t, "mean length", 1e-12, Must(consensus.Node("a")).Length, 0.9*1+0.1*3)
				for _, tree := range []*Tree{consensus, labelled} {
					notes := fmt.Sprint(tree.Table().Notes)
					if Must(RobinsonFoulds(tree, trees[0])) != 0 || !strings.Contains(tree.Newick(), ")90:") ||
						!strings.Contains(notes, "weights") {
						t.Errorf("got %v with the notes %s", tree, notes)
					}
				}
			}
		})
	}
}

// In floating point 0.1+0.2 is more than half of 0.1+0.2+0.3, or 0.3 less.
func TestATieOfWeightsIsNoMajority(t *testing.T) {
	for _, weights := range [][]any{{0.1, 0.2, 0.3}, {0.1, 0.7, 0.8}, {0.4, 0.2, 0.6}} {
		trees := Must(ParseTrees(fmt.Sprintf("((a,b),c,d)[%v];((a,b),c,d)[%v];((a,c),b,d)[%v];", weights...)))
		if got := Must(Consensus(trees, 0.5)).Newick(); got != "(a,b,c,d);" {
			t.Errorf("%v: the consensus is %s", weights, got)
		}
		for _, tree := range trees {
			if got := Must(tree.WithSupport(trees)).Newick(); !strings.Contains(got, ")50,") {
				t.Errorf("%v: got %s", weights, got)
			}
		}
	}
}

func TestEqualWeightsChangeNothing(t *testing.T) {
	const text = "((a:0.1,b:1):1,c:1,d:1)W;((a:0.7,b:1):1,c:1,d:1)W;((a:0.3,c:1):1,b:1,d:1)W;"
	consensus := func(weight string) string {
		tree := Must(Consensus(Must(ParseTrees(strings.ReplaceAll(text, "W", weight))), 0.5))
		return fmt.Sprint(tree, tree.Table().Notes)
	}
	if got, want := consensus("[0.3333]"), consensus(""); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
