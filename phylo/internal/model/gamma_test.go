package model

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

func TestGammaMeanBelowAgreesWithGonumsQuantiles(t *testing.T) {
	shares := []float64{1.0 / MostClasses, 0.01, 0.99, 1 - 1.0/MostClasses}
	for i := 1; i < 24; i++ {
		shares = append(shares, float64(i)/24)
	}
	for _, alpha := range floats.LogSpan(make([]float64, 120), 1e-5, 0.99e7) {
		for _, p := range shares {
			got, cut := gammaMeanBelow(alpha, p), mathext.GammaIncRegInv(alpha, p)
			if cut < 1e-15 { // under gonum's resolution
				if !(got >= 0 && got < 1e-14) {
					t.Errorf("alpha %g, p %g: got %g, want almost 0", alpha, p, got)
				}
				continue
			}
			want := mathext.GammaIncReg(alpha+1, cut) + (p-mathext.GammaIncReg(alpha, cut))*cut/alpha
			// Rounding p moves the quantile by 1/alpha times as much, and gonum's tiny quantiles are rough.
			if !(math.Abs(got-want) <= (1e-12+3e-15/alpha)*want+1e-22) {
				t.Errorf("alpha %g, p %g: got %.16g, want %.16g", alpha, p, got, want)
			}
		}
	}
}

// With a shape of 1 the distribution is exponential, and the means have a closed form.
func TestGammaMeanBelowOfAnExponential(t *testing.T) {
	for i := 1; i < MostClasses; i++ {
		p := float64(i) / MostClasses
		if got, want := gammaMeanBelow(1, p), p+(1-p)*math.Log1p(-p); !(math.Abs(got-want) < 2e-15) {
			t.Errorf("p %g: got %.16g, want %.16g", p, got, want)
		}
	}
}

// The value is from the power series, summed to 50 digits.
func TestGammaMeanBelowForATinyShape(t *testing.T) {
	const want = 9.19450595012407e-8
	if got := gammaMeanBelow(6.403674621542846e-5, 0.999); !(math.Abs(got/want-1) < 3e-11) {
		t.Errorf("got %.16g, want %.16g", got, want)
	}
}

func TestGammaCategoryMeansRiseAndAverageOne(t *testing.T) {
	for _, alpha := range floats.LogSpan(make([]float64, 40), 1e-6, 1e9) {
		for _, k := range []int{2, 4, 5, 64, MostClasses} {
			rates := gammaCategoryMeans(alpha, k)
			if mean := floats.Sum(rates) / float64(k); !(math.Abs(mean-1) < 1e-12) {
				t.Errorf("alpha %g, %d categories: the mean is %v", alpha, k, mean)
			}
			for i := 1; i < k; i++ {
				if rates[i] < rates[i-1] {
					t.Fatalf("alpha %g, %d categories: %v comes after %v", alpha, k, rates[i], rates[i-1])
				}
			}
		}
	}
}

func BenchmarkGammaCategoryMeans(b *testing.B) {
	for _, alpha := range []float64{0.05, 0.3, 0.7, 2, 10, 100, 1e4} {
		b.Run(fmt.Sprint("alpha=", alpha), func(b *testing.B) {
			for b.Loop() {
				gammaCategoryMeans(alpha, TreeGammaClasses)
			}
		})
	}
}
