package model

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// Numbers of rate categories.
const (
	TreeGammaClasses = 4 // that plain +G has on a tree
	MostClasses      = 1000
	MostFreeClasses  = 20 // that +R estimates
)

// Rates is the distribution of rates among sites, whose mean is 1. A share Pinv of
// the sites never changes. The others follow at most one of a gamma distribution,
// given categories and a given generating function. The zero value is equal rates.
type Rates struct {
	Invariant bool
	Pinv      float64 // 0 without +I; NaN if free

	Gamma   bool
	Alpha   float64 // NaN if free
	Classes int     // of a discrete gamma; 0 for plain +G

	Given     *Categories
	Estimated bool // the weights and rates of Given are parameters, and NaN if free
	Own       *OwnRates
}

// OwnRates is a distribution of mean 1 known by its moment generating function.
type OwnRates struct{ MGF func(x float64) float64 }

// Categories is a discrete distribution of rates. The weights and the invariant
// share sum to 1, and the mean rate over all sites is 1.
type Categories struct {
	Rates, Weights []float64
	Invariant      float64
}

// InvariantPart returns the rates with all the variable sites alike.
func (r Rates) InvariantPart() Rates { return Rates{Invariant: r.Invariant, Pinv: r.Pinv} }

// Vary reports whether sites differ in rate at all.
func (r Rates) Vary() bool { return r.Invariant || r.Gamma || r.Given != nil || r.Own != nil }

// Unset reports whether a parameter has no value.
func (r Rates) Unset() bool {
	return math.IsNaN(r.Pinv+r.Alpha) || r.Estimated && slices.ContainsFunc(r.Given.Rates, math.IsNaN)
}

// GammaCategories returns the equally likely categories of a discrete gamma.
func GammaCategories(alpha float64, classes int) Categories {
	return Categories{Rates: gammaCategoryMeans(alpha, classes), Weights: markov.Uniform(classes)}
}

// Continuous reports whether a pair's rates follow a continuous distribution.
func (r Rates) Continuous() bool { return r.Gamma && r.Classes == 0 || r.Own != nil }

// Categories returns the rates that a tree uses.
func (r Rates) Categories() (Categories, error) {
	c := Categories{Rates: []float64{1}, Weights: []float64{1}, Invariant: r.Pinv}
	switch {
	case r.Own != nil:
		return c, errors.New("rates given by a moment generating function serve only for pairs; " +
			"use WithRateCategories or a gamma")
	case r.Unset():
		return c, errors.New("the rates among sites have a parameter with no value")
	case r.Given != nil:
		c.Rates, c.Weights = slices.Clone(r.Given.Rates), slices.Clone(r.Given.Weights)
	case r.Gamma:
		c.Rates, c.Weights = gammaCategoryMeans(r.Alpha, r.treeClasses()), markov.Uniform(r.treeClasses())
	}
	for i := range c.Rates {
		c.Rates[i] /= 1 - r.Pinv
		c.Weights[i] *= 1 - r.Pinv
	}
	return c, nil
}

func (r Rates) treeClasses() int { return cmp.Or(r.Classes, TreeGammaClasses) }

// NestedIn returns an error unless r is a special case of alt. It names the
// parameters of alt that r puts on a boundary. On a tree, +G is the same as +G4.
func (r Rates) NestedIn(alt Rates, onTree bool) (onBoundary []string, err error) {
	if !valueNestedIn(r.Pinv, alt.Pinv) {
		return nil, errors.New("the second cannot have the invariant sites of the first")
	}
	if r.Pinv == 0 && math.IsNaN(alt.Pinv) {
		onBoundary = append(onBoundary, "pinv")
	}
	sameClasses := r.Classes == alt.Classes || onTree && r.treeClasses() == alt.treeClasses()
	switch {
	case alt.Estimated && math.IsNaN(alt.Given.Rates[0]):
		return onBoundary, r.nestedInFreeRates(len(alt.Given.Rates), onTree)
	case r.Own != alt.Own || !reflect.DeepEqual(r.Given, alt.Given):
	case !r.Gamma && !alt.Gamma, r.Gamma && alt.Gamma && sameClasses && valueNestedIn(r.Alpha, alt.Alpha):
		return onBoundary, nil
	case !r.Gamma && math.IsNaN(alt.Alpha):
		return append(onBoundary, "alpha"), nil
	}
	return nil, errors.New("the second cannot have the rates among sites of the first")
}

// nestedInFreeRates allows only as many classes as +R has. With fewer, the rates of the
// spare classes are not identified, which the theory of the chi-square test needs.
func (r Rates) nestedInFreeRates(classes int, onTree bool) error {
	own := 1
	switch {
	case r.Given != nil:
		own = len(r.Given.Rates)
	case r.Gamma && (onTree || r.Classes > 0):
		own = r.treeClasses()
	case r.Continuous():
		own = math.MaxInt
	}
	switch {
	case own > classes:
		return errors.New("the second cannot have the rates among sites of the first")
	case own < classes:
		return errors.New("the spare classes of +R have no definite rates under the first, so the statistic is not " +
			"chi-square; use Compare, or a parametric bootstrap")
	}
	return nil
}

// valueNestedIn reports whether a parameter is free in the wider model, or fixed alike in both.
func valueNestedIn(narrow, wide float64) bool { return math.IsNaN(wide) || narrow == wide }
