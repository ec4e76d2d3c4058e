package phylo

import (
	"math"
	"strconv"
)

// A Table is a result laid out in rows and columns. A notebook shows any value
// that has a Table method as that table. Entries are computed when asked for,
// so the table of a large matrix takes no extra memory.
type Table struct {
	Title   string
	Columns []string // the headings
	Notes   []string // remarks and warnings shown under the table

	rows  int
	entry func(row, column int) Entry
}

// An Entry is one cell of a [Table]: a number or a text. A number may have a
// Text too, which is then how it is shown.
type Entry struct {
	Text     string
	Number   float64
	IsNumber bool
}

// NewTable returns a table with the given headings and number of rows, which
// calls entry for each cell that is shown or written.
func NewTable(title string, columns []string, rows int, entry func(row, column int) Entry) *Table {
	return &Table{Title: title, Columns: columns, rows: rows, entry: entry}
}

// tableOf returns a table of rows that are already at hand.
func tableOf(title string, columns []string, rows [][]Entry) *Table {
	return NewTable(title, columns, len(rows), func(row, column int) Entry { return rows[row][column] })
}

func textEntry(s string) Entry { return Entry{Text: s} }

func numberEntry[N int | float64](x N) Entry { return Entry{Number: float64(x), IsNumber: true} }

// probabilityEntry is for a probability that is above 0, however little. One too small to hold is shown as a bound.
func probabilityEntry(p float64) Entry {
	if p < 1e-300 {
		return textEntry("< 1e-300")
	}
	return numberEntry(p)
}

// pValueEntry is for a P value.
func pValueEntry(p float64) Entry { return probabilityEntry(p).apartFrom(0.1, 0.05, 0.01, 0.001) }

// apartFrom shows a number with enough digits to tell on which side of each threshold it lies.
func (e Entry) apartFrom(thresholds ...float64) Entry {
	for _, threshold := range thresholds {
		shown, _ := strconv.ParseFloat(e.String(), 64) // a text gives 0, which is no threshold
		for digits := 4; shown == threshold && math.Abs(e.Number-threshold) > 1e-12; digits++ {
			e.Text = strconv.FormatFloat(e.Number, 'g', digits, 64)
			shown, _ = strconv.ParseFloat(e.Text, 64)
		}
	}
	return e
}

// Rows returns the number of rows, not counting the headings.
func (t *Table) Rows() int {
	if t == nil {
		return 0
	}
	return t.rows
}

// At returns the entry in the given row and column, both counted from 0.
// Outside the table it returns an empty text.
func (t *Table) At(row, column int) Entry {
	if row < 0 || row >= t.Rows() || column < 0 || column >= len(t.Columns) || t.entry == nil {
		return Entry{}
	}
	return t.entry(row, column)
}

// String returns the text, or the number rounded for reading.
func (e Entry) String() string {
	switch size := math.Abs(e.Number); {
	case !e.IsNumber || e.Text != "":
		return e.Text
	case size < 1e15 && size == math.Trunc(size):
		return strconv.FormatInt(int64(e.Number), 10)
	case size >= 1e9 || size < 1e-3:
		return strconv.FormatFloat(e.Number, 'g', 3, 64)
	case size >= 100:
		return strconv.FormatFloat(e.Number, 'f', 3, 64)
	default:
		return strconv.FormatFloat(e.Number, 'f', 4, 64)
	}
}
