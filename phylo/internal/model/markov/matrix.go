// Package markov holds the numerical methods for finite Markov chains. A
// square matrix is a slice of n*n numbers, row after row.
package markov

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

// Identity returns the identity matrix of order n.
func Identity(n int) []float64 {
	a := make([]float64, n*n)
	for i := range n {
		a[i*n+i] = 1
	}
	return a
}

// Mul stores the product ab in dst, which must be neither a nor b.
func Mul(dst, a, b []float64, n int) {
	lanes.Product(lanes.Square(dst, n), lanes.Square(a, n), lanes.Square(b, n))
}

// AddScaled adds weight times a to dst.
func AddScaled(dst []float64, weight float64, a []float64) {
	for i, x := range a {
		dst[i] += weight * x
	}
}

// SetDiagonal sets the diagonal of a so that every row sums to total.
func SetDiagonal(a []float64, n int, total float64) {
	for i := range n {
		a[i*n+i] = 0
		a[i*n+i] = total - rowSum(a[i*n:][:n])
	}
}

// NormalizeRows stops rounding errors from growing as a matrix is squared.
func NormalizeRows(p []float64, n int) {
	for i := range n {
		row := p[i*n:][:n]
		floats.Scale(1/rowSum(row), row)
	}
}

// rowSum adds in an order that does not depend on where the row lies in memory, as that
// of floats.Sum does. Four sums are kept, so that no addition waits for the last.
func rowSum(row []float64) float64 {
	var a, b, c, d float64
	for ; len(row) > 4; row = row[4:] {
		a, b, c, d = a+row[0], b+row[1], c+row[2], d+row[3]
	}
	sum := a + b + c + d
	for _, x := range row {
		sum += x
	}
	return sum
}

// FastestExit returns the largest rate at which q leaves a state.
func FastestExit(q []float64, n int) (rate float64) {
	for i := range n {
		rate = max(rate, -q[i*n+i])
	}
	return rate
}

// Uniformize returns the largest rate mu at which q leaves a state, and the
// matrix I + q/mu of what happens at each event of a Poisson process of that rate.
func Uniformize(q []float64, n int) (mu float64, jump []float64) {
	mu, jump = FastestExit(q, n), Identity(n)
	if mu > 0 {
		for i, x := range q {
			jump[i] += x / mu
		}
	}
	return mu, jump
}

// Uniform returns the distribution that gives n states the same share.
func Uniform(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// Complete turns off-diagonal probabilities into a transition matrix, removing
// any that rounding has made negative.
func Complete(p []float64, n int) {
	for i, x := range p {
		p[i] = max(x, 0)
	}
	SetDiagonal(p, n, 1)
	for i := range n {
		p[i*n+i] = max(p[i*n+i], 0)
	}
}
