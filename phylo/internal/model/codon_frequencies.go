package model

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// A CodonRule says how the frequencies of codons are made. Under Goldman and
// Yang's model each rule is a special case of the next.
type CodonRule int

// The rules.
const (
	FQ   CodonRule = iota // all are equal
	F1X4                  // from those of the four bases
	F3X4                  // from those of the bases at each position
	F61                   // each has its own
)

const bases = 4

// String returns the rule as a spec has it.
func (r CodonRule) String() string { return [...]string{"FQ", "F1X4", "F3X4", "F"}[r] }

// Shape returns how many sets of frequencies the rule has, and how many are in each.
func (r CodonRule) Shape(codons *alphabet.Alphabet) (sets, size int) {
	switch r {
	case F1X4:
		return 1, bases
	case F3X4:
		return alphabet.CodonLength, bases
	case F61:
		return 1, codons.Len()
	}
	return 0, 1
}

// Count returns the rule's frequencies, given the share of each codon in the data.
func (r CodonRule) Count(codons *alphabet.Alphabet, shares []float64) []float64 {
	if r == F61 {
		return shares
	}
	sets, size := r.Shape(codons)
	frequencies := make([]float64, sets*size)
	for state, share := range shares {
		for position := 0; position < alphabet.CodonLength && sets > 0; position++ {
			frequencies[position%sets*bases+baseAt(codons, state, position)] += share
		}
	}
	for set := range slices.Chunk(frequencies, bases) {
		floats.Scale(1/floats.Sum(set), set)
	}
	return frequencies
}

// stationary returns the frequencies of the sense codons. They are NaN if only stops can be made.
func (r CodonRule) stationary(codons *alphabet.Alphabet, frequencies []float64) []float64 {
	if r == F61 {
		return frequencies
	}
	pi := markov.Uniform(codons.Len())
	for state := range pi {
		for position := range alphabet.CodonLength {
			pi[state] *= r.ofNewBase(codons, frequencies, state, position)
		}
	}
	floats.Scale(1/floats.Sum(pi), pi)
	return pi
}

// ofNewBase returns the frequency of the base that a codon has at a position. When each
// codon has its own frequency, that is conditional on its other two bases (Yap et al. 2010).
func (r CodonRule) ofNewBase(codons *alphabet.Alphabet, frequencies []float64, state, position int) float64 {
	switch base := baseAt(codons, state, position); {
	case r == FQ:
		return 1.0 / bases
	case r == F1X4:
		return frequencies[base]
	case r == F3X4:
		return frequencies[position*bases+base]
	case frequencies[state] == 0:
		return 0
	}
	context := 0.0
	for _, variant := range variantsAt(codons, state, position) {
		context += frequencies[variant]
	}
	return frequencies[state] / context
}

// baseAt returns the base, from 0 for A to 3 for T, that a codon has at a position from 0 to 2.
func baseAt(codons *alphabet.Alphabet, state, position int) int {
	return codons.Codon(state) >> positionShift(position) % bases
}

func positionShift(position int) int { return 2 * (alphabet.CodonLength - 1 - position) }

// variantsAt returns the sense codons that differ from one at most at a position.
func variantsAt(codons *alphabet.Alphabet, state, position int) (variants []int) {
	for other := range codons.Len() {
		if (codons.Codon(state)^codons.Codon(other))&^((bases-1)<<positionShift(position)) == 0 {
			variants = append(variants, other)
		}
	}
	return variants
}
