package optim

import "math"

// A sample is a function's value f at x.
type sample struct{ x, f float64 }

// root returns the root between two samples of opposite sign, to 11 digits or until
// the function is smaller in size than small. The function may be infinite.
//
// The method is false position with the scaling of Anderson and Björck (1973): an
// end that stays has its value shrunk, so that both ends close in.
func root(f func(x float64) float64, other, latest sample, small float64) float64 {
	const mostSteps = 200
	secant := func() float64 { return latest.x - latest.f*(latest.x-other.x)/(latest.f-other.f) }
	finite := func() bool { return !math.IsInf(other.f, 0) && !math.IsInf(latest.f, 0) }
	for range mostSteps {
		x := secant()
		if !finite() || math.IsNaN(x) {
			x = (other.x + latest.x) / 2
		} else if math.Abs(x-latest.x) <= 1e-13*math.Abs(latest.x) {
			return x
		}
		next := sample{x, f(x)}
		if math.Abs(next.f) < small {
			return x
		}
		switch scale := 1 - next.f/latest.f; {
		case (next.f > 0) != (latest.f > 0):
			other = latest
		case scale > 0.1:
			other.f *= scale
		default:
			other.f /= 2
		}
		latest = next
		switch width := math.Abs(latest.x - other.x); {
		case width <= 1e-11*math.Abs(x) && finite():
			return secant()
		case width <= 1e-15*math.Abs(x): // the function jumps to infinity here
			return x
		}
	}
	return latest.x
}

// RisingRoot returns the x > 0 near start at which f turns from negative to
// positive, or +Inf if it has not by 1e15. f may be infinite.
func RisingRoot(start float64, f func(x float64) float64) float64 {
	const farthest = 1e15
	low := sample{start, f(start)}
	high := low
	for factor := 1.25; !(high.f > 0); factor = min(factor*factor, 4) {
		if high.x > farthest || math.IsNaN(high.f) {
			return math.Inf(1)
		}
		low = high
		high = sample{low.x * factor, f(low.x * factor)}
	}
	for factor := 1.25; low.f > 0 && low.x > 0; factor *= factor {
		high = low
		low = sample{high.x / factor, f(high.x / factor)}
	}
	return root(f, low, high, 0)
}

// FirstCrossing walks from start, where f is -1, towards limit, in strides that grow
// from step. It returns where f reaches 0, to within 1e-7 of that value, or limit if
// it does not. A rise above 0 that is narrower than a stride can be missed.
func FirstCrossing(f func(x float64) (float64, error), start, limit, step float64) (x float64, err error) {
	const mostStrides, growth, small = 200, 2.5, 1e-7
	valueOrZero := func(x float64) (value float64) { // a zero ends the search
		if err == nil {
			value, err = f(x)
		}
		if err != nil {
			return 0
		}
		return value
	}
	inside := sample{start, -1}
	for stride := 0; stride < mostStrides && inside.x != limit; stride++ {
		x = nextStride(start, inside.x, limit, step)
		next := sample{x, valueOrZero(x)}
		if next.f >= 0 {
			x = root(valueOrZero, inside, next, small)
			return x, err
		}
		inside = next
		step *= growth
	}
	return limit, nil
}

// nextStride closes in on a lower limit by stages, since a likelihood may plunge or
// level out there.
func nextStride(start, from, limit, step float64) float64 {
	switch gap := math.Abs(limit - from); {
	case step <= 0.9*gap:
		return from + math.Copysign(step, limit-start)
	case limit < start && gap > 1e-3*min(start-limit, 1):
		return limit + gap/10
	}
	return limit
}
