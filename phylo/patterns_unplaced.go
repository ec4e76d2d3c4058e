package phylo

import (
	"fmt"
	"slices"
)

// unplaced names the sequences that no chain of shared known sites links to the largest
// group. They fit equally well anywhere on a tree, and at the end of a branch of any length.
func (a *Alignment) unplaced(p *sitePatterns) (names []string) {
	group := a.linkedGroups(p)
	sizes := make([]int, len(group))
	for _, g := range group {
		sizes[g]++
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	for i, name := range a.names {
		if group[i] != largest || sizes[largest] == 1 {
			names = append(names, name)
		}
	}
	return names
}

// linkedGroups gives each sequence the number of the first in its group. Two are in one group if both are known at some site.
func (a *Alignment) linkedGroups(p *sitePatterns) []int {
	group := make([]int, len(p.codes))
	for i := range group {
		group[i] = i
	}
	leader := func(i int) int {
		for group[i] != i {
			group[i] = group[group[i]]
			i = group[i]
		}
		return i
	}
	unknown, groups := a.alphabet.Unknown(), len(group)
	for pattern := 0; pattern < len(p.weights) && groups > 1; pattern++ {
		first := -1
		for i, codes := range p.codes {
			switch {
			case codes[pattern] == unknown:
			case first < 0:
				first = i
			case leader(first) != leader(i):
				x, y := leader(first), leader(i)
				group[max(x, y)] = min(x, y)
				groups--
			}
		}
	}
	for i := range group {
		group[i] = leader(i)
	}
	return group
}

// requirePlaces refuses an alignment in which a search would have to make up a sequence's place.
func (a *Alignment) requirePlaces(p *sitePatterns) error {
	if names := a.unplaced(p); names != nil {
		return fmt.Errorf("%w: %s, and so no place on their tree; choose sequences with Alignment.Drop or Select",
			ErrNoSites, haveNothingInCommon(names))
	}
	return nil
}

func haveNothingInCommon(names []string) string {
	verb := " have"
	if len(names) == 1 {
		verb = " has"
	}
	return listTipNames(names) + verb + " no known site in common with the other sequences"
}

// unplacedNote is the caution for a tree on which some sequences have no place, or "".
func (a *Alignment) unplacedNote(p *sitePatterns) string {
	if names := a.unplaced(p); names != nil {
		return haveNothingInCommon(names) + ", so the data say nothing of where that branch joins, or of its length."
	}
	return ""
}

// requireComparedSites refuses a part that says nothing of its rate, which would yet rescale the tree.
func (d *treeData) requireComparedSites(part treePart) error {
	unknown := d.alignment.alphabet.Unknown()
	for _, site := range part.Sites {
		known := 0
		for _, codes := range d.patterns.codes {
			if codes[d.patterns.ofSite[site-1]] != unknown {
				known++
			}
		}
		if known > 1 {
			return nil
		}
	}
	return fmt.Errorf("%w: no site of the part %q is known in two sequences, so it has no rate; "+
		"leave it out with Alignment.DropSites", ErrNoSites, part.Name)
}
