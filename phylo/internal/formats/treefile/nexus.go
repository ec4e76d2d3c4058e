package treefile

// The TREES block of NEXUS (see package nexus) holds Newick trees:
//
//	BEGIN TREES;
//	  TRANSLATE 1 human, 2 chimp, 3 'lowland gorilla';
//	  TREE best = [&R] ((1,2),3);
//	END;
//
// A tip is a key of its block's TRANSLATE table, or a taxon's name, or the
// number of a taxon in the TAXLABELS that the block links to.

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// readNexus hands each tree to yield, until that returns false.
func readNexus(text *textfile.Text, start int, notes *Notes, yield func(*tree.Tree) bool) error {
	names := &taxonNames{isName: map[string]bool{}}
	reader := &newickReader{taxa: names, notes: notes}
	trees := 0
	for c, err := range nexus.Commands(text, start) {
		if err != nil {
			return err
		}
		switch {
		case c.Block.Name != "trees" && (c.Name == "tree" || c.Name == "utree"):
			if arguments := c.Arguments(); c.Block.Name == "" || nexus.HoldsTree(arguments.Rest()) {
				return text.PlaceAt(c.Offset).Errorf("this tree stands outside a TREES block; " +
					"is there an END too early, or is the block's name misspelt?")
			}
		case c.Block.Name != "trees":
		case c.Name == "begin":
			names.table = nil
			names.setTaxa(c)
		case c.Name == "link", c.Name == "taxlabels":
			names.setTaxa(c)
		case c.Name == "translate":
			if err := names.readTable(c.Stream()); err != nil {
				return err
			}
		case c.Name == "tree", c.Name == "utree":
			t, err := reader.readTreeCommand(c)
			if err != nil {
				return err
			}
			trees++
			if notes.onTaxa == "" {
				notes.onTaxa = names.noteOn(t, trees)
			}
			if !yield(t) {
				return nil
			}
		case !strings.HasSuffix(c.Name, "set"):
			if arguments := c.Arguments(); nexus.HoldsTree(arguments.Rest()) {
				return text.PlaceAt(c.Offset).Errorf("the command %s holds a tree; is TREE misspelt, or a semicolon missing?",
					excerpt(c.Name))
			}
		}
	}
	if trees == 0 {
		return errors.New("this NEXUS text has no TREE command in a TREES block")
	}
	return nil
}

var endOfKey = nexus.BlanksAnd(";,=(")

// readTreeCommand passes the tree's name, and reads the tree after the "=".
func (r *newickReader) readTreeCommand(c *nexus.Command) (*tree.Tree, error) {
	l := c.Stream()
	for l.Skip(r.noteWeight); !l.Take('='); l.Skip(r.noteWeight) {
		if l.AtEnd() || l.At(';') {
			return nil, l.ErrorAt(c.Offset, "this TREE command has no = before its tree")
		}
		l.Word(endOfKey)
	}
	return r.read(l)
}

// taxonNames keeps the two lists by which tips may be numbered.
type taxonNames struct {
	taxa   []string          // of TAXLABELS
	table  map[string]string // of TRANSLATE
	isName map[string]bool   // in either, which matters for a name that is a number

	isTaxon    map[string]bool // the names of TAXLABELS, and the taxonKey of each
	counted    bool            // whether NTAX bears them out
	miscounted error           // of TAXLABELS, which makes their numbers unsafe
}

func (n *taxonNames) setTaxa(c *nexus.Command) {
	n.taxa, n.miscounted = c.Taxa, c.CheckTaxa()
	n.isName = make(map[string]bool, len(n.taxa))
	n.isTaxon, n.counted = map[string]bool{}, c.TaxaAreCounted()
	for _, name := range n.taxa {
		n.isName[name] = true
		n.isTaxon[name], n.isTaxon[taxonKey(name)] = true, true
	}
	for _, name := range n.table {
		n.isName[name] = true
	}
}

// knows reports whether a label is a key or a name. A nil list knows none.
func (n *taxonNames) knows(label string) bool {
	return n != nil && (n.isName[label] || n.table[label] != "")
}

// numbers reports whether a label is the number of a taxon.
func (n *taxonNames) numbers(label string) bool {
	return n != nil && len(n.taxa) > 0 && isDigits(label)
}

func (n *taxonNames) translate(label string) (string, error) {
	if name, ok := n.table[label]; ok {
		return name, nil
	}
	number, err := strconv.Atoi(label)
	switch {
	case err != nil, n.isName[label]:
	case number >= 1 && number <= len(n.taxa):
		return n.taxa[number-1], n.miscounted
	case len(n.table) > 0:
		return "", fmt.Errorf("the tip %d is not in the TRANSLATE table", number)
	case len(n.taxa) > 0:
		return "", fmt.Errorf("there is no taxon %d among the %d of TAXLABELS", number, len(n.taxa))
	}
	return label, n.checkTip(label)
}

// endOfName lets a name in TRANSLATE hold spaces, as one in a tree may.
var endOfName = nexus.AnyOf(",;[\n")

// readTable reads TRANSLATE.
func (n *taxonNames) readTable(l *nexus.Lexer) error {
	n.table = map[string]string{}
	for l.More() && !l.Take(';') {
		start := l.Offset()
		key := readName(l, endOfKey)
		name := readName(l, endOfName)
		if key == "" || name == "" || !l.Accept(',') && !l.At(';') {
			return l.ErrorAt(start,
				"each entry of TRANSLATE must be a key and a name, then a comma or the final semicolon")
		}
		if _, repeated := n.table[key]; repeated {
			return l.ErrorAt(start, "the key %s is repeated in TRANSLATE", excerpt(key))
		}
		n.table[key] = name
		n.isName[name] = true
	}
	return l.Err()
}

// readName returns "" if a delimiter comes first, and fails at a quote that is not closed.
func readName(l *nexus.Lexer, end *nexus.Delimiters) string {
	if l.More() && l.AtQuote() {
		return l.Quoted()
	}
	return singleSpaced(l.Until(end))
}
