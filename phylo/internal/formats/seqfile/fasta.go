package seqfile

import (
	"bytes"
	"iter"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// fasta reads the format of Pearson and Lipman (1988): a line that begins with ">",
// all of which is taken as the name, and then the sequence on any number of lines.
//
// It writes the rows over the text that it has read, so it needs no more memory than the file.
func (r *reader) fasta(lines textfile.Lines) (*Data, error) {
	d := &Data{Alphabet: r.alphabetOf(fastaSequenceLines(lines), nil)}
	table := r.symbols(d.Alphabet)
	row := lines.Rest[:0] // the one being read; its capacity is the free space
	finishRow := func() {
		if len(d.Rows) > 0 {
			d.Rows[len(d.Rows)-1] = row[:len(row):len(row)]
			row = row[len(row):]
		}
	}
	for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
		sequence, name, named := cutFASTALine(line)
		sequence = table.withoutNumbers(sequence)
		var stray int
		row, stray = table.appendSites(row, sequence)
		if stray >= 0 {
			place := lines.Place(sequence[stray:])
			return nil, table.strayError(place, d.Names[len(d.Names)-1], len(row), sequence, stray)
		}
		if named {
			finishRow()
			d.add(cleanName(name), lines.Number)
		}
	}
	finishRow()
	return d, r.resolveDots(d, Detect)
}

// cutFASTALine splits a line that is not blank. It has both a sequence and a
// name where files without a final newline were joined. A comment has neither.
func cutFASTALine(line []byte) (sequence, name []byte, named bool) {
	line = bytes.TrimSpace(line)
	if line[0] == ';' || line[0] == '#' || string(line) == "//" || string(line) == "```" {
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
