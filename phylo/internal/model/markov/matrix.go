// Package markov holds the numerical methods for finite Markov chains. A
// square matrix is a slice of n*n numbers, row after row.
package markov

import (
	"slices"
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
	clear(dst)
	for i := range n {
		row := dst[i*n : i*n+n]
		for k, x := range a[i*n : i*n+n] {
			for j, y := range b[k*n : k*n+n] {
				row[j] += x * y
			}
		}
	}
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
		sum := 0.0
		for _, x := range a[i*n : i*n+n] {
			sum += x
		}
		a[i*n+i] = total - sum
	}
}

// NormalizeRows stops rounding errors from growing as a matrix is squared.
func NormalizeRows(p []float64, n int) {
	for i := range n {
		row, sum := p[i*n:i*n+n], 0.0
		for _, x := range row {
			sum += x
		}
		for j := range row {
			row[j] /= sum
		}
	}
}

// Uniformize returns the largest rate mu at which q leaves a state, and the
// matrix I + q/mu of what happens at each event of a Poisson process of that rate.
func Uniformize(q []float64, n int) (mu float64, jump []float64) {
	for i := range n {
		mu = max(mu, -q[i*n+i])
	}
	jump = Identity(n)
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
