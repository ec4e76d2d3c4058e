package optim

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// FullHessian returns the BFGS approximation, held as a matrix B. It suits a few
// parameters, and follows the narrow ridges that short sequences give them. After a
// step s over which the gradient falls by y,
//
//	B ← B + y yᵀ / sᵀy − Bs (Bs)ᵀ / sᵀBs
//
// with y damped as in Powell (1978), so that B stays positive definite.
func FullHessian() Hessian { return new(bfgs) }

type bfgs struct{ b *mat.SymDense }

func (h *bfgs) direction(p *Point, box *Box) []float64 {
	const nearLimit = 1e-3
	n := len(p.Z)
	if h.b == nil {
		h.b = mat.NewSymDense(n, nil)
		for k, curvature := range p.Curvature {
			h.b.SetSym(k, k, curvature)
		}
	}
	// A coordinate that is about to reach a limit goes there by its own curvature,
	// and is left out of the system.
	step := make([]float64, n)
	var free []int
	for k, g := range p.Gradient {
		if g == 0 || box.isActive(p, k) {
			continue
		}
		step[k] = g / h.b.At(k, k)
		room := box.High[k] - p.Z[k]
		if g < 0 {
			room = p.Z[k] - box.Low[k]
		}
		if room > min(math.Abs(step[k]), nearLimit) {
			free = append(free, k)
		}
	}
	h.solve(step, p.Gradient, free)
	shorten(step, p.Z, box)
	return step
}

// solve sets the free coordinates of step to B⁻¹ times the gradient, if B can be factorised.
func (h *bfgs) solve(step, gradient []float64, free []int) {
	if len(free) == 0 {
		return
	}
	var reduced mat.SymDense
	reduced.SubsetSym(h.b, free)
	var factors mat.Cholesky
	if !factors.Factorize(&reduced) {
		return
	}
	g := mat.NewVecDense(len(free), nil)
	for i, k := range free {
		g.SetVec(i, gradient[k])
	}
	var solved mat.VecDense
	_ = factors.SolveVecTo(&solved, g) // a poor condition only makes a poor step
	for i, k := range free {
		step[k] = solved.AtVec(i)
	}
}

// shorten scales a step so that it moves no coordinate by more than 2, or than its
// own size. Where the surface is nearly flat, the model's peak is too far to trust.
func shorten(step, z []float64, box *Box) {
	scale := 1.0
	for k, s := range step {
		if box.Project(k, z[k]+s) != z[k] {
			scale = min(scale, max(2, math.Abs(z[k]))/math.Abs(s))
		}
	}
	floats.Scale(scale, step)
}

func (h *bfgs) update(step, change []float64) {
	const damping = 0.2
	s, y := mat.NewVecDense(len(step), step), mat.NewVecDense(len(change), change)
	var bs mat.VecDense
	bs.MulVec(h.b, s)
	sBs, sy := mat.Dot(s, &bs), mat.Dot(s, y)
	if !(sBs > 0) {
		return
	}
	if sy < damping*sBs {
		theta := (1 - damping) * sBs / (sBs - sy)
		y.ScaleVec(theta, y)
		y.AddScaledVec(y, 1-theta, &bs)
		sy = damping * sBs
	}
	h.b.SymRankOne(h.b, 1/sy, y)
	h.b.SymRankOne(h.b, -1/sBs, &bs)
}

// forget leaves a new start to [Maximize], which also chooses new coordinates.
func (h *bfgs) forget() bool { return false }
