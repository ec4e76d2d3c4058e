package phylo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// A pairLikelihood is the log-likelihood of a pair as a function of its distance alone.
type pairLikelihood struct {
	curve  *model.PairCurve
	counts []float64 // one table for each rate
	rates  []float64
}

func (l pairLikelihood) at(d float64) (logL float64) {
	var room [16]float64
	for table, rate := range l.rates {
		chances := l.curve.At(rate*d, room[:])
		for k, n := range l.counts[table*len(chances):][:len(chances)] {
			if n > 0 {
				logL += n * math.Log(chances[k])
			}
		}
	}
	return logL
}

// minusScore is minus the derivative of the log-likelihood by log d, which rises through 0 at a peak.
func (l pairLikelihood) minusScore(d float64) (sum float64) {
	var room [2][16]float64
	for table, rate := range l.rates {
		chances, slopes := l.curve.At(rate*d, room[0][:]), l.curve.Slopes(rate*d, room[1][:])
		for k, n := range l.counts[table*len(chances):][:len(chances)] {
			if n > 0 {
				sum -= n * slopes[k] / chances[k]
			}
		}
	}
	return sum
}

// nearestPeak returns the first peak from the proportion p of differing sites, and its log-likelihood.
func (l pairLikelihood) nearestPeak(p float64) (d, logL float64) {
	if p > 0 {
		d = optim.RisingRoot(p, l.minusScore)
	}
	return d, l.at(d)
}

// maximum returns the best distance, given the proportion p > 0 of differing sites.
func (l pairLikelihood) maximum(p float64) (float64, error) {
	d, logL := l.nearestPeak(p)
	limit := l.at(math.Inf(1))
	// Very unequal rates can give a pair a second, higher peak. No distance fits
	// better than the best table with that distance's p, which ends the search.
	sites, most := floats.Sum(l.counts), l.ceiling()
	for probe := 1.5 * min(d, 4*p); probe < 1e4; probe *= 1.5 {
		q := l.curve.ProportionDiffering(probe * slices.Min(l.rates))
		divergence := p*math.Log(p/q) + (1-p)*math.Log((1-p)/(1-q)) // Kullback and Leibler's
		if q > p && most-sites*divergence < logL {
			break
		}
		if there := l.at(probe); there > logL+1e-9*math.Abs(logL) {
			if other, peak := l.nearestPeak(probe); peak > logL {
				d, logL = other, peak
			}
		} else if math.Abs(there-limit) < 1e-9*math.Abs(limit) {
			break
		}
	}
	switch {
	case math.IsInf(logL, -1) || math.IsNaN(logL):
		return 0, &noEstimate{ErrUndefined, "the model gives some of the observed sites no chance at all"}
	case math.IsInf(d, 0) || logL-limit < 1e-12*math.Abs(logL):
		return 0, errTooDifferent
	}
	return d, nil
}

// ceiling returns the highest log-likelihood that any symmetric tables of chances could give.
func (l pairLikelihood) ceiling() (logL float64) {
	r := l.curve.Chain.Alphabet.Len()
	for counts := range slices.Chunk(l.counts, r*r) {
		sites := floats.Sum(counts)
		for i := range r {
			for j := range r {
				if n := counts[i*r+j]; n > 0 {
					logL += n * math.Log((n+counts[j*r+i])/(2*sites))
				}
			}
		}
	}
	return logL
}
