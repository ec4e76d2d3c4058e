package phylo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// NewModel returns a model of your own, which every fit, distance and simulation
// accepts. On a tree it can have up to 64 states, with data from [Simulate] or
// [NewAlignmentOfStates].
//
// rates receives the values of the parameters in the order of params,
// and returns the rate matrix over states, one letter for each. It may be called
// from several goroutines at once.
//
// The diagonal is ignored and the matrix is scaled to one substitution per unit
// of time, so keep one rate at a constant value:
//
//	kimura := func(p []float64) [][]float64 {
//		k := p[0]
//		return [][]float64{{0, 1, k, 1}, {1, 0, 1, k}, {k, 1, 0, 1}, {1, k, 1, 0}}
//	}
//	phylo.NewModel("mine", "ACGT", kimura, []phylo.Parameter{{Name: "k", Start: 2}})
func NewModel(name, states string, rates func(values []float64) [][]float64, params []Parameter) (Model, error) {
	if rates == nil {
		return Model{}, errors.New("NewModel: the function is nil")
	}
	if name == "" {
		return Model{}, errors.New("NewModel: the model needs a name")
	}
	letters, place, err := alphabet.New(states)
	if err != nil {
		return Model{}, fmt.Errorf("NewModel: %w", err)
	}
	family := &model.Family{
		Name: name, About: "a model of your own", Alphabet: letters, Frequencies: model.ImpliedFrequencies, Own: true,
	}
	if family.Params, err = ownParameters(params, "d", "root", "pinv", "alpha", "on", "off"); err != nil {
		return Model{}, fmt.Errorf("NewModel: %w", err)
	}
	family.Rates = func(q, values, _ []float64) error {
		err := readRateRows(q, rates(slices.Clone(values)), len(place))
		copy(q, rearranged(q, place))
		return err
	}
	m := newModel(family)
	c, err := m.withValues(m.startValues(nil)).chain()
	if err != nil {
		return Model{}, fmt.Errorf("NewModel: %w", err)
	}
	if _, unique := markov.Stationary(c.Q, c.N); !unique || c.Scale == 0 {
		return Model{}, fmt.Errorf("NewModel: the rates of %s trap a site in some of the states, "+
			"so it has no single equilibrium in which changes go on; Matrix.Exp can still follow such a chain", name)
	}
	return m, nil
}

// ModelFromRates returns the model with the rate matrix q, scaled to one
// substitution per unit of time. It has no free parameters. The diagonal of q is
// ignored, and q need not be reversible.
func ModelFromRates(q *Matrix) (Model, error) {
	states := ""
	for _, label := range q.Labels() {
		states += label
	}
	if n := q.order(); n == 0 || len(states) != n {
		return Model{}, errors.New("ModelFromRates: need a matrix with one letter for each state; " +
			"make one with NewMatrix")
	}
	rows := q.Rows()
	if err := readRateRows(slices.Clone(q.data), rows, len(rows)); err != nil {
		return Model{}, fmt.Errorf("ModelFromRates: %w", err)
	}
	return NewModel("Custom", states, func([]float64) [][]float64 { return rows }, nil)
}
