package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/memory"
)

// maxRandomTips keeps a slip of the finger from using up the memory.
const maxRandomTips = 10_000_000

// RandomTree returns an unrooted tree with tips t1, t2 and so on. Every
// topology is equally likely, and the branch lengths are exponential with the
// given mean. [Seed] or [FromReplicate] gives another tree.
func RandomTree(tips int, meanLength float64, opts ...Option) (*Tree, error) {
	t, err := randomTree("RandomTree", tips, meanLength, opts, func(rng *rand.Rand) ([]int, []float64) {
		// Each tip in turn splits a branch, or goes above the root, so that every
		// rooted topology is equally likely; and then so is every unrooted one.
		parent, present := slices.Repeat([]int{-1}, 2*tips-1), []int{0}
		for tip := 1; tip < tips; tip++ {
			v, joint := present[rng.IntN(len(present))], tips+tip-1
			parent[joint], parent[v], parent[tip] = parent[v], joint, joint
			present = append(present, tip, joint)
		}
		length, root := make([]float64, len(parent)), slices.Index(parent, -1)
		for v := range length {
			length[v] = meanLength * rng.ExpFloat64()
		}
		length[slices.Index(parent, root)] = 0 // the root's two branches become one
		return parent, length
	})
	return t.Unrooted(), err
}

// YuleTree returns a rooted tree that obeys a molecular clock, with tips t1, t2
// and so on at the given height from the root. Every lineage splits at the
// same rate and none dies out; the tree is taken just before the next split,
// and scaled.
func YuleTree(tips int, height float64, opts ...Option) (*Tree, error) {
	return randomTree("YuleTree", tips, height, opts, func(rng *rand.Rand) ([]int, []float64) {
		parent, length, total := mergeLineages(rng, tips, func(k float64) float64 { return k })
		for v := range length {
			length[v] *= height / total
		}
		return parent, length
	})
}

// CoalescentTree returns the genealogy of a sample from one population of
// constant size (Kingman's coalescent), with tips t1, t2 and so on. Theta is
// 4Nμ: the expected distance between two tips, in substitutions per site.
func CoalescentTree(tips int, theta float64, opts ...Option) (*Tree, error) {
	return randomTree("CoalescentTree", tips, theta, opts, func(rng *rand.Rand) ([]int, []float64) {
		parent, length, _ := mergeLineages(rng, tips, func(k float64) float64 { return k * (k - 1) / theta })
		return parent, length
	})
}

func randomTree(
	call string, tips int, scale float64, opts []Option, grow func(*rand.Rand) (parent []int, length []float64),
) (*Tree, error) {
	s, err := newSettings(call, opts, "FromReplicate")
	if err != nil {
		return nil, err
	}
	if tips < 2 || tips > maxRandomTips {
		return nil, fmt.Errorf("%s: need from 2 to %d tips, not %d", call, maxRandomTips, tips)
	}
	if !(scale > 0) || math.IsInf(1e3*scale, 0) {
		return nil, fmt.Errorf("%s: the scale of the branch lengths must be positive and finite, not %v", call, scale)
	}
	const drafts = 6 // a tree is built, and then unrooted
	if err := memory.Check(drafts*treeBytesByTip*float64(tips), "a tree of %d tips", tips); err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	names := make([]string, tips)
	for i := range names {
		names[i] = "t" + strconv.Itoa(i+1)
	}
	// The complement keeps a tree independent of sequences simulated on it with the same seed.
	parent, length := grow(s.random(^s.firstReplicate))
	return newTree(parent, length, names).inUnit(perSite), nil
}

// mergeLineages goes back in time, joining two of k lineages at the rate given for k.
func mergeLineages(
	rng *rand.Rand, tips int, rate func(k float64) float64,
) (parent []int, length []float64, height float64) {
	parent, length = slices.Repeat([]int{-1}, 2*tips-1), make([]float64, 2*tips-1)
	age := make([]float64, len(parent))
	alive := make([]int, tips)
	for tip := range alive {
		alive[tip] = tip
	}
	for joint := tips; joint < len(parent); joint++ {
		height += rng.ExpFloat64() / rate(float64(len(alive)))
		for range 2 {
			i, last := rng.IntN(len(alive)), len(alive)-1
			v := alive[i]
			parent[v], length[v] = joint, height-age[v]
			alive[i], alive = alive[last], alive[:last]
		}
		age[joint], alive = height, append(alive, joint)
	}
	return parent, length, height
}
