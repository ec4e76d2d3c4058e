package treefit

import (
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/optim"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// A Pin says what is held fixed about an inner node under a clock.
type Pin int

// Nothing, the node's age, or the length of the branch above it.
const (
	Loose Pin = iota
	PinnedAge
	PinnedLength
)

// Clock is the layout in which every tip has age 0. An inner node's coordinate
// says where its age lies between the least that it can be (0) and its parent's
// (1), so that the limits of the coordinates alone keep the ages in order. That is
// the ratio transform (Ji and others 2023).
type Clock struct {
	squareRoot
	tree  *tree.Tree
	pins  []Pin
	start []float64 // ages
	floor []float64 // the least age that the pins below a node allow
	place []int     // each node's coordinate, or -1
}

// NewClock returns the layout that starts as near to the given ages as their
// order allows. It reports false if the pins contradict each other.
func NewClock(t *tree.Tree, ages []float64, pins []Pin, resolution float64) (*Clock, bool) {
	n := len(ages)
	c := &Clock{
		squareRoot: squareRoot{resolution}, tree: t, pins: pins, start: ages,
		floor: make([]float64, n), place: slices.Repeat([]int{-1}, n),
	}
	for v, parent := range slices.Backward(t.Parent) {
		if pins[v] == PinnedAge {
			if c.floor[v] > ages[v] {
				return nil, false
			}
			c.floor[v] = ages[v]
		}
		if v > 0 {
			c.floor[parent] = max(c.floor[parent], c.floor[v]+c.pinnedLength(v))
		}
	}
	next := 0
	for v, pin := range pins {
		if !t.IsTip(v) && pin == Loose {
			c.place[v] = next
			next++
		}
	}
	return c, true
}

func (c *Clock) pinnedLength(v int) float64 {
	if c.pins[v] != PinnedLength {
		return 0
	}
	return c.start[c.tree.Parent[v]] - c.start[v]
}

// Box returns the start and the limits.
func (c *Clock) Box() (box optim.Box) {
	const margin = 0.01
	for v, place := range c.place {
		above := c.start[v] - c.floor[v]
		switch {
		case place < 0:
		case v == 0:
			box.Add(c.coordinate(max(above, margin*c.floor[v])), c.coordinate(0), c.coordinate(Longest))
		default:
			share := above / (c.start[c.tree.Parent[v]] - c.floor[v])
			if !(share >= 0) {
				share = margin
			} else if share > 1 {
				share = 1 - margin
			}
			box.Add(share, 0, 1)
		}
	}
	return box
}

// Ages returns the age of each node.
func (c *Clock) Ages(y []float64) []float64 {
	ages := slices.Clone(c.floor)
	for v, parent := range c.tree.Parent {
		switch place := c.place[v]; {
		case c.pins[v] == PinnedLength:
			ages[v] = max(ages[parent]-c.pinnedLength(v), c.floor[v])
		case place < 0:
		case v == 0:
			ages[v] += c.length(y[place])
		case y[place] == 1:
			ages[v] = ages[parent]
		default:
			ages[v] += y[place] * (ages[parent] - c.floor[v])
		}
	}
	return ages
}

// Lengths returns the length of the branch above each node.
func (c *Clock) Lengths(y []float64) []float64 {
	ages, lengths := c.Ages(y), make([]float64, len(c.floor))
	for v := 1; v < len(ages); v++ {
		lengths[v] = max(ages[c.tree.Parent[v]]-ages[v], 0)
	}
	return lengths
}

func (c *Clock) chainRule(y, slopes, information, gradient, curvature []float64) {
	// What the branches below a node make of a change in its age.
	slopeBelow, infoBelow := make([]float64, len(slopes)), make([]float64, len(slopes))
	ages := c.Ages(y)
	for v := len(ages) - 1; v > 0; v-- {
		parent, follows := c.tree.Parent[v], 0.0 // how far v moves with its parent
		if place := c.place[v]; place >= 0 {
			room := ages[parent] - c.floor[v]
			follows = y[place]
			gradient[place] = room * (slopeBelow[v] - slopes[v])
			curvature[place] = room * room * (infoBelow[v] + information[v])
		} else if c.pins[v] == PinnedLength {
			follows = 1
		}
		slopeBelow[parent] += (1-follows)*slopes[v] + follows*slopeBelow[v]
		infoBelow[parent] += (1-follows)*(1-follows)*information[v] + follows*follows*infoBelow[v]
	}
	if c.place[0] == 0 {
		gradient[0], curvature[0] = c.derivatives(y[0], slopeBelow[0], infoBelow[0])
	}
}

func (c *Clock) reach(i int, y float64) (low, high float64) {
	const shrink = 6       // the most by which one step divides the way to a limit
	const overshoot = 1e-3 // lets it reach the limit from nearby
	if i == c.place[0] {
		return c.squareRoot.reach(i, y)
	}
	return y/shrink - overshoot, 1 - (1-y)/shrink + overshoot
}
