package matrixfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// Distances returns the names of a distance matrix and its lower triangle
// without the diagonal. The decimal mark is '.', ',' or 0 to have it found.
func Distances(text *textfile.Text, mark byte) (names []string, lower [][]float64, err error) {
	err = eachSplitting(text, func(rows []row) (f *fault) {
		names, lower, f = findMatrix(rows, mark)
		if joined := unwrapped(rows); f != nil && len(joined) < len(rows) {
			names, lower, f = findMatrix(joined, mark)
		}
		return f
	})
	if err == nil {
		_, err = text.CheckNames(names)
	}
	return names, lower, err
}

// unwrapped joins the lines over which PHYLIP spreads a long row.
func unwrapped(rows []row) []row {
	var joined []row
	named := false
	for _, r := range rows {
		first := r.cells[0]
		if n := len(joined); named && isValue(first) && (!isCount(first) || !isCount(joined[n-1].cells[0])) {
			joined[n-1].cells = append(joined[n-1].cells, r.cells...)
			joined[n-1].numbers += r.numbers
			continue
		}
		named = len(joined) > 0 && (named || joined[len(joined)-1].count() > 0)
		r.cells = slices.Clip(r.cells)
		joined = append(joined, r)
	}
	return joined
}

// count returns the number on a PHYLIP header line, or 0 for any other row.
func (r row) count() int {
	if len(r.cells) != 1 || !isCount(r.cells[0]) {
		return 0
	}
	n, _ := strconv.Atoi(r.cells[0]) // too large a number gives the largest
	return n
}

// findMatrix tries each row at which the matrix could begin: what stands above
// it must be a title, a count of the rows or the names of the columns.
func findMatrix(rows []row, mark byte) (names []string, lower [][]float64, worst *fault) {
	end := len(rows)
	for end > 0 && !rows[end-1].isData() && !hasOnlyValues(rows[end-1]) {
		end--
	}
	if end == 0 {
		return nil, nil, faultf(0, "there is no distance matrix here: it needs a row of numbers for each name")
	}
	firstData := slices.IndexFunc(rows[:end], row.isData)
	if firstData < 0 {
		firstData = end - 1
	}
	for start := max(firstData-3, 0); start < min(firstData+3, end); start++ {
		for _, labelled := range []bool{true, false} {
			m := &matrix{above: rows[:start], below: rows[end:], mark: mark}
			names, lower, f := m.read(rows[start:end], labelled)
			if f == nil || f.final {
				return names, lower, f
			}
			if slices.ContainsFunc(m.above, func(r row) bool {
				return r.isData() && !isValue(r.cells[0]) && slices.ContainsFunc(r.cells, isFraction)
			}) {
				m.reached = -1 // this guess skips a row of distances
			}
			if f.reached = m.reached; worst == nil || f.reached > worst.reached {
				worst = f
			}
		}
	}
	return nil, nil, worst
}

// hasOnlyValues reports whether a row is a label and then nothing but values.
func hasOnlyValues(r row) bool {
	return len(r.cells) > 1 && !slices.ContainsFunc(r.cells[1:], func(cell string) bool { return !isValue(cell) })
}

// A matrix is one guess at which rows hold the distances.
type matrix struct {
	above, below []row
	mark         byte

	names    []string // of the rows, or nil if they have no labels
	rows     []row    // without the labels
	step     int      // how much longer each row is than the one before: 1, 0 or -1
	diagonal bool
	reached  int // a measure of how far the guess held
}

func (m *matrix) read(body []row, labelled bool) ([]string, [][]float64, *fault) {
	if f := m.takeRows(body, labelled); f != nil {
		return nil, nil, f
	}
	values, f := numbersOf(m.rows, m.mark, '.')
	if f != nil {
		f.final = f.final && m.onlyTitlesAbove()
		return nil, nil, f
	}
	if values, f = m.findShape(values); f != nil {
		return nil, nil, f
	}
	m.reached += len(values)
	columns, f := m.matchAbove(len(values))
	if f != nil {
		return nil, nil, f
	}
	m.reached += len(values)
	if err := seqfile.CheckNames(m.names); err != nil {
		return nil, nil, faultf(m.lineOfBadName(), "%w", err)
	}
	lower, f := m.lowerTriangle(values, columns)
	return m.names, lower, f
}

func (m *matrix) onlyTitlesAbove() bool { return !slices.ContainsFunc(m.above, row.isData) }

func (m *matrix) lineOfBadName() int {
	seen := map[string]bool{}
	for i, name := range m.names {
		if seen[name] || strings.ContainsFunc(name, unicode.IsControl) {
			return m.rows[i].line
		}
		seen[name] = true
	}
	return 0
}

// takeRows parts the labels from the values, and checks that the rows grow or shrink evenly.
func (m *matrix) takeRows(body []row, labelled bool) *fault {
	for _, r := range body {
		if labelled {
			m.names, r.cells = append(m.names, r.cells[0]), r.cells[1:]
		}
		m.rows = append(m.rows, r)
	}
	// Most rows decide the shape, so that the odd one is blamed.
	var steps, firsts []int
	for i := range m.rows[1:] {
		steps = append(steps, len(m.rows[i+1].cells)-len(m.rows[i].cells))
	}
	if m.step = -1; steps != nil {
		m.step = max(-1, min(median(steps), 1))
	}
	if n := len(m.rows); n > 2 && len(m.rows[0].cells) == len(m.rows[n-1].cells) {
		m.step = 0
	}
	for i, r := range m.rows {
		firsts = append(firsts, len(r.cells)-i*m.step)
	}
	first := median(firsts)
	for i, r := range m.rows {
		if k := slices.IndexFunc(r.cells, func(cell string) bool { return !isValue(cell) }); k >= 0 {
			if r.isData() && (labelled || k > 0) {
				m.reached += 2
			}
			return faultf(r.line, "%.40q is not a number", r.cells[k])
		}
		if want := first + i*m.step; len(r.cells) != want {
			if labelled {
				m.reached++
			}
			return faultf(r.line, "this row has %d distances, where the other rows call for %d (write NA for a distance that does not exist)", len(r.cells), max(want, 0))
		}
		m.reached++
	}
	return nil
}

func median(values []int) int {
	slices.Sort(values)
	return values[len(values)/2]
}

func isDiagonal(x float64) bool { return x == 0 || math.IsNaN(x) }

// findShape decides whether the diagonal is given, and supplies the empty row
// that a triangle without it may leave out.
func (m *matrix) findShape(values [][]float64) ([][]float64, *fault) {
	n, first := len(values), len(values[0])
	switch {
	case m.step == 0 && (first == n || first == n-1):
		m.diagonal = first == n
	case m.step == 1 && first == 0:
		if n > 2 && len(m.above) == 0 && !slices.ContainsFunc(values[1:], func(r []float64) bool { return !isDiagonal(r[len(r)-1]) }) &&
			slices.ContainsFunc(values, func(r []float64) bool { return len(r) > 0 && !isDiagonal(r[0]) }) {
			return nil, faultf(m.rows[0].line, "this row has no distances") // it is a title above a triangle with its diagonal
		}
	case m.step == 1 && first == 1:
		if m.diagonal = !slices.ContainsFunc(values, func(r []float64) bool { return !isDiagonal(r[len(r)-1]) }); !m.diagonal {
			return append([][]float64{nil}, values...), m.addName(0)
		}
	case m.step == -1 && first == n:
		if m.diagonal = !slices.ContainsFunc(values, func(r []float64) bool { return !isDiagonal(r[0]) }); !m.diagonal {
			return append(values, nil), m.addName(n)
		}
	default:
		return nil, faultf(m.rows[n-1].line, "the matrix is neither square nor triangular: it has %d rows, and the first has %d distances; a row may be missing", n, first)
	}
	return values, nil
}

// addName finds the name of the first or last row of a triangle, which has no
// distances: in the header, or on a line of its own.
func (m *matrix) addName(at int) *fault {
	line := m.rows[min(at, len(m.rows)-1)].line
	m.rows = slices.Insert(m.rows, at, row{line: line})
	if m.names == nil {
		return nil
	}
	var header, alone []string
	if k := len(m.above) - 1; k >= 0 {
		header = m.above[k].cells
	}
	neighbour, side := m.names[0], -1
	if alone = header; at > 0 {
		neighbour, side, alone = m.names[at-1], 1, nil
		if len(m.below) > 0 {
			alone = m.below[0].cells
		}
	}
	hasSpaces := slices.ContainsFunc(m.names, func(name string) bool { return strings.Contains(name, " ") })
	switch j := slices.Index(header, neighbour); {
	case j >= 0 && j+side >= 0 && j+side < len(header):
		m.names = slices.Insert(m.names, at, header[j+side])
	case j < 0 && (at > 0 && len(alone) == 1 || hasSpaces && len(alone) >= 2 && len(alone) <= 3):
		m.names = slices.Insert(m.names, at, strings.Join(alone, " "))
	default:
		return faultf(line, "the triangle has no diagonal of zeros, and then lacks the row for one name")
	}
	return nil
}
