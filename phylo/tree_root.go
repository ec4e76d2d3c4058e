package phylo

import (
	"errors"
	"fmt"
	"slices"
)

// Unrooted returns the tree with the two branches at its root made one, so
// that every inner node joins at least three branches. A tree of two tips
// keeps its root.
func (t *Tree) Unrooted() *Tree {
	if t.empty() {
		return t
	}
	return &Tree{nodes: t.nodes.Unrooted()}
}

// RootOn returns the tree rooted halfway along the branch that separates the
// outgroup from the other tips. Support values stay with their branches.
func (t *Tree) RootOn(outgroup ...string) (*Tree, error) {
	named, err := t.namedTips(outgroup)
	if err != nil {
		return nil, fmt.Errorf("Tree.RootOn: %w", err)
	}
	if len(named) == 0 || len(named) == len(t.nodes.Tips) {
		return nil, errors.New("Tree.RootOn: the outgroup must have some of the tips, but not all")
	}
	inOutgroup := func(label string) bool {
		_, ok := named[label]
		return ok
	}
	rooted := t.nodes.RootOn(inOutgroup)
	if rooted == nil {
		tips := slices.DeleteFunc(t.Tips(), func(label string) bool { return !inOutgroup(label) })
		return nil, fmt.Errorf("Tree.RootOn: no branch separates %s from the other tips; "+
			"root on one of them, or name the whole of their clade", listTipNames(tips))
	}
	return &Tree{nodes: rooted}, nil
}

// MidpointRoot returns the tree rooted halfway along the longest path between
// two tips, which is where a molecular clock would put the root.
func (t *Tree) MidpointRoot() (*Tree, error) {
	if err := t.requireSomeLengths(); err != nil {
		return nil, fmt.Errorf("Tree.MidpointRoot: %w", err)
	}
	return &Tree{nodes: t.nodes.MidpointRoot()}, nil
}
