package markov

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

// Up to seriesReach events are expected in the time that the series is summed for, so
// the terms that it leaves out add up to less than 4e-16.
const (
	seriesTerms = 15
	seriesReach = 0.6
)

// A Series gives P(t) = exp(Qt) for any rate matrix, by uniformisation (Jensen 1953).
// With events at the rate μ, at each of which the chain jumps by R = I + Q/μ,
//
//	P(t) = Σ over k of Poisson(k; μt) × R^k
//
// A long time is halved until few terms are enough, and the result is squared as often.
// No step subtracts, so even the smallest entries are accurate, such as that of three
// changes in a codon on a short branch. The powers of R serve every t, and cost less
// than eigenvectors do.
//
// A Series is safe to share among goroutines.
type Series struct {
	n      int
	q      []float64
	mu     float64
	powers lanes.Matrix // row k is R^k
}

// NewSeries returns the series of the n by n rate matrix q, which it keeps.
func NewSeries(q []float64, n int) *Series {
	s := &Series{n: n, q: q, powers: lanes.Dense(make([]float64, seriesTerms*n*n), seriesTerms, n*n)}
	var jump []float64
	s.mu, jump = Uniformize(q, n)
	for i := range n {
		s.powers.Data[i*n+i] = 1
	}
	copy(s.powers.Row(1), jump)
	for k := 2; k < seriesTerms; k++ {
		Mul(s.powers.Row(k), s.powers.Row(k-1), jump, n)
	}
	return s
}

// poisson sets the weight of each power for the time t halved some number of times,
// which it returns.
func (s *Series) poisson(weights []float64, t float64) (halvings int) {
	events := min(s.mu*min(t, math.MaxFloat64), math.MaxFloat64/2)
	if events > seriesReach {
		_, halvings = math.Frexp(events / seriesReach)
		events = math.Ldexp(events, -halvings)
	}
	weights[0] = math.Exp(-events)
	for k := 1; k < seriesTerms; k++ {
		weights[k] = weights[k-1] * events / float64(k)
	}
	return halvings
}

// poissons is poisson for several times, with a row of weights for each.
func (s *Series) poissons(times []float64) (weights lanes.Matrix, halvings []int) {
	weights = lanes.Dense(make([]float64, len(times)*seriesTerms), len(times), seriesTerms)
	halvings = make([]int, len(times))
	for i, t := range times {
		halvings[i] = s.poisson(weights.Row(i), t)
	}
	return weights, halvings
}

// Transition stores exp(Qt) in dst.
func (s *Series) Transition(dst []float64, t float64) {
	s.Transitions(lanes.Dense(dst, 1, s.n*s.n), []float64{t})
}

// Transitions stores exp(Qt) for each of the times in a row of dst.
func (s *Series) Transitions(dst lanes.Matrix, times []float64) {
	weights, halvings := s.poissons(times)
	lanes.Product(dst, weights, s.powers)
	for i, squarings := range halvings {
		if !(s.mu*times[i] < 1e300) {
			copy(dst.Row(i), Limit(s.q, s.n))
		} else if squarings > 0 {
			room := borrow(s.n * s.n)
			for range squarings {
				s.square(*room, dst.Row(i))
				copy(dst.Row(i), *room)
			}
			scratch.Put(room)
		}
	}
}

func (s *Series) square(dst, p []float64) {
	Mul(dst, p, p, s.n)
	NormalizeRows(dst, s.n)
}

// AddGradient adds to sum the derivative of a function by each entry of Q. Each row of
// byP has its derivative by the entries of P for one of the times, and is spoilt. This
// is reverse-mode differentiation of [Series.Transitions] (Griewank and Walther 2008).
func (s *Series) AddGradient(sum []float64, byP lanes.Matrix, times []float64) {
	n, size := s.n, s.n*s.n
	if s.mu == 0 { // near Q = 0, P is I + Qt
		for i, t := range times {
			floats.AddScaled(sum, t, byP.Row(i))
		}
		return
	}
	weights, halvings := s.poissons(times)
	for i, squarings := range halvings {
		if squarings > 0 {
			s.unsquare(byP.Row(i), weights.Row(i), squarings)
		}
	}
	terms := termsOfGradient(weights)
	room := borrow((terms + 2) * size)
	defer scratch.Put(room)
	byPower := lanes.Dense(*room, terms, size)
	jumpT, product := (*room)[terms*size:][:size], (*room)[(terms+1)*size:]
	weights.Columns = terms
	lanes.Product(byPower, weights.T(), byP)

	// R^k = R^(k-1) R hands its derivative on to both factors.
	lanes.Transpose(lanes.Square(jumpT, n), lanes.Square(s.powers.Row(1), n))
	for k := terms - 1; k > 1; k-- {
		lanes.Product(lanes.Square(product, n), lanes.Square(s.powers.Row(k-1), n).T(), lanes.Square(byPower.Row(k), n))
		floats.AddScaled(sum, 1/s.mu, product)
		Mul(product, byPower.Row(k), jumpT, n)
		floats.Add(byPower.Row(k-1), product)
	}
	floats.AddScaled(sum, 1/s.mu, byPower.Row(1))
}

// termsOfGradient leaves out the last powers, if they matter to no time. A gradient needs fewer digits than P.
func termsOfGradient(weights lanes.Matrix) int {
	const fewest, negligible = 8, 1e-10
	terms := fewest
	for i := range weights.Rows {
		for terms < seriesTerms && weights.Row(i)[terms] > negligible {
			terms++
		}
	}
	return terms
}

// unsquare turns the derivative by a P into that by the matrix that was squared to make it.
func (s *Series) unsquare(byP, weights []float64, squarings int) {
	n, size := s.n, s.n*s.n
	room := borrow((squarings + 3) * size)
	defer scratch.Put(room)
	roots := lanes.Dense(*room, squarings+3, size)
	lanes.Product(lanes.Dense(roots.Row(0), 1, size), lanes.Dense(weights, 1, seriesTerms), s.powers)
	for i := 1; i < squarings; i++ {
		s.square(roots.Row(i), roots.Row(i-1))
	}
	rootT, left, right := roots.Row(squarings), roots.Row(squarings+1), roots.Row(squarings+2)
	for i := squarings - 1; i >= 0; i-- {
		lanes.Transpose(lanes.Square(rootT, n), lanes.Square(roots.Row(i), n))
		Mul(left, byP, rootT, n)
		Mul(right, rootT, byP, n)
		floats.AddTo(byP, left, right)
	}
}

// scratch holds room for matrices, as *[]float64.
var scratch sync.Pool

// borrow returns n numbers of any value, to be put back in scratch.
func borrow(n int) *[]float64 {
	room, _ := scratch.Get().(*[]float64)
	if room == nil || cap(*room) < n {
		room = new([]float64)
		*room = lanes.Aligned(n)
	}
	*room = (*room)[:n]
	return room
}
