package optim

import (
	"context"
	"math"
	"slices"
)

// A surface is a [Function] in the coordinates of a [Space], seen from a point. It
// is the [Objective] whose derivatives are finite differences.
type surface struct {
	ctx   context.Context
	f     Function
	space *Space
	err   error // the first; from then on every point is impossible

	z    []float64
	logL float64
	// remaining is the most that one coordinate alone seemed able to gain, when
	// derivatives were last taken.
	remaining float64
}

func newSurface(ctx context.Context, f Function, space *Space) *surface {
	s := &surface{ctx: ctx, f: f, space: space, z: slices.Clone(space.Origin)}
	s.logL = s.at(s.z)
	return s
}

// at returns the log-likelihood at z, or -Inf.
func (s *surface) at(z []float64) float64 {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err != nil {
		return math.Inf(-1)
	}
	var logL float64
	logL, s.err = s.f(s.space.Point(z))
	if s.err != nil || math.IsNaN(logL) || math.IsInf(logL, 1) {
		return math.Inf(-1)
	}
	return logL
}

// along returns the log-likelihood with coordinate k set to value, or -Inf outside the box.
func (s *surface) along(k int, value float64) float64 {
	if value < s.space.Low[k] || value > s.space.High[k] {
		return math.Inf(-1)
	}
	z := slices.Clone(s.z)
	z[k] = value
	return s.at(z)
}

// tolerance is the smallest gain that rounding cannot explain.
func (s *surface) tolerance() float64 { return 1e-13 + 2e-15*math.Abs(s.logL) }

func (s *surface) LogL(z []float64) (float64, error) {
	if slices.Equal(z, s.z) {
		return s.logL, s.err
	}
	logL := s.at(z)
	return logL, s.err
}

func (s *surface) Reach(k int, _ float64) (low, high float64) { return s.space.Low[k], s.space.High[k] }

// Differentiate also moves the surface's own point to p.
func (s *surface) Differentiate(p *Point) error {
	const leastCurvature = 1e-9
	s.z, s.logL, s.remaining = p.Z, p.LogL, 0
	p.Gradient = make([]float64, len(p.Z))
	p.Curvature = make([]float64, len(p.Z))
	for k, z := range p.Z {
		h := 1e-5 * max(1, math.Abs(z))
		g, curvature := s.centralDifferences(k, h)
		p.Gradient[k] = g
		p.Curvature[k] = max(math.Abs(curvature), math.Abs(g), leastCurvature)
		if g != 0 {
			newton := math.Copysign(min(math.Abs(g)/max(curvature, 0), 1e3*h), g)
			s.remaining = max(s.remaining, g*(s.space.Project(k, z+newton)-z))
		}
	}
	return s.err
}

// centralDifferences returns the first derivative along coordinate k, and minus
// the second. Both are 0 if neither side can be reached.
func (s *surface) centralDifferences(k int, h float64) (slope, curvature float64) {
	z := s.z[k]
	ahead, behind := s.along(k, z+h), s.along(k, z-h)
	if math.IsInf(ahead, -1) {
		ahead, behind, h = behind, ahead, -h
	}
	if math.IsInf(behind, -1) { // extrapolate a parabola to the side that cannot be reached
		behind = 3*s.logL - 3*ahead + s.along(k, z+2*h)
	}
	if math.IsInf(behind, 0) || math.IsNaN(behind) {
		return 0, 0
	}
	return (ahead - behind) / (2 * h), (2*s.logL - ahead - behind) / (h * h)
}
