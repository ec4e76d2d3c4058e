package seqfile

import (
	"bytes"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// clustal reads the output of Clustal W (Thompson, Higgins and Gibson 1994) and
// of the programs that imitate it. Under a header come blocks of lines, each a
// name, a segment and perhaps a count. A line of *, : and . marks conserved sites.
func (r *reader) clustal(lines textfile.Lines) (*Data, error) {
	lines.NextFilled() // the header
	var found segments
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if hasOnly(line, "*:.… \t") || string(line) == "//" {
			found.atBreak = true
			continue
		}
		name, text := cutLabel(line)
		text = bytes.TrimSpace(text)
		if last := bytes.LastIndexAny(text, " \t"); last >= 0 && isNumber(text[last+1:]) {
			text = text[:last]
		}
		found.add(lines.Line, name, text)
	}
	d, err := found.join(r.symbols(r.alphabetOf(found.texts, nil)))
	if err != nil {
		return nil, err
	}
	return d, r.resolveDots(d, Detect)
}

// stockholm reads the first alignment of a Stockholm file, the format of Pfam and
// Rfam, which the HMMER User's Guide describes. It is blocks of a name and a
// segment, up to "//". Lines that begin with # are annotations, and are dropped.
func (r *reader) stockholm(lines textfile.Lines) (*Data, error) {
	var found segments
	for {
		line, ok := lines.Next()
		line = bytes.TrimSpace(line)
		if !ok || bytes.HasPrefix(line, []byte("//")) {
			break
		}
		switch {
		case len(line) == 0:
			found.atBreak = true
		case line[0] != '#':
			name, text := cutLabel(line)
			found.add(lines.Line, name, text)
		}
	}
	table := r.symbols(r.alphabetOf(found.texts, nil))
	table.define('_', alphabet.Gap)
	d, err := found.join(table)
	if err != nil {
		return nil, err
	}
	if bytes.Contains(lines.Rest, []byte("STOCKHOLM")) {
		d.note(onlyTheFirst)
	}
	return d, r.resolveDots(d, Yes)
}

// msf reads the multiple sequence format of the GCG package, as EMBOSS documents
// and writes it: a list of names, "//", and blocks under rulers of numbers.
func (r *reader) msf(lines textfile.Lines) (*Data, error) {
	var found segments
	inBlocks := false
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		line = bytes.TrimSpace(line)
		switch {
		case !inBlocks:
			inBlocks = string(line) == "//"
		case hasOnly(line, digits+" \t"):
			found.atBreak = true
		default:
			name, text := cutWord(line)
			found.add(lines.Line, string(name), text)
		}
	}
	d, err := found.join(r.symbols(r.alphabetOf(found.texts, nil)))
	if err != nil {
		return nil, err
	}
	return d, r.resolveDots(d, Yes)
}
