package matrixfile

// MEGA lists the names, and then a triangle without its diagonal. What stands in
// brackets is a comment, and so are the standard errors that it can add.
//
//	#mega
//	!Format DataType=Distance DataFormat=LowerLeft NTaxa=3;
//	[1] #human
//	[2] #chimp
//	[3] #gorilla
//	[2]  0.09
//	[3]  0.11  0.12

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// megaStart returns the offset after the "#mega" that begins a text, or -1.
func megaStart(data []byte) int {
	const mark = "#mega"
	rest := bytes.TrimLeft(data, " \t\n")
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	if words := bytes.Fields(line[:min(len(line), 20)]); len(words) == 0 || !bytes.EqualFold(words[0], []byte(mark)) {
		return -1
	}
	return len(data) - len(rest) + len(mark)
}

// A megaFile is the parts of one, as far as it has been read.
type megaFile struct {
	format  nexus.Settings
	names   []string
	lines   []row // of values
	remarks []row
}

func readMEGA(text *textfile.Text, start int, o Options) (*Matrix, error) {
	f := &megaFile{}
	if err := f.read(text, start); err != nil {
		return nil, err
	}
	g, err := f.grid()
	if err != nil {
		return nil, err
	}
	triangle, err := g.distances(o.DecimalMark)
	return &Matrix{g.names, triangle, noteOn(f.remarks)}, err
}

var (
	endOfCommand = nexus.AnyOf(";")
	endOfName    = nexus.AnyOf("\n[{")
)

func (f *megaFile) read(text *textfile.Text, start int) error {
	l := nexus.NewLexer(text, start, len(text.Data))
	for l.More() {
		r := row{line: l.LineNumber(), text: string(text.LineAt(l.Offset()).Text)}
		switch {
		case l.Take('!'):
			name, from := l.Word(nexus.BlanksAnd(";:")), l.Offset()
			l.Until(endOfCommand)
			if strings.EqualFold(name, "format") {
				f.format.Read(nexus.NewLexer(text, from, l.Offset()))
			}
			l.Take(';')
			if kind := f.format.Value("datatype"); kind != "" && !strings.EqualFold(kind, "distance") {
				return errors.New(noMatrix + ": this MEGA file holds sequences, which ReadAlignment reads")
			}
		case l.Take('#'):
			name := strings.TrimSpace(string(l.Until(endOfName)))
			if l.At('{') { // its group
				name = strings.TrimSuffix(name, "_")
				l.Advance(len(l.RestOfLine()))
			}
			f.names = append(f.names, name)
		default:
			f.readLine(&l, r)
		}
	}
	return l.Err()
}

// readLine reads a line of values, or a remark such as the caption that MEGA adds.
func (f *megaFile) readLine(l *nexus.Lexer, r row) {
	ahead := *l
	first := string(ahead.Until(nexus.Blanks))
	missing := f.format.Value("missing") + f.format.Value("missingsymbol")
	inCaption := len(f.remarks) > 0 && len(f.lines) > 0 && f.remarks[len(f.remarks)-1].line > f.lines[0].line
	if len(f.names) == 0 || (inCaption || isText(first) && first != missing && !isMistypedNumber(first)) && !r.isNumbers() {
		f.remarks = append(f.remarks, r)
		l.Advance(len(l.RestOfLine()))
		return
	}
	var cells []string
	for l.MoreOnLine() {
		cell := string(l.Until(nexus.Blanks))
		if cell == missing {
			cell = "?"
		}
		cells = append(cells, cell)
	}
	f.lines = append(f.lines, r.withCells(cells))
}

// grid checks the lines of values against what the file declares.
func (f *megaFile) grid() (*grid, error) {
	n := len(f.names)
	declared, err := f.format.Size("ntaxa")
	switch {
	case err != nil:
		return nil, err
	case declared > 0 && declared != n:
		return nil, f.format.Place("ntaxa").Errorf("NTaxa promises %d names, but the file has %d", declared, n)
	case n < 2 || len(f.lines) == 0:
		return nil, errors.New(noMatrix + ": a MEGA file of distances has a #name for each row, and then the numbers")
	}
	layout := strings.ToLower(f.format.Value("dataformat"))
	g := &grid{shape: shape{part: lower}, names: f.names, rows: f.lines}
	switch {
	case strings.HasPrefix(layout, "upper"), layout == "" && n > 2 && len(f.lines[0].cells) == n-1:
		g.part = upper
	case layout != "" && !strings.HasPrefix(layout, "lower"):
		return nil, f.format.Place("dataformat").Errorf("DataFormat must be LowerLeft or UpperRight for distances")
	}
	switch {
	case len(f.lines) == n-1 && g.part == lower:
		g.rows = slices.Insert(g.rows, 0, row{})
	case len(f.lines) == n-1:
		g.rows = append(g.rows, row{})
	case len(f.lines) == n && len(f.lines[0].cells) == n && len(f.lines[n-1].cells) == n:
		g.shape = shape{square, true}
	case len(f.lines) == n && (shape{g.part, true}).fits(f.lines):
		g.diagonal = true
	default:
		return g, f.rewrap(g)
	}
	return g, g.checkWidths()
}

func (s shape) fits(rows []row) bool { return (&grid{shape: s, rows: rows}).checkWidths() == nil }

// rewrap deals out the values of rows that do not keep to lines.
func (f *megaFile) rewrap(g *grid) error {
	var words []word
	for _, r := range f.lines {
		for _, cell := range r.cells {
			words = append(words, word{text: cell, line: r.line})
		}
	}
	if n := len(g.names); len(words) != n*(n-1)/2 {
		return f.lines[len(f.lines)-1].errorf("%d names call for %d distances, but the file has %d", n, n*(n-1)/2, len(words))
	}
	g.rows = rowsByWidth(words, g.shape, len(g.names), 0)
	return g.checkWidths()
}
