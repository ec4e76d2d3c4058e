package seqfile

import (
	"bytes"
	"errors"
	"iter"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// fasta reads the format of Pearson and Lipman (1988): a line that begins with ">",
// all of which is taken as the name, and then the sequence on any number of lines.
//
// It writes the rows over the text that it has read, so it needs no more memory than the file.
func (r *reader) fasta(lines textfile.Lines) (*Data, error) {
	d := &Data{Alphabet: r.alphabetOf(fastaSequenceLines(lines), nil)}
	table := r.symbols(d.Alphabet)
	if r.Alphabet == nil && table.isDigits() && holdsScores(lines) {
		return nil, errors.New("the file holds lists of numbers, such as quality scores, and not sequences")
	}
	row := lines.Rest[:0] // the one being read; its capacity is the free space
	positions := numberings{}
	finishRow := func() {
		if len(d.Rows) > 0 {
			d.Rows[len(d.Rows)-1] = row[:len(row):len(row)]
			row = row[len(row):]
		}
	}
	for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
		sequence, name, named := cutFASTALine(line)
		switch {
		case !named && sequence == nil && isFASTAComment(bytes.TrimSpace(line)):
			r.passOver("comments", lines.Line)
		case len(sequence) > 0 && isDigit(sequence[0]) && !table.isDigits() && isCodedGaps(sequence, len(row)):
			return nil, lines.Errorf("this line has 0/1 characters, but sequence %.200q is %s; "+
				"an alignment holds one type of data, so put them in a file of their own",
				d.Names[len(d.Names)-1], d.Alphabet.Name())
		}
		sequence, numbers := table.cutNumbers(sequence)
		before := len(row)
		var stray int
		row, stray = table.appendSites(row, sequence)
		if stray >= 0 {
			place := lines.Place(sequence[stray:])
			return nil, table.strayError(place, d.Names[len(d.Names)-1], len(row), sequence, stray)
		}
		if err := positions.check(d, len(d.Rows)-1, row, before, numbers, lines.Number); err != nil {
			return nil, err
		}
		if named {
			finishRow()
			d.add(cleanName(name), lines.Number)
		}
	}
	finishRow()
	if err := positions.finish(d); err != nil {
		return nil, err
	}
	r.passOverNumbers(table)
	if r.header != (promise{}) {
		if err := r.header.check(d); err != nil {
			return nil, err
		}
	}
	return d, r.resolveDots(d, Detect)
}

// isCodedGaps tells a line of 0/1 characters from the number of the last site or of the next.
func isCodedGaps(line []byte, sitesBefore int) bool {
	position, _ := strconv.Atoi(string(line))
	return hasOnly(line, "01") && position != sitesBefore && position != sitesBefore+1
}

// holdsScores reports whether the first sequence is numbers such as "26 26 8 26".
func holdsScores(lines textfile.Lines) bool {
	for sequence := range fastaSequenceLines(lines) {
		if words := bytes.Fields(sample(sequence)); len(words) > 0 {
			longest := len(slices.MaxFunc(words, func(a, b []byte) int { return len(a) - len(b) }))
			return len(words) > 3 && longest == 2 && !hasOnly(sequence, "01-? \t")
		}
	}
	return false
}

func isFASTAComment(line []byte) bool { return line[0] == ';' || line[0] == '#' }

// cutFASTALine splits a line that is not blank. It has both a sequence and a
// name where files without a final newline were joined. A comment has neither.
func cutFASTALine(line []byte) (sequence, name []byte, named bool) {
	line = bytes.TrimSpace(line)
	if isFASTAComment(line) || string(line) == "//" || string(line) == "```" {
		return nil, nil, false
	}
	return bytes.Cut(line, []byte(">"))
}

func fastaSequenceLines(lines textfile.Lines) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
			if sequence, _, _ := cutFASTALine(line); !yield(sequence) {
				return
			}
		}
	}
}
