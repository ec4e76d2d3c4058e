package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// WithGamma returns the model with rates among sites drawn from a gamma
// distribution of mean 1. Its shape is alpha, or is estimated if alpha is left
// out; the smaller it is, the more the rates vary. It is "+G" in a spec: the
// continuous distribution for a pair, and four categories on a tree.
func (m Model) WithGamma(alpha ...float64) Model {
	return m.edit(func(m *Model) error { return m.setGamma(0, alpha) })
}

// WithDiscreteGamma is like [Model.WithGamma], but always uses the given number
// of equally likely categories, each at its mean rate. It is "+G4" in a spec.
func (m Model) WithDiscreteGamma(categories int, alpha ...float64) Model {
	return m.edit(func(m *Model) error {
		if categories < 2 || categories > model.MostClasses {
			return fmt.Errorf("a discrete gamma has 2 to %d categories, not %d", model.MostClasses, categories)
		}
		return m.setGamma(categories, alpha)
	})
}

func (m *Model) setGamma(classes int, alpha []float64) error {
	m.rates = m.rates.InvariantPart()
	m.rates.Gamma, m.rates.Classes, m.rates.Alpha = true, classes, math.NaN()
	return m.setOptional(alpha, "alpha")
}

// setOptional sets the named parameters if values for them were given.
func (m *Model) setOptional(values []float64, names ...string) error {
	if len(values) != 0 && len(values) != len(names) {
		return fmt.Errorf("give no value, or one for each of %v, not %d", names, len(values))
	}
	for i, v := range values {
		if err := m.set(names[i], v); err != nil {
			return err
		}
	}
	return nil
}

// WithInvariant returns the model with a proportion of sites that never change.
// It is pinv, or is estimated if pinv is left out. The other sites go faster,
// so that the mean rate stays 1. It is "+I" in a spec.
func (m Model) WithInvariant(pinv ...float64) Model {
	return m.edit(func(m *Model) error {
		m.rates.Invariant, m.rates.Pinv = true, math.NaN()
		return m.setOptional(pinv, "pinv")
	})
}

// WithRateCategories returns the model with each site's rate drawn from the
// given rates, in proportion to the weights, or equally if weights is nil. The
// rates are rescaled to a mean of 1. It is "+R3{w1,r1,w2,r2,w3,r3}" in a spec.
//
//	phylo.K80.WithRateCategories([]float64{2, 1, 8}, nil) // codon positions
func (m Model) WithRateCategories(rates, weights []float64) Model {
	return m.edit(func(m *Model) error {
		if len(rates) == 0 || len(rates) > model.MostClasses {
			return fmt.Errorf("need 1 to %d rate categories, not %d", model.MostClasses, len(rates))
		}
		if weights == nil {
			weights = markov.Uniform(len(rates))
		}
		shares, err := proportionsOf(weights, len(rates))
		if err != nil {
			return fmt.Errorf("weights of the rate categories: %w", err)
		}
		scaled, err := ratesWithMeanOne(rates, shares)
		m.rates = m.rates.InvariantPart()
		m.rates.Given = &model.Categories{Rates: scaled, Weights: shares}
		return err
	})
}

func ratesWithMeanOne(rates, weights []float64) ([]float64, error) {
	mean := 0.0
	for i, r := range rates {
		if !isFiniteNonNegative(r) {
			return nil, fmt.Errorf("a rate must be a number from 0 up, not %v", r)
		}
		mean += r * weights[i]
	}
	if mean == 0 {
		return nil, errors.New("the mean rate is 0")
	}
	scaled := slices.Clone(rates)
	if math.Abs(mean-1) > 1e-14 {
		for i := range scaled {
			scaled[i] /= mean
		}
	}
	return scaled, nil
}

// WithRateMGF returns the model with rates among sites drawn from any
// distribution, given by its moment generating function M(x) = E[exp(rx)],
// which is called for x <= 0. The rates are rescaled to a mean of 1. It serves
// for distances and pairs; a tree needs categories.
//
//	inverseGaussian := func(x float64) float64 { return math.Exp(1 - math.Sqrt(1-2*x)) }
//	phylo.JC69.WithRateMGF(inverseGaussian)
func (m Model) WithRateMGF(mgf func(x float64) float64) Model {
	return m.edit(func(m *Model) error {
		if mgf == nil {
			return errors.New("the moment generating function is nil")
		}
		const h = 1e-4
		mean := (25*mgf(0) - 48*mgf(-h) + 36*mgf(-2*h) - 16*mgf(-3*h) + 3*mgf(-4*h)) / (12 * h)
		if far := mgf(-1); !(math.Abs(mgf(0)-1) < 1e-9 && mean > 0 && far >= 0 && far < 1) {
			return fmt.Errorf("a moment generating function of rates is 1 at 0 and falls towards 0 below it; "+
				"this one has M(0) = %v and M(-1) = %v", mgf(0), far)
		}
		if math.Abs(mean-1) < 1e-7 {
			mean = 1
		}
		m.rates = m.rates.InvariantPart()
		m.rates.Own = &model.OwnRates{MGF: func(x float64) float64 { return mgf(x / mean) }}
		return nil
	})
}
