package model

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// gammaCategoryMeans returns the mean rates in k equally likely slices of the
// gamma distribution with mean 1 (Yang 1994).
func gammaCategoryMeans(alpha float64, k int) []float64 {
	rates, below := make([]float64, k), 0.0
	for i := range rates {
		upTo := 1.0
		if i < k-1 {
			upTo = max(below, gammaMeanBelow(alpha, float64(i+1)/float64(k)))
		}
		rates[i], below = (upTo-below)*float64(k), upTo
	}
	return rates
}

// gammaMeanBelow returns the part of the mean that lies below the quantile p.
func gammaMeanBelow(alpha, p float64) float64 {
	if alpha > 1e7 { // as good as normal
		z := mathext.NormalQuantile(p)
		return p - math.Exp(-z*z/2)/math.Sqrt(2*math.Pi*alpha)
	}
	logGamma, _ := math.Lgamma(alpha + 1)
	cut := math.Exp((math.Log(p) + logGamma) / alpha) // the quantile if the density were a power law
	if cut < 1e-15 {
		return p * cut / (alpha + 1)
	}
	x, below, quantile := nearGammaQuantile(alpha, p, cut, logGamma)
	// The trapezium rule covers the short way from x to the quantile.
	return mathext.GammaIncReg(alpha+1, x) + (p-below)*(x+quantile)/(2*alpha)
}

// nearGammaQuantile returns a point x near the quantile p of the gamma
// distribution of scale 1, the probability below x, and the quantile. It is
// given a lower bound and log Γ(alpha+1). gonum's GammaIncRegInv takes up to
// hundreds of times as long when alpha is under 1.
//
// The logarithm of the probability is concave in log x, so Newton's method on
// those scales cannot cycle. Halley's correction saves a step or two.
func nearGammaQuantile(alpha, p, least, logGamma float64) (x, below, quantile float64) {
	const mostSteps, closeEnough = 50, 1e-5
	root := 1 - 1/(9*alpha) + mathext.NormalQuantile(p)/(3*math.Sqrt(alpha)) // Wilson and Hilferty (1931)
	quantile = max(least, alpha*root*root*root)
	for range mostSteps {
		x, below = quantile, mathext.GammaIncReg(alpha, quantile)
		slope := alpha * math.Exp(alpha*math.Log(x)-x-logGamma) / below
		step := math.Log(p/below) / slope
		if halley := step * (alpha - x - slope) / 2; math.Abs(halley) < 0.5 { // the second-order term
			step /= 1 + halley
		}
		quantile = max(least, x*math.Exp(step))
		if math.Abs(step)*max(1, math.Sqrt(alpha)) < closeEnough {
			break
		}
	}
	return x, below, quantile
}
