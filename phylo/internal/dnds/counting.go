// Package dnds tells synonymous from nonsynonymous change: by counting, for a pair of
// sequences, and by Bayes' rule, for each site of an alignment.
package dnds

import (
	"math"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// The method of Nei and Gojobori (1986), as PAML has it. Each of the nine changes of one
// base in a codon is a third of a site, synonymous or not. Changes to a stop are left out,
// and a pair's sites are then scaled to three for each codon. Codons that differ at several
// bases take the mean over the orders of the changes, without those that pass through a stop.

// The places in a [Tally].
const (
	SynonymousSites = iota
	NonsynonymousSites
	SynonymousDifferences
	NonsynonymousDifferences
)

// A Tally is the sites and the differences of one pair of codons, or the sum over many.
type Tally [4]float64

// A Counter has the tally of every pair of codons, by rows.
type Counter []Tally

// NewCounter returns the counter for an alphabet of codons.
func NewCounter(codons *alphabet.Alphabet) Counter {
	n, code := codons.Len(), codons.GeneticCode()
	synonymous, nonsynonymous := make([]float64, n), make([]float64, n)
	for i := range n {
		synonymous[i], nonsynonymous[i] = sitesOf(code, codons.Codon(i))
	}
	c := make(Counter, n*n)
	for i := range n {
		for j := range i + 1 {
			t := differencesOf(code, codons.Codon(i), codons.Codon(j))
			t[SynonymousSites] = (synonymous[i] + synonymous[j]) / 2
			t[NonsynonymousSites] = (nonsynonymous[i] + nonsynonymous[j]) / 2
			c[i*n+j], c[j*n+i] = t, t
		}
	}
	return c
}

// withBaseOf returns a codon with one position, from 0, as another codon has it.
func withBaseOf(codon, other, position int) int {
	mask := 3 << (2 * (alphabet.CodonLength - 1 - position))
	return codon&^mask | other&mask
}

func sitesOf(code *alphabet.GeneticCode, codon int) (synonymous, nonsynonymous float64) {
	const aaa, ccc, ggg, ttt = 0, 21, 42, 63
	for position := range alphabet.CodonLength {
		for _, other := range [...]int{aaa, ccc, ggg, ttt} {
			switch mutant := withBaseOf(codon, other, position); {
			case mutant == codon || code.AminoAcids[mutant] == alphabet.Stop:
			case code.AminoAcids[mutant] == code.AminoAcids[codon]:
				synonymous++
			default:
				nonsynonymous++
			}
		}
	}
	return synonymous / 3, nonsynonymous / 3
}

// differencesOf tries all six orders of the positions, in which every pathway is equally often.
func differencesOf(code *alphabet.GeneticCode, from, to int) (t Tally) {
	var pathways, synonymous, changes float64
	for _, order := range [...][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		codon, silent, open := from, 0.0, true
		changes = 0
		for _, position := range order {
			next := withBaseOf(codon, to, position)
			if next == codon {
				continue
			}
			changes++
			if code.AminoAcids[next] == code.AminoAcids[codon] {
				silent++
			}
			codon, open = next, open && code.AminoAcids[next] != alphabet.Stop
		}
		if open {
			pathways, synonymous = pathways+1, synonymous+silent
		}
	}
	if pathways > 0 {
		t[SynonymousDifferences] = synonymous / pathways
	} else {
		t[SynonymousDifferences] = changes - 2 // entering and leaving the stop are nonsynonymous
	}
	t[NonsynonymousDifferences] = changes - t[SynonymousDifferences]
	return t
}

// Sum adds up the tallies of a table of counts of pairs of codons.
func (c Counter) Sum(counts []float64) (sum Tally) {
	for cell, n := range counts {
		if n != 0 {
			for k, x := range c[cell] {
				sum[k] += n * x
			}
		}
	}
	return sum
}

// StandardError returns that of a function of the sum, by the delta method. The counts
// n are multinomial, so a quantity with slopes g has the variance Σ n (g - mean g)².
func (c Counter) StandardError(counts []float64, of func(Tally) float64) float64 {
	sum := c.Sum(counts)
	var gradient Tally
	for k, x := range sum {
		if x > 0 { // otherwise no codon adds to it
			above, below := sum, sum
			above[k], below[k] = x*(1+1e-6), x*(1-1e-6)
			gradient[k] = (of(above) - of(below)) / (above[k] - below[k])
		}
	}
	var codons, slopes, squares float64
	for cell, n := range counts {
		if n != 0 {
			slope := 0.0
			for k, x := range c[cell] {
				slope += gradient[k] * x
			}
			codons, slopes, squares = codons+n, slopes+n*slope, squares+n*slope*slope
		}
	}
	return math.Sqrt(max(0, squares-slopes*slopes/codons))
}

// Scaled returns the tally with three sites for each of so many codons.
func (t Tally) Scaled(codons float64) Tally {
	factor := alphabet.CodonLength * codons / (t[SynonymousSites] + t[NonsynonymousSites])
	t[SynonymousSites] *= factor
	t[NonsynonymousSites] *= factor
	return t
}
