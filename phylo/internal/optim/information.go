package optim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Gradient returns the derivative of the log-likelihood by each parameter. It
// may give NaN for some, which are then found from the function itself.
type Gradient func(x []float64) ([]float64, error)

// Information is the observed Fisher information: minus the matrix of second
// derivatives of a log-likelihood at its maximum, whose inverse estimates the
// covariance of the estimates (Efron and Hinkley 1978). It is found by finite
// differences, with steps chosen so that the log-likelihood drops well above its
// rounding error. Parameters on a limit are taken as known.
type Information struct {
	space  *Space
	z      []float64
	inner  []int     // the coordinates that are off their limits and make a difference
	flat   []int     // those that make none
	steps  []float64 // by coordinate
	scale  []float64 // 1/sqrt(curvature), by place in inner
	noise  []float64 // how far rounding can move the scaled curvature, likewise
	values []float64 // eigensystem of the information, scaled to a unit diagonal
	axes   mat.Dense
}

// ridge is the scaled curvature below which a direction counts as undetermined.
const ridge = 1e-7

// Observe measures the observed information at the maximum x. gradient may be nil.
func Observe(
	ctx context.Context, f Function, gradient Gradient, params []Param, x []float64, held []bool,
) (*Information, error) {
	s := newSurface(ctx, f, NewSpace(params, x, held))
	info := &Information{space: s.space, z: s.z, steps: make([]float64, len(s.z))}
	for k, z := range s.z {
		room := min(z-s.space.Low[k], s.space.High[k]-z)
		step, drop := s.probe(k, room)
		info.steps[k] = step
		switch {
		case math.Abs(drop) <= 5*s.tolerance() && s.isFlat(k):
			info.flat = append(info.flat, k)
		case room > 1e-7 && drop > 5*s.tolerance():
			info.inner = append(info.inner, k)
			info.scale = append(info.scale, step/math.Sqrt(2*drop))
			info.noise = append(info.noise, 10*s.tolerance()/drop)
		}
	}
	if len(info.inner) > 0 {
		var factors mat.EigenSym
		hessian := info.hessian(s, gradient)
		if s.err == nil && factors.Factorize(hessian, true) {
			info.values = factors.Values(nil)
			factors.VectorsTo(&info.axes)
		}
	}
	return info, s.err
}

// probe finds a step along coordinate k over which the log-likelihood drops a little.
func (s *surface) probe(k int, room float64) (step, drop float64) {
	z := s.z[k]
	if room <= 1e-7 {
		return 0, 0
	}
	step = min(0.01*max(1, math.Abs(z)), room/2)
	enough := max(1e-3, 1e7*s.tolerance())
	for range 20 {
		drop = s.logL - (s.along(k, z+step)+s.along(k, z-step))/2
		if drop <= 4*enough {
			break
		}
		step *= max(math.Sqrt(enough/drop), 0.05)
	}
	return step, drop
}

// isFlat reports whether a large move along coordinate k makes no difference.
func (s *surface) isFlat(k int) bool {
	for _, move := range []float64{-0.5, 0.5} {
		if math.Abs(s.along(k, s.space.Project(k, s.z[k]+move))-s.logL) > 1e3*s.tolerance() {
			return false
		}
	}
	return true
}

// hessian returns minus the second derivatives, scaled to a diagonal near 1.
func (info *Information) hessian(s *surface, gradient Gradient) *mat.SymDense {
	n := len(info.inner)
	rows := make([][]float64, n)
	if gradient != nil {
		rows = info.gradientDifferences(s, gradient)
	}
	h := mat.NewSymDense(n, nil)
	for a, j := range info.inner {
		for b, k := range info.inner[:a+1] {
			var second float64
			switch {
			case rows[a] != nil && !math.IsNaN(rows[a][b]):
				second = rows[a][b]
			case rows[b] != nil && !math.IsNaN(rows[b][a]):
				second = rows[b][a]
			default: // Richardson's extrapolation
				second = (4*info.secondDifference(s, j, k, 0.5) - info.secondDifference(s, j, k, 1)) / 3
			}
			if !math.IsNaN(second) && !math.IsInf(second, 0) {
				h.SetSym(a, b, -second*info.scale[a]*info.scale[b])
			}
		}
	}
	return h
}

func (info *Information) secondDifference(s *surface, j, k int, share float64) float64 {
	hj, hk := share*info.steps[j], share*info.steps[k]
	at := func(dj, dk float64) float64 {
		z := slices.Clone(s.z)
		z[j] += dj
		z[k] += dk
		return s.at(z) - s.logL
	}
	if j == k {
		return (at(hj, 0) + at(-hj, 0)) / (hj * hj)
	}
	return (at(hj, hk) + at(-hj, -hk) - at(hj, -hk) - at(-hj, hk)) / (4 * hj * hk)
}

// gradientDifferences returns the second derivatives that the gradient gives, and NaN for the rest.
func (info *Information) gradientDifferences(s *surface, gradient Gradient) [][]float64 {
	slopes := func(j int, move float64) []float64 {
		z := slices.Clone(s.z)
		z[j] += move
		var natural []float64
		if s.err == nil {
			natural, s.err = gradient(s.space.Point(z))
		}
		g := make([]float64, len(info.inner))
		for a, k := range info.inner {
			g[a] = math.NaN()
			if s.err == nil && s.space.alone(k) { // the chain rule
				axis := s.space.axes[k]
				g[a] = natural[axis.param] * (axis.unit + axis.shift*math.Exp(min(z[k], 700)))
			}
		}
		return g
	}
	rows := make([][]float64, len(info.inner))
	for a, j := range info.inner {
		h := info.steps[j] / 4
		rows[a] = slopes(j, h)
		floats.Sub(rows[a], slopes(j, -h))
		floats.Scale(1/(2*h), rows[a])
	}
	return rows
}

// alone reports whether coordinate k moves only its own parameter.
func (s *Space) alone(k int) bool {
	param := s.axes[k].param
	return !slices.ContainsFunc(s.groups, func(g pivotGroup) bool { return slices.Contains(g.members, param) })
}

// Loadings is the delta method. It expresses the error in the estimate of g(x) as a sum
// of independent errors of variance 1, so the dot product of two loadings is a covariance.
// They are nil if g depends on a parameter that makes no difference. If g varies
// along a ridge of equally good points, they leave that direction out.
func (info *Information) Loadings(g func(x []float64) float64) (loadings []float64, onRidge bool) {
	at := func(k int, move float64) float64 {
		z := slices.Clone(info.z)
		z[k] += move
		return g(info.space.Point(z))
	}
	for _, k := range info.flat {
		if up, down := at(k, 0.5), at(k, -0.5); math.Abs(up-down) > 1e-7*(math.Abs(up)+math.Abs(down)) {
			return nil, false
		}
	}
	slope := make([]float64, len(info.inner))
	for a, k := range info.inner {
		h := info.steps[k] / 20
		slope[a] = (at(k, h) - at(k, -h)) / (2 * h) * info.scale[a]
	}
	if len(info.values) < len(slope) {
		return nil, false
	}
	size := floats.Norm(slope, 2)
	loadings = make([]float64, len(info.values))
	for e, value := range info.values {
		part := mat.Dot(info.axes.ColView(e), mat.NewVecDense(len(slope), slope))
		floor := ridge
		for a, noise := range info.noise {
			floor += noise * info.axes.At(a, e) * info.axes.At(a, e)
		}
		if value > floor {
			loadings[e] = part / math.Sqrt(value)
		} else if math.Abs(part) > 1e-4*size {
			onRidge = true
		}
	}
	return loadings, onRidge
}
