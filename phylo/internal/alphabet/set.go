package alphabet

import (
	"iter"
	"math/bits"
)

// A Set holds states: state i is bit i.
type Set uint64

// SetSize is the most states that a Set can hold.
const SetSize = 64

// Only returns the set of one state.
func Only(state int) Set { return 1 << state }

// Has reports whether the set holds a state.
func (s Set) Has(state int) bool { return s>>state&1 != 0 }

// Len returns the number of states in the set.
func (s Set) Len() int { return bits.OnesCount64(uint64(s)) }

// First returns the lowest state of a set that is not empty.
func (s Set) First() int { return bits.TrailingZeros64(uint64(s)) }

// States visits the states of the set in order.
func (s Set) States() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0; rest &= rest - 1 {
			if !yield(rest.First()) {
				return
			}
		}
	}
}

// Sum adds up the values of the set's states.
func (s Set) Sum(byState []float64) float64 {
	sum := 0.0
	for state := range s.States() {
		sum += byState[state]
	}
	return sum
}
