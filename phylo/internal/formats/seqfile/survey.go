package seqfile

import (
	"encoding/binary"
	"slices"
)

// A byte's kind has four fields, so that a sum of kinds counts all four at once.
const (
	isSite    = 1
	isSpace   = 1 << 16
	isChanged = 1 << 32 // a site that is spelled otherwise in a row
	isOther   = 1 << 48 // not in the alphabet's table

	fullField = 1<<16 - 1
)

// findings says which kinds of byte a text has.
type findings uint64

func (f findings) has(kind uint64) bool { return uint64(f)&(kind*fullField) != 0 }

// survey counts the sites among the ASCII bytes of s.
func (a *alphabet) survey(s []byte) (sites int, found findings) {
	k := &a.kind
	for len(s) > 0 {
		var sum uint64
		part := s[:min(len(s), fullField)]
		for s = s[len(part):]; len(part) > 8; part = part[8:] {
			sum += k[part[0]] + k[part[1]] + k[part[2]] + k[part[3]] + k[part[4]] + k[part[5]] + k[part[6]] + k[part[7]]
		}
		for _, c := range part {
			sum += k[c]
		}
		sites, found = sites+int(sum&fullField), found|findings(sum)
	}
	return sites, found
}

// appendSurveyed appends the sites of s, which has no stray character, by the
// quickest way that the findings allow. The row's spare capacity may overlap s.
func (a *alphabet) appendSurveyed(row, s []byte, found findings) []byte {
	switch {
	case found.has(isOther):
		row, _ = a.appendTypeset(row, s)
		return row
	case found.has(isChanged):
		return a.translate(row, s)
	case found.has(isSpace):
		return squeeze(row, s)
	}
	return append(row, s...)
}

// translate appends the sites of s, all of whose bytes must be in the table.
func (a *alphabet) translate(row, s []byte) []byte {
	n := uint64(len(row))
	row = slices.Grow(row, len(s))[:len(row)+len(s)]
	code, kind := &a.code, &a.kind
	for ; len(s) > 4; s = s[4:] {
		c0, c1, c2, c3 := s[0], s[1], s[2], s[3]
		out := (*[4]byte)(row[n:])
		i := kind[c0] & isSite
		j := i + kind[c1]&isSite
		k := j + kind[c2]&isSite
		out[0] = code[c0]
		out[i] = code[c1]
		out[j] = code[c2]
		out[k] = code[c3]
		n += k + kind[c3]&isSite
	}
	for _, c := range s {
		row[n] = code[c]
		n += kind[c] & isSite
	}
	return row[:n]
}

// squeeze appends ASCII text without its blanks, eight bytes at a time.
func squeeze(row, s []byte) []byte {
	const ones, high = 0x0101010101010101, 0x8080808080808080
	n := len(row)
	row = slices.Grow(row, len(s))[:n+len(s)]
	for ; len(s) >= 8; s = s[8:] {
		x, kept := binary.LittleEndian.Uint64(s), 8
		for blanks := ^(x + (0x7f-space)*ones) & high; blanks != 0; blanks = (blanks & (blanks - 1)) >> 8 {
			below := (blanks&-blanks)>>7 - 1
			x, kept = x&below|x>>8&^below, kept-1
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
