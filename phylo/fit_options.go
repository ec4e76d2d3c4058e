package phylo

import (
	"errors"
	"fmt"
	"math"
)

type fitSettings struct {
	confidence float64 // 0 for 95%
	points     int
	spans      []parameterSpan
	priors     []parameterPrior
	othersHeld bool

	observations int
	freeRoot     bool
	naiveBayes   bool
}

// A parameterSpan is a range of values of one parameter.
type parameterSpan struct {
	name      string
	low, high float64
}

type parameterPrior struct {
	parameterSpan
	density func(float64) float64
}

func (s fitSettings) confidenceLevel() float64 {
	if s.confidence == 0 {
		return 0.95
	}
	return s.confidence
}

func checkConfidence(level float64) error {
	if !(level > 0 && level < 1) {
		return fmt.Errorf("a confidence level lies between 0 and 1, such as 0.95, not %v", level)
	}
	return nil
}

// Confidence sets the level of the interval or region that comes with a curve,
// a surface or a table of parameters. The default is 0.95.
func Confidence(level float64) Option {
	return Option{"Confidence", func(s *settings) error {
		s.confidence = level
		return checkConfidence(level)
	}}
}

// Points sets how many values of a parameter a curve has, or each side of a surface.
func Points(n int) Option {
	return Option{"Points", func(s *settings) error {
		s.points = n
		if n < 2 || n > 10000 {
			return fmt.Errorf("need 2 to 10000 points, not %d", n)
		}
		return nil
	}}
}

// Between sets the range of one parameter in a curve or surface. The default
// reaches somewhat beyond its interval.
func Between(param string, low, high float64) Option {
	return Option{"Between", func(s *settings) error {
		s.spans = append(s.spans, parameterSpan{param, low, high})
		return checkSpan(low, high)
	}}
}

func checkSpan(low, high float64) error {
	if !(low < high) || math.IsInf(high-low, 0) {
		return fmt.Errorf("need a finite range from low to high, not %v to %v", low, high)
	}
	return nil
}

// OthersFixed makes a surface keep the parameters that it does not show at their
// estimates. That is quicker than the default, which optimises them at each
// point, but it gives too small a region.
func OthersFixed() Option {
	return Option{"OthersFixed", func(s *settings) error {
		s.othersHeld = true
		return nil
	}}
}

// Prior gives a parameter a prior distribution between low and high, for
// [Fit.Integrated]. The density is rescaled to an area of 1 over that range.
func Prior(param string, low, high float64, density func(x float64) float64) Option {
	return Option{"Prior", func(s *settings) error {
		if density == nil {
			return errors.New("the density is nil")
		}
		s.priors = append(s.priors, parameterPrior{parameterSpan{param, low, high}, density})
		return checkSpan(low, high)
	}}
}

// UniformPrior is a [Prior] under which all values from low to high are equally likely.
func UniformPrior(param string, low, high float64) Option {
	return Prior(param, low, high, func(float64) float64 { return 1 })
}

// Observations tells [FitLikelihood] the size of the sample, which AICc and BIC need.
func Observations(n int) Option {
	return Option{"Observations", func(s *settings) error {
		s.observations = n
		if n < 1 {
			return fmt.Errorf("need at least 1 observation, not %d", n)
		}
		return nil
	}}
}

// EstimateRoot makes [FitPair] estimate where the common ancestor lies, under a
// model that is not reversible. The parameter "root" runs from 0, at the first
// sequence, to 1, at the second. Most pairs say very little about it.
func EstimateRoot() Option {
	return Option{"EstimateRoot", func(s *settings) error {
		s.freeRoot = true
		return nil
	}}
}
