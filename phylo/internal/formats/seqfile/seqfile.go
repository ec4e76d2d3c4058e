// Package seqfile reads and writes the file formats of alignments.
//
// [Parse] finds the line that marks a format (recognise.go) and hands the text to
// that format's reader. The readers share a table from a file's symbols to a row's
// characters (symbols.go), the joining of interleaved blocks (blocks.go), the
// meaning of dots (dots.go) and of numbers (positions.go), the type of the data (datatype.go),
// the checks of the result (data.go) and the list of what is not data (passed_over.go).
package seqfile

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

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

	Alphabet *alphabet.Alphabet // DNA, Protein or one of Digits; nil leaves it to the file
}

// A reader holds what all formats need.
type reader struct {
	Options
	text       *textfile.Text
	emDashGaps int  // how many gaps an em dash stands for
	declared   bool // the file says what type its data are
	omissions  []omission
	header     promise // a PHYLIP header above FASTA
}

// symbols returns a new table for data over an alphabet.
func (r *reader) symbols(a *alphabet.Alphabet) *symbolTable { return newSymbolTable(a, r.emDashGaps) }

// Parse reads the alignment in text, whose memory it may reuse for the rows.
// Any error is a [textfile.Error].
func Parse(text *textfile.Text, o Options) (*Data, error) {
	d, err := parseEitherDash(text, o)
	if err != nil {
		return nil, text.Blame(err)
	}
	note, err := text.CheckNames(d.Names)
	if err != nil {
		return nil, err
	}
	if note != "" {
		d.note(note)
	}
	return d, nil
}

// parseEitherDash deals with the em dash, which a word processor puts for one
// hyphen or for two. Only the lengths of the sequences can tell which.
func parseEitherDash(text *textfile.Text, o Options) (*Data, error) {
	if !bytes.Contains(text.Data, []byte("—")) {
		return parse(text, o, 1)
	}
	double, doubleErr := parse(&textfile.Text{Data: bytes.Clone(text.Data)}, o, 2)
	single, err := parse(text, o, 1)
	switch {
	case doubleErr != nil:
	case err != nil:
		double.note("Each long dash (—) was read as two gaps, which makes the lengths agree.")
		return double, nil
	case len(single.Rows[0]) != len(double.Rows[0]):
		single.note("Each long dash (—) was read as one gap. " +
			"If a word processor put it for two, restore them in the file.")
	}
	return single, err
}

func parse(text *textfile.Text, o Options, emDashGaps int) (*Data, error) {
	format, start, err := recognise(text.Data)
	if err != nil {
		return nil, err
	}
	r := &reader{Options: o, text: text, emDashGaps: emDashGaps}
	r.readTitle(start)
	d, err := format(r, start)
	if err != nil {
		return nil, err
	}
	return r.finish(d)
}

// finish makes the checks that all formats share.
func (r *reader) finish(d *Data) (*Data, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	if err := r.settleType(d); err != nil {
		return nil, err
	}
	r.noteOmissions(d)
	return d, nil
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
	r := &reader{emDashGaps: 1}
	d.Alphabet = r.alphabetOf(slices.Values(d.Rows), nil)
	table := r.symbols(d.Alphabet)
	table.define(dot, notAllowed)
	table.define('\n', space)
	table.define('\r', space)
	for i, sequence := range d.Rows {
		row, stray := table.appendSites(sequence[:0], sequence)
		if stray >= 0 {
			return nil, table.strayError(textfile.Place{}, names[i], 0, sequence, stray)
		}
		d.Rows[i] = row
	}
	return r.finish(d)
}

// attempts chooses the error to report when a file fits none of the ways in which
// it was tried: that of the attempt which read the most sites, or the first if they tie.
type attempts struct {
	err   error
	sites int
}

func (a *attempts) failed(err error, sitesRead int) {
	if a.err == nil || sitesRead > a.sites {
		a.err, a.sites = err, sitesRead
	}
}
