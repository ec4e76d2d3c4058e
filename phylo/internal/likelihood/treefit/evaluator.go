// Package treefit finds the branch lengths and model parameters of highest
// likelihood on a given tree. All of them move together, by L-BFGS.
//
// One pass up the tree and one down give the derivative G of the log-likelihood with
// respect to every entry of every transition matrix. The derivative by a length or a
// parameter is then Σ G × dP, which needs no more pruning.
package treefit

import (
	"context"
	"math"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/pruning"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/parallel"
)

// Shortest is the length at which a shorter branch is evaluated, so that no
// site is impossible and a length of 0 has a slope.
const Shortest = 1e-12

// An Evaluator computes the log-likelihood of the parts of an alignment, which
// share a tree, and its derivatives. It serves one call at a time.
type Evaluator struct {
	engines         []*pruning.Engine
	terms, gradient []pruning.Terms
	team            parallel.Team
	sites           float64

	// The point last evaluated.
	mixtures []model.Mixture
	lengths  []float64
}

// NewEvaluator takes the engine of each part.
func NewEvaluator(engines []*pruning.Engine) *Evaluator {
	e := &Evaluator{engines: engines, team: engines[0].Team}
	for _, engine := range engines {
		e.terms = append(e.terms, engine.NewTerms())
		e.gradient = append(e.gradient, engine.NewTerms())
		e.sites += engine.Patterns.Sites()
	}
	return e
}

// Resolution is a length too short to expect any change on.
func (e *Evaluator) Resolution() float64 { return 0.1 / e.sites }

// LogL returns the log-likelihood with a mixture for each part and a length for each node.
func (e *Evaluator) LogL(ctx context.Context, mixtures []model.Mixture, lengths []float64) (float64, error) {
	return e.sumParts(ctx, mixtures, lengths, func(part int) (float64, error) {
		return e.engines[part].LogL(ctx, e.terms[part])
	})
}

// Differentiate is LogL, and prepares for [Evaluator.BranchSlopes] and [Evaluator.Change].
func (e *Evaluator) Differentiate(ctx context.Context, mixtures []model.Mixture, lengths []float64) (float64, error) {
	return e.sumParts(ctx, mixtures, lengths, func(part int) (float64, error) {
		return e.engines[part].Gradient(ctx, e.terms[part], e.gradient[part])
	})
}

// sumParts sets the terms, and adds up what prune returns for each part.
func (e *Evaluator) sumParts(
	ctx context.Context, mixtures []model.Mixture, lengths []float64, prune func(part int) (float64, error),
) (sum float64, err error) {
	e.mixtures, e.lengths = mixtures, lengths
	for part, m := range mixtures {
		e.terms[part].FillShared(m)
	}
	err = e.team.Ranges(ctx, len(lengths), func(from, to int) {
		for part, m := range mixtures {
			for v := max(from, 1); v < to; v++ {
				e.terms[part].FillBranch(m, v, max(lengths[v], Shortest))
			}
		}
	})
	for part := 0; part < len(mixtures) && err == nil; part++ {
		var logL float64
		logL, err = prune(part)
		sum += logL
	}
	return sum, err
}

// BranchSlopes returns the derivative of the log-likelihood with respect to each
// length, which is exact, since dP/dt = rate × QP. It also returns the complete-data
// information about each length: what the data would hold if the states at the nodes
// were known, which is a little more than the curvature.
func (e *Evaluator) BranchSlopes(ctx context.Context) (slopes, information []float64, err error) {
	slopes = make([]float64, len(e.lengths))
	information = make([]float64, len(e.lengths))
	resolution := e.Resolution()
	err = e.team.Ranges(ctx, len(slopes), func(from, to int) {
		for part, m := range e.mixtures {
			for v := max(from, 1); v < to; v++ {
				for i := range m.Components {
					p, gradient := e.terms[part].Matrix(v, i), e.gradient[part].Matrix(v, i)
					slope, info := branchSlope(m.On(v, i), p, gradient, resolution)
					slopes[v] += slope
					information[v] += info
				}
			}
		}
	})
	return slopes, information, err
}

// branchSlope takes one component's matrix p of a branch, and the gradient by it. The
// expected number of sites that go from i to j there is gradient × p, and each holds
// the information (dp/p)².
func branchSlope(c model.Process, p, gradient []float64, resolution float64) (slope, information float64) {
	n := c.N
	for i := range n {
		for j := range n {
			dp := 0.0
			for k, q := range c.Q[i*n:][:n] {
				dp += q * p[k*n+j]
			}
			dp *= c.Rate
			if dp != 0 {
				slope += gradient[i*n+j] * dp
				information += gradient[i*n+j] * dp * dp / (p[i*n+j] + resolution*math.Abs(dp))
			}
		}
	}
	return slope, information
}

// Change returns, to first order, what the log-likelihood gains when the mixtures
// are replaced by others nearby, and the information along that step. It does no
// pruning, and may be called from several goroutines.
func (e *Evaluator) Change(ctx context.Context, others []model.Mixture) (gain, information float64) {
	add := func(moved, terms, gradient []float64) {
		terms, gradient = terms[:len(moved)], gradient[:len(moved)]
		for at, x := range moved {
			if change := x - terms[at]; change != 0 {
				gain += gradient[at] * change
				information += gradient[at] * change * change / (terms[at] + math.Abs(change)*1e3)
			}
		}
	}
	for part, other := range others {
		if other.Equal(e.mixtures[part]) {
			continue
		}
		terms, gradient := e.terms[part], e.gradient[part]
		moved := pruning.NewTerms(terms.Shape, 1) // one node at a time
		moved.FillShared(other)
		add(moved.All, terms.All, gradient.All)
		for v := 1; v < len(e.lengths); v++ {
			if v%64 == 0 && ctx.Err() != nil {
				break
			}
			for i := range other.Components {
				p := other.On(v, i)
				p.Transition(moved.Matrix(0, i), p.Rate*max(e.lengths[v], Shortest))
			}
			add(moved.All[moved.Start(0):], terms.All[terms.Start(v):], gradient.All[terms.Start(v):])
		}
	}
	return gain, information
}
