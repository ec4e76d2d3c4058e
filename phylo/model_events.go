package phylo

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// EventCounts is the Poisson distribution of the number of events that come at
// random, such as the substitutions in a sequence.
type EventCounts struct {
	Mean float64 // the rate times the time; also the variance
}

// PoissonCounts returns the distribution of the number of events in a time t, at
// the given rate per unit of time.
func PoissonCounts(rate, t float64) (EventCounts, error) {
	if !isFiniteNonNegative(rate) || !isFiniteNonNegative(t) || rate*t > 1e15 {
		return EventCounts{}, fmt.Errorf("PoissonCounts: the rate and the time must be 0 or more, "+
			"with a product of at most 1e15, not %v and %v", rate, t)
	}
	return EventCounts{rate * t}, nil
}

// Exactly returns the probability of k events.
func (c EventCounts) Exactly(k int) float64 { return poissonChance(c.Mean, k) }

// AtLeast returns the probability of k or more events.
func (c EventCounts) AtLeast(k int) float64 {
	switch {
	case !isFiniteNonNegative(c.Mean):
		return math.NaN()
	case k <= 0:
		return 1
	}
	return distuv.Gamma{Alpha: float64(k), Beta: 1}.CDF(c.Mean) // the kth event has come by then
}

// An EventSplit explains P(t) by two kinds of event, as Xia (2017) does. A
// general event redraws the base from all four by their frequencies. A class
// event redraws it from the purines, or the pyrimidines, whichever it is one of.
// Either may draw the same base again, and a general event erases all others:
//
//	P(t) = None + WithinClass + General
type EventSplit struct {
	// The expected numbers of general events (βt), and of class events at a
	// purine (γR t) and at a pyrimidine (γY t).
	GeneralEvents, PurineEvents, PyrimidineEvents float64

	None        *Matrix // the part of P(t) in which nothing happens
	WithinClass *Matrix // in which there are class events but no general one
	General     *Matrix // in which there is at least one general event

	title string
}

// EventSplit divides P(t) among the events that can bring it about. The model
// must be TN93 or a special case of it, in which no transition is slower than a
// transversion to the same base.
func (m Model) EventSplit(t float64) (*EventSplit, error) {
	c, err := m.chainFor(t)
	if err != nil {
		return nil, err
	}
	if !m.family.TamuraNei || !c.HasClosedForm() || math.IsInf(t, 1) {
		return nil, errors.New("EventSplit needs a finite time, and JC69, K80, F81, F84, T92, " +
			"HKY85 or TN93 with both purines and pyrimidines and no switching of rates")
	}
	var class, classRate [2]float64 // purines, then pyrimidines
	for i := range class {
		class[i] = c.Pi[i] + c.Pi[i+2]
	}
	general := (c.Q[1] + c.Q[3]) / class[1]
	for i := range class {
		classRate[i] = c.Q[i*4+i+2] + c.Q[(i+2)*4+i] - general*class[i]
		if classRate[i] < -1e-12*general {
			return nil, fmt.Errorf("under %s a transition is slower than a transversion, "+
				"so class events would have a negative rate", m.outline())
		} else if classRate[i] < 1e-12*general {
			classRate[i] = 0
		}
	}
	none, within, across := make([]float64, 16), make([]float64, 16), make([]float64, 16)
	anyGeneral := -c.Rates.Change(-general * t)
	for i := range 4 {
		anyEvent := -c.Rates.Change(-(general + classRate[i%2]) * t)
		none[i*4+i] = 1 - anyEvent
		for j, freq := range c.Pi {
			across[i*4+j] = anyGeneral * freq
			if i%2 == j%2 {
				within[i*4+j] = (anyEvent - anyGeneral) * freq / class[i%2]
			}
		}
	}
	return &EventSplit{
		GeneralEvents: general * t, PurineEvents: classRate[0] * t, PyrimidineEvents: classRate[1] * t,
		None:        stateMatrix("No event", c.Alphabet, none),
		WithinClass: stateMatrix("Class events only", c.Alphabet, within),
		General:     stateMatrix("At least one general event", c.Alphabet, across),
		title:       fmt.Sprintf("Events by t = %.6g under %s", t, m.outline()),
	}, nil
}
