package treefile

// A TAXA block declares the taxa that trees may have. A tree with only some of them is
// usual, among gene trees for one, and so is a name that was changed in TRANSLATE alone.
// Those get a note. Any other tip is an error, if NTAX bears the list out.

import (
	"fmt"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// taxonKey is the same for the spellings that NEXUS takes for one name.
func taxonKey(name string) string {
	return strings.ToLower(strings.ReplaceAll(strings.Map(textfile.Plain, name), "_", " "))
}

// isUndeclared reports whether there are TAXLABELS, and a name is not among them.
func (n *taxonNames) isUndeclared(name string) bool {
	return len(n.taxa) > 0 && !n.isTaxon[name] && !n.isTaxon[taxonKey(name)]
}

// checkTip refuses a name that neither TAXLABELS nor TRANSLATE has.
func (n *taxonNames) checkTip(name string) error {
	if n.counted && !n.isName[name] && n.isUndeclared(name) {
		return fmt.Errorf("the tip %s is not among the %d taxa of NTAX and TAXLABELS", excerpt(name), len(n.taxa))
	}
	return nil
}

// noteOn says how a tree differs from the declared taxa, or returns "". It counts from 1.
func (n *taxonNames) noteOn(t *tree.Tree, number int) string {
	if n.miscounted != nil {
		return fmt.Sprintf("%v.", n.miscounted)
	}
	for _, tip := range t.Tips {
		if n.isUndeclared(t.Label[tip]) {
			return fmt.Sprintf("Tree %d has the tip %s, which is not in TAXLABELS.", number, excerpt(t.Label[tip]))
		}
	}
	if len(t.Tips) >= len(n.taxa) {
		return ""
	}
	note := fmt.Sprintf("Tree %d has only %d of the %d taxa in TAXLABELS", number, len(t.Tips), len(n.taxa))
	isTip := map[string]bool{}
	for _, tip := range t.Tips {
		isTip[taxonKey(t.Label[tip])] = true
	}
	for _, name := range n.taxa {
		if !isTip[taxonKey(name)] {
			return fmt.Sprintf("%s; the first that it lacks is %s.", note, excerpt(name))
		}
	}
	return note + "."
}
