package phylo

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// How the Note of an interval begins when there is more than one peak.
const (
	higherPeakNote = "the fit is not the highest peak"
	secondPeakNote = "the profile has more than one peak"
)

func (iv Interval) hasSecondPeak() bool {
	return strings.HasPrefix(iv.Note, higherPeakNote) || strings.HasPrefix(iv.Note, secondPeakNote)
}

func (f *Fit) profileInterval(s *settings, i int, level float64) (Interval, error) {
	iv, _, err := f.intervalAndPeaks(s, i, level)
	return iv, err
}

// intervalAndPeaks returns the profile interval of parameter i, and the fit with any
// further peaks that came to light. A profile follows ridges from the known peaks, but
// a higher ridge may begin on the way, so each end is checked by a full search there.
func (f *Fit) intervalAndPeaks(s *settings, i int, level float64) (Interval, *Fit, error) {
	const mostRounds = 3
	cutoff, limits := f.LogL-intervalDrop(level), f.limits(i)
	for round := 1; ; round++ {
		var peaks []float64
		for _, peak := range f.peaksAbove(cutoff)[1:] {
			peaks = append(peaks, peak.X[i])
		}
		iv, err := f.intervalOn(s, f.profiler(s, i), i, f.x[i], f.LogL, level, peaks...)
		if err != nil || round == mostRounds {
			return iv, f, err
		}
		wider := *f
		for _, end := range []float64{iv.Low, iv.High} {
			if end <= limits.Low || end >= limits.High {
				continue
			}
			best, err := f.highestAt(s, i, end)
			if err != nil {
				return iv, f, err
			}
			if best.LogL > cutoff+10*samePeak {
				wider.lower = append(slices.Clip(wider.lower), best)
			}
		}
		if len(wider.lower) == len(f.lower) {
			return iv, f, nil
		}
		f = &wider
	}
}

// intervalOn finds where a curve of parameter i falls far enough below its peak. The
// curve may be high enough again around some other values, and the interval spans those.
func (f *Fit) intervalOn(
	s *settings, curve logLCurve, i int, peak, top, level float64, others ...float64,
) (Interval, error) {
	p, drop := f.limits(i), intervalDrop(level)
	iv := Interval{Level: level, Name: p.Name}
	step, err := f.halfWidth(s, i)
	if err != nil {
		return iv, err
	}
	// The square root of the drop is nearly linear in the parameter, so few steps are needed.
	excess := func(x float64) (float64, error) {
		v, err := curve(x)
		if v > top+samePeak {
			iv.Note = fmt.Sprintf("%s: log L is %.4f at %s = %.6g", higherPeakNote, v, p.Name, x)
		}
		return math.Sqrt(max(top-v, 0)/drop) - 1, err
	}
	spans, err := spansAround(excess, append([]float64{peak}, others...), p, step*1.1*math.Sqrt(2*drop))
	if err != nil {
		return iv, err
	}
	iv.Low, iv.High = spans[0].low, spans[len(spans)-1].high
	if iv.High >= p.High && p.Unbounded {
		iv.High = math.Inf(1)
	}
	switch {
	case iv.Note != "":
	case len(spans) > 1:
		iv.Note = secondPeakNote + ", and is too low " + gapsBetween(spans)
	case math.IsInf(iv.High, 1):
		iv.Note = "the data set no upper limit"
	case iv.Low <= p.Low || iv.High >= p.High:
		iv.Note = "it reaches the boundary of the parameter"
	}
	return iv, nil
}

// spansAround returns, in order, the separate ranges around some values in which excess is negative.
func spansAround(excess logLCurve, values []float64, p parameter, step float64) ([]parameterSpan, error) {
	var spans []parameterSpan
	for _, x := range values {
		if slices.ContainsFunc(spans, func(span parameterSpan) bool { return span.low <= x && x <= span.high }) {
			continue
		}
		floor, ceiling := p.Low, p.High // no farther than the ranges already found
		for _, span := range spans {
			if span.high < x {
				floor = max(floor, span.high)
			} else {
				ceiling = min(ceiling, span.low)
			}
		}
		low, lowErr := optim.FirstCrossing(excess, x, floor, step)
		high, highErr := optim.FirstCrossing(excess, x, ceiling, step)
		if err := cmp.Or(lowErr, highErr); err != nil {
			return nil, err
		}
		spans = append(spans, parameterSpan{p.Name, low, high})
	}
	slices.SortFunc(spans, func(a, b parameterSpan) int { return cmp.Compare(a.low, b.low) })
	return joinTouching(spans), nil
}

func joinTouching(spans []parameterSpan) []parameterSpan {
	joined := spans[:1]
	for _, span := range spans[1:] {
		if last := &joined[len(joined)-1]; span.low-last.high <= 1e-4*math.Abs(span.low) {
			last.high = span.high
		} else {
			joined = append(joined, span)
		}
	}
	return joined
}

func gapsBetween(spans []parameterSpan) string {
	var gaps []string
	for k, span := range spans[1:] {
		gaps = append(gaps, fmt.Sprintf("from %v to %v", numberEntry(spans[k].high), numberEntry(span.low)))
	}
	return strings.Join(gaps, " and ")
}
