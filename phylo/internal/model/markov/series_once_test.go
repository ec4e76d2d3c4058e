package markov

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestExpOnceAgreesWithPade(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{5, 61} {
		q, p := randomRates(rng, n), make([]float64, n*n)
		for _, time := range []float64{0, 1e-9, 0.01, 0.7, 5} {
			ExpOnce(p, q, n, time)
			if !floats.EqualApprox(p, padeExp(q, n, time), 1e-13) {
				t.Errorf("P(%v) of %d states is wrong", time, n)
			}
		}
	}
}
