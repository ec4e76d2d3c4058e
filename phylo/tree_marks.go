package phylo

import (
	"errors"
	"fmt"
)

// Marked returns the names of the nodes whose branches have one of PAML's marks:
// tree.Marked(1) for "#1". In a file, "#1" marks one branch, and "$1" that branch
// and all under it. The branches without a mark are Marked(0).
//
// A mark stays with its branch when the tree is rerooted, pruned or saved. Where
// two branches become one, that has the mark of either.
func (t *Tree) Marked(mark int) []string {
	if t.empty() {
		return nil
	}
	var names []string
	for v := 1; v < t.nodes.Len(); v++ {
		if t.nodes.MarkOf(v) == mark {
			names = append(names, t.nodeName(v))
		}
	}
	return names
}

// WithMarks returns the tree with the marks that a function gives to its branches;
// see [Tree.Marked]. This takes them all off, for a program that does not read them:
//
//	tree.WithMarks(func(phylo.Node) int { return 0 })
func (t *Tree) WithMarks(mark func(Node) int) (*Tree, error) {
	if t.empty() {
		return nil, fmt.Errorf("Tree.WithMarks: %w", errNoTree)
	}
	if mark == nil {
		return nil, errors.New("Tree.WithMarks: the function is nil")
	}
	marks := make([]int, t.nodes.Len())
	for v := 1; v < len(marks); v++ {
		marks[v] = mark(t.node(v))
		if marks[v] < 0 {
			return nil, fmt.Errorf("Tree.WithMarks: the mark of the branch to %s is negative", t.nodeName(v))
		}
	}
	return &Tree{nodes: t.nodes.WithMarks(marks)}, nil
}
