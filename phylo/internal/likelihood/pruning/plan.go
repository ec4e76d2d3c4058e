package pruning

import (
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// A source says where a message comes from.
type source struct {
	tip  int // the node, or 0 if it is not a tip
	step int // the step that computes it, if it is not a tip
}

// nothing stands for the missing second child of a node with only one.
var nothing = source{step: -1}

func (s source) isStep() bool { return s.tip == 0 && s != nothing }

// A step multiplies messages and carries the product up the branch above node.
type step struct {
	node    int // -1 for the first two of three children, which go up no branch
	sources []source
	slot    int // where the result goes when slots are reused
	saved   int // where it waits for the backward pass; -1 if that computes it again
}

// newPlan orders the work from the tips to the root. The children of a merged
// node count as its parent's. It also returns how many slots are needed.
func newPlan(t *tree.Tree, merged []bool) (steps []step, slots int) {
	var free []int
	add := func(node int, sources []source) source {
		if len(free) == 0 {
			free = append(free, slots)
			slots++
		}
		steps = append(steps, step{node: node, sources: sources, slot: free[len(free)-1], saved: -1})
		free = free[:len(free)-1]
		for _, s := range sources {
			if s.isStep() {
				free = append(free, steps[s.step].slot)
			}
		}
		return source{step: len(steps) - 1}
	}
	host := hosts(t, merged)
	below := make([][]source, t.Len()) // the messages of each node's children
	for v := range slices.Backward(t.Parent) {
		from, sources := source{tip: v}, below[v]
		switch {
		case host[v] != v:
			continue
		case len(sources) == 1:
			from = add(v, append(sources, nothing))
		case len(sources) == 3:
			from = add(v, []source{add(-1, sources[:2]), sources[2]})
		case len(sources) > 0:
			from = add(v, sources)
		}
		if v > 0 {
			p := host[t.Parent[v]]
			below[p] = append(below[p], from)
		}
	}
	return steps, slots
}

// segment is the number of steps that a backward pass computes again at a time.
const segment = 64

// saveMessages chooses the messages that wait for the backward pass, and counts
// them. Unless all are wanted, they are those that pass from one segment to
// another: the others are quicker to compute again than to fetch from memory. This
// is checkpointing (Griewank 1992).
func saveMessages(steps []step, all bool) (saved int) {
	for i, s := range steps {
		for _, from := range s.sources {
			if from.isStep() && (all || from.step/segment != i/segment) {
				steps[from.step].saved = saved
				saved++
			}
		}
	}
	steps[len(steps)-1].saved = saved
	return saved + 1
}

// hosts returns, for each node, the nearest node at or above it that is not merged.
func hosts(t *tree.Tree, merged []bool) []int {
	host := make([]int, t.Len())
	for v := 1; v < len(host); v++ {
		host[v] = v
		if merged != nil && merged[v] && !t.IsTip(v) {
			host[v] = host[t.Parent[v]]
		}
	}
	return host
}
