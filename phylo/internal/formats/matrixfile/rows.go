// Package matrixfile reads tables of numbers as programs, spreadsheets and people lay them out.
package matrixfile

import (
	"encoding/csv"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A row is the cells of a line that are not empty.
type row struct {
	line    int
	cells   []string
	numbers int // how many cells are numbers
}

// isData reports whether a row is too full of numbers to be a title or a note.
func (r row) isData() bool {
	if r.numbers == 1 && len(r.cells) <= 2 {
		return isFraction(r.cells[len(r.cells)-1])
	}
	return r.numbers >= 2 && 2*r.numbers >= len(r.cells)
}

// A splitter cuts a line into cells.
type splitter struct {
	suits bool // whether the text could be of this kind
	split func(line string) []string
}

func splitters(content string) []splitter {
	holds := func(s string) bool { return strings.Contains(content, s) }
	hasCountLine := false
	for line := range strings.Lines(content) {
		line = strings.TrimSpace(line)
		hasCountLine = hasCountLine || line != "" && isCount(line)
	}
	return []splitter{
		{holds("\t"), delimited('\t')},
		{holds(";"), delimited(';')},
		{true, words},
		{holds(","), delimited(',')},
		{holds("|"), delimited('|')},
		{holds("  "), nameThenWords(func(line string) int {
			indent := len(line) - len(strings.TrimLeft(line, " \t"))
			return indent + strings.Index(line[indent:]+"  ", "  ")
		})},
		{hasCountLine, nameThenWords(func(line string) (end int) { // strict PHYLIP
			for range 10 {
				_, size := utf8.DecodeRuneInString(line[end:])
				end += size
			}
			return end
		})},
	}
}

// A fault is why a table could not be read with one splitter.
type fault struct {
	line    int
	format  string
	args    []any
	final   bool // the table was understood, so no other reading is to be tried
	reached int  // how many rows were right
}

func faultf(line int, format string, args ...any) *fault {
	return &fault{line: line, format: format, args: args}
}

func (f *fault) settled() *fault {
	f.final = true
	return f
}

// eachSplitting calls read with the rows that each splitter gives, until it
// succeeds. The error is that of the splitter that found the most numbers.
func eachSplitting(text *textfile.Text, read func(rows []row) *fault) error {
	content := string(text.Data)
	var worst *fault
	most := -1
	for _, s := range splitters(content) {
		if !s.suits {
			continue
		}
		rows, numbers := splitRows(content, s.split)
		f := read(withoutTrailingText(rows))
		if f == nil {
			return nil
		}
		if numbers > most || f.final {
			worst, most = f, numbers
		}
		if f.final {
			break
		}
	}
	return text.Errorf(worst.line, worst.format, worst.args...)
}

func splitRows(content string, split func(string) []string) (rows []row, numbers int) {
	lines := strings.Split(content, "\n")
	for i := 0; i < len(lines); i++ {
		r, line := row{line: i + 1}, lines[i]
		if isRule(line) {
			continue
		}
		if i+1 < len(lines) && strings.Count(line, `"`)%2 == 1 && strings.Count(lines[i+1], `"`)%2 == 1 && endsInQuotedCell(line) {
			line, i = strings.TrimSpace(line)+" "+lines[i+1], i+1
		}
		cells := split(line)
		r.cells = cells[:0]
		for _, cell := range cells {
			if cell = strings.TrimSpace(cell); cell == "" {
				continue
			}
			if r.cells = append(r.cells, cell); isNumber(cell) {
				r.numbers++
			}
		}
		if len(r.cells) > 0 {
			rows, numbers = append(rows, r), numbers+r.numbers
		}
	}
	return rows, numbers
}

// endsInQuotedCell reports whether the last quote of a line opens a cell, which a line break has cut.
func endsInQuotedCell(line string) bool {
	i := strings.LastIndexByte(line, '"')
	return i == 0 || strings.IndexByte(",;\t", line[i-1]) >= 0
}

// withoutTrailingText deals with a last column of text: it holds the labels if
// the rows have none, and else remarks.
func withoutTrailingText(rows []row) []row {
	var data []int
	for i, r := range rows {
		if !r.isData() {
			continue
		}
		if last := r.cells[len(r.cells)-1]; isValue(last) || strings.ContainsAny(last, "0123456789") && !isNumber(r.cells[0]) {
			return rows
		}
		data = append(data, i)
	}
	if len(data) < 2 {
		return rows
	}
	labels := map[string]bool{}
	for _, i := range data {
		cells := rows[i].cells
		last := len(cells) - 1
		if rows[i].cells = cells[:last]; isValue(cells[0]) {
			rows[i].cells = append([]string{cells[last]}, cells[:last]...)
		}
		labels[rows[i].cells[0]] = true
	}
	if i := data[0] - 1; i >= 0 && len(rows[i].cells) > 2 && !labels[rows[i].cells[len(rows[i].cells)-1]] {
		rows[i].cells = rows[i].cells[:len(rows[i].cells)-1]
	}
	return rows
}

// isRule reports whether a line is drawn across the table.
func isRule(line string) bool {
	return strings.Trim(line, " \t\n|-=+:") == "" && (strings.Contains(line, "---") || strings.Contains(line, "==="))
}

func delimited(comma rune) func(string) []string {
	return func(line string) []string {
		cells := splitQuoted(line, comma)
		for i, cell := range cells {
			cells[i] = unguarded(strings.ReplaceAll(cell, "\t", " "))
		}
		return cells
	}
}

func splitQuoted(line string, comma rune) []string {
	if strings.Contains(line, `"`) {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = comma, true, true
		if cells, err := r.Read(); err == nil {
			return cells
		}
	}
	return strings.Split(line, string(comma))
}

// words splits at blanks, but joins the words of a name that stands before numbers.
func words(line string) []string {
	if strings.Contains(line, `"`) {
		return splitQuoted(strings.ReplaceAll(line, "\t", " "), ' ')
	}
	cells := strings.Fields(line)
	n := 1
	for n < len(cells) && !isValue(cells[n]) {
		n++
	}
	if n == 1 || n >= len(cells) || isNumber(cells[0]) {
		return cells
	}
	cells[n-1] = strings.Join(cells[:n], " ")
	return cells[n-1:]
}

func nameThenWords(nameEnd func(line string) int) func(string) []string {
	return func(line string) []string {
		end := nameEnd(line)
		if slices.ContainsFunc(strings.Fields(line[:end]), isFraction) {
			return strings.Fields(line) // that is no name, but the rest of a long row or a number cut in two
		}
		return append([]string{line[:end]}, strings.Fields(line[end:])...)
	}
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
