package seqfile

import (
	"bytes"
	"iter"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// fasta takes the whole of a ">" line as the name. It writes the rows over the
// text that it has read, so it needs no more memory than the file.
func (r *reader) fasta(lines textfile.Lines) (*Data, *fault) {
	d := &Data{Binary: mostlyDigits(fastaSequenceLines(lines))}
	a := newAlphabet(d.Binary, r.emDash)
	row := lines.Rest[:0] // the row being read; its capacity is the free space
	finishRow := func() {
		if n := len(row); len(d.Rows) > 0 {
			d.Rows[len(d.Rows)-1], row = row[:n:n], row[n:]
		}
	}
	for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
		line = bytes.TrimSpace(line)
		if isFASTAComment(line) {
			continue
		}
		// A name follows a sequence on its line where files without a final newline were joined.
		sequence, name, named := bytes.Cut(line, []byte(">"))
		sequence = a.withoutNumbers(sequence)
		var stray int
		if row, stray = a.appendSites(row, sequence); stray >= 0 {
			return nil, a.strayFault(lines.Number, d.Names[len(d.Names)-1], len(row), sequence, stray)
		}
		if named {
			finishRow()
			d.add(cleanName(name), lines.Number)
		}
	}
	finishRow()
	return d, r.resolveDots(d, Detect)
}

func isFASTAComment(line []byte) bool {
	return line[0] == ';' || line[0] == '#' || string(line) == "//" || string(line) == "```"
}

func fastaSequenceLines(lines textfile.Lines) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
			line = bytes.TrimSpace(line)
			if sequence, _, _ := bytes.Cut(line, []byte(">")); !isFASTAComment(line) && !yield(sequence) {
				return
			}
		}
	}
}
