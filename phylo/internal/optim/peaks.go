package optim

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// An Ascent finds the local maximum above start, leaving alone the parameters marked in held.
type Ascent func(start []float64, held []bool) (Result, error)

// A Restart is a point from which another peak may be reached. The parameters in
// Pinned stay as they are until the others have settled. So when they make a special
// case of the model, the peak reached is at least as high as that case's own.
type Restart struct {
	X      []float64
	Pinned []int
}

// Explore returns the highest of best and the peaks reached from the restarts, with the
// others in its Lower. A peak takes the place of best only if it is higher by more than
// tie. Each is found by the rough ascent, and made exact only if it may do so.
func Explore(best Result, restarts []Restart, held []bool, tie float64, rough, exact Ascent) (Result, error) {
	const margin = 0.05 // what a rough ascent may leave to gain
	for _, restart := range restarts {
		found, err := restart.ascend(held, rough)
		if err == nil && (found.LogL > best.LogL+tie || found.LogL > best.LogL-margin && !found.isNear(best)) {
			found, err = exact(found.X, held)
		}
		if errors.Is(err, ErrImpossible) {
			continue
		}
		if err != nil {
			return best, err
		}
		best = best.With(found, tie)
	}
	return best, nil
}

func (r Restart) ascend(held []bool, ascent Ascent) (Result, error) {
	if len(r.Pinned) == 0 {
		return ascent(r.X, held)
	}
	pinned := make([]bool, len(r.X))
	copy(pinned, held)
	for _, i := range r.Pinned {
		pinned[i] = true
	}
	settled, err := ascent(r.X, pinned)
	if err != nil {
		return settled, err
	}
	return ascent(settled.X, held)
}

// With returns the higher of two peaks, which is r unless other is higher by more
// than tie. Its Lower has the best few of the remaining peaks that are distinct.
func (r Result) With(other Result, tie float64) Result {
	const mostKept = 4
	if other.LogL > r.LogL+tie {
		r, other = other, r
	}
	candidates := slices.Concat(r.Lower, other.Lower, []Result{other})
	slices.SortStableFunc(candidates, func(a, b Result) int { return cmp.Compare(b.LogL, a.LogL) })
	r.Lower = nil
	for _, peak := range candidates {
		known := peak.isNear(r) || slices.ContainsFunc(r.Lower, peak.isNear)
		if !known && len(r.Lower) < mostKept && !math.IsInf(peak.LogL, -1) {
			peak.Lower = nil
			r.Lower = append(r.Lower, peak)
		}
	}
	return r
}

// isNear reports whether two searches seem to have ended on one peak.
func (r Result) isNear(other Result) bool { return Near(r.X, other.X) }

// Near reports whether two points are within a few per cent of each other in every parameter.
func Near(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool { return math.Abs(a-b) <= 1e-3+0.03*math.Abs(a+b) })
}
