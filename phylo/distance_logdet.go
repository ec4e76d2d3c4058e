package phylo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// A logDetMethod is one of the distances made from the determinant of F, the
// table of the proportions of sites.
type logDetMethod int

const (
	paralinear logDetMethod = iota
	barryHartigan
	plainLogDet
)

func (m logDetMethod) String() string { return [...]string{"LogDet", "BH87", "PlainLogDet"}[m] }

func (m logDetMethod) estimator(*distanceJob) (*estimator, error) {
	return &estimator{detail: sitecount.Full, directed: m == barryHartigan, value: m.value}, nil
}

func (m logDetMethod) value(p *pairSample) (float64, error) {
	r, sites := p.alphabet.Len(), p.sites
	if m != plainLogDet && p.differences() == 0 {
		return 0, nil
	}
	var room [16 + 4]float64
	space := room[:]
	if r > dnaStates {
		space = make([]float64, r*r+r)
	}
	// Dividing each row by its sum gives P, whose determinant is at most 1.
	conditional, columns := space[:r*r], space[r*r:][:r]
	first, second := 1.0, 1.0 // the products of each sequence's frequencies, times r each
	for i := range r {
		row, sum := p.counts[i*r:][:r], 0.0
		for _, n := range row {
			sum += n
		}
		for j, n := range row {
			conditional[i*r+j] = n / sum
			columns[j] += n
		}
		first *= sum * float64(r) / sites
	}
	for _, sum := range columns {
		second *= sum * float64(r) / sites
	}
	if first == 0 || second == 0 {
		return 0, errLogDetLacksState
	}
	positive := hasPositiveEigenvalues(conditional, r)
	det := smallDeterminant(conditional, r)
	if !positive || !(det > 0) {
		return 0, errLogDetSaturated
	}
	switch m {
	case paralinear:
		return max(0, -math.Log(det*math.Sqrt(first/second))/float64(r)), nil
	case barryHartigan:
		return max(0, -math.Log(det)/float64(r)), nil
	}
	return float64(r)*math.Log(float64(r)) - math.Log(det*first), nil
}

var (
	errLogDetLacksState = &noEstimate{ErrUndefined, "a determinant needs every state to occur in both sequences"}
	errLogDetSaturated  = &noEstimate{ErrSaturated, "an eigenvalue of their table of counts is not positive"}
)

// hasPositiveEigenvalues reports whether the real parts are all positive. Two
// negative eigenvalues of the transition matrix p would cancel in its determinant.
func hasPositiveEigenvalues(p []float64, r int) bool {
	least := 1.0
	for i := range r {
		least = min(least, p[i*r+i])
	}
	if least > 0.5 { // Gershgorin's discs are enough
		return true
	}
	var eigen mat.Eigen
	return eigen.Factorize(mat.NewDense(r, r, slices.Clone(p)), mat.EigenNone) &&
		!slices.ContainsFunc(eigen.Values(nil), func(x complex128) bool { return real(x) <= 1-model.FullLoss })
}

// smallDeterminant overwrites a, a matrix of probabilities, and allocates nothing.
// It returns 0 if only rounding error keeps the matrix from being singular.
func smallDeterminant(a []float64, r int) float64 {
	det := 1.0
	for k := range r {
		top := a[k*r:][:r]
		for i := k + 1; i < r; i++ {
			if row := a[i*r:][:r]; math.Abs(row[k]) > math.Abs(top[k]) {
				for j := range row {
					row[j], top[j] = top[j], row[j]
				}
				det = -det
			}
		}
		if math.Abs(top[k]) < 1-model.FullLoss {
			return 0
		}
		det *= top[k]
		for i := k + 1; i < r; i++ {
			row := a[i*r:][:r]
			factor := row[k] / top[k]
			for j := k + 1; j < r; j++ {
				row[j] -= factor * top[j]
			}
		}
	}
	return det
}
