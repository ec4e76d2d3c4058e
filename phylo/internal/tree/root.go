package tree

import (
	"cmp"
	"math"
	"slices"
)

// Unrooted returns the tree with the two branches at its root made one, so that
// every inner node joins at least three. A tree of two tips keeps its root.
func (t *Tree) Unrooted() *Tree {
	t = t.WithoutUnaryNodes()
	if !t.IsRooted() || len(t.Tips) < 3 {
		return t
	}
	// One child of the root, which is not a tip, takes its place.
	gone, other := 1, t.End[1]
	if t.IsTip(gone) {
		gone, other = other, gone
	}
	d := t.Draft()
	for _, child := range t.Children(gone) {
		d.Parent[child] = 0
	}
	d.Length[other] += d.Length[gone]
	d.Label[0] = d.Label[gone]
	if t.hasBranchLabel(gone) {
		d.Label[0], d.Label[other] = "", cmp.Or(t.Label[other], t.Label[gone])
	}
	d.inheritMark(other, gone)
	if !t.IsTip(other) {
		d.inheritSupport(other, gone)
	}
	if t.About.Support == CladePercent { // its support was for one side of the branch only
		d.Support[other] = ""
	}
	unrooted, _ := d.BuildInOrder(slices.Delete(t.Preorder(), gone, gone+1))
	return unrooted
}

// RootAbove puts a new root on the branch of v, at the given height over v. The
// branches from there to the old root turn round, and take their supports and marks along.
func (t *Tree) RootAbove(v int, height float64) *Tree {
	d := t.Draft()
	root := d.Add(None, math.NaN())
	for below := v; below > 0; below = t.Parent[below] {
		above := t.Parent[below]
		d.Parent[above] = below
		d.Length[above] = t.Length[below]
		t.turnSupport(d, below)
		if d.Mark != nil {
			d.Mark[above] = t.Mark[below]
		}
	}
	parent := t.Parent[v]
	d.Parent[v], d.Length[v] = root, height
	d.Parent[parent], d.Length[parent] = root, t.Length[v]-height

	// A node that used to be a parent goes last among its new siblings.
	order := slices.DeleteFunc(sequence(len(d.Parent)), func(w int) bool { return w < v && t.Contains(w, v) })
	for w := parent; w != None; w = t.Parent[w] {
		order = append(order, w)
	}
	rooted, _ := d.BuildInOrder(order)
	return rooted.WithoutUnaryNodes()
}

// turnSupport moves the support of the branch above v to its other end, since the
// branch is being turned round. A clade's is dropped: the tips below will be others.
func (t *Tree) turnSupport(d Draft, v int) {
	above := t.Parent[v]
	if t.About.Support == CladePercent {
		d.Support[above] = ""
	} else if d.Support != nil {
		d.Support[above] = t.Support[v]
	}
	if t.hasBranchLabel(above) {
		d.Label[above] = ""
	}
	if t.hasBranchLabel(v) && d.Label[above] == "" {
		d.Label[above] = t.Label[v]
	}
}

// RootOn returns the tree rooted halfway along the branch that separates an
// outgroup from the other tips, or nil if no branch does. The outgroup has some of
// the tips but not all. Where it meets the others at a polytomy, they are parted
// by a new branch of no length.
func (t *Tree) RootOn(inOutgroup func(label string) bool) *Tree {
	t = t.Unrooted()
	outgroup := t.CountTips(func(tip int) bool { return inOutgroup(t.Label[tip]) })
	if len(t.Tips) == 2 {
		tip := 1 + slices.Index(outgroup[1:], 1)
		return t.RootAbove(tip, (t.Length[1]+t.Length[2])/2)
	}
	size := t.CountTips(nil)
	for v := 1; v < t.Len(); v++ {
		isOutgroup := outgroup[v] == size[v] && outgroup[v] == outgroup[0]
		isIngroup := outgroup[v] == 0 && size[v] == size[0]-outgroup[0]
		if isOutgroup || isIngroup {
			return t.RootAbove(v, t.Length[v]/2)
		}
	}
	return t.rootInPolytomy(outgroup, size)
}

// rootInPolytomy looks for a node from which each branch leads only to the
// outgroup or only to the ingroup. Both slices count the tips under each node.
func (t *Tree) rootInPolytomy(outgroup, size []int) *Tree {
	mixed := func(v int) bool { return outgroup[v] > 0 && outgroup[v] < size[v] }
	for v := range t.Parent {
		children := t.Children(v)
		outgroupAbove := outgroup[0] - outgroup[v]
		mixedAbove := outgroupAbove > 0 && outgroupAbove < size[0]-size[v]
		if t.IsTip(v) || mixedAbove || slices.ContainsFunc(children, mixed) {
			continue
		}
		d := t.Draft()
		length := 0 * t.Length[v+1] // missing if the others are
		group := d.Add(v, length)
		for _, child := range children {
			if (outgroup[child] > 0) != (outgroupAbove > 0) {
				d.Parent[child] = group
			}
		}
		resolved, number := d.BuildInOrder(sequence(len(d.Parent)))
		return resolved.RootAbove(number[group], length)
	}
	return nil
}

// MidpointRoot returns the tree rooted halfway along the longest path between
// two tips (Farris 1972). Every branch must have a length.
func (t *Tree) MidpointRoot() *Tree {
	t = t.Unrooted()
	if len(t.Tips) < 2 {
		return t
	}
	v, longest := t.longestPath()
	height := longest / 2
	for height > t.Length[v] && t.Parent[v] > 0 {
		height -= t.Length[v]
		v = t.Parent[v]
	}
	return t.RootAbove(v, height)
}

// longestPath returns the length of the longest path between two tips, and the
// one of them that is farther from their common ancestor.
func (t *Tree) longestPath() (tip int, length float64) {
	farthest := make([]int, t.Len())  // the farthest tip so far under each node, or 0
	depth := make([]float64, t.Len()) // and how far it is
	length = math.Inf(-1)
	for v := t.Len() - 1; v > 0; v-- {
		if t.IsTip(v) {
			farthest[v] = v
		}
		parent := t.Parent[v]
		isFirst := farthest[parent] == 0
		throughV := depth[v] + t.Length[v]
		path := depth[parent] + throughV
		if isFirst || throughV > depth[parent] {
			depth[parent], farthest[parent] = throughV, farthest[v]
		}
		if !isFirst && path > length {
			tip, length = farthest[parent], path
		}
	}
	return tip, length
}
