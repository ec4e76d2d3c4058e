package joining

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestLeastDifferenceIsFoundAtEveryLengthAndPlace(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 70; n++ {
		for place := range n {
			x, u := make([]float64, n), make([]float64, n+3)
			for k := range x {
				x[k], u[k] = rng.Float64(), rng.Float64()
			}
			x[place] -= 2
			want := slices.Min(floats.SubTo(make([]float64, n), x, u[:n]))
			if got, at := leastDifference(x, u), placeOfLeastDifference(x, u); got != want || at != place {
				t.Fatalf("of %d: got %v at %d, want %v at %d", n, got, at, want, place)
			}
		}
	}
}
