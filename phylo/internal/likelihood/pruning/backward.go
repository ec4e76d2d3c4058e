package pruning

import (
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

// The backward pass replaces each message, from the root down, by its adjoint:
// the derivative of the log-likelihood with respect to it.

// negligible is a posterior probability that is taken as 0, since its adjoints
// would be subnormal numbers, which are slow.
const negligible = 1e-60

// differentiate adds the derivatives of the tile's log-likelihood to gradient.
func (w *worker) differentiate(gradient *gradientSums) {
	shared := gradient.shared()
	weights := w.Patterns.Weights[w.from:w.to]
	var perLikelihood [Tile]float64
	invariant := shared.Invariant()
	for s, weight := range weights {
		perLikelihood[s] = weight / w.total[s]
		if w.common[s] == 0 {
			for symbol := range w.Patterns.Common[w.from+s].States() {
				invariant[symbol] += perLikelihood[s]
			}
		}
	}
	for c := w.Components - 1; c >= 0; c-- { // the last is still in the cache
		sum := 0.0
		for s, value := range w.values[c*Tile:][:len(weights)] {
			sum += perLikelihood[s] * value
		}
		shared.Weights()[c] += sum
		w.descend(c, perLikelihood[:len(weights)],
			func(step int, u, a, b []float64) { w.Kernels.Outer(gradient.ofStep(step, c), u, a, b) },
			func(tip int, u []float64) { w.Kernels.Tally(gradient.ofTip(tip, c), u, w.allowed, w.codes(tip)) })
	}
}

// reconstruct sets the tile's part of the marginal posterior of each inner node
// (Yang, Kumar and Nei 1995): its partial likelihood times the adjoint of that.
func (w *worker) reconstruct(posterior [][]float64) {
	inverse := make([]float64, w.to-w.from)
	for s := range inverse {
		inverse[s] = 1 / w.total[s]
	}
	for c := range w.Components {
		w.descend(c, inverse, func(step int, u, a, b []float64) {
			joint, out := w.temp[2][:w.size], posterior[w.steps[step].node][w.from*w.Symbols:]
			w.Kernels.Split(joint, w.temp[3], w.matrix(step, c), u, a, b)
			w.Kernels.Multiply(joint, a)
			for s := range inverse {
				for i := range w.States {
					out[s*w.Symbols+i%w.Symbols] += joint[lanes.Index(w.States, s, i)]
				}
			}
		}, func(int, []float64) {})
	}
	for _, step := range w.steps {
		if step.node < 0 {
			continue
		}
		for s, common := range w.Patterns.Common[w.from:w.to] {
			for symbol := range common.States() {
				posterior[step.node][(w.from+s)*w.Symbols+symbol] += w.terms.Invariant()[symbol] * inverse[s]
			}
		}
	}
}

// A stepVisitor is shown the adjoint u of a step that goes up a branch, with the
// messages a and b from below.
type stepVisitor func(step int, u, a, b []float64)

// A tipVisitor is shown the adjoint u of the message of a tip.
type tipVisitor func(node int, u []float64)

// descend runs the backward pass for one component, given the derivative with
// respect to each site's likelihood.
func (w *worker) descend(c int, seeds []float64, inner stepVisitor, tip tipVisitor) {
	root, share := w.message(len(w.steps)-1, c), w.terms.Weights()[c]
	clear(root)
	for s, seed := range seeds {
		if share*w.values[c*Tile+s] > negligible*w.total[s] {
			root[lanes.Index(w.States, s, 0)] = seed * share * w.factors[c*Tile+s]
		}
	}
	for i := range slices.Backward(w.steps) {
		if i == len(w.steps)-1 || (i+1)%segment == 0 {
			w.recompute(i-i%segment, i, c)
		}
		s, u := &w.steps[i], w.message(i, c)
		w.scaleAgain(u, i, c)
		a, b := w.operands(s, c, nil)
		if s.node >= 0 {
			inner(i, u, a, b)
		}
		if len(s.sources) > 2 {
			w.splitMany(i, c, u, a, tip)
			continue
		}
		db := b
		if s.sources[1] == nothing {
			db = w.temp[1]
		}
		w.Kernels.Split(a, db, w.matrix(i, c), u, a, b)
		if v := s.sources[0].tip; v > 0 {
			tip(v, a)
		}
		if v := s.sources[1].tip; v > 0 {
			tip(v, db)
		}
	}
}

// recompute restores the messages from step first to step last that were not saved.
func (w *worker) recompute(first, last, c int) {
	for i := first; i <= last; i++ {
		if s := &w.steps[i]; s.saved < 0 {
			a, b := w.operands(s, c, nil)
			w.Kernels.Carry(w.message(i, c), w.matrix(i, c), a, b)
			w.scaleAgain(w.message(i, c), i, c)
		}
	}
}

// splitMany gives each child of a polytomy its adjoint, by dividing its message
// out of the product.
func (w *worker) splitMany(i, c int, u, product []float64, tip tipVisitor) {
	joint := w.temp[2][:w.size]
	w.Kernels.Split(joint, w.temp[3], w.matrix(i, c), u, w.ones, product)
	for _, from := range w.steps[i].sources {
		message := w.fetch(from, c, w.temp[1])
		for at, x := range message {
			if x > 0 {
				message[at] = joint[at] / x
			}
		}
		if from.tip > 0 {
			tip(from.tip, message)
		}
	}
}
