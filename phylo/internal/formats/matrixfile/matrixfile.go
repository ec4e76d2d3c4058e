// Package matrixfile reads tables of numbers, which are distance matrices and
// counts of sites, as programs, spreadsheets and people lay them out.
//
// A text is cut into rows of cells in each way that might suit it (rows.go). A
// reading of those rows stands only if it accounts for every one: as a part of the
// table, or as words that cannot be (remarks.go). Numbers may be written by any
// country's custom (number.go).
package matrixfile

import (
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/memory"
)

// settled marks the error of a table that was understood, and is at fault. No
// other way of cutting the lines is to be tried.
type settled struct{ error }

func (s settled) Unwrap() error { return s.error }

func isSettled(err error) bool {
	_, ok := err.(settled)
	return ok
}

// blame returns err as a [textfile.Error] of the text.
func blame(text *textfile.Text, err error) error {
	if s, ok := err.(settled); ok {
		err = s.error
	}
	return text.Blame(err)
}

// eachSeparator calls read for each separator that the text has, until it succeeds.
// read gets the rows of each way to cut the lines there. The error is that of
// the separator that parts the most numbers.
func eachSeparator(content string, read func(cuts [][]row) error) error {
	var likeliest error
	mostNumbers := -1
	for _, splitters := range splittersFor(content) {
		var cuts [][]row
		numbers := 0
		for _, split := range splitters {
			rows, found := splitRows(content, split)
			cuts, numbers = append(cuts, rows), max(numbers, found)
		}
		err := read(cuts)
		if err == nil || isSettled(err) {
			return err
		}
		if numbers > mostNumbers {
			likeliest, mostNumbers = err, numbers
		}
	}
	return likeliest
}

// checkRoom refuses a text whose cells would not fit in memory.
func checkRoom(data []byte) error {
	const bytesByCell = 64 // as a string in two cuts, and as a number in the rows and in the result
	cells := 0
	for i := 1; i < len(data); i++ {
		if c := data[i]; '0' <= data[i-1] && data[i-1] <= '9' && (c <= ',' || c == ';' || c == '|') {
			cells++
		}
	}
	return memory.Check(float64(len(data))+bytesByCell*float64(cells), "reading its %d numbers", cells)
}
