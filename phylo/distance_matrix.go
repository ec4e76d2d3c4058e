package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A DistanceMatrix holds the distance between every two of a set of
// sequences. A distance that does not exist is NaN.
type DistanceMatrix struct {
	names          []string
	triangle       []float64 // below the diagonal, by rows: see triangleIndex
	unit           string    // of the distances, if that is known
	method         string    // how the distances were estimated, if that is known
	directed       bool      // whether each pair's distance depends on which sequence comes first
	standardErrors bool      // whether the entries are those of the distances
	shared         Model     // that of all the pairs, if they have one
	notes          []string  // on how its file was read
}

// triangleIndex returns the place of row i and column j < i in a triangle.
func triangleIndex(i, j int) int { return i*(i-1)/2 + j }

// trianglePlace is the inverse of triangleIndex.
func trianglePlace(k int) (i, j int) {
	i = int((1 + math.Sqrt(8*float64(k)+1)) / 2)
	return i, k - triangleIndex(i, 0)
}

// emptyDistanceMatrix returns a matrix of zeros, which keeps names.
func emptyDistanceMatrix(names []string) *DistanceMatrix {
	return &DistanceMatrix{names: names, triangle: make([]float64, triangleIndex(len(names), 0))}
}

// row returns the distances from sequence i to sequences 0 to i-1, not a copy.
func (d *DistanceMatrix) row(i int) []float64 {
	return d.triangle[triangleIndex(i, 0):triangleIndex(i, i)]
}

// NewDistanceMatrix makes a matrix from your own numbers, with one row for
// each name. The rows are a symmetric square, or its lower triangle with or
// without the diagonal of zeros.
func NewDistanceMatrix(names []string, rows [][]float64) (*DistanceMatrix, error) {
	if len(rows) != len(names) {
		return nil, fmt.Errorf("NewDistanceMatrix: there are %d names but %d rows", len(names), len(rows))
	}
	if err := roomForDistances(len(names), 1); err != nil {
		return nil, fmt.Errorf("NewDistanceMatrix: %w", err)
	}
	d := emptyDistanceMatrix(slices.Clone(names))
	seen := make(map[string]bool, len(names))
	for i, name := range names {
		if seen[name] {
			return nil, fmt.Errorf("NewDistanceMatrix: the name %q occurs twice", name)
		}
		seen[name] = true
		if err := d.setRow(i, rows); err != nil {
			return nil, fmt.Errorf("NewDistanceMatrix: %w", err)
		}
	}
	return d, nil
}

// setRow checks and copies row i. The first row shows which layout all have.
func (d *DistanceMatrix) setRow(i int, rows [][]float64) error {
	row, square, want := rows[i], len(rows[0]) > 1, i+len(rows[0])
	if square {
		want = len(rows)
	}
	if len(row) != want {
		return fmt.Errorf("the row of %q has %d distances, not %d", d.names[i], len(row), want)
	}
	if len(row) > i && row[i] != 0 {
		return fmt.Errorf("the distance from %q to itself is %v, not 0", d.names[i], row[i])
	}
	for j, x := range row[:i] {
		if x < 0 || math.IsInf(x, 0) {
			return fmt.Errorf("the distance between %q and %q is %v", d.names[j], d.names[i], x)
		}
		if square && (math.Abs(x-rows[j][i]) > 1e-9*x || math.IsNaN(x) != math.IsNaN(rows[j][i])) {
			return fmt.Errorf("the matrix is not symmetric: %q to %q is %v, but the reverse is %v",
				d.names[j], d.names[i], rows[j][i], x)
		}
	}
	copy(d.row(i), row)
	return nil
}

// Len returns the number of sequences.
func (d *DistanceMatrix) Len() int {
	if d == nil {
		return 0
	}
	return len(d.names)
}

// Names returns the names of the sequences, in the order of the rows.
func (d *DistanceMatrix) Names() []string {
	if d == nil {
		return nil
	}
	return slices.Clone(d.names)
}

// At returns the distance between sequences i and j, counted from 0. It is NaN
// if the distance does not exist, or if there is no such sequence.
func (d *DistanceMatrix) At(i, j int) float64 {
	switch {
	case min(i, j) < 0 || max(i, j) >= d.Len():
		return math.NaN()
	case i == j:
		return 0
	}
	return d.triangle[triangleIndex(max(i, j), min(i, j))]
}

// Values returns every distance once, in the order At(1, 0), At(2, 0),
// At(2, 1), At(3, 0) and so on: ready for a histogram, or to plot against the
// values of another matrix. It panics if there is not the memory for this copy.
func (d *DistanceMatrix) Values() []float64 {
	if d == nil {
		return nil
	}
	Must(0, roomForDistances(d.Len(), 1))
	return slices.Clone(d.triangle)
}

// Model returns the model whose parameters [Simultaneous] estimated from all
// the pairs or, for proteins and [MK], the one that all pairs used, with any counted
// frequencies. Other methods share none, which is an error.
func (d *DistanceMatrix) Model() (Model, error) {
	if d == nil || d.shared.Err() != nil {
		return Model{}, errors.New("only distances estimated with Simultaneous share a model")
	}
	return d.shared, nil
}

// Undefined returns the names of the pairs that have no distance.
func (d *DistanceMatrix) Undefined() [][2]string {
	pairs, _ := d.undefined(math.MaxInt)
	return pairs
}

// undefined returns the first few pairs that have no distance, and how many there are in all.
func (d *DistanceMatrix) undefined(most int) (pairs [][2]string, total int) {
	for i := range d.Len() {
		for j, x := range d.row(i) {
			if !math.IsNaN(x) {
				continue
			}
			total++
			if total <= most {
				pairs = append(pairs, [2]string{d.names[j], d.names[i]})
			}
		}
	}
	return pairs, total
}
