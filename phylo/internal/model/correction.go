package model

import (
	"math"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// A Correction is the step of a distance formula that allows for multiple hits. An
// eigenvalue of P(t) has decayed from 1 by some loss, which the observed differences
// give. The correction returns the x for which the mean over sites of exp(-rate × x)
// is 1 - loss, or +Inf if there is none.
type Correction func(loss float64) float64

// FullLoss is 1 less rounding error, which would turn an infinite distance into a large one.
const FullLoss = 1 - 1e-13

// EqualRatesCorrection is -log(1 - loss). A large matrix spends much of its time
// here, so the usual losses take the series of 2 atanh z, which is as precise as
// math.Log1p and much quicker.
func EqualRatesCorrection(loss float64) float64 {
	switch {
	case loss > FullLoss:
		return math.Inf(1)
	case loss > 0.4:
		return -math.Log(1 - loss)
	}
	z := loss / (2 - loss)
	z2 := z * z
	z4 := z2 * z2
	z8 := z4 * z4
	low := (2.0/3 + 2.0/5*z2) + (2.0/7+2.0/9*z2)*z4
	middle := (2.0/11 + 2.0/13*z2) + (2.0/15+2.0/17*z2)*z4
	high := (2.0/19 + 2.0/21*z2) + (2.0/23+2.0/25*z2)*z4
	return 2*z + z*z2*(low+middle*z8+high*(z8*z8))
}

// Correction inverts the generating function.
func (g MGF) Correction() Correction {
	variable := 1 - g.Pinv
	invariantOnly := func(loss float64) float64 { return variable * EqualRatesCorrection(loss/variable) }
	switch {
	case !g.Vary():
		return EqualRatesCorrection
	case g.Gamma && g.Classes == 0:
		return func(loss float64) float64 {
			return variable * g.Alpha * math.Expm1(EqualRatesCorrection(loss/variable)/g.Alpha)
		}
	case !g.Gamma && g.Given == nil && g.Own == nil:
		return invariantOnly
	}
	mostLoss := -g.Change(-math.MaxFloat64) // less than variable if a category has the rate 0
	if !(mostLoss > 0) {
		mostLoss = variable
	}
	return func(loss float64) float64 {
		if loss <= 0 || loss > FullLoss*mostLoss {
			return EqualRatesCorrection(loss / mostLoss)
		}
		// By Jensen's inequality, unequal rates need more than equal ones.
		return optim.RisingRoot(invariantOnly(loss), func(x float64) float64 { return -g.Change(-x) - loss })
	}
}

// Correction inverts the generating function of a site's rate integrated over the
// distance d (Darroch and Morris 1968). The loss is the chance that the hidden chain
// is killed, when each class dies in proportion to its speed.
func (h Switching) Correction(rates MGF, d float64) Correction {
	speeds, weights, switching := h.Classes()
	classes := len(speeds)
	n, dead := classes+1, classes // the chain has one more state
	lossAt := func(x float64) (loss float64) {
		q, p := make([]float64, n*n), make([]float64, n*n)
		for i, speed := range speeds {
			markov.AddScaled(q[i*n:], d, switching[i*classes:][:classes])
			q[i*n+dead] = x * speed
		}
		markov.SetDiagonal(q, n, 0)
		if rates.meanExp(p, q, n, 1) != nil {
			return math.NaN()
		}
		for i, weight := range weights {
			loss += weight * p[i*n+dead]
		}
		return loss
	}
	return func(loss float64) float64 {
		least := EqualRatesCorrection(loss)
		if least == 0 || math.IsInf(least, 0) {
			return least
		}
		return optim.RisingRoot(least, func(x float64) float64 { return lossAt(x) - loss })
	}
}
