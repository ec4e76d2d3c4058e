package model

import (
	"errors"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// Switching is a hidden chain that changes a site's rate as time passes: the
// covarion of Tuffley and Steel (1998), or any Markov-modulated rates (Galtier and
// Jean-Marie 2004). The zero value is a rate that stays.
type Switching struct {
	Covarion bool
	On, Off  float64 // the covarion's rates of switching on and off; NaN if free

	Speeds []float64 // otherwise, the rate of substitution in each hidden class
	Q      []float64 // and the rate matrix among the classes
}

// Present reports whether there are hidden classes.
func (h Switching) Present() bool { return h.Covarion || h.Speeds != nil }

// Classes returns the speed and frequency of each class, and their rate matrix.
func (h Switching) Classes() (speeds, weights, q []float64) {
	if h.Covarion {
		on, off := h.On/(h.On+h.Off), h.Off/(h.On+h.Off)
		return []float64{1 / on, 0}, []float64{on, off}, []float64{-h.Off, h.Off, h.On, -h.On}
	}
	weights, _ = markov.Stationary(h.Q, len(h.Speeds))
	return h.Speeds, weights, h.Q
}

// modulate expands c to one state for each hidden class and observed state. Its
// rate matrix becomes diag(speeds) ⊗ Q + switching ⊗ I.
func (h Switching) modulate(c *Chain) {
	speeds, weights, switching := h.Classes()
	symbols, classes := c.N, len(speeds)
	n := symbols * classes
	q, pi := make([]float64, n*n), make([]float64, n)
	for from := range n {
		class, i := from/symbols, from%symbols
		pi[from] = weights[class] * c.Pi[i]
		markov.AddScaled(q[from*n+class*symbols:], speeds[class], c.Q[i*symbols:][:symbols])
		for other := range classes {
			q[from*n+other*symbols+i] += switching[class*classes+other]
		}
	}
	c.N, c.Q, c.Pi = n, q, pi
	c.closedForm = nil
	c.Reversible = c.Reversible && markov.Balanced(switching, weights)
}

// NestedIn is [Rates.NestedIn] for switching.
func (h Switching) NestedIn(alt Switching) (onBoundary []string, err error) {
	switch {
	case !slices.Equal(h.Speeds, alt.Speeds) || !slices.Equal(h.Q, alt.Q):
	case h.Covarion && !alt.Covarion, !valueNestedIn(h.Off, alt.Off):
	case h.Off == 0 && math.IsNaN(alt.Off):
		return []string{"off"}, nil
	case h.Off == 0 || valueNestedIn(h.On, alt.On):
		return nil, nil
	}
	return nil, errors.New("the second cannot have the switching of rates of the first")
}
