package optim

import (
	"context"
	"math"
	"slices"
)

// A Function returns the log-likelihood at x. NaN and -Inf mark impossible values.
type Function func(x []float64) (float64, error)

// Result is the best point that a search found.
type Result struct {
	X         []float64
	LogL      float64
	Converged bool
	Lower     []Result // other peaks that were found, the highest first
}

// Maximize finds a local maximum of f from start, leaving alone the parameters
// marked in held. A parameter whose best value is one of its limits ends exactly there.
func Maximize(ctx context.Context, f Function, params []Param, start []float64, held []bool) (Result, error) {
	const mostRounds = 12
	best := Result{X: start, LogL: math.Inf(-1)}
	// Each round has fresh coordinates and a fresh Hessian, so it checks the one before.
	for range mostRounds {
		s := newSurface(ctx, f, NewSpace(params, best.X, held))
		if s.err == nil && math.IsInf(s.logL, -1) {
			return best, ErrImpossible
		}
		before := s.logL
		settled := s.ascend()
		s.moveToLimits()
		if s.err != nil {
			return best, s.err
		}
		best = Result{X: s.space.Point(s.z), LogL: s.logL}
		if settled && s.logL-before <= 100*s.tolerance() {
			best.Converged = s.remaining <= 1e-4+1e3*s.tolerance()
			break
		}
	}
	return best, nil
}

// ascend moves to a maximum, and reports whether it got there before the steps ran out.
func (s *surface) ascend() bool {
	if len(s.z) == 0 || s.err != nil {
		return true
	}
	search := QuasiNewton{
		Objective: s, Box: s.space.Box, Hessian: FullHessian(),
		Shrink:    0.3, // a parabola ends on a lower peak more often, for short pairs
		Tolerance: s.tolerance(), QuietSteps: 1, MostSteps: 200 + 20*len(s.z),
	}
	end, err := search.Run()
	if err != nil {
		s.err = err
		return false
	}
	s.z, s.logL = slices.Clone(end.Z), end.LogL
	return !math.IsInf(end.Remaining, 1)
}

// moveToLimits moves each coordinate to a limit that is as good as where it is,
// unless both limits are, when the parameter makes no difference.
func (s *surface) moveToLimits() {
	for k, z := range s.z {
		low, high := s.space.Low[k], s.space.High[k]
		if z == low || z == high {
			continue
		}
		atLow, lowIsGood := s.tryLimit(k, low)
		atHigh, highIsGood := s.tryLimit(k, high)
		switch {
		case lowIsGood && !highIsGood:
			s.z[k], s.logL = low, atLow
		case highIsGood && !lowIsGood:
			s.z[k], s.logL = high, atHigh
		}
	}
}

func (s *surface) tryLimit(k int, limit float64) (logL float64, asGood bool) {
	if math.IsInf(limit, 0) {
		return 0, false
	}
	logL = s.along(k, limit)
	return logL, logL >= s.logL-10*s.tolerance()
}
