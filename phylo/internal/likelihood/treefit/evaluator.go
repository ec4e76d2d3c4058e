// Package treefit finds the branch lengths and model parameters of highest
// likelihood on a given tree. All of them move together, by L-BFGS.
//
// One pass up the tree and one down give the derivative G of the log-likelihood with
// respect to every entry of every transition matrix. The derivative by a length or a
// parameter is then Σ G × dP, which needs no more pruning.
package treefit

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
	"github.com/phylonb/phylonb/phylo/internal/likelihood/pruning"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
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

// Differentiate is LogL, and prepares for one call of [Evaluator.Slopes].
func (e *Evaluator) Differentiate(ctx context.Context, mixtures []model.Mixture, lengths []float64) (float64, error) {
	return e.sumParts(ctx, mixtures, lengths, func(part int) (float64, error) {
		return e.engines[part].Gradient(ctx, e.terms[part], e.gradient[part])
	})
}

// sumParts sets the terms, and adds up what prune returns for each part.
func (e *Evaluator) sumParts(
	ctx context.Context, mixtures []model.Mixture, lengths []float64, prune func(part int) (float64, error),
) (sum float64, err error) {
	e.mixtures, e.lengths = mixtures, e.lengths[:0]
	for _, length := range lengths {
		e.lengths = append(e.lengths, max(length, Shortest))
	}
	for part, m := range mixtures {
		if err := e.terms[part].Fill(ctx, e.team, m, e.lengths); err != nil {
			return 0, err
		}
		logL, err := prune(part)
		if err != nil {
			return 0, err
		}
		sum += logL
	}
	return sum, nil
}

// Slopes are derivatives of the log-likelihood, each with its complete-data information:
// what the data would hold if the states at the nodes were known, which is a little more
// than the curvature.
type Slopes struct{ Slope, Information []float64 }

func newSlopes(n int) Slopes { return Slopes{make([]float64, n), make([]float64, n)} }

// Slopes returns the derivative by the length above each node. For each set of nearby
// mixtures it also returns, to first order, what they would gain, and the information
// along that step. It does no pruning.
func (e *Evaluator) Slopes(ctx context.Context, nearby [][]model.Mixture) (lengths, steps Slopes, err error) {
	lengths, steps = newSlopes(len(e.lengths)), newSlopes(len(nearby))
	for part := range e.mixtures {
		if err := e.addBranchSlopes(ctx, part, lengths); err != nil {
			return Slopes{}, Slopes{}, err
		}
		if err := e.addChanges(ctx, part, nearby, steps); err != nil {
			return Slopes{}, Slopes{}, err
		}
	}
	return lengths, steps, nil
}

// addBranchSlopes is exact, since dP/dt = rate × QP.
func (e *Evaluator) addBranchSlopes(ctx context.Context, part int, sums Slopes) error {
	m, terms, resolution := &e.mixtures[part], e.terms[part], e.Resolution()
	return e.team.Ranges(ctx, len(e.lengths), func(from, to int) {
		qp := make([]float64, terms.States*terms.States)
		for v := max(from, 1); v < to; v++ {
			for i := range m.Components {
				process, p := m.On(v, i), terms.Matrix(v, i)
				rate := process.Rate
				if rate == 0 {
					continue
				}
				markov.Mul(qp, process.Q, p, terms.States)
				slope, information := lanes.Information(e.gradient[part].Matrix(v, i), p, qp, resolution*rate)
				sums.Slope[v] += rate * slope
				sums.Information[v] += rate * rate * information
			}
		}
	})
}

// damping limits the information in a change to a probability or a rate near 0.
const damping = 1e3

// addChanges adds what one part gains from each of the nearby mixtures, which may be nil.
func (e *Evaluator) addChanges(ctx context.Context, part int, nearby [][]model.Mixture, sums Slopes) (err error) {
	m := &e.mixtures[part]
	var differing []int
	for i, others := range nearby {
		if others != nil && !others[part].Equal(*m) {
			differing = append(differing, i)
		}
	}
	var rates rateGradient
	if len(differing) > 0 && model.HasManyStates(m.States()) {
		if rates, err = e.differentiateRates(ctx, part); err != nil {
			return err
		}
	}
	return e.team.Each(ctx, len(differing), func(_, job int) error {
		i := differing[job]
		other := &nearby[i][part]
		add := func(gain, information float64) {
			sums.Slope[i] += gain
			sums.Information[i] += information
		}
		moved := pruning.NewTerms(e.terms[part].Shape, 1) // one node at a time
		moved.FillShared(*other)
		add(e.change(part, 0, moved.All))
		if rates != nil {
			add(rates.change(m, other))
			return nil
		}
		for v := 1; v < len(e.lengths) && (v%64 > 0 || ctx.Err() == nil); v++ {
			for c := range other.Components {
				p := other.On(v, c)
				p.Transition(moved.Matrix(0, c), p.Rate*e.lengths[v])
			}
			add(e.change(part, moved.Start(v), moved.All[moved.Start(0):]))
		}
		return ctx.Err()
	})
}

// change takes new values, which it spoils, for the terms of a part that start at first.
func (e *Evaluator) change(part, first int, moved []float64) (gain, information float64) {
	terms := e.terms[part].All[first:][:len(moved)]
	floats.Sub(moved, terms)
	return lanes.Information(e.gradient[part].All[first:], terms, moved, damping)
}
