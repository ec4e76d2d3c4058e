package model

import (
	"math"
	"testing"
)

func TestEqualRatesCorrectionIsAsPreciseAsTheLogarithm(t *testing.T) {
	for loss := 1e-20; loss < 0.999; loss *= 1.01 {
		if ratio := EqualRatesCorrection(loss) / -math.Log1p(-loss); !(math.Abs(ratio-1) <= 7e-16) {
			t.Errorf("at %v the correction is %v times the logarithm", loss, ratio)
		}
	}
}

func TestCorrectionInvertsTheGeneratingFunction(t *testing.T) {
	for name, rates := range map[string]Rates{
		"equal":          {},
		"gamma":          {Gamma: true, Alpha: 0.3},
		"discrete gamma": {Gamma: true, Alpha: 0.3, Classes: 4},
		"given":          {Given: &Categories{Rates: []float64{0.25, 0.125, 2.625}, Weights: []float64{1. / 3, 1. / 3, 1. / 3}}},
		"exponential":    {Own: &OwnRates{MGF: func(x float64) float64 { return 1 / (1 - x) }}},
	} {
		for _, pinv := range []float64{0, 0.4} {
			rates.Invariant, rates.Pinv = pinv > 0, pinv
			g := rates.MGF()
			for _, x := range []float64{0, 1e-4, 0.5, 3} {
				if got := g.Correction()(-g.Change(-x)); !(math.Abs(got-x) <= 1e-9) {
					t.Errorf("%s, pinv %v: %v comes back as %v", name, pinv, x, got)
				}
				want := (g.Change(-x) - g.Change(-x-2e-5)) / 2e-5
				if got := g.slope(-x - 1e-5); !(math.Abs(got-want) <= 1e-6) {
					t.Errorf("%s, pinv %v: the slope at %v is %v, want %v", name, pinv, -x, got, want)
				}
			}
			if got := g.Correction()(1 - pinv); !math.IsInf(got, 1) {
				t.Errorf("%s, pinv %v: the correction at saturation is %v", name, pinv, got)
			}
		}
	}
}
