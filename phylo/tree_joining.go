package phylo

import (
	"errors"
	"fmt"
	"math"

	"github.com/phylonb/phylonb/phylo/internal/joining"
)

// NeighborJoining builds an unrooted tree by the method of Saitou and Nei
// (1987). Of n clusters it joins the two that minimise
//
//	(n-2)·d(i,j) - Σ d(i,k) - Σ d(j,k)
//
// and repeats. It needs no molecular clock, and distances that fit a tree
// exactly give that tree. Noisy distances can give negative branch lengths,
// which are kept; [Tree.NonNegative] sets them to zero.
func NeighborJoining(d *DistanceMatrix, opts ...Option) (*Tree, error) {
	return joinClusters("NeighborJoining", joining.NeighborJoining, d, opts)
}

// BIONJ is [NeighborJoining] with one change (Gascuel 1997): when it merges two
// clusters, it gives more weight to the one whose distances are shorter and so
// better known. It is more accurate when rates differ among lineages.
func BIONJ(d *DistanceMatrix, opts ...Option) (*Tree, error) {
	return joinClusters("BIONJ", joining.BIONJ, d, opts)
}

// UPGMA builds a rooted tree with every tip equally far from the root, by
// joining the two clusters whose members are closest on average. It assumes a
// molecular clock, and without one can be wrong even on perfect distances.
func UPGMA(d *DistanceMatrix, opts ...Option) (*Tree, error) {
	return joinClusters("UPGMA", joining.UPGMA, d, opts)
}

func joinClusters(call string, rule joining.Rule, d *DistanceMatrix, opts []Option) (*Tree, error) {
	s, err := newSettings(call, opts)
	if err != nil {
		return nil, err
	}
	if err := requireDistances(d, 2); err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	copies := joiningMatrices - 1
	if rule == joining.BIONJ {
		copies = bionjMatrices - 1
	}
	if err := roomForDistances(d.Len(), copies); err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	parent, length, err := joining.Join(rule, d.Len(), d.triangle, func(done int) error {
		s.report(call, done, d.Len())
		return s.ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	s.report(call, d.Len(), d.Len())
	return newTree(parent, length, d.names).inUnit(d.unit), nil
}

// requireDistances checks that d has enough sequences and no missing distance.
func requireDistances(d *DistanceMatrix, least int) error {
	if d == nil {
		return errors.New("the distance matrix is nil")
	}
	if d.Len() < least {
		return fmt.Errorf("need at least %d sequences, not %d", least, d.Len())
	}
	sum := 0.0
	for _, x := range d.triangle {
		sum += x
	}
	if math.IsInf(sum, 0) {
		return errors.New("the distances are too large to add up")
	}
	if !math.IsNaN(sum) {
		return nil
	}
	pairs, total := d.undefined(1)
	return fmt.Errorf("%w: there is no distance between %q and %q (pairs without one: %d); "+
		"drop a sequence or use a simpler method",
		ErrUndefined, pairs[0][0], pairs[0][1], total)
}
