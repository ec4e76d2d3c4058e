package phylo

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// padeExp is gonum's matrix exponential, which shares no code with ours.
func padeExp(q mat.Matrix, t float64) *mat.Dense {
	var scaled, p mat.Dense
	scaled.Scale(t, q)
	p.Exp(&scaled)
	return &p
}

func withRandomValues(m Model, r *rand.Rand) Model {
	params := m.freeParameters()
	space := optim.NewSpace(params, optim.Starts(params), nil)
	for k, z := range space.Origin {
		space.Origin[k] = min(max(z+r.NormFloat64(), space.Low[k]+0.1), space.High[k]-0.1)
	}
	return m.withValues(space.Point(space.Origin))
}

// eachRandomModel visits every family, and some with a frequency of 0.
func eachRandomModel(visit func(m Model)) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, family := range model.Families {
		for range 4 {
			visit(withRandomValues(newModel(family), r))
		}
		if family.Frequencies == model.FreeFrequencies && family.Alphabet == alphabet.DNA {
			visit(withRandomValues(newModel(family).WithFrequencies(0.5, 0.2, 0, 0.3), r))
			visit(withRandomValues(newModel(family).WithFrequencies(0.4, 0, 0.6, 0), r))
		}
	}
}

// threeCycle has complex eigenvalues, and defectiveCycle a repeated one with a single eigenvector.
func threeCycle() *Matrix {
	return Must(NewMatrix("xyz", [][]float64{{-1, 1, 0}, {0, -1, 1}, {1, 0, -1}}))
}

func defectiveCycle() *Matrix {
	return Must(NewMatrix("xyz", [][]float64{{-1, 1, 0}, {0, -1, 1}, {4, 0, -4}}))
}

func TestEveryModelIsAMarkovChain(t *testing.T) {
	check := func(m Model) {
		name, q, pi := m.outline(), Must(m.Q()), Must(m.Stationary())
		wantValue(t, name+" mean rate", 1e-12, Must(q.MeanRate()), 1)
		wantValues(t, name+" stationarity", 1e-13, Must(m.Evolve(pi, 0.7)), pi...)
		for _, time := range []float64{0, 0.01, 0.4, 6} {
			p := Must(m.P(time))
			wantMatrix(t, name+" P", 1e-12, p, padeExp(q, time))
			wantMatrix(t, name+" Chapman-Kolmogorov", 1e-13, Must(p.Mul(Must(m.P(0.3)))), Must(m.P(time+0.3)))
			for _, row := range p.Rows() {
				wantValue(t, name+" row sum", 1e-14, floats.Sum(row), 1)
				wantValue(t, name+" negative entry", 0, min(slices.Min(row), 0), 0)
			}
		}
		joint, reversible := Must(m.Divergence(0.5)), m.family.Frequencies != model.ImpliedFrequencies
		if mat.EqualApprox(joint, joint.T(), 1e-13) != reversible || Must(m.Reversible()) != reversible || Must(q.Reversible()) != reversible {
			t.Errorf("%s: detailed balance should be %v", name, reversible)
		}
	}
	eachRandomModel(check)
	check(Must(ModelFromRates(threeCycle())))
	check(Must(ModelFromRates(defectiveCycle())))
}

func TestTransitionProbabilitiesAtExtremeTimes(t *testing.T) {
	eachRandomModel(func(plain Model) {
		for _, m := range []Model{plain, plain.WithGamma(0.7)} {
			q, tiny, pi := Must(m.Q()), Must(m.P(1e-200)), Must(m.Stationary())
			for i, rate := range q.data {
				if i/len(pi) != i%len(pi) {
					wantValue(t, m.outline()+" P(t)/t", 1e-10, tiny.data[i]/1e-200, rate)
				}
			}
			for _, huge := range []float64{1e25, math.Inf(1)} {
				for _, row := range Must(m.P(huge)).Rows() {
					wantValues(t, m.outline()+" limit", 1e-11, row, pi...)
				}
			}
		}
	})
}

func TestGammaRatesMatchNumericalIntegration(t *testing.T) {
	const alpha, pinv, d = 2.0, 0.25, 0.8
	density := distuv.Gamma{Alpha: alpha, Beta: alpha}
	rates, weights := make([]float64, 80), make([]float64, 80)
	quad.Legendre{}.FixedLocations(rates, weights, 0, 18)
	r := rand.New(rand.NewPCG(5, 6))
	for _, plain := range []Model{HKY85, K81, GTR, UNREST, GTR.WithFrequencies(0.5, 0, 0.2, 0.3), Must(ModelFromRates(defectiveCycle()))} {
		plain = withRandomValues(plain, r)
		q, pi := Must(plain.Q()), Must(plain.Stationary())
		diagonal := mat.NewDiagDense(len(pi), pi)
		var wantP, wantPair, term mat.Dense
		wantP.Scale(pinv, padeExp(q, 0))
		wantPair.Scale(pinv, diagonal)
		for k, rate := range rates {
			weight, length := (1-pinv)*weights[k]*density.Prob(rate), rate*d/(1-pinv)
			term.Scale(weight, padeExp(q, length))
			wantP.Add(&wantP, &term)
			term.Product(padeExp(q, 0.3*length).T(), diagonal, padeExp(q, 0.7*length))
			term.Scale(weight, &term)
			wantPair.Add(&wantPair, &term)
		}
		m := plain.WithGamma(alpha).WithInvariant(pinv)
		wantMatrix(t, m.outline(), 1e-10, Must(m.P(d)), &wantP)
		wantValues(t, m.outline()+" pair", 1e-10, Must(Must(m.chain()).RootedDistribution(d, 0.3)), wantPair.RawMatrix().Data...)
		fine := plain.WithDiscreteGamma(500, alpha).WithInvariant(pinv)
		wantValues(t, fine.outline()+" pair", 2e-5, Must(Must(fine.chain()).RootedDistribution(d, 0.3)), wantPair.RawMatrix().Data...)
	}
}

func TestDiscreteGammaRates(t *testing.T) {
	// Yang (1994) prints these for a shape of a half.
	wantValues(t, "rates", 5e-5, Must(JC69.WithGamma(0.5).RateCategories()).Rates, 0.0334, 0.2519, 0.8203, 2.8944)
	for alpha := 1e-5; alpha < 1e12; alpha *= 3 {
		for _, k := range []int{2, 4, 32} {
			c := Must(JC69.WithDiscreteGamma(k, alpha).WithInvariant(0.3).RateCategories())
			wantValue(t, "mean rate", 1e-12, floats.Dot(c.Rates, c.Weights), 1)
			if !slices.IsSorted(c.Rates) || c.Weights[0] != 0.3 {
				t.Errorf("alpha = %v gives %v", alpha, c.Rates)
			}
		}
	}
}

func TestRateGeneratingFunctions(t *testing.T) {
	exponential := func(x float64) float64 { return 1 / (1 - 3*x) } // of mean 3
	wantMatrix(t, "an exponential is a gamma of shape 1", 1e-9,
		Must(K80.WithKappa(3).WithRateMGF(exponential).P(0.6)), Must(K80.WithKappa(3).WithGamma(1).P(0.6)))
	// With codon positions, p is the mean of the three positions' own.
	want := 0.0
	for _, rate := range []float64{1, 0.5, 10} {
		want += 0.25 * (1 - math.Exp(-4.0/3*0.2*rate*3/11.5))
	}
	wantValue(t, "p", 1e-14, Must(JC69.WithRateCategories([]float64{1, 0.5, 10}, nil).Expected(0.2)).P, want)
}

// Darroch and Morris give the generating function of the rate integrated over
// time, which takes the place of exp in p (Bryant, section 5.7).
func TestSwitchingRatesMatchTheirGeneratingFunction(t *testing.T) {
	const d = 0.9
	for _, c := range []struct {
		m         Model
		speeds    []float64
		switching [][]float64
	}{
		{JC69.WithCovarion(0.6, 1.8), []float64{4, 0}, [][]float64{{-1.8, 1.8}, {0.6, -0.6}}},
		{JC69.WithSwitchingRates([]float64{1, 2, 6}, threeCycle().Rows()), []float64{1. / 3, 2. / 3, 2}, threeCycle().Rows()},
	} {
		k := len(c.speeds)
		switching := Must(NewMatrix("abc"[:k], c.switching))
		generator := mat.DenseCopyOf(switching)
		for i, speed := range c.speeds {
			generator.Set(i, i, generator.At(i, i)-4.0/3*speed)
		}
		var decay mat.Dense
		decay.Mul(mat.NewDense(1, k, Must(switching.Stationary())), padeExp(generator, d))
		wantValue(t, c.m.String(), 1e-12, 1-Must(c.m.P(d)).At(2, 2), 0.75*(1-mat.Sum(&decay)))
		wantValue(t, "observed rate", 1e-6, Must(c.m.Expected(1e-8)).P/1e-8, 1)
	}
	wantValue(t, "a covarion that never switches is +I", 1e-7,
		Must(JC69.WithCovarion(3e-8, 1e-8).Expected(d)).P, Must(JC69.WithInvariant(0.25).Expected(d)).P)
}

func TestModelSpecsReadBack(t *testing.T) {
	for spec, want := range map[string]Model{
		"HKY85{4}+F{0.3,0.25,0.15,0.3}+I{0.2}+G4{0.5}": HKY85.WithKappa(4).WithFrequencies(0.3, 0.25, 0.15, 0.3).WithInvariant(0.2).WithDiscreteGamma(4, 0.5),
		" hky + g + f ":             HKY85.WithCountedFrequencies().WithGamma(),
		"rev{2,4,6,8,10,2}":         GTR.WithRates(1, 2, 3, 4, 5),
		"TN{?,7}+I":                 TN93.Fix("CT", 7).WithInvariant(),
		"K2P+F":                     HKY85.WithCountedFrequencies(),
		"JC+FQ":                     JC69,
		"JC+FO":                     F81,
		"K3P{1e+21/2}":              K81.WithRates(1e21, 2),
		"SYM":                       GTR.WithEqualFrequencies(),
		"T92{2}+F{0.2,0.3,0.3,0.2}": T92.WithRates(2, 0.6),
		"F81+F{?,0.1,?,?}":          F81.Fix("piC", 0.1),
		"GTR2+F{0.25,?}":            CFN.WithFrequencies(0.25, 0.75),
		"JC+R2{3,1,1,5}":            JC69.WithRateCategories([]float64{0.5, 2.5}, []float64{0.75, 0.25}),
		"K80+COV{?,2}":              K80.WithCovarion().Fix("off", 2),
		"K80+MM2{1,3,0.5,0.5}":      K80.WithSwitchingRates([]float64{1, 3}, [][]float64{{0, 0.5}, {0.5, 0}}),
		"F84+G8":                    F84.WithKappa(2).WithEqualFrequencies().WithDiscreteGamma(8, 1).Free(),
		"HKY{2}":                    HKY85.WithKappa(2).WithEqualFrequencies().Free("piA"),
	} {
		if got := Must(ParseModel(spec)).String(); got != want.String() || Must(ParseModel(got)).String() != got {
			t.Errorf("%q reads as %s, want %v", spec, got, want)
		}
	}
	eachRandomModel(func(m Model) {
		m = m.WithInvariant(0.1).WithGamma(math.Pi)
		wantMatrix(t, m.String(), 0, Must(Must(ParseModel(m.String())).P(0.3)), Must(m.P(0.3)))
	})
	if HKY85.String() != "HKY85" {
		t.Errorf("deriving models changed HKY85 to %v", HKY85)
	}
}

func TestImpossibleModelsAreRefused(t *testing.T) {
	for spec, words := range map[string]string{
		"": "expected a name", "BLOSUM": "unknown model", "K80{1,2}": "{kappa}", "K80{-1}": "negative", "K80{x}": "not a number",
		"K80{inf}": "finite", "K80{2": "braces", "JC{2}": "no rate parameters", "K80+": "expected a name", "K80+X": "cannot read +X",
		"K80+G+G4": "twice", "K80+G1": "categories", "K80+G{0}": "above 0", "K80+I{1}": "below 1", "K80+I{0.1,2}": "{pinv}",
		"HKY+F{0.5,0.5,0.5,0.5}": "sum to 2", "HKY+F{0.5,0.5}": "need 4", "UNREST+F": "follow from", "T92+F{0.1,0.2,0.3,0.4}": "A = T",
		"GTR{1,1,1,1,1,0}": "unit", "JC+R4{1,2}": "a weight and a rate", "JC+R2{1,0,1,0}": "mean rate is 0", "JC+MM2{1,2,0,0}": "never reach",
	} {
		wantRefusal(t, refusalOf(ParseModel(spec)), words)
	}
	wantRefusal(t, refusalOf(HKY85.WithKappa(2).P(1)), "no value for piA")
	wantRefusal(t, refusalOf(JC69.P(-1)), "0 or more")
	wantRefusal(t, refusalOf(Model{}.WithGamma().WithEqualFrequencies().Q()), "empty")
	wantRefusal(t, refusalOf(JC69.WithKappa(2).WithGamma(1).P(1)), `no parameter "kappa"`)
	wantRefusal(t, JC69.WithRateMGF(math.Cos).Err(), "moment generating")
	wantRefusal(t, HKY85.WithTsTvRatio(2).Err(), "frequencies")
	wantRefusal(t, F84.WithEqualFrequencies().WithTsTvRatio(0.2).Err(), "at least 0.5")
	wantRefusal(t, refusalOf(CFN.TsTvRatio()), "no transitions")
	wantRefusal(t, refusalOf(ModelFromRates(nil)), "NewMatrix")
	wantRefusal(t, refusalOf(ModelFromRates(Must(NewMatrix("01", [][]float64{{-1, 1}, {0, 0}})))), "trap")
	ragged := func([]float64) [][]float64 { return [][]float64{{0, 1}, {1}} }
	wantRefusal(t, refusalOf(NewModel("m", "01", ragged, nil)), "row 2 has 1")
	wantRefusal(t, refusalOf(NewModel("m", "01", ragged, []Parameter{{Name: "d"}})), "taken")
}

func FuzzParseModel(f *testing.F) {
	for _, spec := range []string{"GTR{2,6,1.5,0.5,9}+F{0.3,0.25,0.15,0.3}+I{0.2}+G4{0.8}", "T92{2,0.3}+COV{1,2}", "CFN+MM2{1,2,3,4}+R2{1,2,3,4}", "STRSYM{1,2,3,4,5}+G{2}"} {
		f.Add(spec)
	}
	f.Fuzz(func(t *testing.T, spec string) {
		m, err := ParseModel(spec)
		if err != nil {
			return
		}
		if _, err := ParseModel(m.String()); err != nil {
			t.Errorf("%q does not read back: %v", spec, err)
		}
		if p, err := m.P(0.5); err == nil && !(slices.Min(p.data) >= 0 && math.Abs(floats.Sum(p.data)/float64(p.order())-1) < 1e-6) {
			t.Errorf("%q gives %v", spec, p.data)
		}
	})
}

func BenchmarkModelP(b *testing.B) {
	for _, m := range []Model{HKY85, GTR, UNREST} {
		m = withRandomValues(m, rand.New(rand.NewPCG(1, 1)))
		b.Run(m.Name(), func(b *testing.B) {
			for b.Loop() {
				Must(m.P(0.3))
			}
		})
	}
}

func TestExtremeValuesGiveProbabilitiesOrAnError(t *testing.T) {
	values := []string{"0", "5e-324", "1e-300", "1e-12", "0.999999999999", "1e12", "1e308"}
	for _, form := range []string{
		"K80{X}+G{Y}", "K81{X,Y}", "F84{X}+F{Y,0.5,0,?}", "GTR{X,1,Y,0,2}+FQ+G4{Y}", "STRSYM{X,Y,1,2,3}+G{X}", "STRSYM{X,1,0,2,3}+I{Y}+G4{X}",
		"JC+COV{X,Y}", "JC+R2{1,X,Y,1}", "CFN+MM2{1,X,Y,1}+G{X}", "GTR2+F{X,?}+I{Y}", "T92{X,Y}",
	} {
		for _, x := range values {
			for _, y := range values {
				spec := strings.NewReplacer("X", x, "Y", y).Replace(form)
				m, _ := ParseModel(spec)
				if p, err := m.P(0.5); err == nil && !(slices.Min(p.data) >= 0 && math.Abs(floats.Sum(p.data)/float64(p.order())-1) < 1e-6) {
					t.Errorf("%s gives %v", spec, p.data)
				}
			}
		}
	}
}
