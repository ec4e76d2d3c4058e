package treefit

import (
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// Longest is the greatest length of a branch, or age of a root, that a fit tries.
const Longest = 100.0

// A squareRoot is the coordinate √(length + resolution), along which the
// log-likelihood has about the same curvature for short and long branches: the
// square root stabilises the variance of a Poisson count.
type squareRoot struct{ resolution float64 }

func (s squareRoot) coordinate(length float64) float64 {
	return math.Sqrt(min(max(length, 0), Longest) + s.resolution)
}

func (s squareRoot) length(y float64) float64 {
	switch {
	case y <= s.coordinate(0):
		return 0
	case y >= s.coordinate(Longest):
		return Longest
	}
	return y*y - s.resolution
}

// derivatives takes the slope and information of the length at y.
func (squareRoot) derivatives(y, slope, information float64) (gradient, curvature float64) {
	return 2 * y * slope, 4*y*y*information + 2*max(-slope, 0)
}

func (squareRoot) reach(_ int, y float64) (low, high float64) { return y / 2.5, 2*y + 0.1 }

// Branches is the layout without a clock, in which each length is free or held.
type Branches struct {
	squareRoot
	start []float64
	free  []int // the node of each coordinate
}

// NewBranches returns the layout that starts from the given lengths, and leaves
// alone those that are held. Both are indexed by node.
func NewBranches(lengths []float64, held []bool, resolution float64) *Branches {
	b := &Branches{squareRoot: squareRoot{resolution}, start: lengths}
	for v := 1; v < len(lengths); v++ {
		if !held[v] {
			b.free = append(b.free, v)
		}
	}
	return b
}

// Box returns the start and the limits.
func (b *Branches) Box() (box optim.Box) {
	for _, v := range b.free {
		box.Add(b.coordinate(b.start[v]), b.coordinate(0), b.coordinate(Longest))
	}
	return box
}

// Lengths returns the length of the branch above each node.
func (b *Branches) Lengths(y []float64) []float64 {
	lengths := slices.Clone(b.start)
	for i, v := range b.free {
		lengths[v] = b.length(y[i])
	}
	return lengths
}

func (b *Branches) chainRule(y, slopes, information, gradient, curvature []float64) {
	for i, v := range b.free {
		gradient[i], curvature[i] = b.derivatives(y[i], slopes[v], information[v])
	}
}
