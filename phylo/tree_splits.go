package phylo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// RobinsonFoulds counts the splits that only one of two trees has. A split is
// the division of the tips in two that cutting an inner branch makes; roots and
// branch lengths play no part. The count is 0 for the same topology and at most
// 2(n-3) for n tips.
func RobinsonFoulds(a, b *Tree) (int, error) {
	if a.empty() || b.empty() {
		return 0, fmt.Errorf("RobinsonFoulds: %w", errNoTree)
	}
	var matched [2]tree.Matched
	for i, t := range []*Tree{a, b} {
		var err error
		matched[i], err = t.Unrooted().matchTipsIn("the second tree", b.Tips())
		if err != nil {
			return 0, fmt.Errorf("RobinsonFoulds: %w", err)
		}
	}
	return tree.RobinsonFoulds(matched[0], matched[1]), nil
}

// tallySplits counts the splits of trees whose tips are the names, which come from place.
func tallySplits(s *settings, trees []*Tree, place string, names []string) (*tree.Tally, error) {
	if len(trees) == 0 {
		return nil, errors.New("there are no trees")
	}
	tally := new(tree.Tally)
	for i, t := range trees {
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		matched, err := t.Unrooted().matchTipsIn(place, names)
		if err != nil {
			return nil, fmt.Errorf("tree %d: %w", i+1, err)
		}
		tally.Add(matched)
		s.report("counting splits", i+1, len(trees))
	}
	return tally, nil
}

// WithSupport returns the tree with, on each inner branch, the percentage of
// the given trees that have the same split. They may be bootstrap trees or a
// posterior sample, from any program. Their roots play no part.
func (t *Tree) WithSupport(trees []*Tree, opts ...Option) (*Tree, error) {
	s, err := newSettings("Tree.WithSupport", opts)
	if err != nil {
		return nil, err
	}
	const place = "the tree to be labelled"
	matched, err := t.matchTipsIn(place, t.Tips())
	if err != nil {
		return nil, fmt.Errorf("Tree.WithSupport: %w", err)
	}
	tally, err := tallySplits(s, trees, place, t.Tips())
	if err != nil {
		return nil, fmt.Errorf("Tree.WithSupport: %w", err)
	}
	return &Tree{nodes: tally.Label(matched)}, nil
}

// Consensus returns the unrooted tree of the splits that more than the given
// share of the trees have: 0.5 for the majority-rule consensus, up to 1 for the
// strict consensus of the splits that all have. A branch's support is the
// percentage of the trees that have it, and its length is their mean.
func Consensus(trees []*Tree, share float64, opts ...Option) (*Tree, error) {
	s, err := newSettings("Consensus", opts)
	if err != nil {
		return nil, err
	}
	if !(share >= 0.5 && share <= 1) {
		return nil, fmt.Errorf("Consensus: the share must be from 0.5 (majority rule) to 1 (strict), not %v", share)
	}
	if len(trees) == 0 || len(trees[0].Tips()) < 3 {
		return nil, errors.New("Consensus: need at least one tree, of at least three tips")
	}
	names := slices.Sorted(slices.Values(trees[0].Tips()))
	tally, err := tallySplits(s, trees, "tree 1", names)
	if err != nil {
		return nil, fmt.Errorf("Consensus: %w", err)
	}
	return &Tree{nodes: tally.Consensus(share, names)}, nil
}
