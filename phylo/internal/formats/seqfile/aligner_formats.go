package seqfile

import (
	"bytes"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// clustal reads the output of Clustal and of the programs that imitate it.
func (r *reader) clustal(lines textfile.Lines) (*Data, *fault) {
	lines.NextFilled()
	var pieces []piece
	parted := true
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if len(bytes.Trim(line, "*:.… \t")) == 0 || string(line) == "//" {
			parted = true
			continue
		}
		name, text := cutLabel(line)
		text = bytes.TrimSpace(text)
		if last := bytes.LastIndexAny(text, " \t"); last >= 0 && isNumber(text[last+1:]) {
			text = text[:last]
		}
		pieces, parted = append(pieces, piece{lines.Number, name, text, parted}), false
	}
	d, f := assemble(pieces, newAlphabet(piecesAreBinary(pieces), r.emDash))
	if f != nil {
		return nil, f
	}
	return d, r.resolveDots(d, Detect)
}

// stockholm reads the first alignment of a Stockholm file, without its annotations.
func (r *reader) stockholm(lines textfile.Lines) (*Data, *fault) {
	var pieces []piece
	parted := true
	for line, ok := lines.Next(); ok && !bytes.HasPrefix(skipBlanks(line), []byte("//")); line, ok = lines.Next() {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			parted = true
		} else if line[0] != '#' {
			name, text := cutLabel(line)
			pieces, parted = append(pieces, piece{lines.Number, name, text, parted}), false
		}
	}
	a := newAlphabet(piecesAreBinary(pieces), r.emDash)
	a.define('_', '-')
	d, f := assemble(pieces, a)
	if f != nil {
		return nil, f
	}
	if bytes.Contains(lines.Rest, []byte("STOCKHOLM")) {
		d.Notes = append(d.Notes, onlyTheFirst)
	}
	return d, r.resolveDots(d, Yes)
}

// msf reads GCG's format: a list of names, "//", and blocks under rulers of numbers.
func (r *reader) msf(lines textfile.Lines) (*Data, *fault) {
	var pieces []piece
	inBlocks, parted := false, true
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		switch line = bytes.TrimSpace(line); {
		case !inBlocks || len(bytes.Trim(line, "0123456789 \t")) == 0:
			inBlocks, parted = inBlocks || string(line) == "//", true
		default:
			name, text := cutWord(line)
			pieces, parted = append(pieces, piece{lines.Number, string(name), text, parted}), false
		}
	}
	d, f := assemble(pieces, newAlphabet(false, r.emDash))
	if f != nil {
		return nil, f
	}
	return d, r.resolveDots(d, Yes)
}

const onlyTheFirst = "The file holds several alignments. This is the first."
