package optim

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// ErrImpossible means that the log-likelihood is not finite where a search starts.
var ErrImpossible = errors.New("the log-likelihood is not finite at the starting values")

// A Box is a starting point, and the limits of each of its coordinates.
type Box struct{ Origin, Low, High []float64 }

// Add appends a coordinate.
func (b *Box) Add(origin, low, high float64) {
	b.Origin = append(b.Origin, origin)
	b.Low = append(b.Low, low)
	b.High = append(b.High, high)
}

// Project returns the value nearest to z that coordinate k may have.
func (b *Box) Project(k int, z float64) float64 { return min(max(z, b.Low[k]), b.High[k]) }

// isActive reports whether coordinate k lies on a limit that the gradient points beyond.
func (b *Box) isActive(p *Point, k int) bool {
	z, g := p.Z[k], p.Gradient[k]
	return z <= b.Low[k] && g <= 0 || z >= b.High[k] && g >= 0
}

// A Point is some coordinates, with what is known of the log-likelihood there.
type Point struct {
	Z        []float64
	LogL     float64
	Gradient []float64
	// Curvature estimates minus the second derivative along each coordinate. It is
	// positive, and may be rough.
	Curvature []float64
}

// An Objective is a log-likelihood as a function of coordinates.
type Objective interface {
	// LogL returns -Inf, never NaN, where z is impossible.
	LogL(z []float64) (float64, error)
	// Differentiate sets the gradient and curvature of the point last given to LogL.
	Differentiate(p *Point) error
	// Reach returns the range, within the box, to which one step may take
	// coordinate k from z.
	Reach(k int, z float64) (low, high float64)
}

// A Hessian approximates minus the matrix of second derivatives, from how the
// gradient has changed over the steps so far.
type Hessian interface {
	// direction returns the step to the peak of the quadratic model at p.
	direction(p *Point, box *Box) []float64
	// update takes in a step s, over which the gradient fell by y.
	update(s, y []float64)
	// forget drops what has been learnt, and reports whether trying again is worthwhile.
	forget() bool
}

// QuasiNewton maximises within a box by a projected quasi-Newton method (Bertsekas
// 1982; Nocedal and Wright 2006, chapters 6, 7 and 16). Each iteration leaves out the
// coordinates that are held on a limit, steps to the peak of a quadratic model of
// the others, projects that step on the box, and backtracks until the gain is
// sufficient. It finds a local maximum, which need not be the highest.
//
// gonum's methods have no bounds, and cannot start each step from a curvature that
// the objective provides, which on a tree saves most of the steps.
type QuasiNewton struct {
	Objective
	Box
	Hessian Hessian // [FullHessian] or [LimitedHessian]
	// Shrink is the factor by which a step that fails is shortened. If it is 0, the step
	// goes to the peak of the parabola through what is known, which saves evaluations.
	Shrink float64

	// The search ends after QuietSteps steps in a row that gain, and are predicted
	// to gain, no more than Tolerance.
	Tolerance  float64
	QuietSteps int
	MostSteps  int
	Report     func() // called after each step; may be nil
}

// An Outcome is where a [QuasiNewton] search ended, and why.
type Outcome struct {
	Z    []float64
	LogL float64
	// Remaining is what one more step was predicted to gain, if the search ended
	// because it found none that did. It is 0 after quiet steps, and +Inf if the
	// steps ran out.
	Remaining float64
}

// Run searches from the origin of the box.
func (q *QuasiNewton) Run() (Outcome, error) {
	at, err := q.start()
	if err != nil {
		return Outcome{}, err
	}
	quiet := 0
	for range q.MostSteps {
		direction := q.Hessian.direction(at, &q.Box)
		predicted := floats.Dot(direction, at.Gradient) / 2
		next, err := q.lineSearch(at, direction, predicted)
		if err != nil {
			return Outcome{}, err
		}
		if next == nil {
			if predicted < q.Tolerance || !q.Hessian.forget() {
				return Outcome{at.Z, at.LogL, predicted}, nil
			}
			continue
		}
		if q.Report != nil {
			q.Report()
		}
		quiet++
		if next.LogL-at.LogL > q.Tolerance || predicted > q.Tolerance {
			quiet = 0
		}
		if quiet == q.QuietSteps {
			return Outcome{next.Z, next.LogL, 0}, nil
		}
		if err := q.Differentiate(next); err != nil {
			return Outcome{}, err
		}
		q.Hessian.update(difference(next.Z, at.Z), difference(at.Gradient, next.Gradient))
		at = next
	}
	return Outcome{at.Z, at.LogL, math.Inf(1)}, nil
}

func (q *QuasiNewton) start() (*Point, error) {
	logL, err := q.LogL(q.Origin)
	if err != nil {
		return nil, err
	}
	if math.IsInf(logL, -1) {
		return nil, ErrImpossible
	}
	p := &Point{Z: q.Origin, LogL: logL}
	return p, q.Differentiate(p)
}

// lineSearch shortens a step until it meets Armijo's condition: that it gains some
// part of what the gradient leads one to expect. It returns nil if none does.
func (q *QuasiNewton) lineSearch(from *Point, direction []float64, predicted float64) (*Point, error) {
	const armijo, mostTries = 1e-4, 40
	size := 1.0
	for try := 0; try < mostTries && size*predicted > q.Tolerance*1e-3; try++ {
		z := make([]float64, len(direction))
		expected := 0.0
		for k, d := range direction {
			low, high := q.Reach(k, from.Z[k])
			z[k] = min(max(from.Z[k]+size*d, low), high)
			expected += from.Gradient[k] * (z[k] - from.Z[k])
		}
		if expected <= 0 { // projection has turned the step downhill
			size /= 2
			continue
		}
		logL, err := q.LogL(z)
		if err != nil {
			return nil, err
		}
		gain := logL - from.LogL
		if gain >= armijo*expected {
			return &Point{Z: z, LogL: logL}, nil
		}
		if q.Shrink > 0 {
			size *= q.Shrink
		} else {
			size *= max(0.1, expected/(2*(expected-gain)))
		}
	}
	return nil, nil
}

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
