package phylo

import (
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
	"github.com/phylonb/phylonb/phylo/internal/optim"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// ML returns the method that maximises each pair's likelihood under the model,
// over the distance and whatever parameters are free, as [FitPair] does. Its
// spec is "ML(HKY85)". A model whose rates are fixed needs no ML around it.
func ML(m Model) Method { return likelihoodMethod{m} }

// Moments returns the method that finds the distance at which the model expects
// the observed proportion of differing sites. The model's rates must be fixed.
// Its spec is "Moments(K80{4})".
func Moments(m Model) Method { return momentMethod{m} }

type likelihoodMethod struct{ model Model }

func (m likelihoodMethod) String() string { return "ML(" + m.model.String() + ")" }

func (m likelihoodMethod) estimator(job *distanceJob) (*estimator, error) {
	model, recode, err := m.model.forDistances(job, job.alignmentFrequencies)
	if err != nil {
		return nil, err
	}
	e := model.fittingEstimator(job, recode)
	if model.withCounts(markov.Uniform(model.alphabet().Len())).complete() == nil {
		if e, err = model.fixedLikelihoodEstimator(job); err != nil {
			return nil, err
		}
	}
	e.name = "ML(" + m.model.outline() + ")"
	e.shareIfFixed(model)
	return e, nil
}

// fixedLikelihoodEstimator is for a model that lacks at most its counted frequencies.
func (m Model) fixedLikelihoodEstimator(job *distanceJob) (*estimator, error) {
	recode, err := recodingFor(job.alphabet, m.alphabet(), m.Name())
	if err != nil {
		return nil, err
	}
	rates := job.siteRates()
	e, err := m.solvingEstimator(job, recode, func(c *model.PairCurve, p *pairSample) (float64, error) {
		return pairLikelihood{c, p.counts, rates}.maximum(p.differences() / p.sites)
	})
	e.readsKnownRates = true
	if e.curve != nil && e.curve.Chain.Reversible && m.alphabet().Len() > dnaStates && job.knownRates == nil {
		e.tabulate(recode)
	}
	return e, err
}

type momentMethod struct{ model Model }

func (m momentMethod) String() string { return "Moments(" + m.model.String() + ")" }

func (m momentMethod) estimator(job *distanceJob) (*estimator, error) {
	fixed, recode, err := m.model.forDistances(job, job.alignmentFrequencies)
	if err != nil {
		return nil, err
	}
	fixed.counted = fixed.hasFreeFrequencies()
	if err := fixed.withCounts(markov.Uniform(fixed.alphabet().Len())).complete(); err != nil {
		return nil, fmt.Errorf("Moments needs fixed rates: %w", err)
	}
	e, err := fixed.solvingEstimator(job, recode, func(c *model.PairCurve, p *pairSample) (float64, error) {
		observed := p.differences() / p.sites
		d := math.Inf(1)
		if observed <= model.FullLoss*c.ProportionDiffering(d) {
			d = optim.RisingRoot(observed, func(d float64) float64 { return c.ProportionDiffering(d) - observed })
		}
		if math.IsInf(d, 0) {
			return 0, errTooDifferent
		}
		return d, nil
	})
	e.name = "Moments(" + m.model.outline() + ")"
	e.shareIfFixed(fixed)
	return e, err
}

// forDistances checks the model against the data and, if asked, gives it their overall frequencies.
func (m Model) forDistances(job *distanceJob, overall bool) (Model, alphabet.Recoding, error) {
	if err := m.usableForDistances(); err != nil {
		return m, alphabet.Recoding{}, err
	}
	m, err := m.forPairs(job)
	if err != nil {
		return m, alphabet.Recoding{}, err
	}
	recode, err := recodingFor(job.alphabet, m.alphabet(), m.Name())
	if err == nil && overall && m.hasFreeFrequencies() {
		m.counted = true
		m = m.withCounts(recode.Frequencies(job.overallFrequencies()))
		if m.Err() != nil {
			err = ErrNoSites
		}
	}
	return m, recode, err
}

// siteRates returns the rate of each table of a pair's counts.
func (job *distanceJob) siteRates() []float64 {
	if job.knownRates == nil {
		return []float64{1}
	}
	return job.plan.rates
}

// A pairSolver finds a distance on a model's curve. It is given only pairs that differ.
type pairSolver func(*model.PairCurve, *pairSample) (float64, error)

// solvingEstimator is for a model that lacks at most its counted frequencies.
func (m Model) solvingEstimator(
	job *distanceJob, recode alphabet.Recoding, solve pairSolver,
) (e *estimator, err error) {
	e = &estimator{detail: sitecount.Full, slow: true}
	if m.counted {
		e.frequencies = m.frequencySource(job, recode)
	} else {
		e.curve, err = m.pairCurve()
		if err == nil && e.curve.Chain.Reversible {
			e.detail = sitecount.Unordered
		}
	}
	e.value = func(p *pairSample) (float64, error) {
		p = p.recoded(recode)
		if p.differences() == 0 {
			return 0, nil
		}
		if e.curve != nil {
			return solve(e.curve, p)
		}
		c, err := m.withCounts(p.freqs).pairCurve()
		if err != nil {
			return 0, err
		}
		return solve(c, p)
	}
	return e, err
}

// fittingEstimator fits the model's free parameters to each pair.
func (m Model) fittingEstimator(job *distanceJob, recode alphabet.Recoding) *estimator {
	fitted := func(p *pairSample) (Estimate, error) {
		p = p.recoded(recode)
		pair := Pair{names: p.names, alphabet: m.alphabet(), counts: slices.Clone(p.counts)}
		fit, err := FitPair(pair, m, Context(job.ctx), Workers(1))
		if err != nil {
			return Estimate{}, err
		}
		d, err := fit.Param("d")
		for _, param := range m.withCounts(p.Frequencies()).freeParameters() {
			part, err := fit.Param(param.Name)
			if err != nil {
				part = Estimate{Name: param.Name, Value: math.NaN(), SE: math.NaN(), Note: err.Error()}
			}
			d.parts = append(d.parts, part)
		}
		return d, err
	}
	return &estimator{detail: sitecount.Full, slow: true, fit: fitted, value: func(p *pairSample) (float64, error) {
		d, err := fitted(p)
		return d.Value, err
	}}
}
