package matrixfile

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A row is the cells of a line that are not empty.
type row struct {
	line    int
	text    string // of the line, or "" if the row has several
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

func (r row) errorf(format string, args ...any) error {
	return textfile.AtLine(r.line).Errorf(format, args...)
}

// placeOf returns where a cell stands, with its column if its text is in the line only once.
func (r row) placeOf(cell string) textfile.Place {
	place := textfile.AtLine(r.line)
	if before, after, found := strings.Cut(r.text, cell); found && !strings.Contains(after, cell) {
		place.Column = 1 + utf8.RuneCountInString(before)
	}
	return place
}

func (r row) notANumber(cell string) error {
	return r.placeOf(cell).Errorf("%.40q is not a number", cell)
}

// A splitter cuts a line into cells.
type splitter func(line string) []string

// splittersFor returns those that could suit a text, the likeliest first.
func splittersFor(content string) []splitter {
	var splitters []splitter
	addIfFound := func(s string, split splitter) {
		if strings.Contains(content, s) {
			splitters = append(splitters, split)
		}
	}
	addIfFound("\t", delimitedBy('\t'))
	addIfFound(";", delimitedBy(';'))
	splitters = append(splitters, splitWords)
	addIfFound(",", delimitedBy(','))
	addIfFound("|", delimitedBy('|'))
	addIfFound("  ", nameThenWords(atTwoSpaces))
	for line := range strings.Lines(content) {
		if line := strings.TrimSpace(line); line != "" && isCount(line) { // it may be PHYLIP's header
			return append(splitters, nameThenWords(atTenColumns))
		}
	}
	return splitters
}

// splitRows returns the rows that have cells, and how many of all their cells are numbers.
func splitRows(content string, split splitter) (rows []row, numbers int) {
	lines := strings.Split(content, "\n")
	for i := 0; i < len(lines); i++ {
		line := lines[i]
		if isRule(line) {
			continue
		}
		r := row{line: i + 1, text: line}
		if i+1 < len(lines) && breaksQuotedCell(line, lines[i+1]) {
			i++
			line = strings.TrimSpace(line) + " " + lines[i]
			r.text = ""
		}
		cells := split(line)
		r.cells = cells[:0]
		for _, cell := range cells {
			cell = strings.TrimSpace(cell)
			if cell != "" {
				r.cells = append(r.cells, cell)
			}
			if isNumber(cell) {
				r.numbers++
			}
		}
		if len(r.cells) > 0 {
			rows = append(rows, r)
			numbers += r.numbers
		}
	}
	return rows, numbers
}

// isRule reports whether a line is drawn across the table.
func isRule(line string) bool {
	return strings.Trim(line, " \t\n|-=+:") == "" && (strings.Contains(line, "---") || strings.Contains(line, "==="))
}

// withoutTrailingText deals with a last column of text: it holds the labels if
// the rows have none, and else remarks.
func withoutTrailingText(rows []row) []row {
	var data []int
	for i, r := range rows {
		if !r.isData() {
			continue
		}
		last := r.cells[len(r.cells)-1]
		mayBeMistyped := strings.ContainsAny(last, digits) && !isNumber(r.cells[0])
		if isValue(last) || mayBeMistyped {
			return rows
		}
		data = append(data, i)
	}
	if len(data) < 2 {
		return rows
	}
	isLabel := map[string]bool{}
	for _, i := range data {
		cells, last := cutLast(rows[i].cells)
		if isValue(cells[0]) {
			cells = append([]string{last}, cells...)
		}
		rows[i].cells = cells
		isLabel[cells[0]] = true
	}
	if data[0] > 0 { // the header may have a heading for that column
		header := &rows[data[0]-1]
		if cells, last := cutLast(header.cells); len(cells) >= 2 && !isLabel[last] {
			header.cells = cells
		}
	}
	return rows
}

func cutLast(cells []string) (others []string, last string) {
	return cells[:len(cells)-1], cells[len(cells)-1]
}

// splitWords splits at blanks, but joins the words of a name that stands before numbers.
func splitWords(line string) []string {
	if strings.Contains(line, `"`) {
		return splitQuoted(strings.ReplaceAll(line, "\t", " "), ' ')
	}
	cells := strings.Fields(line)
	n := 1 // words in the name
	for n < len(cells) && isText(cells[n]) {
		n++
	}
	if n == 1 || n >= len(cells) || isNumber(cells[0]) {
		return cells
	}
	cells[n-1] = strings.Join(cells[:n], " ")
	return cells[n-1:]
}

// nameThenWords returns the splitter for names that end at the given offset, and may have spaces.
func nameThenWords(nameEnd func(line string) int) splitter {
	return func(line string) []string {
		end := nameEnd(line)
		if slices.ContainsFunc(strings.Fields(line[:end]), isFraction) {
			return strings.Fields(line) // that is no name, but the rest of a long row or a number cut in two
		}
		return append([]string{line[:end]}, strings.Fields(line[end:])...)
	}
}

// atTwoSpaces is where PAML ends a name.
func atTwoSpaces(line string) int {
	indent := len(line) - len(strings.TrimLeft(line, " \t"))
	name, _, _ := strings.Cut(line[indent:]+"  ", "  ")
	return indent + len(name)
}

// atTenColumns is where strict PHYLIP ends a name.
func atTenColumns(line string) (end int) {
	for range 10 {
		_, size := utf8.DecodeRuneInString(line[end:])
		end += size
	}
	return end
}
