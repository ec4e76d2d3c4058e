package phylo

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// An Interval is a range of values of a parameter that the data support.
type Interval struct {
	Low, High float64
	Level     float64 // such as 0.95
	Name      string  // the parameter
	Note      string  // a caution, such as that the interval reaches a boundary
}

// Contains reports whether x lies in the interval.
func (iv Interval) Contains(x float64) bool { return iv.Low <= x && x <= iv.High }

// Interval returns the profile likelihood interval of a parameter at a level
// such as 0.95: the values at which, with the other parameters optimised, the
// log-likelihood is within half a chi-square quantile (1.92) of its maximum.
// High is +Inf if the data set no upper limit. If the profile has a second peak that
// is high enough, the interval spans both, and its Note gives the gap between them.
//
// On a large tree that takes a while; [Fit.IntervalWith] shows progress and can be stopped.
func (f *Fit) Interval(name string, level float64) (Interval, error) {
	return f.IntervalWith(name, level)
}

// IntervalWith is [Fit.Interval] with the options that every long call takes, such as
// [Context] and [OnProgress]. In a notebook it shows its progress, and the stop button ends it.
func (f *Fit) IntervalWith(name string, level float64, opts ...Option) (Interval, error) {
	s, err := newSettings("IntervalWith", opts)
	if err != nil {
		return Interval{}, err
	}
	f, name = f.about(name)
	i, err := f.findFree(name)
	if err == nil {
		err = checkConfidence(level)
	}
	if err != nil {
		return Interval{}, err
	}
	return f.profileInterval(s.counting("interval of "+name), i, level)
}

// NormalInterval returns the estimate plus and minus so many standard errors:
// 1.96 of them for the level 0.95. It is symmetric, and can include impossible
// values, so [Fit.Interval] is usually better.
func (f *Fit) NormalInterval(name string, level float64) (Interval, error) {
	f, name = f.about(name)
	_, err := f.findFree(name)
	if err == nil {
		err = checkConfidence(level)
	}
	if err != nil {
		return Interval{}, err
	}
	e, err := f.Param(name)
	if err != nil {
		return Interval{}, err
	}
	if math.IsNaN(e.SE) {
		return Interval{}, fmt.Errorf("%s has no standard error (%s); use Interval", e.Name, e.Note)
	}
	margin := e.SE * math.Sqrt(2*intervalDrop(level))
	return Interval{Low: e.Value - margin, High: e.Value + margin, Level: level, Name: e.Name, Note: e.Note}, nil
}

// intervalDrop returns half the chi-square quantile with one degree of freedom.
func intervalDrop(level float64) float64 {
	z := distuv.UnitNormal.Quantile((1 - level) / 2)
	return z * z / 2
}

// A logLCurve gives a log-likelihood as a function of one parameter.
type logLCurve func(x float64) (float64, error)

// slicer returns the log-likelihood along parameter i, the others at their estimates.
func (f *Fit) slicer(s *settings, i int) logLCurve {
	return func(x float64) (float64, error) { return f.evaluateAt(s, []int{i}, []float64{x}) }
}

// profiler returns the profile log-likelihood of parameter i. Each search starts
// from the nearest point found before, so the curve is for one goroutine.
func (f *Fit) profiler(s *settings, i int) logLCurve {
	return f.recordingProfiler(s, i, map[float64][]float64{})
}

// recordingProfiler is a profiler that puts in visited the best point for each value.
// It follows a ridge from each peak that is high enough to matter, and takes the highest.
func (f *Fit) recordingProfiler(s *settings, i int, visited map[float64][]float64) logLCurve {
	var ridges []func(float64) (optim.Result, error)
	for _, peak := range f.peaksAbove(f.LogL - farBelow) {
		ridges = append(ridges, f.ridgeFrom(s, i, peak.X))
	}
	return func(x float64) (float64, error) {
		highest := math.Inf(-1)
		for _, ridge := range ridges {
			best, err := ridge(x)
			if err != nil {
				return 0, err
			}
			if best.LogL > highest {
				highest, visited[x] = best.LogL, best.X
			}
		}
		return highest, nil
	}
}

// ridgeFrom returns the local maximum at each value of parameter i, as reached from one peak.
func (f *Fit) ridgeFrom(s *settings, i int, peak []float64) func(x float64) (optim.Result, error) {
	held, known := f.holding(i), [][]float64{peak}
	return func(x float64) (optim.Result, error) {
		from := known[0]
		for _, point := range known {
			if math.Abs(point[i]-x) < math.Abs(from[i]-x) && (point[i]-peak[i])*(x-point[i]) >= 0 {
				from = point
			}
		}
		best, err := f.maximizeAt(s, from, held, []int{i}, []float64{x})
		if !math.IsInf(best.LogL, -1) {
			known = append(known, best.X)
		}
		// Once another rate is stopped by the limit of its search the profile falls,
		// though the true one is level. Read that level from further back.
		for back, at := x/10, best; err == nil && back > 100 && f.otherRateAtLimit(at.X, i); back /= 10 {
			at, err = f.maximizeAt(s, at.X, held, []int{i}, []float64{back})
			best.LogL = max(best.LogL, at.LogL)
		}
		return best, err
	}
}

func (f *Fit) otherRateAtLimit(x []float64, i int) bool {
	own := f.info.params[i]
	for j, p := range f.info.params {
		sameGroup := p.Kind == optim.Ratio && own.Kind == p.Kind && own.Group == p.Group
		if sameGroup && j != i && !f.held[j] && x[j] > p.High/2 {
			return true
		}
	}
	return false
}

// halfWidth returns roughly how far parameter i can move, with the others at
// their estimates, before the log-likelihood falls by a half.
func (f *Fit) halfWidth(s *settings, i int) (float64, error) {
	p, slice := f.limits(i), f.slicer(s, i)
	step := max(math.Abs(f.x[i]), math.Abs(p.Start), 1e-6) / 10
	for range 3 {
		x := f.x[i] + step
		if p.High-f.x[i] < f.x[i]-p.Low && x > p.High {
			x = f.x[i] - step
		}
		x = min(max(x, p.Low), p.High)
		v, err := slice(x)
		if err != nil {
			return 0, err
		}
		step = math.Abs(x-f.x[i]) * min(max(math.Sqrt(0.5/max(f.LogL-v, 0)), 0.01), 4)
	}
	return step, nil
}
