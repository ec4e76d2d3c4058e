package model

import (
	"errors"
	"math"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// An MGF is the moment generating function M(x) = E[exp(rx)], for x ≤ 0, of the
// rates r that the sites of a pair have. It replaces exp in P(t), and its inverse
// replaces log in a distance formula (Waddell and Steel 1997).
type MGF struct {
	Rates
	discrete Categories // unless the distribution is continuous
}

// MGF prepares the generating function. Alpha and Pinv must have values.
func (r Rates) MGF() MGF {
	g := MGF{Rates: r}
	if !r.Continuous() {
		g.discrete, _ = r.Categories() // a parameter with no value gives NaN below
	}
	return g
}

// Change returns M(x) - 1, accurately for tiny x.
func (g MGF) Change(x float64) float64 {
	variable := 1 - g.Pinv
	switch {
	case g.Own != nil && x > -1e-8:
		return x
	case g.Own != nil:
		return variable * (g.Own.MGF(max(x/variable, -math.MaxFloat64)) - 1)
	case g.Continuous(): // M(x) = (1 - x/α)^-α
		return variable * math.Expm1(-g.Alpha*math.Log1p(-x/variable/g.Alpha))
	case g.Unset():
		return math.NaN()
	}
	sum := 0.0
	for i, r := range g.discrete.Rates {
		if r > 0 {
			sum += g.discrete.Weights[i] * math.Expm1(r*x)
		}
	}
	return sum
}

// slope returns the derivative M'(x).
func (g MGF) slope(x float64) float64 {
	switch {
	case g.Own != nil:
		h := 1e-5 * (1 - x)
		return (3*g.Change(x) - 4*g.Change(x-h) + g.Change(x-2*h)) / (2 * h)
	case g.Continuous():
		return math.Exp(-(g.Alpha + 1) * math.Log1p(-x/(1-g.Pinv)/g.Alpha))
	}
	sum := 0.0
	for i, r := range g.discrete.Rates {
		sum += g.discrete.Weights[i] * r * math.Exp(r*x)
	}
	return sum
}

// meanExp stores M(qt), the mean of exp(qrt) over the rates r, in dst, which holds
// zeros. It is for a matrix that has no spectrum.
func (g MGF) meanExp(dst, q []float64, n int, t float64) error {
	p := make([]float64, n*n)
	markov.AddScaled(dst, g.Pinv, markov.Identity(n))
	switch {
	case g.Own != nil:
		return errors.New("rates given by a moment generating function need a reversible model with no frequency of 0")
	case g.Continuous():
		markov.GammaExp(p, q, n, g.Alpha, t/(1-g.Pinv))
		markov.AddScaled(dst, 1-g.Pinv, p)
	}
	for i, r := range g.discrete.Rates {
		markov.Exp(p, q, n, r*min(t, math.MaxFloat64))
		markov.AddScaled(dst, g.discrete.Weights[i], p)
	}
	return nil
}
