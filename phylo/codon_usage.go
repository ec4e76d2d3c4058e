package phylo

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A CodonCount says how much one codon is used.
type CodonCount struct {
	Codon     string
	AminoAcid string // its one-letter symbol
	Count     int    // in all the sequences together
	// RSCU is the relative synonymous codon usage (Sharp and Li 1987): the count over the
	// mean count of the amino acid's codons. It is 1 for a codon that is neither favoured
	// nor avoided, and NaN if the amino acid does not occur.
	RSCU float64
}

// CodonUsage lists the sense codons, in the order of [Alignment.Alphabet].
type CodonUsage []CodonCount

// CodonUsage counts the codons of an alignment of [Alignment.Codons], leaving out those
// with a gap or an ambiguous base. For one sequence, [Alignment.Select] it first.
func (a *Alignment) CodonUsage() (CodonUsage, error) {
	if err := a.usable(); err != nil {
		return nil, fmt.Errorf("CodonUsage: %w", err)
	}
	if !a.alphabet.IsCodons() {
		return nil, fmt.Errorf("CodonUsage: %w", errNotCodons(a.alphabet))
	}
	counts := make([]float64, a.States())
	for i := range a.rows {
		floats.Add(counts, a.stateCounts(i))
	}
	var total, synonyms [math.MaxUint8 + 1]float64 // by amino acid
	for state, n := range counts {
		total[a.alphabet.AminoAcid(state)] += n
		synonyms[a.alphabet.AminoAcid(state)]++
	}
	usage := make(CodonUsage, len(counts))
	for state, n := range counts {
		aminoAcid := a.alphabet.AminoAcid(state)
		usage[state] = CodonCount{
			Codon: a.alphabet.Label(state), AminoAcid: string(aminoAcid),
			Count: int(n), RSCU: n * synonyms[aminoAcid] / total[aminoAcid],
		}
	}
	return usage, nil
}
