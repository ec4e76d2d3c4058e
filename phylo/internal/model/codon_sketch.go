package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The grid of a Sketch is even in log ω, from 0.004 to 120, and has a point at 1.
const (
	sketchPoints = 14
	sketchStep   = 0.8
	sketchFirst  = -7 * sketchStep
)

// A Sketch approximates the likelihood of any site model with no pruning, so that
// its peaks can be sought from many starts. While the tree, κ and the synonymous rate
// stay as they are, a site's likelihood in a class depends only on the class's ω. Its
// logarithm is near k log ω - cω, for a site with k nonsynonymous changes, so it is
// computed once on a grid and interpolated by curves of that kind.
//
// Synonymous and nonsynonymous changes are nearly independent. So to multiply the
// synonymous rate by r is nearly to multiply each ω by r, and to gain the Poisson term
// S (log r - r + 1) for the S synonymous changes. A Sketch serves one goroutine.
type Sketch struct {
	synonymous float64                 // S
	weights    []float64               // of the patterns
	logs       [sketchPoints][]float64 // by pattern, less a constant for each

	sum, one []float64 // room to work in
}

// SketchClasses returns the grid as classes of equal weight.
func SketchClasses() []SiteClass {
	classes := make([]SiteClass, sketchPoints)
	for k := range classes {
		classes[k] = SiteClass{Weight: 1.0 / sketchPoints, Omega: math.Exp(sketchFirst + float64(k)*sketchStep)}
	}
	return classes
}

// Add takes in patterns: their weights and, pattern after pattern, the posterior
// probabilities of the [SketchClasses]. Each site is expected to have so many synonymous changes.
func (s *Sketch) Add(weights, posterior []float64, synonymous float64) {
	const least = 1e-300
	s.synonymous += synonymous * floats.Sum(weights)
	for pattern, weight := range weights {
		if weight == 0 {
			continue
		}
		s.weights, s.sum, s.one = append(s.weights, weight), append(s.sum, 0), append(s.one, 0)
		for k, p := range posterior[pattern*sketchPoints:][:sketchPoints] {
			s.logs[k] = append(s.logs[k], math.Log(max(p, least)))
		}
	}
}

// LogL returns the log-likelihood of some classes at a relative synonymous rate, less a constant.
func (s *Sketch) LogL(classes []SiteClass, rate float64) float64 {
	clear(s.sum)
	for _, class := range classes {
		s.interpolate(class.Omega * rate)
		for pattern, logL := range s.one {
			s.sum[pattern] += class.Weight * math.Exp(logL)
		}
	}
	logL := s.synonymous * (math.Log(rate) - rate + 1)
	for pattern, weight := range s.weights {
		logL += weight * math.Log(s.sum[pattern])
	}
	return logL
}

// interpolate stores in s.one the log-likelihood of each pattern at ω. It fits a
// quadratic in log ω, plus a multiple of ω, to the four nearest points of the grid.
func (s *Sketch) interpolate(omega float64) {
	const least, last = 1e-300, sketchPoints - 1
	place := min((math.Log(max(omega, least))-sketchFirst)/sketchStep, last)
	if place < 0 {
		s.extrapolate(place)
		return
	}
	first := min(max(int(place)-1, 0), last-3)
	t, growth := place-float64(first), math.Expm1(sketchStep)
	// These multiply Newton's second and third forward differences.
	second := t * (t - 1) / 2
	third := (math.Expm1(t*sketchStep) - t*growth - second*growth*growth) / (growth * growth * growth)
	clear(s.one)
	for i, factor := range [...]float64{1 - t + second - third, t - 2*second + 3*third, second - 3*third, third} {
		floats.AddScaled(s.one, factor, s.logs[first+i])
	}
}

// extrapolate is interpolate below the grid, where it fits k log ω - cω with a whole k.
func (s *Sketch) extrapolate(place float64) {
	shrinkage := math.Expm1(place*sketchStep) / math.Expm1(sketchStep)
	for pattern, first := range s.logs[0] {
		rise := s.logs[1][pattern] - first
		slope := sketchStep * max(math.Round(rise/sketchStep), 0)
		s.one[pattern] = first + place*slope + shrinkage*(rise-slope)
	}
}
