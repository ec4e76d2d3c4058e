package optim

import (
	"cmp"
	"math"
	"slices"
)

// A weighting is the classes of a mixture: a group of [Weighted] parameters, and
// the [Share] that is the weight of each. Both hold places among the parameters.
type weighting struct{ values, weights []int }

func weightingsOf(params []Param) (all []weighting) {
	for i, p := range params {
		if p.Kind != Weighted {
			continue
		}
		if members := groupOf(params, i); members[0] == i {
			first := slices.IndexFunc(params, func(w Param) bool { return w.Kind == Share && w.Group == p.Group })
			all = append(all, weighting{members, groupOf(params, first)})
		}
	}
	return all
}

// restoreMean scales the values that are not held, so that the weighted mean of
// all is 1. Where the held values alone exceed that, the others become NaN.
func (w weighting) restoreMean(x []float64, held []bool) {
	const rounding = 1e-12
	left, free, freeWeight := 1.0, 0.0, 0.0
	for k, j := range w.values {
		if weight := x[w.weights[k]]; isHeld(held, j) {
			left -= weight * x[j]
		} else {
			free += weight * x[j]
			freeWeight += weight
		}
	}
	for _, j := range w.values {
		switch {
		case isHeld(held, j):
		case left < -rounding:
			x[j] = math.NaN()
		case free > 0:
			x[j] *= max(left, 0) / free
		case freeWeight > 0: // all are 0, which no scaling changes
			x[j] = max(left, 0) / freeWeight
		}
	}
}

// move is [Move] for one of the values or weights. A value that is too large for its
// class gets a smaller class, with the same part of the mean as before.
func (w weighting) move(params []Param, x []float64, held []bool, i int, value float64) []float64 {
	kept := make([]bool, len(x))
	copy(kept, held)
	kept[i] = true
	moved := moveShares(params, x, held, i, value)
	w.restoreMean(moved, kept)
	if k := slices.Index(w.values, i); k >= 0 && slices.ContainsFunc(moved, math.IsNaN) && !kept[w.weights[k]] {
		moved = moveShares(params, x, held, w.weights[k], x[w.weights[k]]*x[i]/value)
		moved[i] = value
		w.restoreMean(moved, kept)
	}
	return moved
}

// MeansAreOne reports whether every group of Weighted parameters has the mean 1 at x.
func MeansAreOne(params []Param, x []float64) bool {
	return !slices.ContainsFunc(weightingsOf(params), func(w weighting) bool {
		mean := 0.0
		for k, j := range w.values {
			mean += x[w.weights[k]] * x[j]
		}
		return !(math.Abs(mean-1) < 1e-9)
	})
}

// SortClasses returns x with each group of Weighted parameters in rising order, and
// their weights with them. That is the same mixture. A group with a held parameter stays as it is.
func SortClasses(params []Param, x []float64, held []bool) []float64 {
	sorted := slices.Clone(x)
	for _, w := range weightingsOf(params) {
		if slices.ContainsFunc(slices.Concat(w.values, w.weights), func(j int) bool { return isHeld(held, j) }) {
			continue
		}
		rising := slices.SortedStableFunc(slices.Values(w.values), func(a, b int) int { return cmp.Compare(x[a], x[b]) })
		for k, j := range rising {
			sorted[w.values[k]] = x[j]
			sorted[w.weights[k]] = x[w.weights[slices.Index(w.values, j)]]
		}
	}
	return sorted
}
