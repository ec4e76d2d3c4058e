package seqfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// Data is an alignment. Its rows are of one length, and hold characters of its alphabet.
type Data struct {
	Names    []string
	Rows     [][]byte
	Alphabet *alphabet.Alphabet
	Charsets []Charset
	Notes    []string // what the user should know of how the file was read

	lines []int // where each sequence begins, or 0
}

const onlyTheFirst = "The file holds several alignments. This is the first."

// add begins a sequence at a line.
func (d *Data) add(name string, line int) {
	if n := len(d.Names); n == cap(d.Names) { // append's own growth is slow for a million rows
		d.Names = slices.Grow(d.Names, n)
		d.Rows = slices.Grow(d.Rows, n)
		d.lines = slices.Grow(d.lines, n)
	}
	d.Names = append(d.Names, name)
	d.Rows = append(d.Rows, nil)
	d.lines = append(d.lines, line)
}

func (d *Data) note(text string) { d.Notes = append(d.Notes, text) }

// errorf returns an error at the line where sequence i begins.
func (d *Data) errorf(i int, format string, args ...any) error {
	return textfile.AtLine(d.lines[i]).Errorf(format, args...)
}

// check returns an error unless d is an alignment.
func (d *Data) check() error {
	if len(d.Names) == 0 {
		return errors.New("the alignment is empty: there are no sequences")
	}
	if err := d.checkNames(); err != nil {
		return err
	}
	return d.checkLengths()
}

// CheckNames returns an error if a name is empty, repeated or unfit for a file.
func CheckNames(names []string) error {
	d := &Data{Names: names, lines: make([]int, len(names))}
	return errors.Unwrap(d.checkNames()) // the cause alone, since there is no file
}

func (d *Data) checkNames() error {
	rowOf := make(map[string]int, len(d.Names))
	for i, name := range d.Names {
		first, repeated := rowOf[name]
		switch {
		case strings.TrimSpace(name) == "":
			return d.errorf(i, "sequence %d has no name", i+1)
		case strings.ContainsFunc(name, unicode.IsControl):
			return d.errorf(i, "the name %.60q holds a control character", name)
		case repeated:
			return repeatedName(d.lines[i], name, d.lines[first])
		}
		rowOf[name] = i
	}
	return nil
}

func repeatedName(line int, name string, firstLine int) error {
	where := ""
	if firstLine > 0 {
		where = fmt.Sprintf(" (first on line %d)", firstLine)
	}
	return textfile.AtLine(line).Errorf("the name %.200q is repeated%s; duplicate names are not allowed", name, where)
}

// checkLengths blames an empty sequence, or one whose length is not the commonest.
func (d *Data) checkLengths() error {
	if i := slices.IndexFunc(d.Rows, func(row []byte) bool { return len(row) == 0 }); i >= 0 {
		return d.errorf(i, "sequence %.200q is empty, so the data are not an alignment", d.Names[i])
	}
	firstUnlike := func(i int) int {
		return slices.IndexFunc(d.Rows, func(row []byte) bool { return len(row) != len(d.Rows[i]) })
	}
	if firstUnlike(0) < 0 {
		return nil
	}
	rowsOfLength := map[int]int{}
	for _, row := range d.Rows {
		rowsOfLength[len(row)]++
	}
	usual := 0
	for i, row := range d.Rows {
		if rowsOfLength[len(row)] > rowsOfLength[len(d.Rows[usual])] {
			usual = i
		}
	}
	odd := firstUnlike(usual)
	return d.errorf(odd, "the sequences are not aligned, since their lengths differ: "+
		"%.200q has %d sites but %.200q has %d; align them first, with a program such as MAFFT or MUSCLE",
		d.Names[odd], len(d.Rows[odd]), d.Names[usual], len(d.Rows[usual]))
}
