package phylo

import (
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/optim"
	"gonum.org/v1/gonum/floats"
)

// highestPeak maximises from start, and then from wherever another peak is likely.
func (p *treeProblem) highestPeak(s *settings, start []float64, tolerance float64) (optim.Result, error) {
	if p.hasSiteModel() {
		return p.siteModelPeak(s, start, tolerance)
	}
	best, err := p.localMaximum(s, start, nil, tolerance)
	if err != nil {
		return best, err
	}
	search := peakSearch{p, slices.Concat(p.start, start[len(p.start):]), make([]bool, len(start))}
	return search.run(s, best, tolerance)
}

func (p *treeProblem) explore(s *settings, best optim.Result, held []bool) (optim.Result, error) {
	start := keepingHeld(p.params, p.start, best.X, held[:len(p.start)])
	search := peakSearch{p, slices.Concat(start, best.X[len(start):]), held}
	run := search.run
	if p.hasSiteModel() {
		run = search.exploreSiteModels
	}
	best, err := run(s, best, treeTolerance)
	if err != nil {
		return best, err
	}
	return p.withExactLogL(s, best)
}

// A peakSearch tries each known cause of a second peak in turn. A fit that shows
// none of them, as one under GTR+G4 to ordinary data does, costs nothing more.
type peakSearch struct {
	*treeProblem
	origin []float64 // the usual start of the models' parameters, with lengths
	held   []bool
}

func (k peakSearch) run(s *settings, best optim.Result, tolerance float64) (optim.Result, error) {
	const nearly = 1e-4 // the tolerance of a search that may come to nothing
	to := func(tolerance float64) optim.Ascent {
		return func(x []float64, held []bool) (optim.Result, error) {
			found, err := k.localMaximum(s, x, held, tolerance)
			if err == nil {
				found.X = optim.SortClasses(k.params, found.X, held)
			}
			return found, err
		}
	}
	best.X = optim.SortClasses(k.params, best.X, k.held)
	causes := []func(best optim.Result) []optim.Restart{
		k.otherRateClasses, k.slowSites, k.weakSignal, k.saturatedFastSites, k.rootAtAnEnd, k.partsOnOtherPeaks,
	}
	for _, restarts := range causes {
		var err error
		best, err = optim.Explore(best, restarts(best), k.held, 10*tolerance, to(max(tolerance, nearly)), to(tolerance))
		if err != nil {
			return best, err
		}
	}
	return best, nil
}

// slowSites is for models with several ways of explaining the slow sites: invariant
// sites, a gamma and a covarion. Each can make a peak, so each is left out in turn.
func (k peakSearch) slowSites(optim.Result) []optim.Restart {
	var cases [][]setting // with one setting for each part that has its own model
	for u, use := range k.uses {
		omissions := use.model.withoutEachRateVariation(k.first[u])
		if len(omissions) < 2 && !use.model.hidden.Covarion {
			continue
		}
		for i, omission := range omissions {
			if i == len(cases) {
				cases = append(cases, nil)
			}
			cases[i] = append(cases[i], omission)
		}
	}
	return specialCases(k.params, k.origin, k.held, cases)
}

// weakSignal is for small data that are short or saturated, or that lack some kind of
// change under a model that is not reversible. They can have many peaks, often with long
// branches on which only the slowest sites keep their states. It tries the simpler
// models, longer and shorter trees, and some random values.
func (k peakSearch) weakSignal(best optim.Result) []optim.Restart {
	if !k.isSmall() || !k.isWeak(best.X) {
		return nil
	}
	var plain, equalRates []setting
	for u, use := range k.uses {
		plain = append(plain, use.model.withoutEachRateVariation(k.first[u])...)
		equalRates = append(equalRates, use.model.withEqualRates(k.first[u])...)
	}
	restarts := specialCases(k.params, k.origin, k.held, [][]setting{plain, equalRates})
	for _, length := range []float64{0.1, 1, 10} {
		x := k.startFrom(k.origin, slices.Repeat([]float64{length}, len(k.isAge)))
		restarts = append(restarts, k.settlingModels(x))
	}
	restarts = append(restarts, k.longerTree(best, 10), k.longerTree(best, 300))
	for attempt := 0; attempt < 4 && !k.reversible; attempt++ {
		models := scattered(k.params, k.origin[:len(k.params)], k.held, attempt)
		restarts = append(restarts, optim.Restart{X: slices.Concat(models, best.X[len(models):])})
	}
	return restarts
}

// saturatedFastSites is for a few hundred sites whose rates vary. The transitions of the fastest
// may be saturated, and then a far longer tree with a far higher kappa can fit better.
func (k peakSearch) saturatedFastSites(best optim.Result) []optim.Restart {
	const manySites, transitionLike = 500, 2
	isProne := func(use modelUse) bool {
		return (use.model.rates.Vary() || k.partitioned) && use.model.withEqualRates(0) != nil
	}
	if !k.isSmall() || k.isWeak(best.X) || k.alignment.Sites() >= manySites || !slices.ContainsFunc(k.uses, isProne) {
		return nil
	}
	restart := optim.Restart{X: k.longerTree(best, 10).X}
	for u, use := range k.uses {
		for _, rate := range use.model.withEqualRates(k.first[u]) {
			if i := rate.param; !k.held[i] && best.X[i] > transitionLike {
				restart.X[i] = min(20*best.X[i], k.params[i].High)
				restart.Pinned = append(restart.Pinned, i)
			}
		}
	}
	return []optim.Restart{restart}
}

func (k peakSearch) longerTree(best optim.Result, factor float64) optim.Restart {
	x := slices.Clone(best.X)
	floats.Scale(factor, x[len(k.params):])
	return k.settlingModels(x)
}

// settlingModels returns the restart that first suits the models to the lengths in x.
func (k peakSearch) settlingModels(x []float64) optim.Restart {
	restart := optim.Restart{X: x}
	for i := len(k.params); i < len(x); i++ {
		if k.held[i] {
			x[i] = k.origin[i]
		}
		restart.Pinned = append(restart.Pinned, i)
	}
	return restart
}

// isSmall reports whether a dozen more searches take only a moment.
func (k peakSearch) isSmall() bool {
	const mostTips, mostWork = 20, 100_000
	tips, states := k.alignment.Len(), k.alignment.States()
	return tips <= mostTips && tips*len(k.patterns.weights)*states*states <= mostWork
}

func (k peakSearch) isWeak(x []float64) bool {
	const fewSites, saturated = 100, 2.0
	for u, use := range k.uses {
		for _, rate := range use.model.withEqualRates(k.first[u]) {
			onLimit := x[rate.param] == 0 || infiniteEstimate(k.params, x, rate.param)
			if onLimit && !k.reversible {
				return true
			}
		}
	}
	return k.alignment.Sites() < fewSites && len(k.params) > 0 || slices.Max(k.lengths(x)) > saturated
}

// rootAtAnEnd is for a model that is not reversible. It may fit best with the root
// at either end of the branch that the root is on.
func (k peakSearch) rootAtAnEnd(best optim.Result) []optim.Restart {
	if k.reversible || k.clock || !k.tree.IsRooted() {
		return nil
	}
	left, right := len(k.params), len(k.params)+slices.Index(k.nodes, k.shape.End[1])
	if k.held[left] || k.held[right] {
		return nil
	}
	var restarts []optim.Restart
	for _, ends := range [][]int{{left, right}, {right, left}} {
		x := slices.Clone(best.X)
		x[ends[0]], x[ends[1]] = 0, x[left]+x[right]
		restarts = append(restarts, optim.Restart{X: x, Pinned: ends[:1]})
	}
	return restarts
}

// partsOnOtherPeaks is for parts with models of their own, each of which may do
// best on another of the peaks found so far.
func (k peakSearch) partsOnOtherPeaks(best optim.Result) []optim.Restart {
	var restarts []optim.Restart
	for u := 0; u < len(k.uses) && len(k.uses) > 1; u++ {
		from, to := k.first[u], k.first[u+1]
		tried := [][]float64{best.X[from:to]}
		for _, peak := range best.Lower {
			values := peak.X[from:to]
			if !slices.ContainsFunc(tried, func(known []float64) bool { return optim.Near(known, values) }) {
				tried = append(tried, values)
				restarts = append(restarts, optim.Restart{X: slices.Concat(best.X[:from], values, best.X[to:])})
			}
		}
	}
	return restarts
}
