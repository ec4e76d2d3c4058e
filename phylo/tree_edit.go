package phylo

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/formats/treefile"
)

// Drop returns the tree without the named tips, or without all the tips under
// a named node. Branches left end to end become one, so the paths between the
// other tips keep their lengths.
func (t *Tree) Drop(names ...string) (*Tree, error) { return t.selectTips("Tree.Drop", names, false) }

// Keep returns the tree of only the named tips, or of the tips under a named
// node: tree.Keep("human+gibbon") is the clade that those two span.
func (t *Tree) Keep(names ...string) (*Tree, error) { return t.selectTips("Tree.Keep", names, true) }

func (t *Tree) selectTips(call string, names []string, keep bool) (*Tree, error) {
	named, err := t.countNamedTips(names)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	before := t.tipsBefore()
	order := slices.DeleteFunc(countUpTo(len(t.parent)), func(v int) bool {
		if keep {
			return named[v] == 0
		}
		return named[v] == before[t.end[v]]-before[v]
	})
	if len(order) == 0 {
		return nil, fmt.Errorf("%s: no tip would be left", call)
	}
	pruned, _ := t.draft().build(order)
	if pruned = pruned.withoutKnuckles(); !t.IsRooted() {
		pruned = pruned.Unrooted()
	}
	return pruned, nil
}

// countNamedTips returns how many of the tips under each node the names cover.
func (t *Tree) countNamedTips(names []string) ([]int, error) {
	if t.empty() {
		return nil, errNoTree
	}
	count := make([]int, len(t.parent))
	for _, name := range names {
		v, err := t.findNode(name)
		if err != nil {
			return nil, err
		}
		for w := v; w < t.end[v]; w++ {
			if t.isTip(w) {
				count[w] = 1
			}
		}
	}
	for v := len(count) - 1; v > 0; v-- {
		count[t.parent[v]] += count[v]
	}
	return count, nil
}

// isKnuckle reports whether v has exactly one child.
func (t *Tree) isKnuckle(v int) bool { return !t.isTip(v) && t.end[v+1] == t.end[v] }

func (t *Tree) withoutKnuckles() *Tree { return t.dissolve(t.isKnuckle) }

// dissolve removes inner nodes. Their children go to the node above and grow
// by the length that was lost. The root may go only if it is a knuckle.
func (t *Tree) dissolve(gone func(v int) bool) *Tree {
	order := slices.DeleteFunc(countUpTo(len(t.parent)), gone)
	if len(order) == len(t.parent) {
		return t
	}
	d := t.draft()
	for v := 1; v < len(t.parent); v++ {
		if p := t.parent[v]; gone(p) {
			d.parent[v] = d.parent[p]
			d.length[v] += d.length[p]
			if t.isKnuckle(p) && !t.isTip(v) {
				d.inheritSupport(v, p)
			}
		}
	}
	if d.support != nil && order[0] > 0 {
		d.support[order[0]] = "" // its branch is gone
	}
	dissolved, _ := d.build(order)
	return dissolved
}

// inheritSupport gives v the support of from, the other part of its branch, if it has none.
func (d treeDraft) inheritSupport(v, from int) {
	if d.support != nil && d.support[v] == "" {
		d.support[v] = d.support[from]
	}
}

// Collapse returns the tree without the branches whose support is below least,
// which leaves nodes of more than two children. The branches under a collapsed
// one grow by its length, so each tip stays as far from the root.
func (t *Tree) Collapse(least float64) *Tree {
	if t.empty() {
		return t
	}
	return t.dissolve(func(v int) bool {
		return v > 0 && !t.isTip(v) && treefile.SupportValue(t.supportText(v)) < least
	})
}

// Ladderize returns the same tree with the children of each node ordered from
// the fewest tips to the most, which is easier to read when drawn.
func (t *Tree) Ladderize() *Tree {
	if t.empty() {
		return t
	}
	before, order := t.tipsBefore(), countUpTo(len(t.parent))
	slices.SortStableFunc(order, func(v, w int) int {
		return cmp.Compare(before[t.end[v]]-before[v], before[t.end[w]]-before[w])
	})
	ladder, _ := t.draft().build(order)
	return ladder
}

// NonNegative returns the tree with each negative branch length set to zero.
func (t *Tree) NonNegative() *Tree {
	if t.empty() {
		return t
	}
	length := make([]float64, len(t.length))
	for v, x := range t.length {
		length[v] = max(x, 0)
	}
	return t.withLengths(length)
}

// WithLengths returns the tree with the branch lengths that a function gives.
// NaN makes a length missing. This doubles every branch:
//
//	tree.WithLengths(func(n phylo.Node) float64 { return 2 * n.Length })
func (t *Tree) WithLengths(length func(Node) float64) (*Tree, error) {
	if t.empty() {
		return nil, fmt.Errorf("Tree.WithLengths: %w", errNoTree)
	}
	if length == nil {
		return nil, errors.New("Tree.WithLengths: the function is nil")
	}
	lengths := make([]float64, len(t.parent))
	for v := 1; v < len(lengths); v++ {
		if lengths[v] = length(t.node(v)); math.IsInf(lengths[v], 0) {
			return nil, fmt.Errorf("Tree.WithLengths: the length of the branch to %s is infinite", t.nodeName(v))
		}
	}
	return t.withLengths(lengths), nil
}
