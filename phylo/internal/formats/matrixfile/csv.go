package matrixfile

// CSV is read as RFC 4180 describes it, but with any delimiter, and forgiving stray quotes.

import (
	"encoding/csv"
	"strings"
)

func delimitedBy(delimiter rune) func(line string) []string {
	return func(line string) []string {
		cells := splitQuoted(line, delimiter)
		for i, cell := range cells {
			cells[i] = unguarded(strings.ReplaceAll(cell, "\t", " "))
		}
		return cells
	}
}

func splitQuoted(line string, delimiter rune) []string {
	if strings.Contains(line, `"`) {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma = delimiter
		r.LazyQuotes = true
		r.TrimLeadingSpace = delimiter != '\t'
		if cells, err := r.Read(); err == nil {
			return cells
		}
	}
	return strings.Split(line, string(delimiter))
}

// breaksQuotedCell reports whether the last quote of a line opens a cell that the next line closes.
func breaksQuotedCell(line, next string) bool {
	if strings.Count(line, `"`)%2 == 0 || strings.Count(next, `"`)%2 == 0 {
		return false
	}
	i := strings.LastIndexByte(line, '"')
	return i == 0 || strings.IndexByte(",;\t", line[i-1]) >= 0
}

// GuardFormula puts an apostrophe before a text that a spreadsheet would run as a formula.
func GuardFormula(text string) string {
	if looksLikeFormula(text) {
		return "'" + text
	}
	return text
}

func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return strings.IndexAny(text, "=+-@\t\r\n") == 0
}

// unguarded undoes GuardFormula.
func unguarded(cell string) string {
	if rest, guarded := strings.CutPrefix(cell, "'"); guarded && looksLikeFormula(rest) {
		return rest
	}
	return cell
}
