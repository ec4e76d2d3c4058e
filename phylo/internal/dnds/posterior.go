package dnds

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Bayes empirical Bayes (Yang, Wong and Nielsen 2005) averages each site's posterior over a
// grid of the parameters η of the distribution of ω, with equal prior weight on each point:
//
//	P(class k at site h | X) = Σ over η of  P(η | X) × p_k(η) f(x_h | ω_k) / f(x_h | η)
//
// where f(x_h | η) = Σ over k of p_k(η) f(x_h | ω_k), and P(η | X) ∝ Π over h of f(x_h | η).
// Naive empirical Bayes is the same for a grid of one point, the estimates.

// A Kind is a class of sites at one value of its ω. A grid has few, however many its points.
type Kind struct {
	Class                  int
	Background, Foreground float64 // ω; the same, unless the model is the branch-site one
}

// A Grid is a set of distributions of ω.
type Grid struct {
	Kinds  []Kind
	points [][]share // by point and class
}

// A share is the weight of one of a grid's Kinds at a point.
type share struct {
	kind   int
	weight float64
}

// A Posterior is what the data say about ω at a site, on the foreground if there is one.
type Posterior struct {
	Classes  []float64 // the probability of each
	Mean, SD float64
	Positive float64 // the probability that ω > 1
}

// Posteriors returns that of each pattern, given its log-likelihood under each kind,
// as logL[kind][pattern], and the number of sites that show it.
func (g *Grid) Posteriors(ctx context.Context, logL [][]float64, sites []float64) ([]Posterior, error) {
	likelihoods := relativeToBest(logL)
	mixed := make([]float64, len(sites))
	mix := func(point []share) {
		clear(mixed)
		for _, s := range point {
			floats.AddScaled(mixed, s.weight, likelihoods[s.kind])
		}
	}
	logs := make([]float64, len(g.points))
	for i, point := range g.points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		mix(point)
		logs[i] = logOfProduct(mixed, sites)
	}
	const negligible = 1e-12
	total := floats.LogSumExp(logs)
	factors := slices.Collect(slices.Chunk(make([]float64, len(g.Kinds)*len(sites)), len(sites))) // by kind and pattern
	for i, point := range g.points {
		posterior := math.Exp(logs[i] - total)
		if posterior < negligible {
			continue
		}
		mix(point)
		for h, f := range mixed {
			mixed[h] = posterior / f
		}
		for _, s := range point {
			floats.AddScaled(factors[s.kind], s.weight, mixed)
		}
	}
	out := make([]Posterior, len(sites))
	for h := range out {
		out[h] = g.summarise(func(kind int) float64 { return factors[kind][h] * likelihoods[kind][h] })
	}
	return out, nil
}

// relativeToBest returns each pattern's likelihoods as shares of its highest, which cannot all underflow.
func relativeToBest(logL [][]float64) [][]float64 {
	best := slices.Clone(logL[0])
	for _, logs := range logL {
		for h, x := range logs {
			best[h] = max(best[h], x)
		}
	}
	relative := make([][]float64, len(logL))
	for kind, logs := range logL {
		relative[kind] = make([]float64, len(logs))
		for h, x := range logs {
			relative[kind][h] = math.Exp(x - best[h])
		}
	}
	return relative
}

// logOfProduct returns Σ powers × log values, for values up to 1. Most powers are 1, and
// multiplying those values first saves most of the logarithms.
func logOfProduct(values, powers []float64) float64 {
	const safe = 1e-150
	sum, product := 0.0, 1.0
	for h, x := range values {
		if powers[h] != 1 || x < safe {
			sum += powers[h] * math.Log(x)
			continue
		}
		product *= x
		if product < safe {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

func (g *Grid) summarise(probability func(kind int) float64) Posterior {
	p := Posterior{Classes: make([]float64, len(g.points[0]))}
	squares := 0.0
	for k, kind := range g.Kinds {
		chance, omega := probability(k), kind.Foreground
		p.Classes[kind.Class] += chance
		p.Mean += chance * omega
		squares += chance * omega * omega
		if omega > 1 {
			p.Positive += chance
		}
	}
	p.Positive, p.SD = min(p.Positive, 1), math.Sqrt(max(0, squares-p.Mean*p.Mean))
	return p
}
