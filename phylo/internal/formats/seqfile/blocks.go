package seqfile

import (
	"bytes"
)

// A piece is one line's part of a sequence, in a format that repeats the names in every block.
type piece struct {
	line   int
	name   string // "" continues the piece before
	text   []byte
	parted bool // a blank line or the like stands between this and the piece before
}

func piecesAreBinary(pieces []piece) bool {
	return mostlyDigits(func(yield func([]byte) bool) {
		for _, p := range pieces {
			if !yield(p.text) {
				return
			}
		}
	})
}

// A blockOrder tells a name that returns in a new block from one that two sequences share.
type blockOrder struct {
	rows    map[string]int
	turns   []int  // how many blocks each row has been in
	block   int    // counted from 1
	waiting int    // rows not yet seen in this block
	repeat  *fault // what to report if the second block proves to be no block
}

// row returns the row for a name, adding it to d if it is new.
func (b *blockOrder) row(d *Data, key string, p piece) (int, *fault) {
	i, known := b.rows[key]
	switch {
	case !known && b.block > 1 && b.repeat == nil:
		return 0, faultf(p.line, "the name %.200q is not in the first block of the alignment", p.name)
	case !known && b.block > 1:
		return 0, b.repeat
	case !known:
		if b.rows == nil {
			b.rows, b.block = map[string]int{}, 1
		}
		b.rows[key], b.turns = len(b.turns), append(b.turns, 1)
		d.add(p.name, p.line)
		return len(b.turns) - 1, nil
	case b.waiting == 0:
		b.block, b.waiting, b.repeat = b.block+1, len(b.turns), nil
		if b.block == 2 && (!p.parted || i > 0) {
			b.repeat = repeatedName(p.line, p.name, d.lines[i])
		}
	case b.turns[i] == b.block && b.repeat != nil:
		return 0, b.repeat
	case b.turns[i] == b.block:
		return 0, b.missing(d, p.line)
	}
	b.turns[i]++
	b.waiting--
	return i, nil
}

// finish checks that the last block is whole.
func (b *blockOrder) finish(d *Data, line int) *fault {
	switch {
	case b.repeat != nil && (b.waiting > 0 || len(b.turns) == 1):
		return b.repeat
	case b.waiting > 0:
		return b.missing(d, line)
	}
	return nil
}

func (b *blockOrder) missing(d *Data, line int) *fault {
	var absent, present string
	for i := len(b.turns) - 1; i >= 0; i-- {
		if b.turns[i] < b.block {
			absent = d.Names[i]
		} else {
			present = d.Names[i]
		}
	}
	return faultf(line, "the sequences are not aligned: %.200q is missing from the block that ends here, or the name %.200q is repeated", absent, present)
}

// assemble joins the pieces of each sequence.
func assemble(pieces []piece, a *alphabet) (*Data, *fault) {
	d := &Data{Binary: a.binary}
	var order blockOrder
	i, line := 0, 0
	for _, p := range pieces {
		if line = p.line; p.name != "" {
			var f *fault
			if i, f = order.row(d, p.name, p); f != nil {
				return nil, f
			}
		}
		text := a.withoutNumbers(p.text)
		var stray int
		if d.Rows[i], stray = a.appendSites(d.Rows[i], text); stray >= 0 {
			return nil, a.strayFault(p.line, d.Names[i], len(d.Rows[i]), text, stray)
		}
	}
	return d, order.finish(d, line)
}

// cutLabel splits a line into a name and the rest. The name is one word, or
// several if the next ones are plainly not sequence and are set off from it.
func cutLabel(line []byte) (name string, rest []byte) {
	word, rest := cutWord(line)
	wide, wideRest := cutWide(line)
	if len(wide) > len(word) && !hidesSequence(wide) && (len(bytes.TrimSpace(wideRest)) > 0 || isProse(rest)) {
		return cleanName(wide), wideRest
	}
	return string(word), rest
}

func isProse(s []byte) bool {
	return !looksLikeProtein(s) && bytes.ContainsAny(s, aminoAcidsOnly)
}

// cutWide ends a name at two spaces or a tab, as PAML does.
func cutWide(line []byte) (name, rest []byte) {
	line = skipBlanks(line)
	for i, c := range line {
		if c == '\t' || c == ' ' && i+1 < len(line) && isBlank(line[i+1]) {
			return line[:i], line[i:]
		}
	}
	return line, line[len(line):]
}

// hidesSequence reports whether a name of several words has swallowed part of its sequence.
func hidesSequence(name []byte) bool {
	_, rest := cutWord(name)
	for word := range bytes.FieldsSeq(rest) {
		upperOrLower := bytes.Equal(word, bytes.ToUpper(word)) || len(word) >= 8
		if len(word) >= 3 && upperOrLower && looksLikeBases(word) || len(word) >= 5 && len(bytes.Trim(word, "01-?")) == 0 || len(word) > 30 {
			return true
		}
	}
	return false
}
