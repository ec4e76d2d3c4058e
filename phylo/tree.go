package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// A Tree is a phylogeny: named tips joined by branches, which may have lengths
// and support values. It never changes; methods such as [Tree.RootOn] return a
// new tree.
//
// Every tree is stored hanging from one node, the root. By the usual
// convention a root with two children makes a rooted tree, and a root with
// three or more is only a place from which to write an unrooted one.
type Tree struct {
	nodes *tree.Tree // nil in the zero Tree
	notes []string   // on how its file was read

	namesOnce sync.Once
	names     []string
	byName    map[string]int
}

var errNoTree = errors.New("the tree is nil or empty")

// newTree makes a tree from nodes in any order, as a [tree.Draft] has them.
func newTree(parent []int, length []float64, label []string) *Tree {
	return &Tree{nodes: tree.Draft{Parent: parent, Length: length, Label: label}.Build()}
}

// withLengths returns the same tree with other lengths, indexed by node.
func (t *Tree) withLengths(length []float64) *Tree { return &Tree{nodes: t.nodes.WithLengths(length)} }

// inUnit returns the same tree, known to have lengths in some unit.
func (t *Tree) inUnit(unit string) *Tree {
	about := t.nodes.About
	about.Unit = unit
	return &Tree{nodes: t.nodes.WithAbout(about)}
}

// Units of length.
const (
	perSite  = "substitutions per site"
	perCodon = "substitutions per codon"
)

// LengthUnit says what the branch lengths measure: "substitutions per site" for a fit
// to DNA, say, or "changes" for a tree from parsimony. It is "" where that is not known,
// as for a tree from a file, whose lengths may be times.
func (t *Tree) LengthUnit() string {
	if t.empty() {
		return ""
	}
	return t.nodes.About.Unit
}

func (t *Tree) empty() bool { return t == nil || t.nodes.Len() == 0 }

// Tips returns the names of the tips, left to right.
func (t *Tree) Tips() []string {
	if t.empty() {
		return nil
	}
	return t.nodes.TipLabels()
}

// Length returns the sum of the branch lengths. A missing length adds nothing;
// see [Tree.HasLengths].
func (t *Tree) Length() float64 {
	if t.empty() {
		return 0
	}
	sum := 0.0
	for _, length := range t.nodes.Length {
		if !math.IsNaN(length) {
			sum += length
		}
	}
	return sum
}

// HasLengths reports whether every branch has a length.
func (t *Tree) HasLengths() bool {
	return !t.empty() && !slices.ContainsFunc(t.nodes.Length[1:], math.IsNaN)
}

// IsRooted reports whether the root has at most two children, which is how
// Newick tells a rooted tree from an unrooted one.
func (t *Tree) IsRooted() bool { return !t.empty() && t.nodes.IsRooted() }

// requireLengths returns an error that names a branch whose length is missing
// or negative, if there is one.
func (t *Tree) requireLengths() error {
	if t.empty() {
		return errNoTree
	}
	for v := 1; v < t.nodes.Len(); v++ {
		switch length := t.nodes.Length[v]; {
		case math.IsNaN(length):
			return fmt.Errorf("the branch to %s has no length; "+
				"give lengths with Tree.WithLengths, or estimate them with FitTree", t.nodeName(v))
		case length < 0:
			return fmt.Errorf("the branch to %s has the negative length %g; "+
				"Tree.NonNegative sets such lengths to zero", t.nodeName(v), length)
		}
	}
	return nil
}
