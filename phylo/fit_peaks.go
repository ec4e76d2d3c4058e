package phylo

import (
	"cmp"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// Differences in log L.
const (
	samePeak = 1e-3 // that two searches of one peak may show
	farBelow = 8    // at which a lower peak no longer shows in a profile
)

// A setting is a value for the parameter in some place.
type setting struct {
	param int
	value float64
}

// withoutEachRateVariation returns, for each way in which m lets rates vary among
// sites, the value that switches it off. m's free parameters are counted from first.
func (m Model) withoutEachRateVariation(first int) (settings []setting) {
	for i, p := range m.freeParameters() {
		switch {
		case p.Name == "pinv" && m.rates.Invariant, p.Name == "off" && m.hidden.Covarion:
			settings = append(settings, setting{first + i, 0})
		case p.Name == "alpha" && m.rates.Gamma:
			settings = append(settings, setting{first + i, p.High})
		}
	}
	return settings
}

// withEqualRates returns the values that make all of m's free rates of substitution equal.
func (m Model) withEqualRates(first int) (settings []setting) {
	for i, p := range m.freeParameters() {
		if p.Kind == optim.Ratio && p.Group == model.RateGroup {
			settings = append(settings, setting{first + i, 1})
		}
	}
	return settings
}

// specialCases returns a restart from x for each case that moves a parameter that is not held.
func specialCases(params []parameter, x []float64, held []bool, cases [][]setting) []optim.Restart {
	var restarts []optim.Restart
	for _, settings := range cases {
		restart := optim.Restart{X: x}
		for _, set := range settings {
			if held == nil || !held[set.param] {
				restart.X = optim.Move(params, restart.X, held, set.param, set.value)
				restart.Pinned = append(restart.Pinned, set.param)
			}
		}
		if restart.Pinned != nil {
			restarts = append(restarts, restart)
		}
	}
	return restarts
}

// keepingHeld returns start with the parameters that are held as they are in x.
func keepingHeld(params []parameter, start, x []float64, held []bool) []float64 {
	done := make([]bool, len(held))
	for i, isHeld := range held {
		if isHeld {
			start = optim.Move(params, start, done, i, x[i])
			done[i] = true
		}
	}
	return start
}

// scattered returns a random point near start, which depends only on the attempt.
func scattered(params []parameter, start []float64, held []bool, attempt int) []float64 {
	random := defaultFitSettings().random(attempt)
	space := optim.NewSpace(params, start, held)
	for k, z := range space.Origin {
		space.Origin[k] = space.Project(k, z+random.NormFloat64())
	}
	return space.Point(space.Origin)
}

// promisingStarts scans a problem of which nothing is known along each coordinate
// through start, and at some random points. It returns the highest few of those
// points, leaving out any that has a higher neighbour on its line.
func promisingStarts(s *settings, p likelihoodProblem, start []float64, held []bool) ([][]float64, error) {
	const steps, reach, randomPoints, most = 24, 12.0, 8, 4
	params := p.describe().params
	space := optim.NewSpace(params, start, held)
	var lines [][][]float64
	for k, origin := range space.Origin {
		low, high := space.Project(k, origin-reach), space.Project(k, origin+reach)
		line := make([][]float64, steps)
		for step := range line {
			z := slices.Clone(space.Origin)
			z[k] = low + (high-low)*(float64(step)+0.5)/steps
			line[step] = space.Point(z)
		}
		lines = append(lines, line)
	}
	for attempt := 0; attempt < randomPoints && len(space.Origin) > 1; attempt++ {
		lines = append(lines, [][]float64{scattered(params, start, held, attempt)})
	}
	var found []optim.Result
	for _, line := range lines {
		peaks, err := peaksAlong(s, p, line)
		if err != nil {
			return nil, err
		}
		found = append(found, peaks...)
	}
	slices.SortStableFunc(found, func(a, b optim.Result) int { return cmp.Compare(b.LogL, a.LogL) })
	var starts [][]float64
	for _, point := range found[:min(len(found), most)] {
		starts = append(starts, point.X)
	}
	return starts, nil
}

// peaksAlong returns the points of a line that are higher than their neighbours.
func peaksAlong(s *settings, p likelihoodProblem, line [][]float64) (peaks []optim.Result, err error) {
	heights := slices.Repeat([]float64{math.Inf(-1)}, len(line)+2)
	for k, x := range line {
		logL, err := p.logLikelihood(s, x)
		if err = cmp.Or(err, s.ctx.Err()); err != nil {
			return nil, err
		}
		if !math.IsNaN(logL) {
			heights[k+1] = logL
		}
	}
	for k, x := range line {
		if heights[k+1] > heights[k] && heights[k+1] >= heights[k+2] {
			peaks = append(peaks, optim.Result{X: x, LogL: heights[k+1]})
		}
	}
	return peaks, nil
}

// peaksAbove returns the fit's own peak, and then the others that reach a height.
func (f *Fit) peaksAbove(logL float64) []optim.Result {
	peaks := []optim.Result{{X: f.x, LogL: f.LogL}}
	for _, peak := range f.lower {
		if peak.LogL > logL {
			peaks = append(peaks, peak)
		}
	}
	return peaks
}

// highestAt maximises with parameter i set to a value, from every peak of the fit and
// from wherever else the problem looks. The result has a LogL of -Inf if the value is impossible.
func (f *Fit) highestAt(s *settings, i int, value float64) (optim.Result, error) {
	held := f.holding(i)
	best, err := f.maximizeAt(s, f.x, held, []int{i}, []float64{value})
	for _, peak := range f.lower {
		if err != nil {
			return best, err
		}
		var other optim.Result
		other, err = f.maximizeAt(s, peak.X, held, []int{i}, []float64{value})
		best = best.With(other, 1e-6)
	}
	if err != nil || math.IsInf(best.LogL, -1) {
		return best, err
	}
	return f.problem.explore(s, best, held)
}
