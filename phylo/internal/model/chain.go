package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// A Chain is a continuous-time Markov chain: a model with every parameter set.
// Its matrices are slices, row after row. It is safe to share among goroutines.
//
// Under a covarion a state of the chain is a hidden class and an observed state:
// state i shows i modulo the size of the alphabet.
type Chain struct {
	Alphabet   *alphabet.Alphabet
	N          int       // the number of states, with hidden ones
	Q          []float64 // scaled to one observed substitution per unit of time
	Pi         []float64 // the stationary distribution of Q
	Reversible bool
	Rates      MGF     // among sites, for a pair; a Mixture has its own
	Scale      float64 // the mean rate before scaling

	closedForm *closedForm // nil if there is none
	// spectrum returns nil unless Q is reversible, with no frequency near 0 and no huge rate.
	spectrum func() *markov.Spectrum
	series   func() *markov.Series
}

// HasManyStates reports whether a chain of n states is better served by products of
// whole matrices than by arithmetic on single entries.
func HasManyStates(n int) bool { return n > 4 }

// NewChain returns a family's chain, given the values of its parameters and of any
// free frequencies. All values must be set, those of rates and hidden too.
func NewChain(f *Family, values, frequencies []float64, rates Rates, hidden Switching) (*Chain, error) {
	n := f.Alphabet.Len()
	c := &Chain{Alphabet: f.Alphabet, N: n, Pi: f.ChosenFrequencies(values, frequencies), Rates: rates.MGF()}
	exchangeabilities := make([]float64, n*n)
	if err := f.fill(exchangeabilities, values, c.Pi); err != nil {
		return nil, err
	}
	c.setRates(exchangeabilities)
	c.Scale = markov.MeanRate(c.Q, c.Pi)
	if !(c.Scale >= 0) || math.IsInf(c.Scale, 1) {
		return nil, errors.New("its rates are too large to compute with")
	}
	if c.Scale > 0 { // a chain that comes to rest cannot be scaled
		for i, rate := range exchangeabilities {
			if rate != 0 || c.Q[i] != 0 { // most are 0 for codons
				c.Q[i] /= c.Scale
				exchangeabilities[i] /= c.Scale
			}
		}
		c.closedForm = f.closedForm(exchangeabilities, c.Pi)
	}
	if hidden.Present() {
		hidden.modulate(c)
	}
	fastest := markov.FastestExit(c.Q, c.N)
	if !(fastest < 1e200) {
		return nil, errors.New("its rates are too far apart to compute with")
	}
	c.spectrum = sync.OnceValue(func() *markov.Spectrum {
		if !c.Reversible || fastest > 1e7 { // rounding would swamp the small eigenvalues
			return nil
		}
		return markov.NewSpectrum(c.Q, c.Pi)
	})
	c.series = sync.OnceValue(func() *markov.Series { return markov.NewSeries(c.Q, c.N) })
	return c, nil
}

// Series returns the form of P(t) that serves any Q, and can be differentiated by it.
func (c *Chain) Series() *markov.Series { return c.series() }

// setRates makes Q from exchangeabilities if Pi is set, and otherwise from the rates themselves.
func (c *Chain) setRates(rates []float64) {
	c.Q = slices.Clone(rates)
	if c.Pi == nil {
		markov.SetDiagonal(c.Q, c.N, 0)
		c.Pi, _ = markov.Stationary(c.Q, c.N)
		c.Reversible = markov.Balanced(c.Q, c.Pi)
		return
	}
	for row := range slices.Chunk(c.Q, c.N) {
		for j, pi := range c.Pi[:len(row)] {
			row[j] *= pi
		}
	}
	markov.SetDiagonal(c.Q, c.N, 0)
	c.Reversible = true
}

// Observed returns the state of the alphabet that a state of the chain shows.
func (c *Chain) Observed(state int) int { return state % c.Alphabet.Len() }

// StateLabels names the n states of a chain: A, C, G, T, or A/1 to T/2 with hidden classes.
func StateLabels(a *alphabet.Alphabet, n int) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = a.Label(i % a.Len())
		if n > a.Len() {
			labels[i] += fmt.Sprintf("/%d", i/a.Len()+1)
		}
	}
	return labels
}

// Frequencies returns the stationary distribution of the observed states.
func (c *Chain) Frequencies() []float64 { return c.observedShares(c.Pi) }

// observedShares sums a distribution over the hidden classes.
func (c *Chain) observedShares(distribution []float64) []float64 {
	shares := make([]float64, c.Alphabet.Len())
	for i, p := range distribution {
		shares[c.Observed(i)] += p
	}
	return shares
}

// HasClosedForm reports whether P(t) comes from a formula.
func (c *Chain) HasClosedForm() bool { return c.closedForm != nil }

// spectral stores f(Q) in dst, given change(x) = f(x) - 1, if Q has a formula or a spectrum.
func (c *Chain) spectral(dst []float64, change func(eigenvalue float64) float64) bool {
	if c.closedForm != nil {
		c.closedForm.apply(dst, change)
		return true
	}
	s := c.spectrum()
	if s != nil {
		s.Apply(dst, change)
	}
	return s != nil
}

// Transition stores exp(Qt), N by N, in dst: P(t) for a site of rate 1.
func (c *Chain) Transition(dst []float64, t float64) {
	finite := min(t, math.MaxFloat64)
	if HasManyStates(c.N) || !c.spectral(dst, func(x float64) float64 { return math.Expm1(x * finite) }) {
		c.series().Transition(dst, t)
	}
}

// meanTransition returns P(t), N by N, averaged over the rates among sites. That is
// their moment generating function of Qt.
func (c *Chain) meanTransition(t float64) ([]float64, error) {
	p := make([]float64, c.N*c.N)
	if c.Alphabet.IsCodons() && !c.Rates.Vary() { // a fit needs a new chain at each step, and eigenvectors cost more
		markov.ExpOnce(p, c.Q, c.N, t)
		return p, nil
	}
	finite := min(t, math.MaxFloat64)
	if c.spectral(p, func(x float64) float64 { return c.Rates.Change(x * finite) }) {
		return p, nil
	}
	return p, c.Rates.meanExp(p, c.Q, c.N, t)
}

// ObservedTransition returns P(t) among the observed states, averaged over the
// rates among sites and over the hidden classes at equilibrium.
func (c *Chain) ObservedTransition(t float64) ([]float64, error) {
	p, err := c.meanTransition(t)
	if symbols := c.Alphabet.Len(); c.N > symbols {
		for from := range c.N {
			class := c.Pi[from-from%symbols:][:symbols]
			floats.Scale(floats.Sum(class), p[from*c.N:][:c.N])
		}
	}
	return c.collapse(p), err
}

// collapse sums a joint distribution over the hidden classes.
func (c *Chain) collapse(joint []float64) []float64 {
	symbols := c.Alphabet.Len()
	if c.N == symbols {
		return joint
	}
	sums := make([]float64, symbols*symbols)
	for i, x := range joint {
		sums[c.Observed(i/c.N)*symbols+c.Observed(i%c.N)] += x
	}
	return sums
}
