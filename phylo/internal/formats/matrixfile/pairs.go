package matrixfile

// RAxML lists distances a pair to a line, and so does a table in "long" form:
//
//	human chimp    0.09
//	human gorilla  0.11
//	chimp gorilla  0.12

import (
	"fmt"
	"slices"
	"strings"
)

// readPairs returns neither a matrix nor an error if the text is not such a list.
func readPairs(content string, o Options) (*Matrix, error) {
	for _, cut := range []func(string) []string{strings.Fields, delimitedBy('\t'), delimitedBy(';'), delimitedBy(',')} {
		lines := strings.SplitN(strings.TrimSpace(content), "\n", 4)
		if len(lines) < 3 || len(cut(lines[2])) != 3 {
			continue
		}
		rows, _ := splitRows(content, splitter{cut: cut})
		first := slices.IndexFunc(rows, isPair)
		if first < 0 || first > 1 || len(rows) < first+3 || slices.ContainsFunc(rows[first:], isNoPair) {
			continue
		}
		if m, err := matrixOfPairs(rows[first:], o); m != nil || err != nil {
			if err == nil {
				m.Notes, err = noteOn(rows[:first]), checkRemarks(rows[:first])
			}
			return m, err
		}
	}
	return nil, nil
}

func isPair(r row) bool   { return len(r.cells) == 3 && r.values == 1 && isText(r.cells[0]) }
func isNoPair(r row) bool { return !isPair(r) }

// matrixOfPairs returns nil if the two columns are not mostly the same names, or too few pairs are given for a matrix.
func matrixOfPairs(rows []row, o Options) (*Matrix, error) {
	g, index := &grid{}, map[string]int{}
	values := make([]row, len(rows))
	for k, r := range rows {
		for _, name := range r.cells[:2] {
			if _, seen := index[name]; !seen {
				index[name] = len(g.names)
				g.names, g.rows = append(g.names, name), append(g.rows, r)
			}
		}
		values[k] = r.withCells(r.cells[2:])
	}
	n := len(g.names)
	if n < 2 || 3*len(rows) < n*(n-1) {
		return nil, nil
	}
	numbers, err := numbersOf(values, o.DecimalMark, '.')
	if err != nil {
		return nil, err
	}
	const absent = -1
	triangle := triangleOf(n, func(int, int) float64 { return absent })
	for k, r := range rows {
		i, j, x := index[r.cells[0]], index[r.cells[1]], numbers[k][0]
		i, j = max(i, j), min(i, j)
		switch {
		case i == j && x > 0:
			return nil, r.errorf(notZeroToItself, g.names[i], r.cells[2])
		case i == j:
		case triangle[i][j] != absent && !agree(triangle[i][j], x):
			return nil, r.errorf(notSymmetric, r.cells[0], r.cells[1], x, triangle[i][j])
		default:
			triangle[i][j] = x
		}
	}
	for i, distances := range triangle {
		if j := slices.Index(distances, absent); j >= 0 {
			return nil, fmt.Errorf("the list has no line for the pair %q and %q "+
				"(write NA for a distance that does not exist)", g.names[j], g.names[i])
		}
	}
	return &Matrix{Names: g.names, Lower: triangle}, g.checkNames()
}
