package treefit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/pruning"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// A rateGradient is the derivative of one part's log-likelihood by the entries of each
// process's matrix Rate × Q, indexed by component and then by mark.
//
// With many states, a P for every branch and every parameter would cost more than the
// pruning. So the gradient by P is carried back to Q once, and a parameter then costs
// no more than its Q.
type rateGradient [][][]float64

// differentiateRates spoils the gradient by the branches' matrices.
func (e *Evaluator) differentiateRates(ctx context.Context, part int) (rateGradient, error) {
	m, lengths := &e.mixtures[part], e.lengths
	sums := make(rateGradient, len(m.Components))
	err := e.team.Each(ctx, len(sums), func(_, i int) error {
		sums[i] = make([][]float64, 1+len(m.Components[i].Marked))
		for run := range pruning.Runs(m, i, lengths) {
			if sums[i][run.Mark] == nil {
				sums[i][run.Mark] = make([]float64, len(run.Q))
			}
			byP, sum := e.gradient[part].Matrices(run), sums[i][run.Mark]
			if run.Rate == 0 { // near a rate of 0, P is I + Rate × Q × length
				for b := range byP.Rows {
					floats.AddScaled(sum, lengths[run.First+b], byP.Row(b))
				}
				continue
			}
			byQ := make([]float64, len(sum))
			run.Series().AddGradient(byQ, byP, run.Times)
			floats.AddScaled(sum, 1/run.Rate, byQ)
		}
		return ctx.Err()
	})
	return sums, err
}

// change returns what other processes gain, to first order. The information is what
// the data would hold if every substitution were seen: each kind is expected rate ×
// gradient times, and holds (change/rate)².
func (g rateGradient) change(from, to *model.Mixture) (gain, information float64) {
	for i, marks := range g {
		for mark, gradient := range marks {
			old, moved := from.Components[i].Under(mark), to.Components[i].Under(mark)
			for at, slope := range gradient {
				rate := old.Rate * old.Q[at]
				change := moved.Rate*moved.Q[at] - rate
				if change == 0 {
					continue
				}
				gain += slope * change
				if rate >= 0 {
					information += slope * change * change / (rate + damping*math.Abs(change))
				}
			}
		}
	}
	return gain, information
}
