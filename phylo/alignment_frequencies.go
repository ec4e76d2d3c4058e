package phylo

import (
	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// StateFrequencies are the proportions of the states among the plain characters,
// leaving out gaps and ambiguous ones. They are NaN for a sequence that has none.
type StateFrequencies struct {
	Overall    []float64   // of all the sequences together
	BySequence [][]float64 // in the order of Names
	Names      []string

	alphabet *alphabet.Alphabet
}

// StateFrequencies counts the states of each sequence and of the whole alignment, in
// the order of [Alignment.Alphabet]. It is [Alignment.BaseFrequencies] for any data.
func (a *Alignment) StateFrequencies() StateFrequencies {
	if a.usable() != nil {
		return StateFrequencies{}
	}
	f := StateFrequencies{Overall: make([]float64, a.States()), Names: a.Names(), alphabet: a.alphabet}
	for i := range a.rows {
		counts := a.stateCounts(i)
		floats.Add(f.Overall, counts)
		floats.Scale(1/floats.Sum(counts), counts)
		f.BySequence = append(f.BySequence, counts)
	}
	floats.Scale(1/floats.Sum(f.Overall), f.Overall)
	return f
}

// BaseFrequencies are the proportions of A, C, G and T (or of 0 and 1) among
// the plain characters. They are NaN for a sequence that has none.
type BaseFrequencies struct {
	Overall    []float64   // of all the sequences together
	BySequence [][]float64 // in the order of Names
	Names      []string
}

// BaseFrequencies counts the bases of each sequence and of the whole alignment,
// leaving out gaps and ambiguous characters. Codons count as their three bases.
//
// For states of your own use [Alignment.StateFrequencies], which names them. This
// result cannot, so it is empty for two or four, which would pass for 0/1 or for bases.
func (a *Alignment) BaseFrequencies() BaseFrequencies {
	a = a.bases()
	f := a.StateFrequencies()
	if usual := usualAlphabet(a.States()); usual != nil && usual != f.alphabet {
		return BaseFrequencies{}
	}
	return BaseFrequencies{Overall: f.Overall, BySequence: f.BySequence, Names: f.Names}
}

// usualAlphabet returns the one that files have with so many states, or nil.
func usualAlphabet(states int) *alphabet.Alphabet {
	switch states {
	case alphabet.DNA.Len():
		return alphabet.DNA
	case alphabet.Binary.Len():
		return alphabet.Binary
	}
	return nil
}

// stateCounts returns how often sequence i has each state for certain.
func (a *Alignment) stateCounts(i int) []float64 {
	tally, counts := tallyBytes(a.rows[i]), make([]float64, a.States())
	for state, letter := range []byte(a.alphabet.Letters()) {
		counts[state] = float64(tally[letter])
	}
	return counts
}
