package seqfile

// Clustal, Stockholm, MSF, MEGA and interleaved NEXUS give an alignment in
// blocks. Each block has a segment of every sequence, after its name.

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A segment is one line's part of a sequence.
type segment struct {
	line       textfile.Line
	name       string // "" continues the segment before
	text       []byte
	count      int  // Clustal's, of the sites so far, or none
	afterBreak bool // a blank line or the like stands between this and the segment before
}

// segments gathers the segments of a file.
type segments struct {
	list    []segment
	atBreak bool
}

func (s *segments) add(line textfile.Line, name string, text []byte) {
	if len(s.list) == cap(s.list) { // append's own growth is slow for a million segments
		s.list = slices.Grow(s.list, len(s.list))
	}
	s.list = append(s.list, segment{line, name, text, none, s.atBreak})
	s.atBreak = false
}

// texts is an iter.Seq of the segments' sequences.
func (s *segments) texts(yield func([]byte) bool) {
	for _, segment := range s.list {
		if !yield(segment.text) {
			return
		}
	}
}

// join puts the segments of each sequence together.
func (r *reader) join(s *segments, table *symbolTable) (*Data, error) {
	d := &Data{Alphabet: table.alphabet}
	order, positions := newBlockOrder(d), numberings{}
	i, lastLine := 0, 0
	for _, segment := range s.list {
		if segment.name != "" {
			var err error
			i, err = order.row(segment.name, segment)
			if err != nil {
				return nil, err
			}
		}
		text, numbers := table.cutNumbers(segment.text)
		if segment.count != none {
			numbers.trailing = segment.count
		}
		row, stray := table.appendSites(d.Rows[i], text)
		if stray >= 0 {
			return nil, table.strayError(segment.line.Place(text[stray:]), d.Names[i], len(row), text, stray)
		}
		if err := positions.check(d, i, row, len(d.Rows[i]), numbers, segment.line.Number); err != nil {
			return nil, err
		}
		d.Rows[i] = row
		lastLine = segment.line.Number
	}
	r.passOverNumbers(table)
	return d, cmp.Or(order.finish(lastLine), positions.finish(d))
}

// A blockOrder tells a name that returns in a new block from one that two
// sequences share. Every block must have each name of the first, in any order.
type blockOrder struct {
	data      *Data
	rowOf     map[string]int
	lastBlock []int // the last that each row has been in
	block     int   // the current one, counted from 1
	waiting   int   // rows not yet seen in it

	// A second block that does not begin with the first name, after a break, may
	// be no block at all. If it is not completed, this is the error.
	repeated error
}

func newBlockOrder(d *Data) *blockOrder {
	return &blockOrder{data: d, rowOf: map[string]int{}, block: 1}
}

// row returns the row of a segment, which it adds to the data if it is new. Rows are known by a key.
func (b *blockOrder) row(key string, s segment) (int, error) {
	i, known := b.rowOf[key]
	switch {
	case !known && b.block == 1:
		i = len(b.lastBlock)
		b.rowOf[key] = i
		b.lastBlock = append(b.lastBlock, 1)
		b.data.add(s.name, s.line.Number)
		return i, nil
	case known && b.waiting == 0:
		b.block++
		b.waiting = len(b.lastBlock)
		b.repeated = nil
		if b.block == 2 && (!s.afterBreak || i > 0) {
			b.repeated = repeatedName(s.line.Number, s.name, b.data.lines[i])
		}
	case known && b.lastBlock[i] < b.block: // its turn in this block
	case b.repeated != nil:
		return 0, b.repeated
	case known:
		return 0, b.incomplete(s.line.Number)
	default:
		return 0, s.line.Errorf("the name %.200q is not in the first block of the alignment", s.name)
	}
	b.lastBlock[i]++
	b.waiting--
	return i, nil
}

// finish checks that the last block, which ends at the given line, is whole.
func (b *blockOrder) finish(line int) error {
	switch {
	case b.repeated != nil && (b.waiting > 0 || len(b.lastBlock) == 1):
		return b.repeated
	case b.waiting > 0:
		return b.incomplete(line)
	}
	return nil
}

func (b *blockOrder) incomplete(line int) error {
	absent := b.data.Names[slices.Index(b.lastBlock, b.block-1)]
	present := b.data.Names[slices.Index(b.lastBlock, b.block)]
	return textfile.AtLine(line).Errorf("the sequences are not aligned: "+
		"%.200q is missing from the block that ends here, or the name %.200q is repeated", absent, present)
}

// cutLabel splits a line into a name and the rest. The name is one word, or
// several if the next ones are plainly not sequence and are set off from it.
func cutLabel(line []byte) (name string, rest []byte) {
	word, afterWord := cutWord(line)
	words, afterWords := cutAtTwoSpaces(line)
	isSetOff := len(words) > len(word) && len(bytes.TrimSpace(afterWords)) > 0
	isCounted := isNumber(bytes.TrimSpace(afterWords)) && inUpperCase(afterWord) && !hasOnly(afterWord, digits+" \t")
	isProtein := !looksLikeBases(afterWords) && (isCounted || isAllProtein(afterWord))
	if isSetOff && !isProtein && !includesSequence(words) {
		return cleanName(words), afterWords
	}
	return string(word), afterWord
}
