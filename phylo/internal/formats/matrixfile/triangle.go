package matrixfile

import (
	"math"
	"slices"
)

// lowerTriangle returns the distances below the diagonal.
func (m *matrix) lowerTriangle(values [][]float64, columns []int) ([][]float64, error) {
	// at returns the entry of row i that stands for column j.
	at := func(i, j int) float64 {
		switch {
		case columns != nil:
			j = columns[j]
		case m.step < 0:
			j -= len(values) - len(values[i])
		case j > i && !m.diagonal:
			j--
		}
		return values[i][j]
	}
	mirrored := func(i, j int) float64 { return at(j, i) }
	for i, name := range m.names {
		if m.diagonal && !isDiagonal(at(i, i)) {
			return nil, m.rows[i].errorf("the distance from %q to itself is %v, not 0 "+
				"(these may be similarities, not distances)", name, at(i, i))
		}
	}
	switch {
	case m.step > 0:
		return triangleOf(len(values), at), nil
	case m.step < 0:
		return triangleOf(len(values), mirrored), nil
	}
	lower, upper := triangleOf(len(values), at), triangleOf(len(values), mirrored)
	if m.diagonal && isUnfilled(upper) {
		return lower, nil
	}
	if m.diagonal && isUnfilled(lower) {
		return upper, nil
	}
	for i, r := range lower {
		for j, x := range r {
			const rounding = 1e-6
			if y := upper[i][j]; math.Abs(x-y) > rounding*x || math.IsNaN(x) != math.IsNaN(y) {
				err := m.rows[i].errorf("the matrix is not symmetric: from %q to %q is %v, but the reverse is %v",
					m.names[i], m.names[j], x, y)
				if m.diagonal {
					return nil, settled{err}
				}
				return nil, err
			}
		}
	}
	return lower, nil
}

func triangleOf(n int, at func(i, j int) float64) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, i)
		for j := range i {
			rows[i][j] = at(i, j)
		}
	}
	return rows
}

// isUnfilled reports whether one half of a square holds only zeros or only marks for no value.
func isUnfilled(triangle [][]float64) bool {
	blank := triangle[1][0]
	isFilled := func(x float64) bool { return !isDiagonal(x) || math.IsNaN(x) != math.IsNaN(blank) }
	return isDiagonal(blank) && !slices.ContainsFunc(triangle, func(r []float64) bool {
		return slices.ContainsFunc(r, isFilled)
	})
}
