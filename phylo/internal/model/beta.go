package model

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// betaCategoryMedians returns the medians of k equally likely slices of the beta
// distribution with the shapes p and q (Yang et al. 2000).
//
// Each is found by Newton's method on the logarithm of the distribution function
// of y = logit x. That is concave, so steps from below rise straight to the root.
// gonum's InvRegIncBeta is slower, and loses its digits when a shape is small.
func betaCategoryMedians(p, q float64, k int) []float64 {
	const (
		mostSteps   = 100
		closeEnough = 1e-8 // the step after it would be about its square
		asGoodAsOne = 40   // a logit at which x rounds to 1
	)
	logBeta := mathext.Lbeta(p, q)
	medians, y := make([]float64, k), math.Inf(-1)
	for i := range medians {
		logShare := math.Log((float64(i) + 0.5) / float64(k))
		y = max(y, (logShare+math.Log(p)+logBeta)/p) // the root if the density were a power law
		for steps := 0; steps < mostSteps && math.Abs(y) < asGoodAsOne; steps++ {
			x, rest := logistic(y), logistic(-y)
			below := betaBelow(p, q, x, rest)
			density := math.Exp(p*math.Log(x) + q*math.Log(rest) - logBeta)
			step := (logShare - math.Log(below)) * below / density
			y += step
			if math.Abs(step) < closeEnough {
				break
			}
		}
		medians[i] = logistic(y)
	}
	return medians
}

func logistic(y float64) float64 { return 1 / (1 + math.Exp(-y)) }

// betaBelow returns the beta distribution function at x, given rest = 1 - x with all its digits.
func betaBelow(p, q, x, rest float64) float64 {
	if x < (p+1)/(p+q+2) {
		return mathext.RegIncBeta(p, q, x)
	}
	return 1 - mathext.RegIncBeta(q, p, rest)
}
