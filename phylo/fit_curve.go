package phylo

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Curve is a log-likelihood as a function of one parameter.
type Curve struct {
	Title    string    // what kind of curve it is, and of which fit
	Param    string    // the parameter on the horizontal axis
	X, LogL  []float64 // X rises; LogL is -Inf where a value is impossible
	Peak     float64   // the best value of the parameter; +Inf if the curve keeps rising, NaN if it is flat
	PeakLogL float64
	Cutoff   float64  // the height at which the interval is read off
	Interval Interval // where the curve is above Cutoff

	// Others holds, for a profile, the best value of each other parameter at each
	// X. It leaves out the branches of a tree.
	Others map[string][]float64
}

var curveOptions = []string{"Between", "Points", "Confidence"}

// Curve returns the log-likelihood along one parameter, with the others held at
// their estimates. Its interval ignores their uncertainty, which that of
// [Fit.Profile] allows for. It accepts [Between], [Points] and [Confidence].
func (f *Fit) Curve(name string, opts ...Option) (*Curve, error) {
	f, name = f.about(name)
	s, i, err := f.curveSettings("Curve", name, opts)
	if err != nil {
		return nil, err
	}
	slice := f.slicer(s, i)
	iv, err := f.intervalOn(s, slice, i, f.x[i], f.LogL, s.confidenceLevel())
	if err != nil {
		return nil, err
	}
	return f.trace(s, "Likelihood", slice, i, f.x[i], f.LogL, iv)
}

// Profile returns the profile log-likelihood of one parameter: at each of its
// values the others are optimised. It accepts [Between], [Points] and [Confidence].
func (f *Fit) Profile(name string, opts ...Option) (*Curve, error) {
	f, name = f.about(name)
	s, i, err := f.curveSettings("Profile", name, opts)
	if err != nil {
		return nil, err
	}
	kind := "Profile likelihood"
	if f.dimension(f.held) == 1 {
		kind = "Likelihood"
	}
	iv, f, err := f.intervalAndPeaks(s, i, s.confidenceLevel())
	if err != nil {
		return nil, err
	}
	visited := map[float64][]float64{}
	c, err := f.trace(s, kind, f.recordingProfiler(s, i, visited), i, f.x[i], f.LogL, iv)
	if err != nil {
		return nil, err
	}
	c.Others = map[string][]float64{}
	for j, p := range f.info.params[:len(f.x)-f.info.branches] {
		if j == i || f.held[j] {
			continue
		}
		values := unsetValues(len(c.X))
		for k, x := range c.X {
			if point := visited[x]; point != nil {
				values[k] = point[j]
			}
		}
		c.Others[p.Name] = values
	}
	return c, nil
}

func (f *Fit) curveSettings(call, name string, opts []Option, more ...string) (*settings, int, error) {
	s, err := newSettings(call, opts, slices.Concat(curveOptions, more)...)
	if err != nil {
		return nil, 0, err
	}
	i, err := f.findFree(name)
	if err == nil {
		err = f.checkSpans(s, i)
	}
	return s, i, err
}

// checkSpans refuses a Between that is impossible, or for a parameter not shown.
func (f *Fit) checkSpans(s *settings, shown ...int) error {
	for _, span := range s.spans {
		i, err := f.findListed(span.name)
		if err == nil && !slices.Contains(shown, i) {
			err = fmt.Errorf("%s is not on an axis", span.name)
		}
		if err == nil {
			err = cmp.Or(f.checkValue(i, span.low), f.checkValue(i, span.high))
		}
		if err != nil {
			return fmt.Errorf("option Between: %w", err)
		}
	}
	return nil
}

// trace finds points on a curve of parameter i, around its interval.
func (f *Fit) trace(s *settings, kind string, curve logLCurve, i int, peak, top float64, iv Interval) (*Curve, error) {
	c := &Curve{
		Title: kind + ", " + f.label(), Param: f.info.params[i].Name, Peak: peak, PeakLogL: top,
		Cutoff: top - intervalDrop(iv.Level), Interval: iv,
	}
	var err error
	if peak == f.x[i] {
		c.Peak = f.located(i).Value
	}
	c.X = f.axis(s, i, c.Peak, c.Interval, 0.6, f.defaultPoints(101, 25))
	// Even steps up to a distant end of the interval would pass over the peak.
	if last := len(c.X) - 1; s.spans == nil && last > 2 && c.X[0] > 0 && c.X[0] < iv.Low && c.Peak < c.X[2] {
		floats.LogSpan(c.X, c.X[0], c.X[last])
	}
	c.LogL = make([]float64, len(c.X))
	for done, k := range outwardFrom(c.X, peak) {
		if c.LogL[k], err = curve(c.X[k]); err != nil {
			return nil, err
		}
		s.report("likelihood curve", done+1, len(c.X))
	}
	if p := f.limits(i); iv.Low <= p.Low && iv.High >= p.High && floats.Min(c.LogL) > top-1e-6 {
		c.Peak = math.NaN()
	}
	return c, nil
}

func (f *Fit) defaultPoints(quick, onTree int) int {
	if f.info.branches > 0 {
		return onTree
	}
	return quick
}

// outwardFrom orders the places in x by their distance from centre.
func outwardFrom(x []float64, centre float64) []int {
	order, gaps := make([]int, len(x)), make([]float64, len(x))
	for k := range x {
		gaps[k] = math.Abs(x[k] - centre)
	}
	floats.ArgsortStable(gaps, order)
	return order
}

// axis returns evenly spaced values of parameter i: those asked for, or else
// its interval with a margin on each side.
func (f *Fit) axis(s *settings, i int, peak float64, iv Interval, margin float64, points int) []float64 {
	p := f.limits(i)
	low, high := iv.Low, iv.High
	if math.IsInf(low, -1) {
		low = min(peak, high, p.Start) - 10*max(math.Abs(p.Start), 1)
	}
	if math.IsInf(peak, 1) {
		peak = 3 * max(low, p.Start)
	}
	if math.IsInf(high, 1) {
		high = peak + 2*max(peak-low, math.Abs(p.Start))
	}
	peak = min(max(peak, low), high)
	floor := p.Low // the curve often plunges there, so keep some way off
	if !math.IsInf(floor, -1) {
		floor += (low - floor) / 4
	}
	low, high = max(low-margin*(peak-low), floor), min(high+margin*(high-peak), p.High)
	for _, span := range s.spans {
		if j, _ := f.findListed(span.name); j == i {
			low, high = span.low, span.high
		}
	}
	x := floats.Span(make([]float64, cmp.Or(s.points, points)), low, high)
	x[len(x)-1] = high
	return x
}

// A Surface is a log-likelihood as a function of two parameters. The points
// above Cutoff form their joint confidence region.
type Surface struct {
	Title          string
	XParam, YParam string
	X, Y           []float64   // both rise
	LogL           [][]float64 // LogL[i][j] is at X[i] and Y[j]; -Inf where that is impossible
	PeakX, PeakY   float64     // the estimates; +Inf if the surface keeps rising, NaN if it is flat that way
	PeakLogL       float64
	Level          float64 // of the region, such as 0.95
	Cutoff         float64 // PeakLogL less half the chi-square quantile with two degrees of freedom
}

// Surface returns the log-likelihood over a grid of two parameters, with any
// others optimised at each point. It accepts [Between] for each of the two,
// [Points], [Confidence] and [OthersFixed].
func (f *Fit) Surface(xName, yName string, opts ...Option) (*Surface, error) {
	s, err := newSettings("Surface", opts, "Between", "Points", "Confidence", "OthersFixed")
	if err != nil {
		return nil, err
	}
	f, xName = f.about(xName)
	f, yName = f.about(yName)
	i, xErr := f.findFree(xName)
	j, yErr := f.findFree(yName)
	if err := cmp.Or(xErr, yErr); err != nil {
		return nil, err
	}
	if f.dimension(f.holding(i, j)) != f.dimension(f.held)-2 {
		return nil, errors.New("a surface needs two parameters that vary independently")
	}
	if s.points > 1000 {
		return nil, fmt.Errorf("a surface has at most 1000 points on a side, not %d", s.points)
	}
	if err := f.checkSpans(s, i, j); err != nil {
		return nil, err
	}
	x, xErr := f.locatedIfDetermined(s, i)
	y, yErr := f.locatedIfDetermined(s, j)
	if err := cmp.Or(xErr, yErr); err != nil {
		return nil, err
	}
	level := s.confidenceLevel()
	surface := &Surface{
		Title: "Likelihood surface, " + f.label(), XParam: f.info.params[i].Name, YParam: f.info.params[j].Name,
		PeakX: x.Value, PeakY: y.Value, PeakLogL: f.LogL, Level: level,
		Cutoff: f.LogL + math.Log1p(-level),
	}
	if surface.X, err = f.surfaceAxis(s, i); err != nil {
		return nil, err
	}
	if surface.Y, err = f.surfaceAxis(s, j); err != nil {
		return nil, err
	}
	surface.LogL = make([][]float64, len(surface.X))
	quiet := *s
	quiet.progress = nil
	err = s.each("likelihood surface", len(surface.X), func(_, row int) (err error) {
		surface.LogL[row], err = f.surfaceRow(&quiet, []int{i, j}, surface.X[row], surface.Y)
		return err
	})
	if err != nil {
		return nil, err
	}
	return surface, nil
}

// surfaceAxis spans the shadow that the confidence region casts on parameter i.
func (f *Fit) surfaceAxis(s *settings, i int) ([]float64, error) {
	shadow, err := f.profileInterval(s, i, math.Erf(math.Sqrt(-math.Log1p(-s.confidenceLevel()))))
	if err != nil {
		return nil, err
	}
	return f.axis(s, i, f.located(i).Value, shadow, 0.4, f.defaultPoints(41, 13)), nil
}

func (f *Fit) surfaceRow(s *settings, params []int, x float64, ys []float64) (row []float64, err error) {
	row = slices.Repeat([]float64{math.Inf(-1)}, len(ys))
	for _, peak := range f.peaksAbove(f.LogL - farBelow) {
		from, err := f.surfaceRowFrom(s, peak.X, params, x, ys)
		if err != nil {
			return nil, err
		}
		for k, logL := range from {
			row[k] = max(row[k], logL)
		}
	}
	return row, nil
}

func (f *Fit) surfaceRowFrom(
	s *settings, start []float64, params []int, x float64, ys []float64,
) (row []float64, err error) {
	row = make([]float64, len(ys))
	held, peak := f.holding(params...), start[params[1]]
	from := map[bool][]float64{false: start, true: start} // the last point on each side of the peak
	for _, k := range outwardFrom(ys, peak) {
		values := []float64{x, ys[k]}
		if s.othersHeld || f.dimension(held) == 0 {
			row[k], err = f.evaluateAt(s, params, values)
		} else {
			best, failed := f.maximizeAt(s, from[ys[k] > peak], held, params, values)
			row[k], from[ys[k] > peak], err = best.LogL, best.X, failed
		}
		if err != nil {
			return nil, err
		}
	}
	return row, nil
}
