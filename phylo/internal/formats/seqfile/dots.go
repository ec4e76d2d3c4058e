package seqfile

import (
	"bytes"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

const asInFirst = `"the same as in the first sequence"`

// resolveDots replaces the dots in the rows, which are gaps to some programs and
// matches with the first sequence to others. The user's choice says whether they
// are gaps, or else the format's custom, or else the data.
func (r *reader) resolveDots(d *Data, custom Choice) error {
	firstDotted := slices.IndexFunc(d.Rows, hasDot)
	if firstDotted < 0 {
		return nil
	}
	if err := d.check(); err != nil {
		return err
	}
	areGaps := r.DotsAreGaps
	if areGaps == Detect {
		areGaps = custom
	}
	if areGaps == Detect {
		areGaps = dotsLookLikeGaps(d.Rows, d.Alphabet)
		switch areGaps {
		case Yes:
			d.note("Dots were read as gaps.")
		case No:
			d.note("Dots were read as " + asInFirst + ".")
		default:
			return d.errorf(firstDotted, "the dots in sequence %.200q can be read two ways, as gaps or as %s; "+
				"say which with ReadAlignmentWith and the option phylo.DotsAreGaps(true) or phylo.DotsAreGaps(false)",
				d.Names[firstDotted], asInFirst)
		}
	}
	if areGaps == No && firstDotted == 0 {
		return d.errorf(0, "the first sequence, %.200q, has a dot, which means %s; if dots are gaps here, "+
			"use ReadAlignmentWith and the option phylo.DotsAreGaps(true)", d.Names[0], asInFirst)
	}
	for _, row := range d.Rows[firstDotted:] {
		for site, c := range row {
			switch {
			case c != dot:
			case areGaps == Yes:
				row[site] = alphabet.Gap
			default:
				row[site] = d.Rows[0][site]
			}
		}
	}
	return nil
}

func hasDot(row []byte) bool { return bytes.IndexByte(row, dot) >= 0 }

// dotsLookLikeGaps relies on this: a program that writes dots for matches writes
// them for every match, and one that writes them for gaps spells matches out.
func dotsLookLikeGaps(rows [][]byte, a *alphabet.Alphabet) Choice {
	first := rows[0]
	var dots, gaps, spelledMatches int
	for i, row := range rows {
		dots += bytes.Count(row, []byte{dot})
		gaps += bytes.Count(row, []byte{alphabet.Gap})
		if i == 0 || !hasDot(row) {
			continue
		}
		for site, c := range row {
			if c == first[site] && c != dot && !a.IsUnknown(c) {
				spelledMatches++
			}
		}
	}
	mostlyDots := 2*dots > len(rows)*len(first)
	switch {
	case !hasDot(first) && spelledMatches == 0:
		return No
	case hasDot(first) && !mostlyDots, gaps == 0 && spelledMatches > dots:
		return Yes
	}
	return Detect
}
