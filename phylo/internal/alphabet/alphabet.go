// Package alphabet says what the states of a model are, and what the characters
// of a sequence tell about them. Three things are kept apart:
//
//   - A state is what a model's matrices are indexed by. It has a label, such as
//     "A" or "ATG".
//   - A character is the byte that a sequence holds for a site. It allows a set of
//     states: one for A, two for R, and all for N, ? and a gap.
//   - A code numbers those sets, so that the algorithms can keep a small table
//     with a row for each. Characters that allow the same states share a code.
package alphabet

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// The characters that allow every state, in any alphabet that does not use them for a state.
const (
	Gap     = '-'
	Missing = '?'
)

// MostStates is the number of printable ASCII characters. An alphabet of more
// than [SetSize] states can label a matrix, but has no sequences.
const MostStates = 94

// maskStates is the most states for which a code is the set itself. The vector
// kernels and the bit planes rely on that.
const maskStates = 4

// A Code numbers a set of states.
type Code = uint8

// An Alphabet never changes. A nil Alphabet has no states.
type Alphabet struct {
	name    string
	letters string   // the character of each state
	labels  []string // of each state

	codes      [256]Code // by character
	allowed    [256]Set  // by character; empty for a byte that is not one
	sets       [256]Set  // by code
	characters []byte    // by code, the character that shows it

	// For codons alone:
	genetic   *GeneticCode
	spellings map[byte]string // the bases of each character
	spelled   map[string]byte // the reverse
}

// DNA has the states A, C, G and T, and the IUPAC characters for their sets.
var DNA = build("DNA", "ACGT", nil, map[byte]string{
	'M': "AC", 'R': "AG", 'W': "AT", 'S': "CG", 'Y': "CT", 'K': "GT",
	'V': "ACG", 'H': "ACT", 'D': "AGT", 'B': "CGT", 'N': "ACGT",
})

// Protein has the twenty amino acids, in the order of their three-letter names, as
// the published matrices have them. X is any of them, and so is the stop, *.
var Protein = build("protein", aminoAcids, nil, map[byte]string{
	'B': "ND", 'Z': "QE", 'J': "IL", 'X': aminoAcids, Stop: aminoAcids,
})

const aminoAcids = "ARNDCQEGHILKMFPSTWYV"

// Binary has the states 0 and 1.
var Binary = build("0/1 data", "01", nil, nil)

// RY has the states purine and pyrimidine.
var RY = build("R/Y data", "RY", nil, nil)

// New returns the alphabet with one state for each letter. Bases, in any order
// and case and with U for T, give [DNA]; likewise for [Binary] and [RY]. place
// has, for each of the letters as given, the number of its state.
func New(letters string) (a *Alphabet, place []int, err error) {
	if len(letters) < 2 || len(letters) > MostStates {
		return nil, nil, fmt.Errorf("need one letter for each of 2 to %d states, such as \"ACGT\", not %.100q",
			MostStates, letters)
	}
	for i, c := range []byte(letters) {
		if c <= ' ' || c > '~' {
			return nil, nil, fmt.Errorf("the states %q must be different letters or digits, with nothing between them",
				letters)
		}
		if strings.IndexByte(letters, c) != i {
			return nil, nil, fmt.Errorf("the states must be different letters or digits, but %q names %c twice",
				letters, c)
		}
	}
	usual := strings.ReplaceAll(strings.ToUpper(letters), "U", "T")
	sorted := string(slices.Sorted(slices.Values([]byte(usual))))
	for _, known := range []*Alphabet{DNA, Binary, RY} {
		if known.letters == sorted {
			return known, known.places(usual), nil
		}
	}
	if strings.HasPrefix(allDigits, letters) {
		a = Digits(len(letters))
		return a, a.places(letters), nil
	}
	a = build("data with the states "+letters, letters, nil, nil)
	return a, a.places(letters), nil
}

// places returns the state of each of the letters, or -1 for one that has none.
func (a *Alphabet) places(letters string) []int {
	place := make([]int, len(letters))
	for i := range place {
		place[i] = strings.IndexByte(a.letters, letters[i])
	}
	return place
}

// build makes an alphabet. The labels may be nil, for the letters themselves.
// ambiguous gives further characters, each with the letters that it allows.
func build(name, letters string, labels []string, ambiguous map[byte]string) *Alphabet {
	if labels == nil {
		labels = strings.Split(letters, "")
	}
	a := &Alphabet{name: name, letters: letters, labels: labels}
	if !a.HasSequences() {
		return a
	}
	if a.Len() <= maskStates {
		a.characters = slices.Repeat([]byte{Missing}, 1<<a.Len())
		for code := range a.characters {
			a.sets[code] = Set(code)
		}
	}
	for state, letter := range []byte(letters) {
		a.define(letter, Only(state))
	}
	for _, c := range slices.Sorted(maps.Keys(ambiguous)) {
		var set Set
		for _, state := range a.places(ambiguous[c]) {
			set |= Only(state)
		}
		a.define(c, set)
	}
	if a.allowed[Gap] == 0 {
		a.define(Gap, a.All())
	}
	a.define(Missing, a.All()) // last, so that it shows the code of all states
	return a
}

func (a *Alphabet) define(character byte, set Set) {
	code := slices.Index(a.sets[:len(a.characters)], set)
	if code < 0 {
		code = len(a.characters)
		a.characters = append(a.characters, character)
	}
	a.codes[character] = Code(code)
	a.allowed[character] = set
	a.sets[code] = set
	a.characters[code] = character
}

// Name says what data over the alphabet are: "DNA", or "data with the states xyz".
func (a *Alphabet) Name() string { return a.name }

// Len returns the number of states.
func (a *Alphabet) Len() int {
	if a == nil {
		return 0
	}
	return len(a.letters)
}

// Labels returns a new slice with the label of each state.
func (a *Alphabet) Labels() []string {
	if a == nil {
		return nil
	}
	return slices.Clone(a.labels)
}

// Label returns the label of one state.
func (a *Alphabet) Label(state int) string { return a.labels[state] }

// Letters returns the character of each state: "ACGT" for DNA.
func (a *Alphabet) Letters() string {
	if a == nil {
		return ""
	}
	return a.letters
}

// String returns the letters or, for codons, their range and their code.
func (a *Alphabet) String() string {
	if a.IsCodons() {
		return fmt.Sprintf("AAA to TTT, the %d sense codons of %s", a.Len(), a.genetic)
	}
	return a.Letters()
}

// Equal reports whether two alphabets have the same states in the same order.
// Codons must also encode the same amino acids.
func (a *Alphabet) Equal(b *Alphabet) bool {
	if a.IsCodons() && b.IsCodons() {
		return a.genetic.AminoAcids == b.genetic.AminoAcids
	}
	return a == b || a != nil && b != nil && slices.Equal(a.labels, b.labels)
}

// HasLettersOf reports whether two alphabets have the same letters in any order, so that
// a sequence over one is also a sequence over the other.
func (a *Alphabet) HasLettersOf(b *Alphabet) bool {
	if a.IsCodons() {
		return a.Equal(b)
	}
	return a.Len() == b.Len() && !slices.Contains(a.places(b.letters), -1)
}

// HasSequences reports whether there can be sequences over the alphabet, which
// needs sets that hold every state, and a character for missing data. The
// methods below are only for an alphabet that has.
func (a *Alphabet) HasSequences() bool {
	return a.Len() <= SetSize && strings.IndexByte(a.letters, Missing) < 0
}

// All returns the set of every state.
func (a *Alphabet) All() Set { return 1<<a.Len() - 1 }

// Allows returns the states that a character allows. That is none for a byte
// which is not a character of the alphabet.
func (a *Alphabet) Allows(character byte) Set { return a.allowed[character] }

// Read returns the character that someone means by typing c: c itself or, failing
// that, its other case. In DNA, U is T.
func (a *Alphabet) Read(c rune) (character byte, ok bool) {
	if a == DNA && (c == 'U' || c == 'u') {
		return 'T', true
	}
	if a.IsCodons() {
		return 0, false // no codon is typed as one character
	}
	for _, spelling := range [...]rune{c, unicode.ToUpper(c), unicode.ToLower(c)} {
		if c <= unicode.MaxASCII && a.allowed[spelling] != 0 {
			return byte(spelling), true
		}
	}
	return 0, false
}

// IsUnknown reports whether a character says nothing of the state, as a gap does.
func (a *Alphabet) IsUnknown(character byte) bool { return a.allowed[character] == a.All() }

// Codes returns the number of codes, which run from 0.
func (a *Alphabet) Codes() int { return len(a.characters) }

// Code returns the code of a character. With up to four states it is the set itself.
func (a *Alphabet) Code(character byte) Code { return a.codes[character] }

// Unknown returns the code that allows every state.
func (a *Alphabet) Unknown() Code { return a.codes[Missing] }

// Set returns the states of a code.
func (a *Alphabet) Set(code Code) Set { return a.sets[code] }

// Character returns the character that shows a code, which is ? for [Alphabet.Unknown].
func (a *Alphabet) Character(code Code) byte { return a.characters[code] }
