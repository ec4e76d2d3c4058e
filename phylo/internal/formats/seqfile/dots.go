package seqfile

import "bytes"

// resolveDots gives the dots in the rows their meaning, which the user's
// choice sets, or else the format's custom, or else the data.
func (r *reader) resolveDots(d *Data, custom Choice) *fault {
	dotted := -1
	for i, row := range d.Rows {
		if bytes.IndexByte(row, dot) >= 0 {
			dotted = i
			break
		}
	}
	if dotted < 0 {
		return nil
	}
	if f := d.check(); f != nil {
		return f
	}
	gaps := r.DotsAreGaps
	if gaps == Detect {
		gaps = custom
	}
	if gaps == Detect {
		switch gaps = dotsFromData(d.Rows); gaps {
		case Yes:
			d.Notes = append(d.Notes, "Dots were read as gaps.")
		case No:
			d.Notes = append(d.Notes, `Dots were read as "the same as in the first sequence".`)
		default:
			return faultf(d.lines[dotted], `the dots in sequence %.200q can be read two ways, as gaps or as "the same as in the first sequence"; say which with ReadAlignmentWith and the option phylo.DotsAreGaps(true) or phylo.DotsAreGaps(false)`, d.Names[dotted])
		}
	}
	if gaps == No && dotted == 0 {
		return faultf(d.lines[0], `the first sequence, %.200q, has a dot, which means "the same as in the first sequence"; if dots are gaps here, use ReadAlignmentWith and the option phylo.DotsAreGaps(true)`, d.Names[0])
	}
	for _, row := range d.Rows[dotted:] {
		for s, c := range row {
			if c == dot && gaps == Yes {
				row[s] = '-'
			} else if c == dot {
				row[s] = d.Rows[0][s]
			}
		}
	}
	return nil
}

// dotsFromData relies on this: a program that writes dots for matches writes
// them for every match, and one that writes them for gaps spells matches out.
func dotsFromData(rows [][]byte) Choice {
	first := rows[0]
	var dots, spelled, hyphens int
	for i, row := range rows {
		hyphens += bytes.Count(row, []byte{'-'})
		n := bytes.Count(row, []byte{dot})
		if dots += n; n == 0 || i == 0 {
			continue
		}
		for s, c := range row {
			if c == first[s] && c != dot && c != '-' && c != '?' && c != 'N' {
				spelled++
			}
		}
	}
	firstIsDotted := bytes.IndexByte(first, dot) >= 0
	switch {
	case !firstIsDotted && spelled == 0:
		return No
	case firstIsDotted && dots*2 <= len(rows)*len(first), hyphens == 0 && spelled > dots:
		return Yes
	}
	return Detect
}
