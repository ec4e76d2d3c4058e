package markov

import "github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"

// ExpOnce is [Exp] for a large matrix that serves only one time, as at a step of the fit
// of a pair. It sums the same series as a polynomial in R⁴, whose coefficients are sums
// of I, R, R² and R³ (Paterson and Stockmeyer 1973). That takes 6 products in place of 13.
func ExpOnce(dst, q []float64, n int, t float64) {
	const stride = 4
	const groups = (seriesTerms + stride - 1) / stride
	s, size := Series{n: n, q: q}, n*n
	var jump []float64
	s.mu, jump = Uniformize(q, n)
	if !(s.mu*t < 1e300) {
		Exp(dst, q, n, t)
		return
	}
	room := borrow((stride + 1 + groups) * size)
	defer scratch.Put(room)
	powers := lanes.Dense((*room)[:stride*size], stride, size)
	leap := (*room)[stride*size:][:size]
	sums := lanes.Dense((*room)[(stride+1)*size:], groups, size)

	clear(powers.Row(0))
	SetDiagonal(powers.Row(0), n, 1)
	copy(powers.Row(1), jump)
	Mul(powers.Row(2), jump, jump, n)
	Mul(powers.Row(3), powers.Row(2), jump, n)
	Mul(leap, powers.Row(3), jump, n)

	weights := make([]float64, groups*stride)
	halvings := s.poisson(weights, t)
	lanes.Product(sums, lanes.Dense(weights, groups, stride), powers)
	for k := groups - 1; k > 0; k-- {
		Mul(dst, sums.Row(k), leap, n)
		AddScaled(sums.Row(k-1), 1, dst)
	}
	copy(dst, sums.Row(0))
	for range halvings {
		s.square(leap, dst)
		copy(dst, leap)
	}
}
