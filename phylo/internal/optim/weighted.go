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
	left, free := 1.0, 0.0
	for k, j := range w.values {
		if isHeld(held, j) {
			left -= x[w.weights[k]] * x[j]
		} else {
			free += x[w.weights[k]] * x[j]
		}
	}
	if left < 0 {
		left = math.NaN()
	}
	for _, j := range w.values {
		if !isHeld(held, j) {
			x[j] *= left / free
		}
	}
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
// their weights with them. That is the same mixture.
func SortClasses(params []Param, x []float64) []float64 {
	sorted := slices.Clone(x)
	for _, w := range weightingsOf(params) {
		rising := slices.SortedStableFunc(slices.Values(w.values), func(a, b int) int { return cmp.Compare(x[a], x[b]) })
		for k, j := range rising {
			sorted[w.values[k]] = x[j]
			sorted[w.weights[k]] = x[w.weights[slices.Index(w.values, j)]]
		}
	}
	return sorted
}
