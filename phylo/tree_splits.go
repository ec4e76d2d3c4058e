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
//
// [RootedRobinsonFoulds] takes the roots into account.
func RobinsonFoulds(a, b *Tree) (int, error) { return countUnshared("RobinsonFoulds", a, b, false) }

// RootedRobinsonFoulds counts the clades that only one of two rooted trees has. A
// clade is the tips under an inner node, so the same unrooted tree with another root
// has other clades. The count is at most 2(n-2) for n tips.
func RootedRobinsonFoulds(a, b *Tree) (int, error) {
	return countUnshared("RootedRobinsonFoulds", a, b, true)
}

func countUnshared(call string, a, b *Tree, rooted bool) (int, error) {
	if a.empty() || b.empty() {
		return 0, fmt.Errorf("%s: %w", call, errNoTree)
	}
	var matched [2]tree.Matched
	for i, t := range []*Tree{a, b} {
		var err error
		if matched[i], err = t.forComparing(rooted, "the second tree", b.Tips()); err != nil {
			return 0, fmt.Errorf("%s: %w", call, err)
		}
	}
	return tree.RobinsonFoulds(matched[0], matched[1], rooted), nil
}

// Rooted makes [Consensus] and [Tree.WithSupport] count clades, the tips under each
// node, in place of splits. It suits trees whose roots mean something, such as those of
// [UPGMA], of a [Clock] or of BEAST. Every tree must be rooted.
func Rooted() Option {
	return Option{"Rooted", func(s *settings) error {
		s.rooted = true
		return nil
	}}
}

var errNoClades = errors.New("an unrooted tree has no clades; root it with Tree.RootOn or Tree.MidpointRoot")

// forComparing returns the tree with one branch for each split or clade, matched to names that come from place.
func (t *Tree) forComparing(rooted bool, place string, names []string) (tree.Matched, error) {
	switch {
	case t.empty() || !rooted:
		return t.Unrooted().matchTipsIn(place, names)
	case !t.IsRooted():
		return tree.Matched{}, errNoClades
	}
	return (&Tree{nodes: t.nodes.WithoutUnaryNodes()}).matchTipsIn(place, names)
}

// tallySplits counts the splits of trees whose tips are the names, which come from place.
func tallySplits(s *settings, trees []*Tree, place string, names []string) (*tree.Tally, error) {
	if len(trees) == 0 {
		return nil, errors.New("there are no trees")
	}
	tally, weights := &tree.Tally{Rooted: s.rooted}, weightsOf(trees)
	for i, t := range trees {
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		matched, err := t.forComparing(s.rooted, place, names)
		if err != nil {
			return nil, fmt.Errorf("tree %d: %w", i+1, err)
		}
		tally.Add(matched, weights[i])
		s.report("counting splits", i+1, len(trees))
	}
	return tally, nil
}

// weightsOf returns the weights that trees had in their file. A tree without one has 1, as
// in PHYLIP and PAUP*, and so have all if they weigh the same.
func weightsOf(trees []*Tree) []float64 {
	ones := slices.Repeat([]float64{1}, len(trees))
	weights := slices.Clone(ones)
	for i, t := range trees {
		if !t.empty() && t.nodes.About.HasWeight {
			weights[i] = t.nodes.About.Weight
		}
	}
	if slices.Min(weights) == slices.Max(weights) {
		return ones
	}
	return weights
}

// WithSupport returns the tree with, on each inner branch, the percentage of
// the given trees that have the same split. They may be bootstrap trees or a
// posterior sample, from any program. Their roots play no part, unless the
// option [Rooted] asks for the percentage that have the same clade. Trees that
// had weights in their file count by those.
func (t *Tree) WithSupport(trees []*Tree, opts ...Option) (*Tree, error) {
	s, err := newSettings("Tree.WithSupport", opts, "Rooted")
	if err != nil {
		return nil, err
	}
	const place = "the tree to be labelled"
	matched, err := t.matchTipsIn(place, t.Tips())
	if err == nil && s.rooted && !t.IsRooted() {
		err = errNoClades
	}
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
// percentage of the trees that have it, and its length is their mean. Trees that
// had weights in their file count by those.
//
// With the option [Rooted] it is the rooted tree of the clades that they have.
func Consensus(trees []*Tree, share float64, opts ...Option) (*Tree, error) {
	s, err := newSettings("Consensus", opts, "Rooted")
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
