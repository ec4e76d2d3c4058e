package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// WithFreeRates returns the model with the given number of classes of sites, whose
// weights w1, w2, ... and rates r1, r2, ... are all estimated (Yang 1995). Unlike a
// gamma it assumes no shape, at the cost of two parameters for each class after the
// first. A fit gives the classes from slow to fast, with a mean rate of 1.
// It is "+R3" in a spec; [Model.WithRateCategories] takes classes that you know.
func (m Model) WithFreeRates(classes int) Model {
	return m.edit(func(m *Model) error {
		if classes < 2 || classes > model.MostFreeClasses {
			return fmt.Errorf("+R estimates 2 to %d classes of rates, as in +R3, not %d", model.MostFreeClasses, classes)
		}
		m.rates = m.rates.InvariantPart()
		m.rates.Given = &model.Categories{Rates: unsetValues(classes), Weights: unsetValues(classes)}
		m.rates.Estimated = true
		return nil
	})
}

// freeRateValues gives m its own storage for the classes of +R, and returns their weights and rates.
func (m *Model) freeRateValues() (weights, rates []float64) {
	if !m.rates.Estimated {
		return nil, nil
	}
	weights, rates = slices.Clone(m.rates.Given.Weights), slices.Clone(m.rates.Given.Rates)
	m.rates.Given = &model.Categories{Rates: rates, Weights: weights}
	return weights, rates
}

// freeRateSlots lists the weights and then the rates of +R. They start as those of a discrete gamma.
func (m *Model) freeRateSlots() (slots []modelSlot) {
	const typicalShape, fastest = 0.8, 1e6
	weights, rates := m.freeRateValues()
	if weights == nil {
		return nil
	}
	start := model.GammaCategories(typicalShape, len(rates))
	for i := range weights {
		slots = append(slots, modelSlot{parameter{
			Name: "w" + strconv.Itoa(i+1), High: 1, Start: start.Weights[i],
			Kind: optim.Share, Group: model.RateClassGroup,
		}, &weights[i]})
	}
	for i := range rates {
		slots = append(slots, modelSlot{parameter{
			Name: "r" + strconv.Itoa(i+1), High: fastest, Start: start.Rates[i], Unbounded: true,
			Kind: optim.Weighted, Group: model.RateClassGroup,
		}, &rates[i]})
	}
	return slots
}

var errPartOfFreeRates = errors.New("the weights and rates of +R are all estimated, as in +R2, " +
	"or all given, as in +R2{0.7,0.5,0.3,2}, with a weight and a rate for each category")

// withCategoryTerm reads +R3 or +R3{w1,r1,w2,r2,w3,r3}.
func (m Model) withCategoryTerm(t specTerm, count int) Model {
	n := len(t.values)
	switch {
	case n == 0 && t.name == "R":
		return m.WithFreeRates(model.TreeGammaClasses)
	case n == 0 || n == 2*count && allUnset(t.values):
		return m.WithFreeRates(count)
	case n%2 != 0 || t.name != "R" && n/2 != count || slices.ContainsFunc(t.values, math.IsNaN):
		return m.failed("%w", errPartOfFreeRates)
	}
	var weights, rates []float64
	for pair := range slices.Chunk(t.values, 2) {
		weights, rates = append(weights, pair[0]), append(rates, pair[1])
	}
	return m.WithRateCategories(rates, weights)
}
