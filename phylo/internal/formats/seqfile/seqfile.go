// Package seqfile reads and writes the file formats of alignments.
package seqfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// Data is an alignment. Its rows are of one length and hold IUPAC codes in
// upper case without U, or 0 and 1; in both, - is a gap and ? is unknown.
type Data struct {
	Names    []string
	Rows     [][]byte
	Binary   bool
	Charsets []Charset
	Notes    []string // what the user should know of how the file was read

	lines []int // where each sequence begins
}

// A Choice settles a question that a file may leave open.
type Choice int8

// The zero Choice leaves the question to the reader.
const (
	Detect Choice = iota
	Yes
	No
)

// Options are the user's answers to what a file leaves open.
type Options struct {
	Interleaved Choice // for PHYLIP
	DotsAreGaps Choice // or else "as in the first sequence"
}

// A reader holds what all formats need.
type reader struct {
	Options
	text   *textfile.Text
	emDash int // how many gaps an em dash stands for
}

// A fault is an error at a line. Where a file is tried in several ways, the
// fault that came after the most progress is the one to report.
type fault struct {
	line, progress int
	message        string
}

func (f *fault) Error() string { return f.message }

func faultf(line int, format string, args ...any) *fault {
	return &fault{line: line, message: fmt.Sprintf(format, args...)}
}

func (f *fault) after(progress int) *fault {
	f.progress = progress
	return f
}

// furthest returns the fault with more progress, or a if they tie.
func furthest(a, b *fault) *fault {
	if a == nil || b.progress > a.progress {
		return b
	}
	return a
}

// Parse reads the alignment in text, whose memory it reuses for the rows.
func Parse(text *textfile.Text, o Options) (*Data, error) {
	d, f := parseEitherDash(text, o)
	if f != nil {
		return nil, text.Errorf(f.line, "%s", f.message)
	}
	note, err := text.CheckNames(d.Names)
	if err != nil {
		return nil, err
	}
	if note != "" {
		d.Notes = append(d.Notes, note)
	}
	return d, nil
}

// parseEitherDash deals with the em dash, which a word processor puts for one
// hyphen or for two. Only the lengths of the sequences can tell which.
func parseEitherDash(text *textfile.Text, o Options) (*Data, *fault) {
	if !bytes.Contains(text.Data, []byte("—")) {
		return (&reader{o, text, 1}).parse()
	}
	spare := &textfile.Text{Data: bytes.Clone(text.Data)}
	d, f := (&reader{o, text, 1}).parse()
	double, doubleFault := (&reader{o, spare, 2}).parse()
	switch {
	case doubleFault != nil:
	case f != nil:
		double.Notes = append(double.Notes, "Each long dash (—) was read as two gaps, which makes the lengths agree.")
		return double, nil
	case len(d.Rows[0]) != len(double.Rows[0]):
		d.Notes = append(d.Notes, "Each long dash (—) was read as one gap. If a word processor put it for two, restore them in the file.")
	}
	return d, f
}

func (r *reader) parse() (*Data, *fault) {
	format, start, f := recognise(r.text.Data)
	if f != nil {
		return nil, f
	}
	d, f := format(r, start)
	if f == nil {
		f = d.check()
	}
	return d, f
}

// FromStrings checks and tidies sequences that a program supplies.
func FromStrings(names, sequences []string) (*Data, error) {
	if len(names) != len(sequences) {
		return nil, fmt.Errorf("there are %d names but %d sequences", len(names), len(sequences))
	}
	d := &Data{Names: slices.Clone(names), lines: make([]int, len(names))}
	for _, s := range sequences {
		d.Rows = append(d.Rows, []byte(s))
	}
	d.Binary = mostlyDigits(slices.Values(d.Rows))
	a := newAlphabet(d.Binary, 1)
	a.define('.', 0)
	a.define('\n', space)
	a.define('\r', space)
	for i, row := range d.Rows {
		var stray int
		if d.Rows[i], stray = a.appendSites(row[:0], row); stray >= 0 {
			return nil, a.strayFault(0, names[i], 0, row, stray)
		}
	}
	if f := d.check(); f != nil {
		return nil, f
	}
	return d, nil
}

// CheckNames returns an error if a name is empty, repeated or unfit for a file.
func CheckNames(names []string) error {
	if f := (&Data{Names: names, lines: make([]int, len(names))}).checkNames(); f != nil {
		return errors.New(f.message)
	}
	return nil
}

func (d *Data) add(name string, line int) {
	if n := len(d.Names); n == cap(d.Names) { // append's own growth is slow for a million rows
		d.Names, d.Rows, d.lines = slices.Grow(d.Names, n), slices.Grow(d.Rows, n), slices.Grow(d.lines, n)
	}
	d.Names, d.Rows, d.lines = append(d.Names, name), append(d.Rows, nil), append(d.lines, line)
}

func (d *Data) check() *fault {
	if len(d.Names) == 0 {
		return faultf(0, "the alignment is empty: there are no sequences")
	}
	if f := d.checkNames(); f != nil {
		return f
	}
	return d.checkLengths()
}

func (d *Data) checkNames() *fault {
	seen := make(map[string]int, len(d.Names))
	for i, name := range d.Names {
		switch first, repeated := seen[name]; {
		case strings.TrimSpace(name) == "":
			return faultf(d.lines[i], "sequence %d has no name", i+1)
		case strings.ContainsFunc(name, unicode.IsControl):
			return faultf(d.lines[i], "the name %.60q holds a control character", name)
		case repeated:
			return repeatedName(d.lines[i], name, d.lines[first])
		}
		seen[name] = i
	}
	return nil
}

func repeatedName(line int, name string, firstLine int) *fault {
	where := ""
	if firstLine > 0 {
		where = fmt.Sprintf(" (first on line %d)", firstLine)
	}
	return faultf(line, "the name %.200q is repeated%s; duplicate names are not allowed", name, where)
}

// checkLengths blames a sequence whose length is not the commonest.
func (d *Data) checkLengths() *fault {
	if n := len(d.Rows[0]); n > 0 && !slices.ContainsFunc(d.Rows, func(row []byte) bool { return len(row) != n }) {
		return nil
	}
	counts, usual := map[int]int{}, 0
	for _, row := range d.Rows {
		counts[len(row)]++
	}
	for i, row := range d.Rows {
		if len(row) == 0 {
			return faultf(d.lines[i], "sequence %.200q is empty, so the data are not an alignment", d.Names[i])
		}
		if len(counts) > 1 && counts[len(row)] > counts[len(d.Rows[usual])] {
			usual = i
		}
	}
	for i, row := range d.Rows {
		if want := len(d.Rows[usual]); len(row) != want {
			return faultf(d.lines[i], "the sequences are not aligned, since their lengths differ: %.200q has %d sites but %.200q has %d; align them first, with a program such as MAFFT or MUSCLE",
				d.Names[i], len(row), d.Names[usual], want)
		}
	}
	return nil
}

// cleanName trims a name and turns its tabs into spaces.
func cleanName(name []byte) string {
	return strings.ReplaceAll(string(bytes.TrimSpace(name)), "\t", " ")
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == commentNewline }

func isDigit(c byte) bool { return c-'0' <= 9 }

func skipBlanks(s []byte) []byte {
	for len(s) > 0 && isBlank(s[0]) {
		s = s[1:]
	}
	return s
}

// cutWord returns the first run of non-blank bytes and what follows it.
func cutWord(s []byte) (word, rest []byte) {
	s = skipBlanks(s)
	for i, c := range s {
		if isBlank(c) {
			return s[:i], s[i:]
		}
	}
	return s, s[len(s):]
}

func isNumber(word []byte) bool {
	return len(word) > 0 && !slices.ContainsFunc(word, func(c byte) bool { return !isDigit(c) })
}

func hasPrefixFold(s []byte, prefix string) bool {
	return len(s) >= len(prefix) && bytes.EqualFold(s[:len(prefix)], []byte(prefix))
}
