package optim

import (
	"math"
	"slices"
)

// A Kind says how a parameter is transformed for the search.
type Kind int

const (
	// Plain parameters vary on their own.
	Plain Kind = iota
	// Ratio parameters of one group are rates relative to a rate fixed at 1.
	// The search measures them against the largest, so it can drive the fixed
	// rate to 0, which sends the others to infinity together.
	Ratio
	// Share parameters of one group keep their sum, as frequencies do.
	Share
	// Weighted parameters of one group keep a mean of 1, as the rates of classes of
	// sites do. Their weights are the Share parameters of that group, in the same order.
	Weighted
)

// Param describes one parameter.
type Param struct {
	Name      string
	Low, High float64 // the limits of the search; either may be infinite
	Start     float64 // a typical value, which also sets the scale
	Unbounded bool    // High only stands in for infinity
	Kind      Kind
	Group     int
}

// Starts returns the starting value of each parameter.
func Starts(params []Param) []float64 {
	x := make([]float64, len(params))
	for i, p := range params {
		x[i] = p.Start
	}
	return x
}

// Dimension returns how many of the parameters can vary independently.
func Dimension(params []Param) int {
	return len(NewSpace(params, Starts(params), nil).Origin)
}

// Move returns a copy of x in which parameter i has the given value. The other
// shares of its group that are not held make up the difference, and
// Weighted parameters that are not held keep their mean.
func Move(params []Param, x []float64, held []bool, i int, value float64) []float64 {
	for _, w := range weightingsOf(params) {
		if slices.Contains(w.values, i) || slices.Contains(w.weights, i) {
			return w.move(params, x, held, i, value)
		}
	}
	return moveShares(params, x, held, i, value)
}

func moveShares(params []Param, x []float64, held []bool, i int, value float64) []float64 {
	moved := slices.Clone(x)
	moved[i] = value
	if params[i].Kind != Share {
		return moved
	}
	others := slices.DeleteFunc(groupOf(params, i), func(j int) bool { return j == i || isHeld(held, j) })
	sum := 0.0
	for _, j := range others {
		sum += x[j]
	}
	rest := max(0, sum+x[i]-value)
	for _, j := range others {
		if sum > 0 {
			moved[j] = rest * x[j] / sum
		} else {
			moved[j] = rest / float64(len(others))
		}
	}
	return moved
}

func isHeld(held []bool, i int) bool { return i < len(held) && held[i] }

func groupOf(params []Param, i int) []int {
	var members []int
	for j, p := range params {
		if p.Kind == params[i].Kind && p.Group == params[i].Group {
			members = append(members, j)
		}
	}
	return members
}

// A Space gives independent, well-scaled coordinates to the parameters that
// are free to move from a point. Their limits form a box.
type Space struct {
	Box // whose origin is the point

	point  []float64
	axes   []axis
	groups []pivotGroup

	weightings []weighting
	held       []bool
}

// An axis maps one coordinate to one number in [low, high]: linearly when shift
// is 0, and otherwise as log(x - low + shift), on which low itself can be reached.
type axis struct {
	param           int
	low, high       float64
	shift           float64
	unit, offset    float64 // of a linear axis: x = offset + unit × coordinate
	lowEnd, highEnd float64 // the coordinates of low and high
}

// A pivotGroup is a group whose members are measured against the largest.
type pivotGroup struct {
	kind    Kind
	members []int
	pivot   int
	total   float64
}

// weightShift is where the scale of a relative weight turns from logarithmic to linear.
const weightShift = 1e-2

// NewSpace returns coordinates around x. Parameters marked in held, which may
// be nil, keep their values.
func NewSpace(params []Param, x []float64, held []bool) *Space {
	s := &Space{point: slices.Clone(x), weightings: weightingsOf(params), held: slices.Clone(held)}
	for i, p := range params {
		if p.Kind == Plain {
			if !isHeld(held, i) {
				s.addPlain(i, p)
			}
		} else if members := groupOf(params, i); members[0] == i {
			s.addGroup(params, members, held)
		}
	}
	return s
}

// addPlain makes a linear axis for a narrow or unbounded range, and otherwise a logarithmic one.
func (s *Space) addPlain(i int, p Param) {
	a := axis{param: i, low: p.Low, high: p.High}
	switch width, above := p.High-p.Low, p.Start-p.Low; {
	case math.IsInf(p.Low, -1):
		a.unit = max(math.Abs(p.Start), 1)
	case !math.IsInf(width, 1) && (width <= 20*above || above <= 0):
		a.unit, a.offset = width/4, p.Low
	case above > 0:
		a.shift = above / 100
	default:
		a.shift = weightShift
	}
	s.add(a, s.point[i])
}

func (s *Space) addGroup(params []Param, members []int, held []bool) {
	free := slices.DeleteFunc(slices.Clone(members), func(j int) bool { return isHeld(held, j) })
	if len(free) == 0 {
		return
	}
	g := pivotGroup{kind: params[free[0]].Kind, members: free, pivot: free[0]}
	for _, j := range free {
		g.total += s.point[j]
		if s.point[j] > s.point[g.pivot] {
			g.pivot = j
		}
	}
	largest, limits := s.point[g.pivot], params[g.pivot]
	if g.kind == Ratio && (largest <= 1 || len(free) < len(members)) {
		for _, j := range free {
			s.add(axis{param: j, low: params[j].Low, high: params[j].High, shift: weightShift}, s.point[j])
		}
		return
	}
	if largest <= 0 {
		return
	}
	for _, j := range free {
		if j != g.pivot {
			s.add(axis{param: j, high: 1e8, shift: weightShift}, s.point[j]/largest)
		} else if g.kind == Ratio { // the pivot's axis carries the fixed rate
			low, high := 1/limits.High, 1/max(limits.Low, 1e-8)
			s.add(axis{param: j, low: low, high: high, shift: weightShift}, 1/largest)
		}
	}
	s.groups = append(s.groups, g)
}

func (s *Space) add(a axis, x float64) {
	a.lowEnd, a.highEnd = a.coordinate(a.low), a.coordinate(a.high)
	s.axes = append(s.axes, a)
	s.Add(a.coordinate(min(max(x, a.low), a.high)), a.lowEnd, a.highEnd)
}

func (a axis) coordinate(x float64) float64 {
	if a.shift == 0 {
		return (x - a.offset) / a.unit
	}
	return math.Log1p((x - a.low) / a.shift)
}

func (a axis) value(z float64) float64 {
	switch {
	case z <= a.lowEnd:
		return a.low
	case z >= a.highEnd:
		return a.high
	case a.shift == 0:
		return min(a.offset+z*a.unit, a.high)
	}
	return a.low + a.shift*math.Expm1(z)
}

// Point returns the values of all the parameters at the coordinates z.
func (s *Space) Point(z []float64) []float64 {
	x := slices.Clone(s.point)
	for k, a := range s.axes {
		x[a.param] = a.value(z[k])
	}
	for _, g := range s.groups {
		divisor := x[g.pivot]
		x[g.pivot] = 1
		if g.kind == Weighted {
			continue
		}
		if g.kind == Share {
			divisor = 0
			for _, j := range g.members {
				divisor += x[j] / g.total
			}
		}
		for _, j := range g.members {
			x[j] /= divisor
		}
	}
	for _, w := range s.weightings {
		w.restoreMean(x, s.held)
	}
	return x
}
