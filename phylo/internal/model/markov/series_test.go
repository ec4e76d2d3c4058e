package markov

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

func randomRates(rng *rand.Rand, n int) []float64 {
	q := make([]float64, n*n)
	for at := range q {
		q[at] = rng.ExpFloat64() / float64(n)
	}
	SetDiagonal(q, n, 0)
	return q
}

func padeExp(q []float64, n int, t float64) []float64 {
	var scaled, p mat.Dense
	scaled.Scale(t, mat.NewDense(n, n, q))
	p.Exp(&scaled)
	return p.RawMatrix().Data
}

func TestSeriesAndItsGradientAgreeWithPade(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	times := []float64{0, 1e-9, 0.01, 0.3, 0.7, 4, 50}
	for _, n := range []int{2, 4, 9, 20} {
		q, direction := randomRates(rng, n), randomRates(rng, n)
		s, p := NewSeries(q, n), lanes.Dense(make([]float64, len(times)*n*n), len(times), n*n)
		s.Transitions(p, times)

		const h = 1e-5
		ahead, behind := floats.AddScaledTo(make([]float64, n*n), q, h, direction), make([]float64, n*n)
		floats.AddScaledTo(behind, q, -h, direction)
		want := 0.0 // the slope, along direction, of a random weighted sum of all the entries
		for i, time := range times {
			if !floats.EqualApprox(p.Row(i), padeExp(q, n, time), 1e-13) {
				t.Errorf("P(%v) of %d states is wrong", time, n)
			}
			for at := range p.Row(i) {
				p.Row(i)[at] = rng.NormFloat64()
			}
			want += (floats.Dot(p.Row(i), padeExp(ahead, n, time)) - floats.Dot(p.Row(i), padeExp(behind, n, time))) / (2 * h)
		}
		gradient := make([]float64, n*n)
		s.AddGradient(gradient, p, times)
		if got := floats.Dot(gradient, direction); !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%d states: the slope is %v, want %v", n, got, want)
		}
	}
}

// A chain that only counts its events has Poisson's probabilities, however small.
func TestSeriesKeepsTheDigitsOfTinyEntries(t *testing.T) {
	const n, time = 9, 1e-12
	q, p := make([]float64, n*n), make([]float64, n*n)
	for i := range n - 1 {
		q[i*n+i], q[i*n+i+1] = -1, 1
	}
	Exp(p, q, n, time)
	for k := range 5 {
		if want := math.Pow(time, float64(k)) / math.Gamma(float64(k+1)); !(math.Abs(p[k]/want-1) < 1e-11) {
			t.Errorf("%d events have the probability %v, want %v", k, p[k], want)
		}
	}
}
