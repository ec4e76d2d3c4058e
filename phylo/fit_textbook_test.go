package phylo

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func fitSpec(p Pair, spec string) *Fit { return Must(FitPair(p, Must(ParseModel(spec)))) }

func fittedValues(f *Fit, names ...string) (values []float64) {
	for _, name := range names {
		values = append(values, Must(f.Param(name)).Value)
	}
	return values
}

func TestYangTable1_4(t *testing.T) {
	for _, row := range []struct {
		spec        string
		d, se, logL float64
		tcag        []float64
		rates       map[string]float64
	}{
		{"JC69", 0.1015, 0.0109, -1710.58, nil, nil},
		{"K80", 0.1046, 0.0116, -1637.90, nil, map[string]float64{"kappa": 30.836}},
		{"F81", 0.1017, 0.0109, -1691.97, []float64{0.2251, 0.2648, 0.3188, 0.1913}, nil},
		{"F84", 0.1048, 0.0117, -1616.60, []float64{0.2191, 0.2602, 0.3286, 0.1921}, map[string]float64{"kappa": 15.640}},
		{"HKY85", 0.1048, 0.0117, -1617.27, []float64{0.2248, 0.2668, 0.3209, 0.1875}, map[string]float64{"kappa": 32.137}},
		// The book repeats the distance and error of the row above for TN93.
		{"TN93", 0.10585, 0.0119, -1613.03, []float64{0.2185, 0.2604, 0.3275, 0.1936}, map[string]float64{"ct": 44.229, "ag": 21.781}},
		{"GTR", 0.1057, 0.0119, -1610.36, []float64{0.2184, 0.2606, 0.3265, 0.1946}, nil},
		{"UNREST", 0.1057, 0.0120, -1610.36, []float64{0.2184, 0.2606, 0.3265, 0.1946}, nil},
	} {
		f := fitSpec(twelveSPair(), row.spec)
		d := Must(f.Param("d"))
		wantValues(t, row.spec, 5e-5, []float64{d.Value, d.SE}, row.d, row.se)
		wantValue(t, row.spec+" log L", 5e-3, f.LogL, row.logL)
		if pi := Must(f.Model.Stationary()); row.tcag != nil {
			wantValues(t, row.spec+" frequencies", 1e-4, []float64{pi[3], pi[1], pi[0], pi[2]}, row.tcag...)
		}
		for name, want := range row.rates {
			wantValues(t, row.spec+" "+name, 2e-3, fittedValues(f, name), want)
		}
		if !f.Converged {
			t.Errorf("%s did not converge", row.spec)
		}
	}
	gtr := fitSpec(twelveSPair(), "GTR")
	for name, want := range map[string]float64{"ct": 2.0431, "at": 0.0821, "ac": 0.0670, "cg": 0} {
		relative := Must(gtr.Derive(name, func(p map[string]float64) float64 { return p[name] / p["ag"] }))
		wantValue(t, "GTR "+name, 2e-4, relative.Value, want)
	}
}

func TestYangExample1_4(t *testing.T) {
	f := fitSpec(twelveSPair(), "K80+G{0.5}")
	d, kappa := Must(f.Param("d")), Must(f.Param("kappa"))
	wantValues(t, "d", 5e-5, []float64{d.Value, d.SE}, 0.1283, 0.01726)
	wantValues(t, "kappa", 0.01, []float64{kappa.Value, kappa.SE}, 37.76, 16.34)
}

func TestYangExample1_5(t *testing.T) {
	byDistance := fitSpec(twelveSPair(), "JC69")
	byShare := Must(FitLikelihood("p", func(p []float64) float64 { return 90*math.Log(p[0]/12) + 858*math.Log((1-p[0])/4) }, []Parameter{{Name: "p", High: 0.75}}))
	wantValues(t, "peaks", 5e-4, []float64{byDistance.LogL, byShare.LogL}, -1710.577, -1710.577)
	wantValue(t, "variance of d", 5e-8, Must(byDistance.Covariance()).At(0, 0), 0.0001188)
	wantValue(t, "variance of p", 5e-9, Must(byShare.Covariance()).At(0, 0), 0.00009064)
	wantValues(t, "normal, d", 5e-5, limitsOf(Must(byDistance.NormalInterval("d", 0.95))), 0.0801, 0.1229)
	wantValues(t, "normal, p", 5e-5, limitsOf(Must(byShare.NormalInterval("p", 0.95))), 0.0763, 0.1136)
	wantValues(t, "likelihood, d", 5e-5, limitsOf(Must(byDistance.Interval("d", 0.95))), 0.0817, 0.1245)
	wantValues(t, "likelihood, p", 5e-5, limitsOf(Must(byShare.Interval("p", 0.95))), 0.0774, 0.1147)
	p := Must(byDistance.Derive("p", func(x map[string]float64) float64 { return Must(JC69.Expected(x["d"])).P }))
	wantValues(t, "p from d", 1e-8, []float64{p.Value, p.SE * p.SE}, 90./948, 0.00009064)
}

func TestYangExamples1_6To1_9(t *testing.T) {
	f := fitSpec(twelveSPair(), "K80")
	v := Must(f.Covariance())
	wantValues(t, "equation 1.53", 5e-4, []float64{v.At(0, 0) / 0.0001345, v.At(0, 1) / 0.007253, v.At(1, 1) / 172.096}, 1, 1, 1)
	wantValue(t, "figure 1.8", 1e-3, Must(f.Surface("d", "kappa", Points(3))).Cutoff, -1640.901)

	test := Must(LRT(fitSpec(twelveSPair(), "JC69"), f))
	wantValues(t, "example 1.7", 0.02, []float64{test.Statistic, float64(test.DF)}, 145.36, 1)

	// The book rounds the upper limit, 0.12920, to 0.1293.
	wantValues(t, "example 1.8", 1e-5, limitsOf(Must(f.Profile("d")).Interval), 0.08361, 0.12920)

	integrated := Must(f.Integrated("d", UniformPrior("kappa", 0, 99)))
	wantValues(t, "example 1.9", 1e-6, append(limitsOf(integrated.Interval), integrated.Peak), 0.083755, 0.129482, 0.104782)
	wantValue(t, "its height", 5e-4, integrated.PeakLogL, -1638.858)
}

func TestYangExample1_10(t *testing.T) {
	want := Must(NewMatrix("TCAG", [][]float64{{-1.46, 1.40, 0.06, 0}, {1.16, -1.22, 0.06, 0}, {0.05, 0.04, -0.60, 0.51}, {0, 0, 0.85, -0.85}}))
	// The maximum is a short ridge, and the book stops at another point on it.
	wantMatrix(t, "equation 1.66", 0.02, Must(fitSpec(twelveSPair(), "UNREST").Model.Q()), want)
}

func TestYangProblem1_7(t *testing.T) {
	hky := fitSpec(twelveSPair(), "HKY85")
	first, second := Must(LRT(fitSpec(twelveSPair(), "K80"), hky)), Must(LRT(hky, fitSpec(twelveSPair(), "GTR")))
	wantValues(t, "statistics", 0.02, []float64{first.Statistic, second.Statistic}, 2*(1637.90-1617.27), 2*(1617.27-1610.36))
	wantValues(t, "degrees of freedom", 0, []float64{float64(first.DF), float64(second.DF)}, 3, 4)
	wantValue(t, "P", 1e-12, second.P, math.Exp(-second.Statistic/2)*(1+second.Statistic/2))
}

func TestXiaInformationMatrix(t *testing.T) {
	pair := Must(NewPair("TTTTTTTTTTTTTCCCCAAGGGGG", "CCCCAATTTTTTTCCCCAAGGGGG"))
	jc := Must(fitSpec(pair, "JC69").Param("d"))
	wantValues(t, "JC69", 5e-5, []float64{jc.Value, jc.SE * jc.SE}, 0.3041, 0.0176)
	f := fitSpec(pair, "K80")
	wantValues(t, "K80", 5e-5, fittedValues(f, "d", "kappa"), 0.3151, 4.9126)
	v := Must(f.Covariance())
	wantValues(t, "covariance", 1e-5, []float64{v.At(0, 0) / 0.020873724, v.At(0, 1) / 0.126204037, v.At(1, 1) / 21.84451668}, 1, 1, 1)
	var information mat.Dense
	if err := information.Inverse(v); err != nil {
		t.Fatal(err)
	}
	wantValues(t, "information", 1e-4, information.RawMatrix().Data, 49.641105, -0.286795, -0.286795, 0.047435)
}

// Section 8.2 and its exercises: for these models the formulae are the maximum likelihood estimates.
func TestAllmanRhodesOneEdgeTrees(t *testing.T) {
	wantValues(t, "six sites", 5e-5, fittedValues(fitSpec(Must(NewPair("ATTGAC", "ATGGCC")), "JC69"), "d"), 0.4408)
	table := Must(PairFromCounts("AGCT", [][]float64{{92, 15, 2, 2}, {13, 84, 4, 4}, {0, 1, 77, 16}, {4, 2, 14, 70}}))
	for spec, want := range map[string]float64{"JC69": 0.22245803, "K80": 0.23082244, "K81": 0.23085449, "GTR": 0.23180489} {
		wantValues(t, spec, 1e-7, fittedValues(fitSpec(table, spec), "d"), want)
	}
}

func TestCoinsAndGenotypes(t *testing.T) {
	for _, c := range []struct {
		name    string
		counts  []float64
		chances func(p []float64) []float64
		want    []float64
	}{
		{"Allman and Rhodes, example 1", []float64{37, 63}, func(p []float64) []float64 { return []float64{p[0], 1 - p[0]} }, []float64{0.37}},
		{"Yang, problem 1.9a", []float64{1}, func(p []float64) []float64 { return []float64{220 * math.Pow(p[0], 9) * math.Exp(3*math.Log1p(-p[0]))} }, []float64{0.75}},
		{"Yang, problem 1.9b", []float64{1}, func(p []float64) []float64 { return []float64{55 * math.Pow(p[0], 9) * math.Exp(3*math.Log1p(-p[0]))} }, []float64{0.75}},
		{"equations 8.3 and 8.4", []float64{30, 20, 15, 35}, func(p []float64) []float64 {
			return []float64{p[0] * p[0], p[0] * (1 - p[0]), (1 - p[0]) * p[1], (1 - p[0]) * (1 - p[1])}
		}, []float64{80. / 150, 15. / 50}},
		{"equation 8.5", []float64{50, 38, 12}, func(p []float64) []float64 {
			return []float64{p[0] * p[0], 2 * p[0] * (1 - p[0]), (1 - p[0]) * (1 - p[0])}
		}, []float64{138. / 200}},
		{"exercise 8.6", []float64{40, 9, 1, 38, 7, 5}, func(p []float64) []float64 {
			third := 1 - p[0] - p[1]
			return []float64{p[0] * p[0], p[1] * p[1], third * third, 2 * p[0] * p[1], 2 * p[0] * third, 2 * p[1] * third}
		}, []float64{125. / 200, 61. / 200}},
	} {
		logL := func(p []float64) (sum float64) {
			for i, chance := range c.chances(p) {
				sum += c.counts[i] * math.Log(chance)
			}
			return sum
		}
		f := Must(FitLikelihood(c.name, logL, slices.Clone([]Parameter{{Name: "p1", High: 1}, {Name: "p2", Start: 0.2, High: 1}}[:len(c.want)])))
		wantValues(t, c.name, 1e-7, fittedValues(f, f.ParamNames()...), c.want...)
		for i, name := range f.ParamNames() {
			if iv := Must(f.Interval(name, 0.95)); !iv.Contains(c.want[i]) || iv.Note != "" {
				t.Errorf("%s: the interval of %s is %v", c.name, name, iv)
			}
		}
	}
}
