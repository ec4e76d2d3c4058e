package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// The general Markov model (Barry and Hartigan 1987) gives each branch a transition
// matrix of its own, and the root any distribution. The likelihood and the simulation
// read its two options alike.

// BranchMatrices gives branches their own matrices of transition probabilities.
// With [RootFrequencies] that is the general Markov model. matrix is asked about
// the node below each branch, and its answer has a row for each state at the
// top of the branch. Where it is nil, the call's model and the branch's length apply.
func BranchMatrices(matrix func(Node) *Matrix) Option {
	return Option{"BranchMatrices", func(s *settings) error {
		if matrix == nil {
			return errors.New("the function is nil")
		}
		s.branchMatrix = matrix
		return nil
	}}
}

// RootFrequencies gives the distribution of states at the root, in the order of the
// alignment's [Alignment.Alphabet]: A, C, G, T for DNA. A simulated alignment has the
// model's order. The default is the model's stationary distribution.
func RootFrequencies(frequencies ...float64) Option {
	frequencies = slices.Clone(frequencies)
	return Option{"RootFrequencies", func(s *settings) (err error) {
		s.rootFrequencies, err = proportionsOf(frequencies, len(frequencies))
		return err
	}}
}

// withRootFrequencies applies the option RootFrequencies, if it was given.
func (s *settings) withRootFrequencies(m model.Mixture) (model.Mixture, error) {
	if s.rootFrequencies == nil {
		return m, nil
	}
	if states := m.Alphabet().Len(); len(s.rootFrequencies) != states {
		return m, fmt.Errorf("need %d root frequencies, not %d", states, len(s.rootFrequencies))
	}
	return m.WithRoot(s.rootFrequencies), nil
}

var errRatesWithBranchMatrices = errors.New(
	"a branch's own matrix has no rate to vary among sites: use BranchMatrices with a model that has equal rates")

// matricesOn returns, by node, the matrices that the option BranchMatrices gives. It
// also checks that every other branch has a length.
func (s *settings) matricesOn(t *Tree, states *alphabet.Alphabet, mixtures ...model.Mixture) ([][]float64, error) {
	matrices := make([][]float64, t.nodes.Len())
	if s.branchMatrix == nil {
		return matrices, t.requireLengths()
	}
	for _, m := range mixtures {
		if len(m.Components) > 1 || math.Abs(m.Components[0].Rate-1) > 1e-12 || m.States() > states.Len() {
			return nil, errRatesWithBranchMatrices
		}
	}
	lengths := slices.Clone(t.nodes.Length)
	for _, node := range t.Nodes()[1:] {
		p := s.branchMatrix(node)
		if p == nil {
			continue
		}
		var err error
		matrices[node.Index], err = transitionMatrixOver(states, p)
		if err != nil {
			return nil, fmt.Errorf("the matrix of the branch to %s: %w", node.Name, err)
		}
		lengths[node.Index] = 0
	}
	return matrices, t.withLengths(lengths).requireLengths()
}

// transitionMatrixOver checks p, and returns its entries in the order of the given states.
func transitionMatrixOver(states *alphabet.Alphabet, p *Matrix) ([]float64, error) {
	own, _, err := alphabet.New(strings.Join(p.labels, ""))
	if err != nil || own.Len() != p.order() {
		return nil, fmt.Errorf("its rows are %s, but need one letter each", someNames(p.labels))
	}
	place, err := placesAmong(states, own)
	if err != nil {
		return nil, fmt.Errorf("it %w", err)
	}
	for i, row := range p.Rows() {
		if slices.Min(row) < 0 || !(math.Abs(floats.Sum(row)-1) <= 1e-6) {
			return nil, fmt.Errorf("row %s is %v, but must hold probabilities that sum to 1", p.labels[i], row)
		}
	}
	if place == nil {
		return p.data, nil
	}
	return rearranged(p.data, place), nil
}
