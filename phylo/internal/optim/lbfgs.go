package optim

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// LimitedHessian returns the L-BFGS approximation (Nocedal 1980), whose time and
// memory grow only linearly with the coordinates. It applies the latest updates of
// BFGS, by the two-loop recursion, to the diagonal matrix of the point's Curvature.
func LimitedHessian() Hessian { return new(lbfgs) }

// lbfgsMemory is the number of updates that are kept.
const lbfgsMemory = 40

type lbfgs struct{ pairs []correctionPair } // oldest first

// A correctionPair is a step s, over which the gradient fell by y.
type correctionPair struct{ s, y []float64 }

func (h *lbfgs) update(s, y []float64) {
	h.pairs = append(h.pairs, correctionPair{s, y})
	h.pairs = h.pairs[max(0, len(h.pairs)-lbfgsMemory):]
}

func (h *lbfgs) forget() bool {
	learnt := len(h.pairs) > 0
	h.pairs = nil
	return learnt
}

func (h *lbfgs) direction(p *Point, box *Box) []float64 {
	n := len(p.Z)
	d := make([]float64, n)
	free := make([]float64, n) // 1, or 0 for a coordinate that stays on its limit
	for k, g := range p.Gradient {
		if !box.isActive(p, k) {
			d[k], free[k] = g, 1
		}
	}
	alpha := make([]float64, len(h.pairs))
	sy := make([]float64, len(h.pairs)) // sᵀy over the free coordinates; 0 for a pair that is passed over
	gamma, scaled := 1.0, false         // how far the latest pair rescales the diagonal
	y := make([]float64, n)
	for i, pair := range slices.Backward(h.pairs) {
		floats.MulTo(y, pair.y, free)
		yHy := 0.0
		for k, x := range y {
			yHy += x * x / p.Curvature[k]
		}
		product := floats.Dot(pair.s, y)
		if !(product > 1e-4*yHy && yHy > 0) { // it would spoil positive definiteness
			continue
		}
		if !scaled {
			gamma, scaled = min(max(product/yHy, 0.5), 4), true
		}
		sy[i] = product
		alpha[i] = floats.Dot(pair.s, d) / product
		floats.AddScaled(d, -alpha[i], y)
	}
	for k := range d {
		d[k] *= gamma / p.Curvature[k]
	}
	for i, pair := range h.pairs {
		if sy[i] > 0 {
			beta := floats.Dot(pair.y, d) / sy[i]
			floats.AddScaled(d, alpha[i]-beta, pair.s)
			floats.Mul(d, free)
		}
	}
	return d
}
