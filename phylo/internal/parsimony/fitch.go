// Package parsimony finds the least change that explains some sequences on a tree,
// and searches for the tree that needs the least.
package parsimony

import (
	"math/bits"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// Fitch's (1971) algorithm gives each node the states that its two children share or,
// at the cost of one change, all that either has. Here it runs on 64 sites at a time.

// A quad has, for each of four states, a bit for each of 64 sites.
type quad = [4]uint64

// sets holds the states that a node may have. Each run of 64 sites has as many quads
// as the states need, which for DNA is one.
type sets []quad

// Data is the sites on which trees can differ.
type Data struct {
	tips  []sets
	quads int // in each run
}

// NewData packs site patterns: codes[tip][pattern], with the number of sites of each.
func NewData(a *alphabet.Alphabet, codes [][]alphabet.Code, weights []float64) *Data {
	var columns []int
	for pattern, weight := range weights {
		if informative(a, codes, pattern) {
			columns = append(columns, slices.Repeat([]int{pattern}, int(weight))...)
		}
	}
	d := &Data{tips: make([]sets, len(codes)), quads: (a.Len() + 3) / 4}
	runs := (len(columns) + 63) / 64
	for i, row := range codes {
		d.tips[i] = make(sets, runs*d.quads)
		for site := range 64 * runs {
			allowed := alphabet.Only(0) // padding, which never changes
			if site < len(columns) {
				allowed = a.Set(row[columns[site]])
			}
			run := d.tips[i][site/64*d.quads:]
			for state := range allowed.States() {
				run[state/4][state%4] |= 1 << (site % 64)
			}
		}
	}
	return d
}

// informative is false when all tips but one can share a state, for then the
// pattern costs the same on every tree.
func informative(a *alphabet.Alphabet, codes [][]alphabet.Code, pattern int) bool {
	var lackedOnce, lackedTwice alphabet.Set
	for _, row := range codes {
		lacked := a.All() &^ a.Set(row[pattern])
		lackedTwice |= lackedOnce & lacked
		lackedOnce |= lacked
	}
	return lackedTwice == a.All()
}

// overlap returns the sites of a run at which two nodes share a state.
func overlap(a, b sets) (sites uint64) {
	for q := range a {
		x, y := &a[q], &b[q]
		sites |= x[0]&y[0] | x[1]&y[1] | x[2]&y[2] | x[3]&y[3]
	}
	return sites
}

// mergeCost counts the sites at which two nodes share no state.
func (d *Data) mergeCost(a, b sets) (cost int) {
	for at := 0; at < len(a); at += d.quads {
		cost += bits.OnesCount64(^overlap(a[at:][:d.quads], b[at:]))
	}
	return cost
}

// merge sets out to what a and b share, or where that is nothing to their union.
func (d *Data) merge(out, a, b sets) {
	if d.quads == 1 {
		mergeFourStates(out, a, b)
		return
	}
	for at := 0; at < len(out); at += d.quads {
		disjoint := ^overlap(a[at:][:d.quads], b[at:])
		for q := at; q < at+d.quads; q++ {
			for i, x := range a[q] {
				y := b[q][i]
				out[q][i] = x&y | disjoint&(x|y)
			}
		}
	}
}

// graftCost counts the changes added by grafting c between a and b. It gives up at limit.
func (d *Data) graftCost(a, b, c sets, limit int) (cost int) {
	if d.quads == 1 {
		return graftCostFourStates(a, b, c, limit)
	}
	var room [alphabet.SetSize / 4]quad
	merged := room[:d.quads]
	for at := 0; at < len(c) && cost < limit; at += d.quads {
		d.merge(merged, a[at:], b[at:])
		cost += d.mergeCost(merged, c[at:])
	}
	return cost
}

// The next two are merge and graftCost with their loops over the states unrolled.

func mergeFourStates(out, a, b sets) {
	a, b = a[:len(out)], b[:len(out)]
	for w := range out {
		x, y := &a[w], &b[w]
		s0, s1, s2, s3 := x[0]&y[0], x[1]&y[1], x[2]&y[2], x[3]&y[3]
		disjoint := ^(s0 | s1 | s2 | s3)
		out[w] = quad{
			s0 | disjoint&(x[0]|y[0]),
			s1 | disjoint&(x[1]|y[1]),
			s2 | disjoint&(x[2]|y[2]),
			s3 | disjoint&(x[3]|y[3]),
		}
	}
}

func graftCostFourStates(a, b, c sets, limit int) (cost int) {
	a, b = a[:len(c)], b[:len(c)]
	for w := 0; w < len(c) && cost < limit; w++ {
		x, y, z := &a[w], &b[w], &c[w]
		s0, s1, s2, s3 := x[0]&y[0], x[1]&y[1], x[2]&y[2], x[3]&y[3]
		withBoth := s0&z[0] | s1&z[1] | s2&z[2] | s3&z[3]
		withEither := (x[0]|y[0])&z[0] | (x[1]|y[1])&z[1] | (x[2]|y[2])&z[2] | (x[3]|y[3])&z[3]
		cost += bits.OnesCount64(^(withBoth | withEither&^(s0|s1|s2|s3)))
	}
	return cost
}
