package seqfile

// A line of sequence may begin with the position of its first site, and end with that of
// its last. Programs count gaps or not, and may start above 1. A number that fits none of
// those is data of another type, or shows that lines are lost.

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// lineNumbers are those at either end of a line, or none.
type lineNumbers struct{ leading, trailing int }

const none = -1

// cutNumbers takes the numbers off a line. Among digits they cannot be told from sites, and stay.
func (t *symbolTable) cutNumbers(line []byte) (sites []byte, numbers lineNumbers) {
	numbers = lineNumbers{none, none}
	if n := len(line); n > 0 && line[0] >= 'A' && line[n-1] >= 'A' {
		return line, numbers
	}
	line = bytes.TrimSpace(line)
	if t.isDigits() {
		return line, numbers
	}
	end := len(line)
	for end > 0 && isDigit(line[end-1]) {
		end--
	}
	if end < len(line) && (end == 0 || isBlank(line[end-1])) {
		line, numbers.trailing = line[:end], valueOf(line[end:])
	}
	if len(line) > 0 && isDigit(line[0]) {
		if word, rest := cutWord(line); isNumber(word) {
			line, numbers.leading = rest, valueOf(word)
		}
	}
	t.droppedNumbers = t.droppedNumbers || numbers != lineNumbers{none, none}
	return line, numbers
}

// withoutNumbers is cutNumbers where a header vouches for the number of sites.
func (t *symbolTable) withoutNumbers(line []byte) []byte {
	sites, _ := t.cutNumbers(line)
	return sites
}

func valueOf(number []byte) int {
	n, _ := strconv.Atoi(string(number)) // too large a number gives the largest
	return n
}

// A numbering checks the positions beside one sequence, each against the one before.
type numbering struct {
	position, sites int  // the latest position, and how many sites there were then
	begun           bool // whether there has been one
	shifted         bool // whether the first showed a start other than 1

	// A first position that does not fit is a fault, unless a second bears it out.
	unconfirmed error
}

// numberings holds those of the sequences that have positions, by row.
type numberings map[int]*numbering

// check takes the numbers of a line, which made row i of d grow from the given length to row.
func (all numberings) check(d *Data, i int, row []byte, before int, numbers lineNumbers, line int) error {
	if numbers == (lineNumbers{none, none}) {
		return nil
	}
	if all[i] == nil {
		all[i] = &numbering{}
	}
	n := all[i]
	fault := func(number, sites int) error {
		return textfile.AtLine(line).Errorf("the number %d cannot be a position, since sequence %.200q has %s "+
			"up to there; if none are lost and it is not data, remove it", number, d.Names[i], plural(sites, "site"))
	}
	if numbers.leading != none && !n.advance(numbers.leading-1, row[:before]) {
		if n.begun {
			return fault(numbers.leading, before)
		}
		n.shift(numbers.leading-1, before, fault(numbers.leading, before))
	}
	isAlone := len(row) == before // so it may be that of the next site
	if numbers.trailing == none || n.advance(numbers.trailing, row) || isAlone && n.advance(numbers.trailing-1, row) {
		return nil
	}
	if n.begun {
		return fault(numbers.trailing, len(row))
	}
	n.shift(numbers.trailing, len(row), fault(numbers.trailing, len(row)))
	return nil
}

// advance reports whether the last site of row can have a position, and if so goes on to it.
func (n *numbering) advance(position int, row []byte) bool {
	added, letters := row[n.sites:], 0
	for _, c := range added {
		if c != '-' && c != '?' && c != '*' && c != dot {
			letters++
		}
	}
	if step := position - n.position; step < letters || step > len(added) {
		return false
	}
	n.position, n.sites, n.begun, n.unconfirmed = position, len(row), true, nil
	return true
}

func (n *numbering) shift(position, sites int, fault error) {
	*n = numbering{position: position, sites: sites, begun: true, shifted: true, unconfirmed: fault}
}

// finish refuses a position that nothing bore out, and notes a start other than 1.
func (all numberings) finish(d *Data) error {
	noted := false
	for i, name := range d.Names {
		switch n := all[i]; {
		case n == nil:
		case n.unconfirmed != nil:
			return n.unconfirmed
		case n.shifted && !noted:
			noted = true
			d.note(fmt.Sprintf("The positions beside %.200q do not count from 1, so the file may lack its start.", name))
		}
	}
	return nil
}
