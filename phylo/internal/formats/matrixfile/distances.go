package matrixfile

// A distance matrix is square or a triangle, with or without its diagonal, its
// names and a header. PHYLIP's form of it, which Felsenstein's documentation
// describes under "Distance matrix programs", has the number of rows above, and may
// spread a long row over several lines. Nothing says which form a file has, so
// each is guessed in turn, and the first that fits is taken.

import (
	"errors"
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
	err = eachSplitting(text, func(rows []row) (err error) {
		names, lower, err = findMatrix(rows, mark)
		if joined := unwrapped(rows); err != nil && len(joined) < len(rows) {
			names, lower, err = findMatrix(joined, mark)
		}
		return err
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
			joined[n-1].text = "" // its cells are no longer all on that line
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
func findMatrix(rows []row, mark byte) (names []string, lower [][]float64, likeliest error) {
	end := len(rows)
	for end > 0 && !rows[end-1].isData() && !hasOnlyValues(rows[end-1]) {
		end--
	}
	if end == 0 {
		return nil, nil, errors.New("there is no distance matrix here: it needs a row of numbers for each name")
	}
	furthest := 0 // how far the guess with that error held
	firstData := slices.IndexFunc(rows[:end], row.isData)
	if firstData < 0 {
		firstData = end - 1
	}
	for start := max(firstData-3, 0); start < min(firstData+3, end); start++ {
		for _, labelled := range []bool{true, false} {
			m := &matrix{above: rows[:start], below: rows[end:], mark: mark}
			names, lower, err := m.read(rows[start:end], labelled)
			if err == nil || isSettled(err) {
				return names, lower, err
			}
			if slices.ContainsFunc(m.above, func(r row) bool {
				return r.isData() && !isValue(r.cells[0]) && slices.ContainsFunc(r.cells, isFraction)
			}) {
				m.reached = -1 // this guess skips a row of distances
			}
			if likeliest == nil || m.reached > furthest {
				likeliest, furthest = err, m.reached
			}
		}
	}
	return nil, nil, likeliest
}

// hasOnlyValues reports whether a row is a label and then nothing but values.
func hasOnlyValues(r row) bool {
	return len(r.cells) > 1 && !slices.ContainsFunc(r.cells[1:], isText)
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

func (m *matrix) read(body []row, labelled bool) ([]string, [][]float64, error) {
	if err := m.takeRows(body, labelled); err != nil {
		return nil, nil, err
	}
	values, err := numbersOf(m.rows, m.mark, '.')
	if isSettled(err) && !m.onlyTitlesAbove() {
		err = errors.Unwrap(err) // this guess may have begun at the wrong row
	}
	if err != nil {
		return nil, nil, err
	}
	values, err = m.findShape(values)
	if err != nil {
		return nil, nil, err
	}
	m.reached += len(values)
	columns, err := m.matchAbove(len(values))
	if err != nil {
		return nil, nil, err
	}
	m.reached += len(values)
	if err := seqfile.CheckNames(m.names); err != nil {
		return nil, nil, textfile.AtLine(m.lineOfBadName()).Errorf("%w", err)
	}
	lower, err := m.lowerTriangle(values, columns)
	return m.names, lower, err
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
func (m *matrix) takeRows(body []row, labelled bool) error {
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
	m.step = -1
	if steps != nil {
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
		if k := slices.IndexFunc(r.cells, isText); k >= 0 {
			if r.isData() && (labelled || k > 0) {
				m.reached += 2
			}
			return r.notANumber(r.cells[k])
		}
		if want := first + i*m.step; len(r.cells) != want {
			if labelled {
				m.reached++
			}
			return r.errorf("this row has %d distances, where the other rows call for %d "+
				"(write NA for a distance that does not exist)", len(r.cells), max(want, 0))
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

func beginWithDiagonal(rows [][]float64) bool {
	return !slices.ContainsFunc(rows, func(r []float64) bool { return !isDiagonal(r[0]) })
}

func endInDiagonal(rows [][]float64) bool {
	return !slices.ContainsFunc(rows, func(r []float64) bool { return !isDiagonal(r[len(r)-1]) })
}

// findShape decides whether the diagonal is given, and supplies the empty row
// that a triangle without it may leave out.
func (m *matrix) findShape(values [][]float64) ([][]float64, error) {
	n, first := len(values), len(values[0])
	switch {
	case m.step == 0 && (first == n || first == n-1):
		m.diagonal = first == n
	case m.step == 1 && first == 0:
		if n > 2 && len(m.above) == 0 && endInDiagonal(values[1:]) && !beginWithDiagonal(values[1:]) {
			// It is a title above a triangle with its diagonal.
			return nil, m.rows[0].errorf("this row has no distances")
		}
	case m.step == 1 && first == 1:
		m.diagonal = endInDiagonal(values)
		if !m.diagonal {
			return append([][]float64{nil}, values...), m.addName(0)
		}
	case m.step == -1 && first == n:
		m.diagonal = beginWithDiagonal(values)
		if !m.diagonal {
			return append(values, nil), m.addName(n)
		}
	default:
		return nil, m.rows[n-1].errorf("the matrix is neither square nor triangular: "+
			"it has %d rows, and the first has %d distances; a row may be missing", n, first)
	}
	return values, nil
}

// addName finds the name of the first or last row of a triangle, which has no
// distances: in the header, or on a line of its own.
func (m *matrix) addName(at int) error {
	empty := row{line: m.rows[min(at, len(m.rows)-1)].line}
	m.rows = slices.Insert(m.rows, at, empty)
	if m.names == nil {
		return nil
	}
	var header, alone []string
	if k := len(m.above) - 1; k >= 0 {
		header = m.above[k].cells
	}
	neighbour, side := m.names[0], -1
	alone = header
	if at > 0 {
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
		return empty.errorf("the triangle has no diagonal of zeros, and then lacks the row for one name")
	}
	return nil
}
