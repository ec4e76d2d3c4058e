package phylo

import (
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// otherRateClasses is for +R. The first search starts from the classes of a gamma, and
// can end with two of them alike while some kind of site has none. So the two most
// alike are merged, and the class that this frees starts again: as a few very fast
// sites, as sites that hardly change, and in the widest gap between the rates.
func (k peakSearch) otherRateClasses(best optim.Result) (restarts []optim.Restart) {
	for _, place := range []func(model.Categories) model.Categories{withFastClass, withSlowClass, withMiddleClass} {
		x := slices.Clone(best.X)
		for u := range k.uses {
			at, isFree := k.firstFreeRate(u)
			if !isFree {
				continue
			}
			n := len(k.uses[u].model.rates.Given.Rates)
			if slices.Contains(k.held[at-n:at+n], true) {
				continue
			}
			weights, rates := x[at-n:at], x[at:at+n]
			classes := place(withoutClosestClass(model.Categories{Rates: rates, Weights: weights}))
			if scaled, err := ratesWithMeanOne(classes.Rates, classes.Weights); err == nil {
				copy(weights, classes.Weights)
				copy(rates, scaled)
			}
		}
		if !slices.Equal(x, best.X) {
			restarts = append(restarts, optim.Restart{X: x})
		}
	}
	return append(restarts, k.withInvariantClass()...)
}

// withInvariantClass starts small data from +I, which is +R with a first rate of 0.
func (k peakSearch) withInvariantClass() []optim.Restart {
	if !k.isSmall() {
		return nil
	}
	var still []setting
	for u := range k.uses {
		if at, isFree := k.firstFreeRate(u); isFree {
			still = append(still, setting{at, 0})
		}
	}
	return specialCases(k.params, k.origin, k.held, [][]setting{still})
}

// firstFreeRate returns the place of the first rate of +R among the parameters, if a use estimates those.
func (t *treeModels) firstFreeRate(use int) (place int, found bool) {
	i := slices.IndexFunc(t.params[t.first[use]:t.first[use+1]], func(p parameter) bool { return p.Kind == optim.Weighted })
	return t.first[use] + i, i >= 0
}

// rateGap is how far apart class i and the next are. It is on the scale of square
// roots, on which a count of changes has a constant variance.
func rateGap(c model.Categories, i int) float64 {
	return math.Sqrt(c.Rates[i+1]) - math.Sqrt(c.Rates[i])
}

// withoutClosestClass merges the two neighbours whose merging loses least, by Ward's criterion.
func withoutClosestClass(c model.Categories) model.Categories {
	closest, least := 0, math.Inf(1)
	for i := range len(c.Rates) - 1 {
		gap := rateGap(c, i)
		if loss := gap * gap * over(c.Weights[i]*c.Weights[i+1], c.Weights[i]+c.Weights[i+1]); loss < least {
			closest, least = i, loss
		}
	}
	w, r := c.Weights[closest:], c.Rates[closest:]
	return model.Categories{
		Rates:   slices.Concat(c.Rates[:closest], []float64{over(w[0]*r[0]+w[1]*r[1], w[0]+w[1])}, r[2:]),
		Weights: slices.Concat(c.Weights[:closest], []float64{w[0] + w[1]}, w[2:]),
	}
}

// withClassFrom adds a class of the given rate, with a share of the sites of class i.
func withClassFrom(c model.Categories, i int, share, rate float64) model.Categories {
	weight := share * c.Weights[i]
	c.Weights[i] -= weight
	return model.Categories{Rates: append(c.Rates, rate), Weights: append(c.Weights, weight)}
}

func withFastClass(c model.Categories) model.Categories {
	last := len(c.Rates) - 1
	return withClassFrom(c, last, 0.05, 5*c.Rates[last])
}

func withSlowClass(c model.Categories) model.Categories {
	return withClassFrom(c, 0, 0.5, c.Rates[0]/20)
}

func withMiddleClass(c model.Categories) model.Categories {
	if len(c.Rates) == 1 {
		return withClassFrom(c, 0, 0.25, 3*c.Rates[0])
	}
	widest := 0
	for i := range len(c.Rates) - 1 {
		if rateGap(c, i) > rateGap(c, widest) {
			widest = i
		}
	}
	root := math.Sqrt(c.Rates[widest]) + rateGap(c, widest)/2
	return withClassFrom(c, widest+1, 0.3, root*root)
}

// spareClassNotes says so if a fit under +R has more classes than its data can tell apart.
func (f *Fit) spareClassNotes() []string {
	p := f.treeProblem()
	if p == nil {
		return nil
	}
	models, _ := p.at(f.x)
	for u, m := range models {
		if p.uses[u].model.rates.Estimated && hasSpareClass(*m.rates.Given) {
			return []string{"Two classes of +R have the same rate, or one has no sites, so fewer classes fit as well."}
		}
	}
	return nil
}

func hasSpareClass(c model.Categories) bool {
	const alike, empty = 1e-3, 1e-5
	for i := range len(c.Rates) - 1 {
		if math.Abs(rateGap(c, i)) < alike {
			return true
		}
	}
	return slices.Min(c.Weights) < empty
}
