package markov

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// MeanRate returns the rate of change of the chain q in the distribution pi.
func MeanRate(q, pi []float64) float64 {
	rate := 0.0
	for i, p := range pi {
		rate -= p * q[i*len(pi)+i]
	}
	return rate
}

// Balanced reports whether pi and a satisfy detailed balance.
func Balanced(a, pi []float64) bool {
	n := len(pi)
	for i := range n {
		for j := range i {
			there, back := pi[i]*a[i*n+j], pi[j]*a[j*n+i]
			if math.Abs(there-back) > 1e-10*(there+back)+1e-200 {
				return false
			}
		}
	}
	return true
}

// Limit returns exp(qt) as t grows without bound, by squaring until nothing changes.
func Limit(q []float64, n int) []float64 {
	_, p := Uniformize(q, n)
	AddScaled(p, 1, Identity(n)) // a lazy chain cannot be periodic
	NormalizeRows(p, n)
	next := make([]float64, n*n)
	for range 1100 {
		Mul(next, p, p, n)
		NormalizeRows(next, n)
		p, next = next, p
		if closeEntries(p, next) {
			break
		}
	}
	return p
}

func closeEntries(a, b []float64) bool {
	for i, x := range a {
		if math.Abs(x-b[i]) > 1e-14*x {
			return false
		}
	}
	return true
}

// Stationary returns the distribution that q reaches from a uniform start, and
// whether it reaches the same one from every start.
func Stationary(q []float64, n int) (pi []float64, unique bool) {
	if pi := eliminate(q, n); pi != nil {
		return pi, true
	}
	limit := Limit(q, n)
	pi, unique = make([]float64, n), true
	for i, x := range limit {
		pi[i%n] += x / float64(n)
		unique = unique && math.Abs(x-limit[i%n]) < 1e-9
	}
	return pi, unique
}

// eliminate finds the stationary distribution by the method of Grassmann, Taksar
// and Heyman (1985), which never subtracts. It returns nil if a state cannot reach the first.
func eliminate(q []float64, n int) []float64 {
	a := slices.Clone(q)
	for k := n - 1; k > 0; k-- {
		out := floats.Sum(a[k*n : k*n+k])
		if out < 1e-100 {
			return nil
		}
		for i := range k {
			a[i*n+k] /= out
			AddScaled(a[i*n:], a[i*n+k], a[k*n:k*n+k])
		}
	}
	pi := make([]float64, n)
	pi[0] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			pi[k] += pi[i] * a[i*n+k]
		}
		floats.Scale(1/floats.Sum(pi), pi)
	}
	return pi
}
