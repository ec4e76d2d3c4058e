// Package matrixfile reads tables of numbers, which are distance matrices and
// counts of sites, as programs, spreadsheets and people lay them out.
//
// A text is cut into rows of cells in each way that might suit it (rows.go), until
// one gives a table that [Distances] or [Counts] can make sense of. Numbers may be
// written by any country's custom (number.go).
package matrixfile

import "github.com/phylonb/phylonb/phylo/internal/formats/textfile"

// settled marks the error of a table that was understood, and is at fault. No
// other way of reading it is to be tried.
type settled struct{ error }

func (s settled) Unwrap() error { return s.error }

func isSettled(err error) bool {
	_, ok := err.(settled)
	return ok
}

// eachSplitting calls read with the rows that each splitter gives, until it
// succeeds. The error is a [textfile.Error]: that of the splitter that found the most numbers.
func eachSplitting(text *textfile.Text, read func(rows []row) error) error {
	content := string(text.Data)
	var likeliest error
	mostNumbers := -1
	for _, split := range splittersFor(content) {
		rows, numbers := splitRows(content, split)
		switch err := read(withoutTrailingText(rows)).(type) {
		case nil:
			return nil
		case settled:
			return text.Blame(err.error)
		default:
			if numbers > mostNumbers {
				likeliest, mostNumbers = err, numbers
			}
		}
	}
	return text.Blame(likeliest)
}
