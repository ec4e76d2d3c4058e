package phylo

import (
	"fmt"
	"slices"
)

// Table lays the matrix out with its labels.
func (m *Matrix) Table() *Table {
	if m == nil {
		m = &Matrix{}
	}
	return NewTable(m.title, append([]string{""}, m.labels...), m.order(), func(row, column int) Entry {
		if column == 0 {
			return textEntry(m.labels[row])
		}
		return numberEntry(m.At(row, column-1))
	})
}

// String returns the matrix as text, with its labels.
func (m *Matrix) String() string { return m.Table().String() }

// Table gives each eigenvalue with its right and left vectors.
func (e *Eigensystem) Table() *Table {
	if e == nil {
		e = &Eigensystem{}
	}
	var rows [][]Entry
	for k, value := range e.Values {
		shown := numberEntry(value)
		if e.Imaginary[k] != 0 {
			shown = textEntry(fmt.Sprintf("%.4f%+.4fi", value, e.Imaginary[k]))
		}
		for side, vectors := range [][][]float64{e.Right, e.Left} {
			if vectors == nil {
				continue
			}
			row := []Entry{shown, textEntry([]string{"right", "left"}[side])}
			for _, x := range vectors[k] {
				row = append(row, numberEntry(x))
			}
			rows = append(rows, row)
		}
	}
	t := tableOf("Eigenvalues and eigenvectors", append([]string{"eigenvalue", "vector"}, e.labels...), rows)
	if slices.ContainsFunc(e.Imaginary, func(x float64) bool { return x != 0 }) {
		t.Notes = append(t.Notes,
			"The two right vectors of a complex pair are the real and imaginary parts of the first one's.")
	}
	if e.Left == nil && e.Values != nil {
		t.Notes = append(t.Notes, "The eigenvectors are not independent, so the matrix cannot be diagonalised.")
	}
	return t
}

// String returns the table as text.
func (e *Eigensystem) String() string { return e.Table().String() }
