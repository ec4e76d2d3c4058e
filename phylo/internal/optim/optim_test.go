package optim

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func maximum(t *testing.T, f func([]float64) float64, params []Param, held []bool) Result {
	t.Helper()
	best, err := Maximize(context.Background(), func(x []float64) (float64, error) { return f(x), nil }, params, Starts(params), held)
	if err != nil || !best.Converged {
		t.Fatalf("got %+v, %v", best, err)
	}
	return best
}

func TestCurvedValleyWithAndWithoutALimit(t *testing.T) {
	rosenbrock := func(x []float64) float64 {
		across, along := x[1]-x[0]*x[0], 1-x[0]
		return -100*across*across - along*along
	}
	for high, want := range map[float64][]float64{math.Inf(1): {1, 1}, 0.5: {0.5, 0.25}} {
		params := []Param{{Low: math.Inf(-1), High: high, Start: -1.2}, {Low: math.Inf(-1), High: math.Inf(1), Start: 1}}
		if got := maximum(t, rosenbrock, params, nil).X; !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("below %v the maximum is at %v, want %v", high, got, want)
		}
	}
}

func multinomial(counts []float64) func([]float64) float64 {
	return func(weights []float64) (sum float64) {
		for i, n := range counts {
			if n > 0 {
				sum += n * math.Log(weights[i]/floats.Sum(weights))
			}
		}
		return sum
	}
}

func TestSharesKeepTheirSumAndReachZero(t *testing.T) {
	share := Param{High: 1, Start: 0.25, Kind: Share}
	got := maximum(t, multinomial([]float64{0, 10, 20, 5}), []Param{share, share, share, share}, []bool{3: true}).X
	if got[0] != 0 || !floats.EqualApprox(got, []float64{0, 0.25, 0.5, 0.25}, 1e-7) {
		t.Errorf("got %v", got)
	}
}

func TestRatiosGrowTogetherWhenTheirUnitIsZero(t *testing.T) {
	ratio := Param{High: 1e8, Start: 1, Kind: Ratio}
	logL := multinomial([]float64{30, 10, 0})
	got := maximum(t, func(x []float64) float64 { return logL([]float64{x[0], x[1], 1}) }, []Param{ratio, ratio}, nil).X
	if !floats.EqualApprox(got, []float64{1e8, 1e8 / 3}, 1e-6) {
		t.Errorf("got %v", got)
	}
}

func TestInformationOfPoissonMeans(t *testing.T) {
	counts := []float64{16, 400}
	logL := func(x []float64) (float64, error) {
		return counts[0]*math.Log(x[0]) - x[0] + counts[1]*math.Log(x[0]+x[1]) - x[0] - x[1], nil
	}
	partly := func(x []float64) ([]float64, error) { return []float64{math.NaN(), counts[1]/(x[0]+x[1]) - 1}, nil }
	params := []Param{{High: 1e6, Start: 1}, {High: 1000, Start: 500}}
	for _, gradient := range []Gradient{nil, partly} {
		info, err := Observe(context.Background(), logL, gradient, params, []float64{16, 384}, nil)
		if err != nil {
			t.Fatal(err)
		}
		a, _ := info.Loadings(func(x []float64) float64 { return x[0] })
		b, _ := info.Loadings(func(x []float64) float64 { return x[1] })
		if got := []float64{floats.Dot(a, a), floats.Dot(a, b), floats.Dot(b, b)}; !floats.EqualApprox(got, []float64{16, -16, 416}, 1e-4) {
			t.Errorf("the covariances are %v", got)
		}
	}
}

// quadratic is -Σ scale × (z - peak)² - Σ (z - next z)², with exact derivatives.
type quadratic struct {
	Box
	scale, peak []float64
}

func (q *quadratic) LogL(z []float64) (logL float64, err error) {
	for k := range z {
		logL -= q.scale[k] * (z[k] - q.peak[k]) * (z[k] - q.peak[k])
		if k > 0 {
			logL -= (z[k] - z[k-1]) * (z[k] - z[k-1])
		}
	}
	return logL, nil
}

func (q *quadratic) Differentiate(p *Point) error {
	p.Gradient, p.Curvature = make([]float64, len(p.Z)), make([]float64, len(p.Z))
	for k, z := range p.Z {
		p.Gradient[k] -= 2 * q.scale[k] * (z - q.peak[k])
		p.Curvature[k] = 2*q.scale[k] + 4
		if k > 0 {
			p.Gradient[k] -= 2 * (z - p.Z[k-1])
			p.Gradient[k-1] += 2 * (z - p.Z[k-1])
		}
	}
	return nil
}

func (q *quadratic) Reach(k int, _ float64) (low, high float64) { return q.Low[k], q.High[k] }

// The function is concave, so the conditions of Karush, Kuhn and Tucker prove a maximum.
func TestBothHessiansReachTheConstrainedMaximum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		q := new(quadratic)
		for range 2 + trial {
			q.Add(rng.Float64(), 0, 1)
			q.scale = append(q.scale, math.Exp(4*rng.Float64()-2))
			q.peak = append(q.peak, 3*rng.Float64()-1)
		}
		for _, hessian := range []Hessian{FullHessian(), LimitedHessian()} {
			search := QuasiNewton{Objective: q, Box: q.Box, Hessian: hessian, Tolerance: 1e-12, QuietSteps: 3, MostSteps: 500}
			end, err := search.Run()
			p := &Point{Z: end.Z}
			if err != nil || q.Differentiate(p) != nil {
				t.Fatal(err)
			}
			for k, g := range p.Gradient {
				if math.Abs(g) > 1e-4 && !q.isActive(p, k) {
					t.Fatalf("trial %d, %T: coordinate %d is %v, with the slope %v", trial, hessian, k, p.Z[k], g)
				}
			}
		}
	}
}

func TestRoots(t *testing.T) {
	for _, start := range []float64{1e-9, 1.2, 1e9} {
		if got := RisingRoot(start, func(x float64) float64 { return x*x*x - 2 }); math.Abs(got-math.Cbrt(2)) > 1e-12 {
			t.Errorf("from %v the cube root of 2 is %v", start, got)
		}
	}
	if got := RisingRoot(1, func(x float64) float64 { return -1 / x }); !math.IsInf(got, 1) {
		t.Errorf("a function that stays negative has the root %v", got)
	}
	parabola := func(x float64) (float64, error) { return x*x/2 - 1, nil }
	for limit, want := range map[float64]float64{-50: -math.Sqrt2, math.Inf(1): math.Sqrt2, 1: 1, -1: -1} {
		if got, err := FirstCrossing(parabola, 0, limit, 0.01); err != nil || math.Abs(got-want) > 1e-7 {
			t.Errorf("towards %v the crossing is %v, want %v (%v)", limit, got, want, err)
		}
	}
	for failAt := range 6 {
		calls := 0
		_, err := FirstCrossing(func(x float64) (float64, error) {
			calls++
			if calls > failAt {
				return 0, context.Canceled
			}
			return parabola(x)
		}, 0, 9, 0.5)
		if err == nil || calls != failAt+1 {
			t.Errorf("failing after %d calls gives %v and %d calls", failAt, err, calls)
		}
	}
}
