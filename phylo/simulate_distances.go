package phylo

import (
	"errors"
	"fmt"
	"slices"
)

// SimulateDistances shows how good some estimators of distance are. It simulates
// many pairs at the true distance d, as [SimulatePair] does, and applies every
// method to each. The table of the result gives their bias and spread. Those of
// [DN] and [DS] are measured from the model's own dN and dS.
//
//	truth := phylo.K80.WithKappa(10)
//	phylo.SimulateDistances(truth, 0.5, 500, []phylo.Method{phylo.JC69, phylo.K80}, 10000)
//
// It accepts the options [FromReplicate] and [AncestorAt].
func SimulateDistances(
	m Model, d float64, sites int, methods []Method, replicates int, opts ...Option,
) (*Samples, error) {
	s, err := newSettings("SimulateDistances", opts, "FromReplicate", "AncestorAt")
	if err != nil {
		return nil, err
	}
	samples, err := samplesOf(runDistances(m, d, sites, methods, replicates, s))
	if err != nil {
		return nil, fmt.Errorf("SimulateDistances: %w", err)
	}
	return samples, nil
}

func runDistances(m Model, d float64, sites int, methods []Method, replicates int, s *settings) (*experiment, error) {
	draw, err := newPairSimulator(m, d, sites, s)
	if err != nil {
		return nil, err
	}
	if len(methods) == 0 {
		return nil, errors.New("need at least one method")
	}
	e := &experiment{Kind: samplesKind, Title: fmt.Sprintf("Distances from %d sites simulated under %v", sites, m)}
	for _, method := range methods {
		name := fmt.Sprint(method)
		if slices.Contains(e.Columns, name) {
			return nil, fmt.Errorf("the method %s is given twice", name)
		}
		e.Columns, e.Original.Values = append(e.Columns, name), append(e.Original.Values, trueDistance(m, d, method))
	}
	e.Design = designDigest(s, m, d, sites, e.Columns)
	return e, e.run(s, "simulating distances", replicates, func(t trial, r *replicate) error {
		pair, opts := draw(t.rng), t.options()
		for _, method := range methods {
			estimate, err := Distance(pair, method, opts...)
			if err := r.add(estimate.Value, err); err != nil {
				return err
			}
		}
		return nil
	})
}
