package phylo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// A Matrix is a square matrix whose rows and columns are labelled with states:
// a rate matrix, a matrix of transition probabilities, or a joint distribution.
// It never changes, and it is a [mat.Matrix], so gonum's functions accept it.
type Matrix struct {
	title  string
	labels []string
	data   []float64 // row after row
}

// NewMatrix returns the matrix with the given rows. states has one letter for
// each row and column. Bases in another order, such as "TCAG", are rearranged
// into A, C, G, T.
func NewMatrix(states string, rows [][]float64) (*Matrix, error) {
	letters, place, err := alphabet.New(states)
	if err != nil {
		return nil, fmt.Errorf("NewMatrix: %w", err)
	}
	n := letters.Len()
	data := make([]float64, n*n)
	if err := readSquareRows(data, rows, n); err != nil {
		return nil, fmt.Errorf("NewMatrix: for the states %q: %w", states, err)
	}
	if i := slices.IndexFunc(data, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); i >= 0 {
		return nil, fmt.Errorf("NewMatrix: row %d, column %d is %v", i/n+1, i%n+1, data[i])
	}
	return stateMatrix("", letters, rearranged(data, place)), nil
}

// stateMatrix wraps data, which it keeps, with a row for each state.
func stateMatrix(title string, states *alphabet.Alphabet, data []float64) *Matrix {
	return &Matrix{title, states.Labels(), data}
}

// rearranged returns a square matrix with its row and column i moved to place[i].
func rearranged(data []float64, place []int) []float64 {
	n := len(place)
	out := make([]float64, n*n)
	for at, x := range data {
		out[place[at/n]*n+place[at%n]] = x
	}
	return out
}

func (m *Matrix) order() int {
	if m == nil {
		return 0
	}
	return len(m.labels)
}

// Dims returns the number of rows and of columns, which are equal.
func (m *Matrix) Dims() (rows, columns int) { return m.order(), m.order() }

// At returns the entry in row i and column j, counted from 0, or NaN if there is none.
func (m *Matrix) At(i, j int) float64 {
	n := m.order()
	if i < 0 || j < 0 || i >= n || j >= n {
		return math.NaN()
	}
	return m.data[i*n+j]
}

// T returns the transpose.
func (m *Matrix) T() mat.Matrix {
	n := m.order()
	data := make([]float64, n*n)
	for i := range data {
		data[i] = m.At(i%n, i/n)
	}
	return &Matrix{"Transpose", m.Labels(), data}
}

// Labels returns the names of the rows, which are also those of the columns.
func (m *Matrix) Labels() []string {
	if m == nil {
		return nil
	}
	return slices.Clone(m.labels)
}

// Entry returns the entry with the given labels: p.Entry("A", "G").
func (m *Matrix) Entry(from, to string) (float64, error) {
	i, err := findLabel(m.Labels(), from)
	if err != nil {
		return 0, err
	}
	j, err := findLabel(m.labels, to)
	if err != nil {
		return 0, err
	}
	return m.At(i, j), nil
}

func findLabel(labels []string, label string) (int, error) {
	for _, spelling := range []string{label, strings.ToUpper(label)} {
		if i := slices.Index(labels, spelling); i >= 0 {
			return i, nil
		}
	}
	return 0, fmt.Errorf("there is no state %q; the states are %s", label, strings.Join(labels, ", "))
}

// Rows returns a copy of the entries, row by row.
func (m *Matrix) Rows() [][]float64 {
	if m.order() == 0 {
		return nil
	}
	return slices.Collect(slices.Chunk(slices.Clone(m.data), m.order()))
}
