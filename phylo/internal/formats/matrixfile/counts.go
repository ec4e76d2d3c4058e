package matrixfile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

const bases = "ACGT"

// Counts returns a 4 × 4 table in the order A, C, G, T. The order is that of a
// table without labels, or "". The decimal mark is as for [Distances].
func Counts(text *textfile.Text, mark byte, order string) (counts [][]float64, err error) {
	given := strings.ReplaceAll(strings.ToUpper(order), "U", "T")
	if order != "" && !isOrder(given) {
		return nil, text.Errorf(0, "the option BaseOrder needs each of A, C, G and T once, not %q", order)
	}
	err = eachSplitting(text, func(rows []row) *fault {
		t, f := findCounts(rows)
		if f == nil {
			counts, f = t.arrange(mark, given)
		}
		return f
	})
	return counts, err
}

func isOrder(letters string) bool {
	sorted := []byte(letters)
	slices.Sort(sorted)
	return string(sorted) == bases
}

// baseIn returns the base that a label ends in, as "Human: A" does, or "".
func baseIn(label string) string {
	words := strings.FieldsFunc(strings.ToUpper(label), func(r rune) bool { return r < 'A' || r > 'Z' })
	if len(words) == 0 {
		return ""
	}
	switch word := words[len(words)-1]; word {
	case "A", "C", "G", "T", "ADENINE", "CYTOSINE", "GUANINE", "THYMINE":
		return word[:1]
	case "U", "URACIL":
		return "T"
	}
	return ""
}

// A countTable is four rows of four values, perhaps with a fifth row or column of totals.
type countTable struct {
	rows                  []row // without the labels
	rowOrder, columnOrder string
}

func findCounts(rows []row) (*countTable, *fault) {
	start := slices.IndexFunc(rows, func(r row) bool { return r.numbers >= 3 && r.isData() })
	if start < 0 {
		return nil, faultf(0, "there is no table of counts here: it needs four rows of four numbers")
	}
	t := &countTable{}
	for _, r := range rows[start:] {
		if !r.isData() {
			continue
		}
		labels := slices.IndexFunc(r.cells, isValue)
		if labels > 0 && len(t.rows) < len(bases) {
			t.rowOrder += baseIn(r.cells[labels-1])
		}
		r.cells = r.cells[labels:]
		t.rows = append(t.rows, r)
		width := len(t.rows[0].cells)
		if k := slices.IndexFunc(r.cells, func(cell string) bool { return !isValue(cell) }); k >= 0 {
			return nil, faultf(r.line, "%.40q is not a number", r.cells[k])
		}
		switch n := len(r.cells); {
		case len(t.rows) > 5:
			return nil, faultf(r.line, "there are more rows than the four of a table of counts and one of totals")
		case n != 4 && n != 5, n != width && len(t.rows) < 5:
			return nil, faultf(r.line, "this row has %d cells, but each needs four counts and, in all rows or none, a total (write 0 for no sites)", n)
		}
	}
	if len(t.rows) < len(bases) {
		return nil, faultf(t.rows[len(t.rows)-1].line, "the table has %d rows of counts, not four", len(t.rows))
	}
	if t.rowOrder != "" && !isOrder(t.rowOrder) {
		return nil, faultf(t.rows[0].line, "the rows are labelled %s, but need each of A, C, G and T once", t.rowOrder)
	}
	return t, t.findHeader(rows[max(start-2, 0):start])
}

// findHeader reads the order of the columns from the nearest row that lists bases.
func (t *countTable) findHeader(above []row) *fault {
	for _, r := range slices.Backward(above) {
		letters := ""
		for _, cell := range r.cells {
			letters += baseIn(cell)
		}
		if len(letters) < 3 {
			continue
		}
		if t.columnOrder = letters[max(len(letters)-len(bases), 0):]; !isOrder(t.columnOrder) {
			return faultf(r.line, "the columns are labelled %s, but need each of A, C, G and T once", letters)
		}
		break
	}
	return nil
}

func (t *countTable) arrange(mark byte, given string) ([][]float64, *fault) {
	values, f := numbersOf(t.rows, mark, 0)
	if f == nil {
		f = t.checkValues(values)
	}
	if f != nil {
		return nil, f
	}
	rowOrder, columnOrder := cmp.Or(t.rowOrder, t.columnOrder, given), cmp.Or(t.columnOrder, t.rowOrder, given)
	if rowOrder == "" {
		return nil, faultf(t.rows[0].line, `the table has no labels, and books differ in the order of the bases; give it with an option such as phylo.BaseOrder("ACGT") or phylo.BaseOrder("TCAG")`).settled()
	}
	if given != "" && given != rowOrder {
		return nil, faultf(t.rows[0].line, "the table is labelled %s, but the option BaseOrder says %s", rowOrder, given).settled()
	}
	counts := make([][]float64, len(bases))
	for i, x := range bases {
		for _, y := range bases {
			counts[i] = append(counts[i], values[strings.IndexRune(rowOrder, x)][strings.IndexRune(columnOrder, y)])
		}
	}
	return counts, nil
}

// checkValues checks the totals, which show up a count that was mistyped.
func (t *countTable) checkValues(values [][]float64) *fault {
	differs := func(total, sum float64) bool {
		slack := 0.0
		if sum != math.Round(sum) || total != math.Round(total) {
			slack = 0.01 * sum // proportions are rounded
		}
		return !(math.Abs(total-sum) <= slack)
	}
	var columnSums [4]float64
	for i, r := range values[:4] {
		sum := 0.0
		for j, x := range r[:4] {
			if math.IsNaN(x) {
				return faultf(t.rows[i].line, "%q is not a count (write 0 for no sites)", t.rows[i].cells[j])
			}
			sum, columnSums[j] = sum+x, columnSums[j]+x
		}
		if len(r) == 5 && differs(r[4], sum) {
			return faultf(t.rows[i].line, "the fifth number, %v, should be the total of the row, but the counts add up to %v", r[4], sum)
		}
	}
	for j, sum := range columnSums {
		if len(values) == 5 && differs(values[4][j], sum) {
			return faultf(t.rows[4].line, "the fifth row should hold the totals, but column %d adds up to %v and not %v", j+1, sum, values[4][j])
		}
	}
	return nil
}
