package model

import (
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// A PairCurve is [Chain.PairDistribution] made ready to be evaluated at many
// distances. For a reversible chain the distribution is a sum with one term for each
// distinct eigenvalue λ, which takes no allocation and has an exact slope:
//
//	F(d) = F(0) + Σ (M(λd) - 1) × term
//
// M is the moment generating function of the rates among sites.
type PairCurve struct {
	Chain *Chain

	atZero      []float64
	eigenvalues []float64
	terms       [][]float64
}

// NewPairCurve returns the curve of a chain.
func NewPairCurve(chain *Chain) (*PairCurve, error) {
	c := &PairCurve{Chain: chain}
	if !chain.Reversible {
		_, err := chain.PairDistribution(1) // it fails for every distance or for none
		return c, err
	}
	n, symbols := chain.N, chain.Alphabet.Len()
	c.atZero = make([]float64, symbols*symbols)
	// The terms need no division by a frequency, so unlike a Spectrum they allow one of 0.
	symmetric, roots := make([]float64, n*n), make([]float64, n)
	for i, f := range chain.Pi {
		roots[i] = math.Sqrt(f)
		c.atZero[chain.Observed(i)*(symbols+1)] += f
		for j := 0; j <= i && f > 0; j++ {
			symmetric[i*n+j] = chain.Q[j*n+i] * roots[j] / roots[i]
			symmetric[j*n+i] = symmetric[i*n+j]
		}
	}
	vectors, observed := make([]float64, n*n), make([]float64, symbols)
	markov.Diagonalize(symmetric, vectors, n)
	for k := range n {
		clear(observed)
		for i, x := range vectors[k*n:][:n] {
			observed[chain.Observed(i)] += x * roots[i]
		}
		c.addTerm(symmetric[k*n+k], observed)
	}
	return c, nil
}

// addTerm adds the outer product of a vector with itself to the term of its eigenvalue.
func (c *PairCurve) addTerm(eigenvalue float64, vector []float64) {
	if eigenvalue > -1e-13 {
		return
	}
	k := slices.IndexFunc(c.eigenvalues, func(other float64) bool { return math.Abs(other/eigenvalue-1) < 1e-14 })
	if k < 0 {
		k = len(c.terms)
		c.eigenvalues = append(c.eigenvalues, eigenvalue)
		c.terms = append(c.terms, make([]float64, len(c.atZero)))
	}
	for i, x := range vector {
		markov.AddScaled(c.terms[k][i*len(vector):], x, vector)
	}
}

// At returns the distribution at the distance d, in room if it is large enough.
func (c *PairCurve) At(d float64, room []float64) []float64 {
	if !c.Chain.Reversible {
		joint, _ := c.Chain.PairDistribution(d)
		return joint
	}
	joint := append(room[:0], c.atZero...)
	for k, eigenvalue := range c.eigenvalues {
		markov.AddScaled(joint, c.Chain.Rates.Change(eigenvalue*min(d, 1e290)), c.terms[k])
	}
	roundingError := 1e-15 * min(d, 1)
	for k, p := range joint {
		if p < roundingError {
			joint[k] = 0
		}
	}
	return joint
}

// Slopes returns the derivatives of the distribution with respect to log d, in room
// if it is large enough.
func (c *PairCurve) Slopes(d float64, room []float64) []float64 {
	if c.Chain.Reversible {
		slopes := append(room[:0], c.atZero...)
		clear(slopes)
		for k, eigenvalue := range c.eigenvalues {
			markov.AddScaled(slopes, eigenvalue*d*c.Chain.Rates.slope(eigenvalue*d), c.terms[k])
		}
		return slopes
	}
	const h = 1e-5
	slopes := c.At(d*(1+h), nil)
	for k, before := range c.At(d*(1-h), nil) {
		slopes[k] = (slopes[k] - before) / (2 * h)
	}
	// A probability near 1 has too few digits to show its own slope.
	markov.SetDiagonal(slopes, c.Chain.Alphabet.Len(), 0)
	return slopes
}

// ProportionDiffering returns the expected p at the distance d.
func (c *PairCurve) ProportionDiffering(d float64) float64 {
	var room [16]float64
	p, diagonal := 0.0, c.Chain.Alphabet.Len()+1
	for k, x := range c.At(d, room[:]) {
		if k%diagonal != 0 {
			p += x
		}
	}
	return p
}
