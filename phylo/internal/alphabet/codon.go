package alphabet

import (
	"iter"
	"strings"
)

// CodonLength is the number of bases in a codon.
const CodonLength = 3

// A sequence of codons holds each as one byte. The 64 plain codons start at
// firstCodon, and the other bytes stand for the ambiguous codons that fit: all
// that are made of bases and N, and those with one R or Y beside two bases.
const firstCodon = 0x80

// newCodons builds the alphabet of a code's sense codons. Its codes begin with the
// states and the unknown, so a table for data with no ambiguous codon needs no later row.
func newCodons(g *GeneticCode) *Alphabet {
	var letters []byte
	var labels []string
	var stateOf [64]Set // empty for a stop
	for codon, aminoAcid := range g.AminoAcids {
		if aminoAcid != Stop {
			stateOf[codon] = Only(len(letters))
			letters = append(letters, byte(firstCodon+codon))
			labels = append(labels, CodonLabel(codon))
		}
	}
	a := build("codons", string(letters), labels, nil)
	a.genetic, a.spellings, a.spelled = g, map[byte]string{}, map[string]byte{}
	spell := func(character byte, bases string) { a.spellings[character], a.spelled[bases] = bases, character }
	spell(Gap, "---")
	spell(Missing, "???")
	for state, letter := range letters {
		spell(letter, labels[state])
	}
	character := byte(firstCodon + len(g.AminoAcids) - 1)
	for _, bases := range ambiguousCodons() {
		for character++; character == 0 || character == Gap || character == Missing; {
			character++
		}
		var set Set
		for codon := range Readings([]byte(bases)) {
			set |= stateOf[codon]
		}
		if set != 0 {
			a.defineAlias(character, set)
			spell(character, bases)
		}
	}
	return a
}

// defineAlias adds a character that shows its set only if no other does.
func (a *Alphabet) defineAlias(character byte, set Set) {
	for code, known := range a.sets[:a.Codes()] {
		if known == set {
			a.codes[character], a.allowed[character] = Code(code), set
			return
		}
	}
	a.define(character, set)
}

func ambiguousCodons() (list []string) {
	const letters = "ACGTRYN"
	for _, first := range letters {
		for _, second := range letters {
			for _, third := range letters {
				bases := string([]rune{first, second, third})
				classes, unknown := strings.Count(bases, "R")+strings.Count(bases, "Y"), strings.Count(bases, "N")
				if classes == 0 && unknown > 0 || classes == 1 && unknown == 0 {
					list = append(list, bases)
				}
			}
		}
	}
	return list
}

// CodonLabel returns the bases of one of the 64 codons.
func CodonLabel(codon int) string {
	return DNA.Label(codon/16) + DNA.Label(codon/4%4) + DNA.Label(codon%4)
}

// Readings visits the codons, numbered from 0 to 63, that three characters of DNA allow.
func Readings(bases []byte) iter.Seq[int] {
	return func(yield func(int) bool) {
		for first := range DNA.Allows(bases[0]).States() {
			for second := range DNA.Allows(bases[1]).States() {
				for third := range DNA.Allows(bases[2]).States() {
					if !yield(16*first + 4*second + third) {
						return
					}
				}
			}
		}
	}
}

// GeneticCode returns the code of an alphabet of codons, and nil for any other.
func (a *Alphabet) GeneticCode() *GeneticCode {
	if a == nil {
		return nil
	}
	return a.genetic
}

// IsCodons reports whether the states are codons.
func (a *Alphabet) IsCodons() bool { return a.GeneticCode() != nil }

// Width returns the number of letters in which a state is written.
func (a *Alphabet) Width() int {
	if a.IsCodons() {
		return CodonLength
	}
	return 1
}

// Codon returns the number, from 0 to 63, of a state of an alphabet of codons.
func (a *Alphabet) Codon(state int) int { return int(a.letters[state]) - firstCodon }

// AminoAcid returns the letter of the amino acid that a state of an alphabet of codons encodes.
func (a *Alphabet) AminoAcid(state int) byte { return a.genetic.AminoAcids[a.Codon(state)] }

// Spell returns characters as people write them: three bases for each codon, {01}
// for a set of digits, and otherwise the characters themselves.
func (a *Alphabet) Spell(characters ...byte) string {
	if a.IsDigits() {
		return a.spellDigits(characters)
	}
	if !a.IsCodons() {
		return string(characters)
	}
	var text strings.Builder
	text.Grow(CodonLength * len(characters))
	for _, c := range characters {
		text.WriteString(a.spellings[c])
	}
	return text.String()
}

// ReadCodon returns the character for three characters of DNA that are not a stop. A gap
// beside a base is read as N, as codeml does. If the codon has no character of its own,
// its ambiguous bases are all read as N, and exact says whether that allows the same codons.
func (a *Alphabet) ReadCodon(bases []byte) (character byte, exact bool) {
	if c, ok := a.spelled[string(bases)]; ok {
		return c, true
	}
	var widened [CodonLength]byte
	for i, base := range bases {
		widened[i] = base
		if DNA.Allows(base).Len() > 1 {
			widened[i] = 'N'
		}
	}
	sense := 0
	for codon := range Readings(bases) {
		if a.genetic.AminoAcids[codon] != Stop {
			sense++
		}
	}
	character = a.spelled[string(widened[:])]
	return character, a.Allows(character).Len() == sense
}

// ReadAll is [Alphabet.Read] for a list of letters, or of codons with spaces between them.
// What is no character of the alphabet gives 0, which allows no state.
func (a *Alphabet) ReadAll(list string) (characters []byte) {
	if a.IsCodons() {
		for bases := range strings.FieldsSeq(strings.ReplaceAll(strings.ToUpper(list), "U", "T")) {
			characters = append(characters, a.spelled[bases])
		}
		return characters
	}
	for _, c := range list {
		character, _ := a.Read(c)
		characters = append(characters, character)
	}
	return characters
}

// IsStop reports whether every reading of three characters of DNA is a stop.
func (g *GeneticCode) IsStop(bases []byte) bool {
	for codon := range Readings(bases) {
		if g.AminoAcids[codon] != Stop {
			return false
		}
	}
	return true
}

// Translate returns the character of [Protein] for three characters of DNA: the amino acid
// that all their readings share, or B, Z or J for the two that they allow, or else X.
func (g *GeneticCode) Translate(bases []byte) byte {
	switch string(bases) {
	case "---", "???":
		return bases[0]
	}
	var allowed Set
	for codon := range Readings(bases) {
		allowed |= Protein.Allows(g.AminoAcids[codon])
	}
	if allowed.Len() == 1 {
		return Protein.letters[allowed.First()]
	}
	for _, either := range []byte("BZJ") {
		if Protein.Allows(either) == allowed {
			return either
		}
	}
	return 'X'
}
