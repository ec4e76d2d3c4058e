package tree

import (
	"cmp"
	"slices"
)

// A Tally counts the splits of trees on the same tips. The zero Tally is empty.
type Tally struct {
	Rooted bool // count clades in place of splits

	unit     string // of the lengths, if all the trees agree
	trees    int
	weight   float64 // of all the trees
	weighted bool    // whether some tree's weight is not 1
	splits   map[Key]splitCount
}

// A splitCount is what the trees say of one split.
type splitCount struct {
	trees  int
	weight float64 // of those trees
	length float64 // summed over them, each times its weight

	// Where it was first seen.
	source *Matched
	node   int
}

// Add counts the splits of a tree, in which every inner node but the root of a rooted
// one joins at least three branches. The weights of all the trees must not add up to 0.
func (t *Tally) Add(m Matched, weight float64) {
	if t.splits == nil {
		t.splits, t.unit = map[Key]splitCount{}, m.About.Unit
	}
	if m.About.Unit != t.unit {
		t.unit = ""
	}
	t.trees++
	t.weight += weight
	t.weighted = t.weighted || weight != 1
	splits := m.groups(t.Rooted)
	for v := 1; v < len(splits); v++ {
		count, seen := t.splits[splits[v]]
		if !seen {
			count.source, count.node = &m, v
		}
		count.trees++
		count.weight += weight
		count.length += weight * m.Length[v]
		t.splits[splits[v]] = count
	}
}

// Label returns a tree with, on each inner branch, the percentage of the counted
// trees that have its split.
func (t *Tally) Label(m Matched) *Tree {
	splits := m.groups(t.Rooted)
	support := make([]string, m.Len())
	for v, size := range m.CountTips(nil) {
		if size > 1 && (size < len(m.Tips)-1 || t.Rooted && size < len(m.Tips)) {
			support[v] = Percentage(t.splits[splits[v]].weight, t.weight)
		}
	}
	labelled := m.WithSupport(support, t.kind())
	labelled.About.Note = t.note()
	return labelled
}

func (t *Tally) note() string {
	if !t.weighted {
		return ""
	}
	return "The trees were counted by the weights in their file, and one without a weight as 1."
}

func (t *Tally) kind() SupportKind {
	if t.Rooted {
		return CladePercent
	}
	return SplitPercent
}

// A chosenSplit is one that goes into a consensus.
type chosenSplit struct {
	splitCount
	size, first int // of its side without row 0: how many rows, and the lowest
}

// Consensus returns the tree of the splits that all the trees have, or more than
// the given share of them (Margush and McMorris 1981). With a share of at least a
// half any two such splits meet in some tree, so they are compatible. names has the
// label of each row. A branch gets its mean length in the trees that have it.
func (t *Tally) Consensus(share float64, names []string) *Tree {
	if t.weighted {
		share += roundoff // or two splits that tie could both pass
	}
	var chosen []chosenSplit
	for _, count := range t.splits {
		if count.trees == t.trees || count.weight/t.weight > share {
			side := count.source.side(count.node, t.Rooted)
			chosen = append(chosen, chosenSplit{count, len(side), slices.Min(side)})
		}
	}
	// Taken from the largest side to the smallest, each split nests in an earlier one.
	slices.SortFunc(chosen, func(a, b chosenSplit) int {
		return cmp.Or(cmp.Compare(b.size, a.size), cmp.Compare(a.first, b.first))
	})
	d := Draft{Support: []string{}, About: About{Unit: t.unit, Support: t.kind(), Note: t.note()}}
	root := d.Add(None, 0)
	if !t.Rooted { // the largest side, all rows but 0, is the branch to row 0
		firstTip := d.Add(root, chosen[0].length/t.weight)
		d.Label[firstTip], chosen = names[0], chosen[1:]
	}
	holder := slices.Repeat([]int{root}, len(names)) // the smallest node so far that holds each row
	for _, split := range chosen {
		v := d.Add(holder[split.first], split.length/split.weight)
		if split.size == 1 {
			d.Label[v] = names[split.first]
			continue
		}
		d.Support[v] = Percentage(split.weight, t.weight)
		for _, row := range split.source.side(split.node, t.Rooted) {
			holder[row] = v
		}
	}
	consensus := d.Build().Ladderize()
	if t.Rooted && !consensus.IsRooted() {
		return consensus.withStem()
	}
	return consensus
}

// withStem puts a branch of no length above a root that has more than two children,
// which would otherwise be taken for the base of an unrooted tree.
func (t *Tree) withStem() *Tree {
	d := t.Draft()
	stem := d.Add(None, 0)
	d.Parent[0], d.Length[0] = stem, 0*t.Length[1] // missing if the others are
	return d.Build()
}
