package model

import "github.com/phylonb/phylonb/phylo/internal/model/markov"

// A closedForm is the spectral decomposition of a family's Q, worked out by hand.
// It needs no eigensolver, and stays exact when a frequency is 0.
type closedForm struct {
	kind  closedKind
	s, pi []float64 // the scaled exchangeabilities, and the frequencies
}

type closedKind int

const (
	tamuraNei closedKind = iota
	kimuraThree
	twoStates
)

// closedForm returns nil if the family has none.
func (f *Family) closedForm(s, pi []float64) *closedForm {
	switch {
	case f.TamuraNei && pi[0]+pi[2] > 0 && pi[1]+pi[3] > 0:
		return &closedForm{tamuraNei, s, pi}
	case f == K81:
		return &closedForm{kimuraThree, s, pi}
	case f == CFN || f == GTR2:
		return &closedForm{twoStates, s, pi}
	}
	return nil
}

// apply is [markov.Spectrum.Apply].
func (c *closedForm) apply(p []float64, change func(eigenvalue float64) float64) {
	switch c.kind {
	case tamuraNei:
		c.applyTamuraNei(p, change)
	case kimuraThree:
		c.applyKimuraThree(p, change)
	case twoStates:
		x := change(-c.s[1])
		p[1], p[2] = -c.pi[1]*x, -c.pi[0]*x
	}
	markov.Complete(p, len(c.pi))
}

// applyTamuraNei follows Tamura and Nei (1993). The eigenvalues are 0, one for
// transversions, and one each for transitions among purines and among pyrimidines.
// With the bases in the order A, C, G, T, base j^2 is a transition away from j.
func (c *closedForm) applyTamuraNei(p []float64, change func(float64) float64) {
	s, pi := c.s, c.pi
	transversion := s[1]
	across := change(-transversion)
	for first := range 2 { // A with G, then C with T
		own, other := pi[first]+pi[first+2], pi[1-first]+pi[3-first]
		transition := s[first*4+first+2]
		within := change(-own*transition - other*transversion)
		for j := first; j < 4; j += 2 {
			p[(j^1)*4+j] = -pi[j] * across
			p[(j^3)*4+j] = -pi[j] * across
			p[(j^2)*4+j] = pi[j] * (other*across - within) / own
		}
	}
}

// applyKimuraThree follows Kimura (1981). The kind of a change from i to j is i^j,
// and each eigenvalue is set by the rates of the other two kinds.
func (c *closedForm) applyKimuraThree(p []float64, change func(float64) float64) {
	s := c.s
	x := [4]float64{0, change(-(s[2] + s[3]) / 2), change(-(s[1] + s[3]) / 2), change(-(s[1] + s[2]) / 2)}
	for at := range p {
		kind := at/4 ^ at%4
		p[at] = (2*x[kind] - x[1] - x[2] - x[3]) / 4
	}
}
