package matrixfile

import (
	"slices"
	"strconv"
	"strings"
)

// matchAbove checks the count or the header above the matrix, and takes the
// names from it if the rows have none. For a header that has the names in
// another order, it returns the column of each.
func (m *matrix) matchAbove(n int) (columns []int, err error) {
	if n < 2 {
		return nil, m.rows[0].errorf("a distance matrix needs at least two names")
	}
	above, vouched := m.above, false
	if k := len(above) - 1; k >= 0 && above[k].count() == 0 {
		columns, vouched, err = m.matchHeader(above[k], n)
		if err != nil {
			return nil, err
		}
		if vouched {
			above = above[:k]
		}
	}
	if k := len(above) - 1; k >= 0 && above[k].count() > 0 {
		if claimed := above[k].count(); claimed != n {
			return nil, above[k].errorf("the header promises %s rows, but the matrix has %d", above[k].cells[0], n)
		}
		above, vouched = above[:k], true
	}
	if k := slices.IndexFunc(above, row.isData); k >= 0 {
		m.reached = 0
		return nil, above[k].errorf("this row does not fit the matrix under it")
	}
	switch numbered := rowNumbers(1, n); {
	case m.names == nil && !m.diagonal:
		m.reached = 0
		return nil, m.rows[0].errorf("the rows have no names")
	case m.names == nil:
		m.names = numbered
	case !slices.ContainsFunc(m.names, isText) && !slices.Equal(m.names, numbered) &&
		(!vouched || isDiagonalCell(m.names[0]) && !m.diagonal):
		m.reached = 0
		return nil, m.rows[0].errorf("the rows have no names")
	}
	return columns, nil
}

func isDiagonalCell(cell string) bool { return isMissing(cell) || strings.Trim(cell, "0.,") == "" }

func rowNumbers(first, n int) []string {
	numbers := make([]string, n)
	for i := range numbers {
		numbers[i] = strconv.Itoa(first + i)
	}
	return numbers
}

// matchHeader reports whether a row names the columns.
func (m *matrix) matchHeader(r row, n int) (columns []int, isHeader bool, err error) {
	header, column := r.cells, map[string]int{}
	for j, name := range header {
		column[name] = j
	}
	if m.names == nil {
		if len(header) == n && !r.isData() {
			m.names = header
		}
		return nil, m.names != nil, nil
	}
	corner := len(header) - n
	for _, name := range m.names {
		j, found := column[name]
		if !found {
			// The columns may be numbered, and a triangle needs no heading for its empty column.
			tail := header[max(len(header)-n+1, 0):]
			return nil, slices.Equal(tail, m.names[:n-1]) || slices.Equal(tail, m.names[1:]) ||
				slices.Equal(tail, rowNumbers(1, n-1)) || slices.Equal(tail, rowNumbers(2, n-1)), nil
		}
		columns = append(columns, j-corner)
	}
	switch {
	case corner < 0:
		return nil, true, nil // a name is repeated, which is reported later
	case slices.Min(columns) < 0 && slices.Max(columns) < n-1 || corner > 1 && m.step != 0:
		return nil, true, settled{r.errorf("the header names more columns than the matrix has rows (%d)", n)}
	case slices.IsSorted(columns) || slices.Min(columns) < 0:
		return nil, true, nil
	case m.step != 0 || !m.diagonal:
		return nil, true, settled{r.errorf("the columns are not in the order of the rows")}
	}
	return columns, true, nil
}
