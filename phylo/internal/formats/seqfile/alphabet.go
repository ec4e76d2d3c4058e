package seqfile

import (
	"bytes"
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// An alphabet translates the characters of a file into those of a row.
type alphabet struct {
	binary  bool
	emDash  int
	symbols string    // what a NEXUS file has in place of 0 and 1
	code    [256]byte // what a byte becomes: a row's byte, space, or 0 if it is not allowed
	kind    [256]uint64
}

const (
	space = ' '
	dot   = '.' // stays in a row until its meaning is known

	// IUPAC is indexed by a set of bases, with bits 1, 2, 4 and 8 for A, C, G and T.
	IUPAC = "-ACMGRSVTWYHKDBN"
	// aminoAcidsOnly are the letters that proteins have and DNA has not.
	aminoAcidsOnly = "EFIJLOPQZefijlopqz"
)

func newAlphabet(binary bool, emDash int) *alphabet {
	a := &alphabet{binary: binary, emDash: emDash}
	for c := range a.kind {
		a.kind[c] = isOther
	}
	from, to := IUPAC+"UX", IUPAC+"TN"
	if binary {
		from, to = "01", "01"
	}
	from, to = from+"-~?. \t\r", to+"--?.   "
	for i := range len(from) {
		a.define(from[i], to[i])
	}
	return a
}

// define has the character c, in either case, read as code.
func (a *alphabet) define(c, code byte) {
	if c >= utf8.RuneSelf || (c <= space) != (code == space) {
		return
	}
	for _, c := range []byte(strings.ToUpper(string(c)) + strings.ToLower(string(c))) {
		a.code[c] = code
		switch code {
		case 0:
			a.kind[c] = isOther
		case space:
			a.kind[c] = isSpace
		case c:
			a.kind[c] = isSite
		default:
			a.kind[c] = isSite | isChanged
		}
	}
}

// typeset returns the sites for which a word processor put the character at
// the start of s, or "" if there are none.
func (a *alphabet) typeset(s []byte) (sites string, size int) {
	switch r, size := utf8.DecodeRune(s); {
	case a.code['-'] == 0:
	case r == '—':
		return "--"[:a.emDash], size
	case r >= utf8.RuneSelf && textfile.Plain(r) == '-':
		return "-", size
	case r == '…' && a.code[dot] != 0:
		return strings.Repeat(string(a.code[dot]), 3), size
	}
	return "", 0
}

// count returns the number of sites in s before the first stray character, and
// the offset of that character, or -1.
func (a *alphabet) count(s []byte) (sites, stray int) {
	if sites, found := a.survey(s); !found.has(isOther) {
		return sites, -1
	}
	for i := 0; i < len(s); i++ {
		if kind := a.kind[s[i]]; kind != isOther {
			sites += int(kind & isSite)
			continue
		}
		text, size := a.typeset(s[i:])
		if size == 0 {
			return sites, i
		}
		sites, i = sites+len(text), i+size-1
	}
	return sites, -1
}

// appendSites appends the sites of s to row, whose spare capacity may overlap
// s. If s has a stray character it appends nothing and returns its offset.
func (a *alphabet) appendSites(row, s []byte) (_ []byte, stray int) {
	_, found := a.survey(s)
	if found.has(isOther) {
		return a.appendTypeset(row, s)
	}
	return a.appendSurveyed(row, s, found), -1
}

func (a *alphabet) appendTypeset(row, s []byte) (_ []byte, stray int) {
	if _, stray := a.count(s); stray >= 0 {
		return row, stray
	}
	for i := 0; i < len(s); i++ {
		if kind := a.kind[s[i]]; kind == isOther {
			text, size := a.typeset(s[i:])
			row, i = append(row, text...), i+size-1
		} else if kind&isSite != 0 {
			row = append(row, a.code[s[i]])
		}
	}
	return row, -1
}

// withoutNumbers drops the position numbers at either end of a line of DNA.
func (a *alphabet) withoutNumbers(line []byte) []byte {
	if n := len(line); n > 0 && line[0] >= 'A' && line[n-1] >= 'A' {
		return line
	}
	if line = bytes.TrimSpace(line); a.binary {
		return line
	}
	end := len(line)
	for end > 0 && isDigit(line[end-1]) {
		end--
	}
	if end == 0 || isBlank(line[end-1]) {
		line = line[:end]
	}
	if len(line) > 0 && isDigit(line[0]) {
		if word, rest := cutWord(line); isNumber(word) {
			return rest
		}
	}
	return line
}

// strayFault describes the character at s[at], where s follows the first
// sitesBefore sites of the named sequence.
func (a *alphabet) strayFault(line int, name string, sitesBefore int, s []byte, at int) *fault {
	r, _ := utf8.DecodeRune(s[at:])
	n, _ := a.count(s[:at])
	codePoint := ""
	if r >= utf8.RuneSelf { // it may look just like a base
		codePoint = fmt.Sprintf(" (%U)", r)
	}
	hint := "DNA is written with A, C, G, T, U, the IUPAC codes, - and ?"
	switch {
	case a.binary:
		hint = "data other than DNA can have only the states 0 and 1, with - and ?"
	case looksLikeProtein(s):
		return faultf(line, "sequence %.200q looks like protein (it has the amino acid %q); only DNA, RNA and 0/1 data can be analysed", name, r)
	case strings.ContainsRune(aminoAcidsOnly, r):
		hint += "; protein data cannot be analysed"
	}
	return faultf(line, "sequence %.200q has the stray character %q at site %d%s; %s", name, r, sitesBefore+n+1, codePoint, hint)
}

// looksLikeProtein tells a line of amino acids from a slip of the finger, and from prose.
func looksLikeProtein(s []byte) bool {
	var upper, lower, amino int
	s = s[:min(len(s), 1000)]
	for _, c := range s {
		if c-'A' < 26 {
			upper++
		} else if c-'a' < 26 {
			lower++
		}
		if strings.IndexByte(aminoAcidsOnly, c) >= 0 {
			amino++
		}
	}
	return amino >= 2 && amino*10 >= upper+lower && (lower == 0 || upper == 0 && len(bytes.Fields(s))*8 <= lower)
}

// looksLikeBases reports whether nearly all of s is plain bases, gaps and
// blanks. A word such as "Bad" is valid IUPAC, but does not look like bases.
func looksLikeBases(s []byte) bool {
	plain, other := 0, 0
	for _, r := range string(s[:min(len(s), 1000)]) {
		if strings.ContainsRune("ACGTUNacgtun-?.…", textfile.Plain(r)) {
			plain++
		} else if r != ' ' && r != '\t' {
			other++
		}
	}
	return plain > 0 && plain >= 4*other
}

// looksLikeData is looksLikeBases for either kind of data.
func (a *alphabet) looksLikeData(s []byte) bool {
	if !a.binary {
		return looksLikeBases(s)
	}
	n, stray := a.count(s)
	return n > 0 && stray < 0
}

// mostlyDigits tells 0/1 data from DNA by the first stretch of the sequences.
func mostlyDigits(pieces iter.Seq[[]byte]) bool {
	const enough = 2000
	letters, digits := 0, 0
	for piece := range pieces {
		for _, c := range piece {
			if isDigit(c) {
				digits++
			} else if c|0x20-'a' < 26 {
				letters++
			}
			if letters+digits == enough {
				return digits > letters
			}
		}
	}
	return digits > letters
}
