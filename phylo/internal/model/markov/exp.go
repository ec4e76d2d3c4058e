package markov

import (
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// Exp stores exp(qt) in dst for any rate matrix q and time t >= 0.
func Exp(dst, q []float64, n int, t float64) { NewSeries(q, n).Transition(dst, t) }

// GammaExp stores in dst the mean of exp(qrt) over rates r drawn from the gamma
// distribution with mean 1 and shape alpha, which is (I - qt/alpha)^-alpha.
//
// That is exp(alpha G) for the rate matrix G = -log(I - qt/alpha), and G is the
// integral of q(I - vq)^-1 over v from 0 to t/alpha. The integral is taken over
// panels that double in width, which needs no eigenvectors.
func GammaExp(dst, q []float64, n int, alpha, t float64) {
	mu, _ := Uniformize(q, n)
	limit, end := Limit(q, n), t/alpha
	if !(mu*end < 1e300) {
		copy(dst, limit)
		return
	}
	// Moving the zero eigenvalue leaves the integrand as it is and keeps the
	// matrix to invert well conditioned.
	shifted := append([]float64(nil), q...)
	AddScaled(shifted, -mu, limit)

	const points = 12
	var nodes, weights [points]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	sum := make([]float64, n*n)
	var inverse mat.Dense
	for from, to := 0.0, min(end, 0.25/mu); from < end; from, to = to, min(end, 2*to) {
		for k, node := range nodes {
			a := Identity(n)
			AddScaled(a, -(from + node*(to-from)), shifted)
			_ = inverse.Inverse(mat.NewDense(n, n, a)) // never singular: its eigenvalues exceed 1
			AddScaled(sum, weights[k]*(to-from), inverse.RawMatrix().Data)
		}
	}
	g := make([]float64, n*n)
	Mul(g, q, sum, n)
	for i := range g {
		g[i] = max(g[i], 0)
	}
	SetDiagonal(g, n, 0)
	Exp(dst, g, n, alpha)
}
