package phylo

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// A siteSearch looks for the peaks of one site model, while all else stays as it is in x.
type siteSearch struct {
	*treeProblem
	x       []float64
	use     int
	omega   float64 // the one with which the lengths in x were fitted
	held    []bool  // of the models' parameters, all but the free ones of the site model
	rescale bool    // whether the lengths may all grow or shrink together
}

func (p *treeProblem) newSiteSearch(x []float64, use int, omega float64, held []bool) siteSearch {
	q := siteSearch{
		treeProblem: p, x: x, use: use, omega: omega, held: slices.Repeat([]bool{true}, len(p.params)),
		rescale: len(p.uses) == 1 && !slices.Contains(held[len(p.params):], true),
	}
	for _, i := range p.sitePlaces(use) {
		if i >= 0 {
			q.held[i] = held[i]
		}
	}
	return q
}

func (q siteSearch) modelAt(x []float64) Model {
	return q.uses[q.use].model.withValues(x[q.first[q.use]:])
}

// starts returns x with each set of values for the site model, as far as the fixed parameters allow.
func (q siteSearch) starts(sets [][]float64) (starts [][]float64) {
	places := q.sitePlaces(q.use)
	for _, values := range sets {
		start := slices.Clone(q.x)
		var shares []int
		room, wanted := 0.0, 0.0
		for k, i := range places {
			if i < 0 || q.held[i] {
				continue
			}
			start[i] = values[k]
			if q.params[i].Kind == optim.Share {
				shares, room, wanted = append(shares, i), room+q.x[i], wanted+values[k]
			}
		}
		for _, i := range shares {
			start[i] *= room / wanted
		}
		if !slices.ContainsFunc(starts, func(known []float64) bool { return slices.Equal(known, start) }) {
			starts = append(starts, start)
		}
	}
	return starts
}

// promising returns the distinct peaks of a sketch that are not far below its highest, which
// comes first. A branch-site model has no sketch, so all its starts are promising.
func (q siteSearch) promising(s *settings) ([][]float64, error) {
	const distinct, near = 0.003, 2.0 // differences in log L
	if sites := q.uses[q.use].model.codon().Sites; sites.Foreground {
		return q.starts(sites.Starts), nil
	}
	found, err := q.sketchedPeaks(s)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(found, func(a, b optim.Result) int { return cmp.Compare(b.LogL, a.LogL) })
	var peaks [][]float64
	for i, peak := range found {
		if i == 0 || peak.LogL < found[i-1].LogL-distinct && peak.LogL > found[0].LogL-near {
			peaks = append(peaks, q.withLengths(peak.X[:len(q.params)], peak.X[len(q.params)]))
		}
	}
	return peaks, nil
}

// sketchedPeaks maximises a sketch from each start. After the models' parameters, a
// peak has the synonymous rate relative to that of x.
func (q siteSearch) sketchedPeaks(s *settings) (found []optim.Result, err error) {
	const hopeless = 5 // how far a start among the null's may be under the best, in log L
	sketch, err := q.sketch(s)
	if err != nil {
		return nil, err
	}
	k, sites := len(q.params), q.uses[q.use].model.codon().Sites
	params := append(slices.Clip(q.params), parameter{Low: 0.05, High: 20, Start: 1})
	held := append(slices.Clip(q.held), !q.rescale)
	logL := func(x []float64) (float64, error) { return sketch.LogL(q.modelAt(x).siteClasses(), x[k]), nil }
	best := math.Inf(-1)
	for _, start := range q.starts(sites.Starts) {
		peak, err := optim.Maximize(s.ctx, logL, params, append(start[:k], 1), held)
		if err != nil {
			return nil, err
		}
		found, best = append(found, peak), max(best, peak.LogL)
	}
	// The peaks of M7 are reached first with p0 held at 1, so that M8 fits no worse than its null.
	pinned := slices.Clone(held)
	if p0 := q.sitePlaces(q.use)[0]; p0 >= 0 {
		pinned[p0] = true
	}
	for _, start := range q.starts(sites.StartsOfM7()) {
		peak, err := optim.Maximize(s.ctx, logL, params, append(start[:k], 1), pinned)
		if err != nil || peak.LogL < best-hopeless {
			return found, err
		}
		if peak, err = optim.Maximize(s.ctx, logL, params, peak.X, held); err != nil {
			return nil, err
		}
		found = append(found, peak)
	}
	return found, nil
}

// withLengths adds to the models' values the lengths that give them a relative synonymous rate.
func (q siteSearch) withLengths(values []float64, rate float64) []float64 {
	x, m := slices.Concat(values, q.x[len(values):]), q.modelAt(values)
	factor := rate * m.speedAt(model.MeanOmega(m.siteClasses(), 0)) / m.speedAt(q.omega)
	if q.rescale && isFiniteNonNegative(factor) {
		floats.Scale(factor, x[len(values):])
	}
	return x
}

// speedAt returns the rate of substitution of a codon model at some ω, for a constant synonymous rate.
func (m Model) speedAt(omega float64) float64 {
	return max(m.codon().Chain(m.kappa(), omega).Scale, math.SmallestNonzeroFloat32)
}

// sketch prunes once, at the synonymous rate of x.
func (q siteSearch) sketch(s *settings) (*model.Sketch, error) {
	m, grid := q.modelAt(q.x), model.SketchClasses()
	mixture := m.codon().Mixture(m.kappa(), grid, model.Categories{Rates: []float64{1}, Weights: []float64{1}})
	mixture = mixture.Scaled(m.speedAt(model.MeanOmega(grid, 0)) / m.speedAt(q.omega))
	_, rates := q.at(q.x)
	if q.partitioned {
		rates = withMeanOneOverSites(rates, q.partitions())
	}
	synonymous := floats.Sum(q.lengths(q.x)) * m.speedAt(0) / m.speedAt(q.omega)
	sketch := new(model.Sketch)
	for _, part := range q.uses[q.use].parts {
		posterior, err := q.posteriorOfPart(s, part, mixture.Scaled(rates[part]))
		if err != nil {
			return nil, err
		}
		sketch.Add(q.parts[part].patterns.Weights, posterior, rates[part]*synonymous)
	}
	return sketch, nil
}

// posteriorOfPart returns, for each pattern of a part, the probability of each component of a mixture.
func (q siteSearch) posteriorOfPart(s *settings, part int, mixture model.Mixture) ([]float64, error) {
	data := *q.treeData
	data.parts = q.parts[part : part+1]
	e := &treeEvaluation{treeData: &data, settings: s, tree: q.shape, mixtures: []model.Mixture{mixture}}
	lengths := q.lengths(q.x)
	for v := range lengths {
		lengths[v] = max(lengths[v], 1e-9) // so that no site is impossible
	}
	e.tree.Tree = q.shape.WithLengths(lengths)
	if err := e.fill(make([][]float64, e.tree.Len())); err != nil {
		return nil, err
	}
	_, posterior, err := e.engines[0].Sites(s.ctx, e.terms[0])
	return posterior, err
}
