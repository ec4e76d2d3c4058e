package phylo

import (
	"errors"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
)

// An Alignment is a set of named sequences of one length, in which each column,
// or site, holds characters that descend from one ancestral character.
//
// The data are DNA (A, C, G, T and the IUPAC codes such as R and N), protein, codons
// from [Alignment.Codons], multistate characters (0 to 9), or states of your own, from
// [NewAlignmentOfStates] or [Simulate]. In all, - is a gap and ? is unknown. An
// Alignment never changes: its methods return new ones.
type Alignment struct {
	names    []string
	rows     [][]byte // one byte a site; shared among alignments, so never written to
	alphabet *alphabet.Alphabet

	charsets []seqfile.Charset
	notes    []string // shown under the table: a credit, or how the file was read

	drawnFrom []int32 // in a bootstrap replicate for a user's function, the original column of each site
}

// newAlignment takes over names and rows without copying or checking them. The
// rows must be of one length and hold only characters of the alphabet.
func newAlignment(names []string, rows [][]byte, states *alphabet.Alphabet) *Alignment {
	return &Alignment{names: names, rows: rows, alphabet: states}
}

var errNoAlignment = errors.New("the alignment is nil or empty")

// usable returns an error for a nil or zero alignment.
func (a *Alignment) usable() error {
	if a.Len() == 0 {
		return errNoAlignment
	}
	return nil
}

// Len returns the number of sequences.
func (a *Alignment) Len() int {
	if a == nil {
		return 0
	}
	return len(a.rows)
}

// Sites returns the number of sites, which is the length of every sequence.
func (a *Alignment) Sites() int {
	if a.Len() == 0 {
		return 0
	}
	return len(a.rows[0])
}

// States returns the number of states: 4 for DNA and 2 for 0/1 data.
// [Alignment.Alphabet] lists them.
func (a *Alignment) States() int {
	if a == nil {
		return 0
	}
	return a.alphabet.Len()
}

// Names returns the names of the sequences, in order.
func (a *Alignment) Names() []string {
	if a == nil {
		return nil
	}
	return slices.Clone(a.names)
}

// Sequence returns sequence i, counted from 0, with gaps as -, and DNA in upper
// case with U as T. A codon is three bases, and a polymorphic site is written as {01}.
// It returns "" if there is no such sequence.
func (a *Alignment) Sequence(i int) string {
	if i < 0 || i >= a.Len() {
		return ""
	}
	return a.alphabet.Spell(a.rows[i]...)
}

// Index returns the position, counted from 0, of the sequence with the given
// name. A space and an underscore count as the same, and the first word of a
// name is enough if no other name begins with it.
func (a *Alignment) Index(name string) (int, error) {
	if err := a.usable(); err != nil {
		return 0, err
	}
	if i := slices.Index(a.names, name); i >= 0 {
		return i, nil
	}
	return newNameIndex(a.names).lookup(name, "sequence")
}

// row returns sequence i without copying it. It must not be written to.
func (a *Alignment) row(i int) []byte { return a.rows[i] }
