package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
	"github.com/phylonb/phylonb/phylo/internal/optim"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// Simultaneous returns the method that gives all the pairs of an alignment one
// set of rates, those that maximise the sum of their log-likelihoods, and the
// alignment's base frequencies. Each pair then has only its distance to
// estimate, so distances vary less and exist more often than by a formula.
// [DistanceMatrix.Model] returns the shared values. Its spec is "Simultaneous(TN93)".
func Simultaneous(m Model) Method { return simultaneousMethod{m} }

type simultaneousMethod struct{ model Model }

func (m simultaneousMethod) String() string { return "Simultaneous(" + m.model.String() + ")" }

func (m simultaneousMethod) estimator(job *distanceJob) (*estimator, error) {
	const mostPools = 2000
	shared, standIn, err := job.sharedModel(m.model, mostPools)
	if err != nil {
		return nil, err
	}
	e, err := standIn.fixedLikelihoodEstimator(job)
	if err == nil {
		e.name, e.shared = "Simultaneous("+shared.outline()+")", shared
	}
	return e, err
}

// sharedModel estimates the model's free parameters from all the pairs. If no two sequences
// differ they stay free, and only the stand-in has values, which then make no difference.
func (job *distanceJob) sharedModel(m Model, mostPools int) (shared, standIn Model, err error) {
	m, recode, err := m.forDistances(job, true)
	if err != nil || len(m.freeParameters()) == 0 {
		return m, m, err
	}
	pools, err := job.pools(mostPools)
	if err != nil {
		return Model{}, Model{}, err
	}
	for k := range pools {
		pools[k] = pools[k].recoded(recode)
	}
	start := m.startValues(recode.Frequencies(job.overallFrequencies()))
	if !slices.ContainsFunc(pools, func(p *pairSample) bool { return p.differences() > 0 }) {
		return m, m.withValues(start), nil
	}
	shared, err = job.fitToPools(m, pools, start)
	return shared, shared, err
}

func (job *distanceJob) fitToPools(m Model, pools []*pairSample, start []float64) (Model, error) {
	silent, steps := *job.settings, 0
	silent.progress = nil
	terms, rates := make([]float64, len(pools)), job.siteRates()
	sum := func(x []float64) (float64, error) {
		steps++
		job.report("shared parameters", steps, 0)
		c, err := m.withValues(x).pairCurve()
		if err != nil {
			return 0, err
		}
		err = silent.each("", len(pools), func(_, k int) error {
			p := pools[k].differences() / pools[k].Sites()
			_, terms[k] = pairLikelihood{c, pools[k].counts, rates}.nearestPeak(p)
			return nil
		})
		return floats.Sum(terms), err
	}
	best, err := optim.Maximize(job.ctx, sum, m.freeParameters(), start, nil)
	switch {
	case errors.Is(err, optim.ErrImpossible):
		return Model{}, fmt.Errorf("%w: %s gives some of the observed sites no chance at all",
			ErrUndefined, m.outline())
	case err != nil:
		return Model{}, err
	case !best.Converged:
		return Model{}, fmt.Errorf("%w: the search for the shared parameters of %s did not converge",
			ErrUndefined, m.outline())
	}
	return m.withValues(best.X), nil
}

// pools returns the counts of every pair that has any. If there are more than
// most pairs, those with nearly the same p, and so the same distance, are added together.
func (job *distanceJob) pools(most int) ([]*pairSample, error) {
	if job.plan == nil {
		return []*pairSample{{Pair: job.only}}, nil
	}
	counter, err := newPairCounter(job.plan, sitecount.Full, job.settings)
	if err != nil {
		return nil, err
	}
	s := *job.settings
	if s.distanceWeights != nil || s.ambiguity != skipAmbiguous {
		s.workers = 1 // sums of fractions would depend on how the work was divided
	}
	pairs, cells := triangleIndex(job.plan.aln.Len(), 0), len(job.siteRates())*job.alphabet.Len()*job.alphabet.Len()
	s.workers = min(s.workers, 1+pairs/most)
	sums := make([][]float64, s.workers)
	for worker := range sums {
		sums[worker] = make([]float64, min(pairs, most)*cells)
	}
	err = counter.each(&s, "counting", false, func(worker, i, j int, p *pairSample) error {
		pool := triangleIndex(i, j)
		if pairs > most {
			p.countSites()
			pool = int(math.Sqrt(over(p.differences(), p.sites)) * float64(most-1))
		}
		markov.AddScaled(sums[worker][pool*cells:], 1, p.counts)
		return nil
	})
	for _, more := range sums[1:] {
		markov.AddScaled(sums[0], 1, more)
	}
	var pools []*pairSample
	for counts := range slices.Chunk(sums[0], cells) {
		if floats.Sum(counts) > 0 {
			pools = append(pools, &pairSample{Pair: Pair{alphabet: job.alphabet, counts: counts}})
		}
	}
	return pools, err
}
