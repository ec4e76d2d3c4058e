package phylo

import (
	"errors"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
)

// An Alignment is a set of named sequences of one length, in which each column,
// or site, holds characters that descend from one ancestral character.
//
// The data are DNA (A, C, G, T and the IUPAC codes such as R and N) or binary
// (0 and 1). In both, - is a gap and ? is unknown. An Alignment never changes:
// its methods return new ones.
type Alignment struct {
	names  []string
	rows   [][]byte // one byte a site; shared among alignments, so never written to
	states int      // dnaStates or binaryStates

	charsets []seqfile.Charset
	notes    []string // shown under the table: a credit, or how the file was read
}

const (
	binaryStates = 2
	dnaStates    = 4
)

// newAlignment takes over names and rows without copying or checking them. The
// rows must be of one length and hold only bytes that have a mask.
func newAlignment(names []string, rows [][]byte, states int) *Alignment {
	return &Alignment{names: names, rows: rows, states: states}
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

// States returns 4 for DNA and 2 for 0/1 data.
func (a *Alignment) States() int {
	if a == nil {
		return 0
	}
	return a.states
}

// Names returns the names of the sequences, in order.
func (a *Alignment) Names() []string {
	if a == nil {
		return nil
	}
	return slices.Clone(a.names)
}

// Sequence returns sequence i, counted from 0, in upper case, with U as T and
// gaps as -. It returns "" if there is no such sequence.
func (a *Alignment) Sequence(i int) string {
	if i < 0 || i >= a.Len() {
		return ""
	}
	return string(a.rows[i])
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

// masks returns the table from a byte of a row to the states that it allows.
func (a *Alignment) masks() *[256]uint8 {
	if a.states == binaryStates {
		return &binaryMasks
	}
	return &dnaMasks
}

// dnaMasks has bits 1, 2, 4 and 8 for A, C, G and T. A gap allows every base.
var dnaMasks = [256]uint8{
	'A': 1, 'C': 2, 'G': 4, 'T': 8,
	'M': 3, 'R': 5, 'W': 9, 'S': 6, 'Y': 10, 'K': 12,
	'V': 7, 'H': 11, 'D': 13, 'B': 14,
	'N': 15, '?': 15, '-': 15,
}

// binaryMasks has bits 1 and 2 for the states 0 and 1.
var binaryMasks = [256]uint8{'0': 1, '1': 2, '?': 3, '-': 3}
