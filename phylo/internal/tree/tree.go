// Package tree holds the one form of a phylogeny that the readers, the public
// type and the likelihood all share, with its traversals, edits and splits.
// No walk over a whole tree recurses, so the depth of a tree costs no stack.
package tree

import (
	"math"
	"slices"
)

// None stands for a node that does not exist, such as the parent of the root.
const None = -1

// A Tree never changes, so trees can share their slices. Make one with [Draft.Build].
//
// Nodes are numbered in preorder: the root is 0, a parent comes before its
// children, and the nodes under v, itself included, are v to End[v]-1. So a loop
// upwards visits parents first, and a loop downwards children first. A branch has
// the number of the node below it.
type Tree struct {
	Parent  []int     // None for the root
	End     []int     // one past the last descendant
	Length  []float64 // NaN when missing, and for the root
	Label   []string  // a tip's name; for an inner node usually ""
	Support []string  // as written, such as "95" or "88.1/97"; nil if there is none
	Mark    []int     // the class of each branch, 1 for PAML's "#1" and 0 without a mark; nil if there is none
	Tips    []int     // left to right
	About   About
}

// Len returns the number of nodes, which is 0 for a nil tree.
func (t *Tree) Len() int {
	if t == nil {
		return 0
	}
	return len(t.Parent)
}

// IsTip reports whether v has no children.
func (t *Tree) IsTip(v int) bool { return t.End[v] == v+1 }

// IsUnary reports whether v has exactly one child.
func (t *Tree) IsUnary(v int) bool { return !t.IsTip(v) && t.End[v+1] == t.End[v] }

// IsRooted reports whether the root has at most two children, which is how
// Newick tells a rooted tree from an unrooted one.
func (t *Tree) IsRooted() bool { return len(t.Children(0)) <= 2 }

// Contains reports whether w is v or lies under it.
func (t *Tree) Contains(v, w int) bool { return v <= w && w < t.End[v] }

// Children returns the children of v, left to right.
func (t *Tree) Children(v int) []int {
	var children []int
	for child := v + 1; child < t.End[v]; child = t.End[child] {
		children = append(children, child)
	}
	return children
}

// Preorder returns a new slice of the nodes, each before its children.
func (t *Tree) Preorder() []int { return sequence(t.Len()) }

// Postorder returns a new slice of the nodes, each after its children, with the
// tips from left to right.
func (t *Tree) Postorder() []int {
	order := t.Preorder()
	slices.Reverse(order)
	slices.SortStableFunc(order, func(v, w int) int { return t.End[v] - t.End[w] })
	return order
}

// sequence returns 0 to n-1.
func sequence(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// CommonAncestor returns the last node that has both v and w under it.
func (t *Tree) CommonAncestor(v, w int) int {
	for !t.Contains(v, w) {
		v = t.Parent[v]
	}
	return v
}

// TipLabels returns the names of the tips, left to right.
func (t *Tree) TipLabels() []string {
	labels := make([]string, len(t.Tips))
	for i, v := range t.Tips {
		labels[i] = t.Label[v]
	}
	return labels
}

// TipsBefore counts the tips that precede each node. The tips under v are
// Tips[before[v]:before[End[v]]].
func (t *Tree) TipsBefore() []int {
	before := make([]int, t.Len()+1)
	for v := range t.Parent {
		before[v+1] = before[v]
		if t.IsTip(v) {
			before[v+1]++
		}
	}
	return before
}

// CountTips returns how many of the tips under each node pass a test, or how
// many there are if that is nil.
func (t *Tree) CountTips(counts func(tip int) bool) []int {
	under := make([]int, t.Len())
	for v, parent := range slices.Backward(t.Parent) {
		if t.IsTip(v) && (counts == nil || counts(v)) {
			under[v] = 1
		}
		if parent != None {
			under[parent] += under[v]
		}
	}
	return under
}

// WithLengths returns the same tree with other lengths, indexed by node, whose unit is unknown.
func (t *Tree) WithLengths(length []float64) *Tree {
	changed := *t
	changed.Length = slices.Clone(length)
	changed.Length[0] = math.NaN()
	changed.About.Unit = ""
	return &changed
}

// WithSupport returns the same tree with other support values, indexed by node.
func (t *Tree) WithSupport(support []string, kind SupportKind) *Tree {
	changed := *t
	changed.Support, changed.About.Support, changed.About.Note = support, kind, ""
	return &changed
}
