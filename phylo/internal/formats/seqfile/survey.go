package seqfile

// These are the inner loops of reading. A first pass, survey, counts the sites of
// a line and finds which kinds of byte it has, without a branch. A second copies
// it by the quickest way that those kinds allow.

import (
	"encoding/binary"
	"slices"
)

// kinds is four counters of 16 bits, so that one addition counts a byte in all of them.
type kinds uint64

const (
	isSite      kinds = 1
	isSpace     kinds = 1 << 16
	isRespelled kinds = 1 << 32 // a site that has another character in a row, as u has T
	isOther     kinds = 1 << 48 // not in the table

	maxCount = 1<<16 - 1
)

func (k kinds) has(kind kinds) bool { return k&(kind*maxCount) != 0 }

// survey counts the sites among the ASCII bytes of s. Of found, only has can be asked.
func (t *symbolTable) survey(s []byte) (sites int, found kinds) {
	k := &t.kind
	for len(s) > 0 {
		part := s[:min(len(s), maxCount)] // so that no counter overflows
		s = s[len(part):]
		var sum kinds
		for ; len(part) > 8; part = part[8:] {
			sum += k[part[0]] + k[part[1]] + k[part[2]] + k[part[3]] + k[part[4]] + k[part[5]] + k[part[6]] + k[part[7]]
		}
		for _, c := range part {
			sum += k[c]
		}
		sites += int(sum & maxCount)
		found |= sum
	}
	return sites, found
}

// appendSurveyed appends the sites of s, which has no stray character and no
// kind of byte but those found. The row's spare capacity may overlap s.
func (t *symbolTable) appendSurveyed(row, s []byte, found kinds) []byte {
	switch {
	case found.has(isOther):
		return t.appendTypeset(row, s)
	case found.has(isRespelled):
		return t.appendTranslated(row, s)
	case found.has(isSpace):
		return appendUnspaced(row, s)
	}
	return append(row, s...)
}

// appendTypeset allows for a word processor's dashes and ellipses.
func (t *symbolTable) appendTypeset(row, s []byte) []byte {
	for len(s) > 0 {
		kind, size := t.kind[s[0]], 1
		switch {
		case kind == isOther:
			var sites string
			sites, size = t.typeset(s)
			row = append(row, sites...)
		case kind.has(isSite):
			row = append(row, t.meaning[s[0]])
		}
		s = s[size:]
	}
	return row
}

// appendTranslated needs every byte to be in the table. It stores each one's
// meaning, but moves on only after a site, so the next overwrites a space.
func (t *symbolTable) appendTranslated(row, s []byte) []byte {
	n := uint64(len(row))
	row = slices.Grow(row, len(s))[:len(row)+len(s)]
	meaning, kind := &t.meaning, &t.kind
	for ; len(s) > 4; s = s[4:] {
		c0, c1, c2, c3 := s[0], s[1], s[2], s[3]
		out := (*[4]byte)(row[n:])
		i1 := kind[c0] & isSite
		i2 := i1 + kind[c1]&isSite
		i3 := i2 + kind[c2]&isSite
		out[0] = meaning[c0]
		out[i1] = meaning[c1]
		out[i2] = meaning[c2]
		out[i3] = meaning[c3]
		n += uint64(i3 + kind[c3]&isSite)
	}
	for _, c := range s {
		row[n] = meaning[c]
		n += uint64(kind[c] & isSite)
	}
	return row[:n]
}

// appendUnspaced appends ASCII text without its blanks, eight bytes at a time.
// Adding 0x7f-space to a byte leaves its high bit clear only if it is a blank.
// Each blank is then closed up by shifting the bytes above it down.
func appendUnspaced(row, s []byte) []byte {
	const ones, high = 0x0101010101010101, 0x8080808080808080
	n := len(row)
	row = slices.Grow(row, len(s))[:n+len(s)]
	for ; len(s) >= 8; s = s[8:] {
		x, kept := binary.LittleEndian.Uint64(s), 8
		blanks := ^(x + (0x7f-space)*ones) & high
		for blanks != 0 {
			lowest := blanks & -blanks
			below := lowest>>7 - 1
			x = x&below | x>>8&^below
			blanks = (blanks - lowest) >> 8
			kept--
		}
		binary.LittleEndian.PutUint64(row[n:], x)
		n += kept
	}
	for _, c := range s {
		if c > space {
			row[n] = c
			n++
		}
	}
	return row[:n]
}
