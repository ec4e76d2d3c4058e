package phylo

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// estimate returns the distance with its standard error and, if wanted, its parts with theirs.
func (e *estimator) estimate(p *pairSample, s *settings, withParts bool) (Estimate, error) {
	if e.fit != nil && s.seReplicates == 0 {
		p.countSites()
		if p.sites == 0 {
			return Estimate{}, errNothingShared
		}
		return e.fit(p)
	}
	d, err := e.distance(p)
	if err != nil {
		return Estimate{}, err
	}
	all := []Estimate{{Name: cmp.Or(e.quantity, "d"), Value: d}}
	if withParts && e.parts != nil {
		all = append(all, e.parts(p)...)
	}
	if s.seReplicates > 0 {
		err = e.bootstrapErrors(p, all, s)
	} else {
		e.deltaErrors(p, all)
	}
	all[0].parts = all[1:]
	return all[0], err
}

// measure stores in values the distance that measureDistance returns and as many parts as fit, or else NaN.
func (e *estimator) measure(p *pairSample, measureDistance func(*pairSample) (float64, error), values []float64) error {
	d, err := measureDistance(p)
	if err != nil {
		copy(values, unsetValues(len(values)))
		return err
	}
	values[0] = d
	if len(values) > 1 {
		for k, part := range e.parts(p) {
			values[k+1] = part.Value
		}
	}
	return nil
}

// deltaErrors sets the standard errors by the delta method. The counts n are
// multinomial, so a quantity with slopes g has the variance Σ n (g - mean g)².
func (e *estimator) deltaErrors(p *pairSample, all []Estimate) {
	if e.standardError != nil && len(all) == 1 {
		if se, ok := e.standardError(p); ok {
			all[0].SE = se
			return
		}
	}
	moved := *p
	moved.counts = slices.Clone(p.counts)
	sites, room := p.sites, make([]float64, 4*len(all))
	above, below := room[:len(all)], room[len(all):2*len(all)]
	sums, squares := room[2*len(all):3*len(all)], room[3*len(all):]
	for cell, n := range p.counts {
		if n == 0 {
			continue
		}
		step := 1e-5 * n
		for range 3 { // a step may cross into saturation
			moved.counts[cell], moved.sites = n+step, sites+step
			errAbove := e.measure(&moved, e.value, above)
			moved.counts[cell], moved.sites = n-step, sites-step
			if errBelow := e.measure(&moved, e.value, below); errAbove == nil && errBelow == nil {
				break
			}
			step /= 100
		}
		moved.counts[cell] = n
		for k := range all {
			slope := (above[k] - below[k]) / (2 * step)
			sums[k] += n * slope
			squares[k] += n * slope * slope
		}
	}
	for k := range all {
		all[k].SE = math.Sqrt(max(0, squares[k]-sums[k]*sums[k]/sites))
	}
}

// bootstrapErrors sets the standard errors by drawing the compared sites with replacement.
func (e *estimator) bootstrapErrors(p *pairSample, all []Estimate, s *settings) error {
	if err := roomForReplicates(s.seReplicates, 0); err != nil {
		return err
	}
	values := make([]float64, s.seReplicates*len(all))
	err := s.each("bootstrap", s.seReplicates, func(_, i int) error {
		replicate := pairSample{Pair: p.Pair}
		replicate.counts = redrawCounts(p.counts, p.sites, s.random(i))
		if err := e.measure(&replicate, e.distance, values[i*len(all):][:len(all)]); !isNoEstimate(err) {
			return err
		}
		return nil
	})
	for k := range all {
		var found []float64
		for i := k; i < len(values); i += len(all) {
			if !math.IsNaN(values[i]) {
				found = append(found, values[i])
			}
		}
		all[k].SE = math.NaN()
		if len(found) > 1 {
			all[k].SE = stat.StdDev(found, nil)
		}
		if lost := s.seReplicates - len(found); lost > 0 && all[k].Note == "" {
			all[k].Note = fmt.Sprintf("%d of %d replicates had no estimate, so the standard error is too small",
				lost, s.seReplicates)
		}
	}
	return err
}

// redrawCounts draws a multinomial sample as large as the counts, cell by cell.
func redrawCounts(counts []float64, sites float64, random *rand.Rand) []float64 {
	drawn, left := make([]float64, len(counts)), math.Round(sites)
	for cell, n := range counts {
		switch {
		case n == 0 || left == 0:
		case n >= sites*(1-1e-12):
			drawn[cell] = left
		default:
			drawn[cell] = distuv.Binomial{N: left, P: n / sites, Src: random}.Rand()
		}
		left, sites = left-drawn[cell], sites-n
	}
	return drawn
}
