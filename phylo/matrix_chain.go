package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

const (
	// rowSumSlack forgives the rounding in a matrix copied from a book.
	rowSumSlack = 1e-3
	mostTerms   = 10000
)

var errEmptyMatrix = errors.New("the matrix is empty: make one with NewMatrix, or get one from a model")

// like returns a matrix with the labels of m.
func (m *Matrix) like(title string, data []float64) *Matrix { return &Matrix{title, m.labels, data} }

// generator returns m as a rate matrix whose rows sum to exactly 0, after
// checking that its own rows sum to total: 0 for rates, 1 for probabilities.
func (m *Matrix) generator(total float64) ([]float64, error) {
	n := m.order()
	if n == 0 {
		return nil, errEmptyMatrix
	}
	kind := "a rate matrix"
	if total == 1 {
		kind = "a matrix of transition probabilities"
	}
	for i, row := range m.Rows() {
		for j, x := range row {
			if !(x >= 0) && (i != j || total == 1) {
				return nil, fmt.Errorf("this is not %s: row %s, column %s is %v", kind, m.labels[i], m.labels[j], x)
			}
		}
		if sum := floats.Sum(row); !(math.Abs(sum-total) <= rowSumSlack*floats.Norm(row, 1)) || math.IsInf(sum, 0) {
			return nil, fmt.Errorf("this is not %s: row %s sums to %.6g, not %v", kind, m.labels[i], sum, total)
		}
	}
	q := slices.Clone(m.data)
	markov.SetDiagonal(q, n, 0)
	return q, nil
}

// eitherGenerator returns Q for a rate matrix, and P - I for transition
// probabilities, which has the same stationary distribution and flows.
func (m *Matrix) eitherGenerator() ([]float64, error) {
	for i := range m.order() {
		if m.At(i, i) < 0 {
			return m.generator(0)
		}
	}
	return m.generator(1)
}

func checkTime(t float64) error {
	if !(t >= 0) {
		return fmt.Errorf("a time or distance must be 0 or more, not %v", t)
	}
	return nil
}

func (m *Matrix) ratesOver(t float64, terms int) ([]float64, error) {
	if terms < 1 || terms > mostTerms {
		return nil, fmt.Errorf("need 1 to %d terms, not %d", mostTerms, terms)
	}
	if err := checkTime(t); err != nil {
		return nil, err
	}
	return m.generator(0)
}

// Exp returns the transition probabilities exp(Qt) of a rate matrix Q, in
// whatever unit of time its rates have. It is accurate for any Q and t.
func (m *Matrix) Exp(t float64) (*Matrix, error) {
	q, err := m.ratesOver(t, 1)
	if err != nil {
		return nil, err
	}
	p := make([]float64, len(q))
	markov.Exp(p, q, m.order(), t)
	return m.like(fmt.Sprintf("exp(Qt) at t = %.6g", t), p), nil
}

// ExpSeries returns the first terms of I + Qt + (Qt)²/2! + ..., to show how the
// series approaches [Matrix.Exp], and how it breaks down when t is large.
func (m *Matrix) ExpSeries(t float64, terms int) (*Matrix, error) {
	q, err := m.ratesOver(t, terms)
	if err != nil {
		return nil, err
	}
	n := m.order()
	sum, term, next := markov.Identity(n), markov.Identity(n), make([]float64, n*n)
	for k := 1; k < terms; k++ {
		markov.Mul(next, term, q, n)
		floats.ScaleTo(term, t/float64(k), next)
		floats.Add(sum, term)
	}
	return m.like(fmt.Sprintf("%d terms of the series for exp(Qt) at t = %.6g", terms, t), sum), nil
}

// Uniformize views a rate matrix Q as a discrete-time chain whose steps come at
// random. It returns their rate mu, the largest at which Q leaves any state, and
// the transition matrix R = I + Q/mu of one step, which may change nothing.
func (m *Matrix) Uniformize() (mu float64, step *Matrix, err error) {
	q, err := m.generator(0)
	if err != nil {
		return 0, nil, err
	}
	mu, jump := markov.Uniformize(q, m.order())
	return mu, m.like(fmt.Sprintf("One step, at the rate %.6g", mu), jump), nil
}

// ExpUniformized returns the first terms of exp(Qt) as a sum, over the number k
// of steps, of the Poisson probability of k times R to the power k, with R from
// [Matrix.Uniformize]. What a row lacks of 1 is the chance of more steps than that.
func (m *Matrix) ExpUniformized(t float64, terms int) (*Matrix, error) {
	q, err := m.ratesOver(t, terms)
	if err != nil {
		return nil, err
	}
	n := m.order()
	mu, jump := markov.Uniformize(q, n)
	sum, power, next := make([]float64, n*n), markov.Identity(n), make([]float64, n*n)
	for k := range terms {
		markov.AddScaled(sum, poissonChance(mu*t, k), power)
		markov.Mul(next, power, jump, n)
		power, next = next, power
	}
	return m.like(fmt.Sprintf("exp(Qt) at t = %.6g, from 0 to %d steps", t, terms-1), sum), nil
}

func poissonChance(mean float64, k int) float64 {
	switch {
	case k == 0:
		return math.Exp(-mean)
	case math.IsInf(mean, 1):
		return 0
	}
	return distuv.Poisson{Lambda: mean}.Prob(float64(k))
}

// Mul returns the product of two matrices over the same states. For transition
// probabilities that is the first process followed by the second.
func (m *Matrix) Mul(other *Matrix) (*Matrix, error) {
	if m.order() == 0 || other.order() == 0 {
		return nil, errEmptyMatrix
	}
	if !slices.Equal(m.labels, other.labels) {
		return nil, fmt.Errorf("the matrices have different states: %v and %v", m.labels, other.labels)
	}
	product := make([]float64, len(m.data))
	markov.Mul(product, m.data, other.data, m.order())
	return m.like("Product", product), nil
}

// Power returns the matrix multiplied by itself k times. For the transition
// matrix of a discrete-time chain, that gives the probabilities over k steps.
func (m *Matrix) Power(k int) (*Matrix, error) {
	n := m.order()
	if n == 0 {
		return nil, errEmptyMatrix
	}
	if k < 0 {
		return nil, fmt.Errorf("a power must be 0 or more, not %d", k)
	}
	missesOne := func(row []float64) bool { return math.Abs(floats.Sum(row)-1) > 1e-14 }
	stochastic := slices.Min(m.data) >= 0 && !slices.ContainsFunc(m.Rows(), missesOne)
	power, square, next := markov.Identity(n), slices.Clone(m.data), make([]float64, n*n)
	for left := k; left > 0; left /= 2 {
		if left%2 == 1 {
			markov.Mul(next, power, square, n)
			copy(power, next)
		}
		markov.Mul(next, square, square, n)
		copy(square, next)
		if stochastic {
			markov.NormalizeRows(square, n)
		}
	}
	return m.like(fmt.Sprintf("Power %d", k), power), nil
}

// Scale returns the matrix with every entry multiplied by factor.
func (m *Matrix) Scale(factor float64) *Matrix {
	if m == nil {
		return nil
	}
	return m.like("", floats.ScaleTo(make([]float64, len(m.data)), factor, m.data))
}

// Conditional divides each row by its sum. It turns joint counts or
// probabilities into transition probabilities. From a pair's counts, those are
// the maximum likelihood estimate under the general Markov model.
func (m *Matrix) Conditional() (*Matrix, error) {
	if m.order() == 0 {
		return nil, errEmptyMatrix
	}
	var data []float64
	for i, row := range m.Rows() {
		shares, err := proportionsOf(row, len(row))
		if err != nil {
			return nil, fmt.Errorf("row %s: %w", m.labels[i], err)
		}
		data = append(data, shares...)
	}
	return m.like("Transition probabilities", data), nil
}

// equilibrium returns the matrix as a generator, and its stationary distribution.
func (m *Matrix) equilibrium() (q, pi []float64, err error) {
	if q, err = m.eitherGenerator(); err != nil {
		return nil, nil, err
	}
	pi, unique := markov.Stationary(q, m.order())
	if !unique {
		return nil, nil, errors.New("the chain has no single stationary distribution: " +
			"where it ends depends on where it starts")
	}
	return q, pi, nil
}

// Stationary returns the distribution that a rate matrix, or a matrix of
// transition probabilities, leaves unchanged.
func (m *Matrix) Stationary() ([]float64, error) {
	_, pi, err := m.equilibrium()
	return pi, err
}

// Reversible reports whether a rate matrix, or a matrix of transition
// probabilities, satisfies detailed balance: at equilibrium the flow from each
// state to another equals the flow back, to ten digits.
func (m *Matrix) Reversible() (bool, error) {
	q, pi, err := m.equilibrium()
	return err == nil && markov.Balanced(q, pi), err
}

// MeanRate returns the expected number of changes at equilibrium: per unit of
// time for a rate matrix, and per step for a matrix of transition probabilities.
func (m *Matrix) MeanRate() (float64, error) {
	q, pi, err := m.equilibrium()
	return markov.MeanRate(q, pi), err
}

// Divergence returns, for a matrix of transition probabilities, the joint
// distribution of the first and last states of a chain at equilibrium.
func (m *Matrix) Divergence() (*Matrix, error) {
	if _, err := m.generator(1); err != nil {
		return nil, err
	}
	pi, err := m.Stationary()
	if err != nil {
		return nil, err
	}
	joint := slices.Clone(m.data)
	for i := range joint {
		joint[i] *= pi[i/len(pi)]
	}
	return m.like("Divergence matrix", joint), nil
}

// Evolve returns the distribution that start becomes under a matrix of
// transition probabilities. start has a count or share for each state.
func (m *Matrix) Evolve(start []float64) ([]float64, error) {
	if _, err := m.generator(1); err != nil {
		return nil, err
	}
	n := m.order()
	shares, err := proportionsOf(start, n)
	if err != nil {
		return nil, fmt.Errorf("the starting distribution over %v: %w", m.labels, err)
	}
	end := make([]float64, n)
	for i, share := range shares {
		markov.AddScaled(end, share, m.data[i*n:i*n+n])
	}
	return end, nil
}
