package phylo

import "fmt"

// unplaced names the sequences that have no known state at any site where another has
// one. They fit equally well anywhere on a tree, and on a branch of any length.
func (a *Alignment) unplaced(p *sitePatterns) (names []string) {
	unknown := a.alphabet.Unknown()
	isCompared := func(i int) bool {
		for pattern, code := range p.codes[i] {
			if code == unknown {
				continue
			}
			for j, other := range p.codes {
				if j != i && other[pattern] != unknown {
					return true
				}
			}
		}
		return false
	}
	for i, name := range a.names {
		if !isCompared(i) {
			names = append(names, name)
		}
	}
	return names
}

// requirePlaces refuses an alignment in which a search would have to make up a sequence's place.
func (a *Alignment) requirePlaces(p *sitePatterns) error {
	if names := a.unplaced(p); names != nil {
		return fmt.Errorf("%w: %s has no known site in common with another sequence, and so no place on a tree; "+
			"leave it out with Alignment.Drop", ErrNoSites, listTipNames(names))
	}
	return nil
}
