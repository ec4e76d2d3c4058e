package seqfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A symbolTable translates the symbols of a file into the characters of a row.
type symbolTable struct {
	alphabet   *alphabet.Alphabet
	emDashGaps int
	meaning    [256]byte // of each symbol: a character of the alphabet, or one of those below
	kind       [256]kinds

	droppedNumbers bool // by cutNumbers
}

// What a symbol can mean, other than a character of the alphabet.
const (
	notAllowed = 0
	space      = ' '
	dot        = '.' // stays in a row until resolveDots knows what it stands for
)

// newSymbolTable returns the table of an alphabet's own characters in either
// case, and of the other spellings that are usual.
func newSymbolTable(a *alphabet.Alphabet, emDashGaps int) *symbolTable {
	t := &symbolTable{alphabet: a, emDashGaps: emDashGaps}
	for c := range t.kind {
		t.kind[c] = isOther
	}
	for c := range byte(utf8.RuneSelf) {
		if a.Allows(c) != 0 {
			t.define(c, c)
		}
	}
	switch a {
	case alphabet.DNA:
		t.define('U', 'T')
		t.define('X', 'N')
	case alphabet.Protein: // these stay in a row until maskRareAminoAcids has counted them
		t.define('U', 'U')
		t.define('O', 'O')
	}
	t.define('~', alphabet.Gap)
	t.define('.', dot)
	t.define(' ', space)
	t.define('\t', space)
	return t
}

func (t *symbolTable) isDigits() bool { return t.alphabet.IsDigits() }

func (t *symbolTable) isProtein() bool { return t.alphabet == alphabet.Protein }

// unknown returns the letter that allows every state.
func (t *symbolTable) unknown() byte {
	if t.isProtein() {
		return 'X'
	}
	return 'N'
}

// define gives an ASCII symbol a meaning, in either case. Only a blank or a
// control character can be a space, and it can be nothing else: appendUnspaced relies on that.
func (t *symbolTable) define(symbol, meaning byte) {
	if symbol >= utf8.RuneSelf || (symbol <= ' ') != (meaning == space) {
		return
	}
	for _, c := range []byte(strings.ToUpper(string(symbol)) + strings.ToLower(string(symbol))) {
		t.meaning[c] = meaning
		switch meaning {
		case notAllowed:
			t.kind[c] = isOther
		case space:
			t.kind[c] = isSpace
		case c:
			t.kind[c] = isSite
		default:
			t.kind[c] = isSite | isRespelled
		}
	}
}

// declare takes up the symbols that a file names for a gap, an unknown state and
// a match with the first sequence. It leaves - as a gap, N as any base and X as any
// amino acid, though they be called missing.
func (t *symbolTable) declare(gap, missing, match string) {
	if len(match) == 1 {
		t.define(match[0], dot)
	}
	if len(missing) == 1 && missing != "-" && t.meaning[missing[0]] != t.unknown() {
		t.define(missing[0], alphabet.Missing)
	}
	if len(gap) == 1 && (gap != "?" || missing != "?") {
		t.define(gap[0], alphabet.Gap)
	}
}

// union returns the one character that stands for any of the symbols in a list such as
// "AG" or "A,G", or notAllowed if they are not states. A set that has none is unknown.
func (t *symbolTable) union(symbols []byte) byte {
	var states alphabet.Set
	hasGap := false
	for _, c := range symbols {
		if isBlank(c) || c == ',' || c == '/' {
			continue
		}
		switch meaning := t.meaning[c]; meaning {
		case notAllowed, dot:
			return notAllowed
		case alphabet.Gap:
			hasGap = true
		default:
			states |= t.alphabet.Allows(meaning)
		}
	}
	switch {
	case states == 0 && hasGap:
		return alphabet.Gap
	case states == 0:
		return notAllowed
	case hasGap:
		return alphabet.Missing
	}
	for c := '0'; c <= 0xff; c++ {
		if c != alphabet.Missing && t.alphabet.Allows(byte(c)) == states {
			return byte(c)
		}
	}
	return alphabet.Missing
}

// polymorphism is typeset for a set of digits, such as {01} or (01).
func (t *symbolTable) polymorphism(s []byte) (site string, size int) {
	end := bytes.IndexAny(s[:min(len(s), 3*alphabet.MostDigits)], "})")
	if end < 0 {
		return "", 0
	}
	character := t.union(s[1:end])
	if character == notAllowed {
		return "", 0
	}
	return string([]byte{character}), end + 1
}

// typeset returns the sites for which a word processor put the character at
// the start of s, and the size of that character, which is 0 for any other.
func (t *symbolTable) typeset(s []byte) (sites string, size int) {
	r, size := utf8.DecodeRune(s)
	switch {
	case (r == '{' || r == '(') && t.isDigits():
		return t.polymorphism(s)
	case t.meaning['-'] == notAllowed:
	case r == '—':
		return "--"[:t.emDashGaps], size
	case r >= utf8.RuneSelf && textfile.Plain(r) == '-':
		return "-", size
	case r == '…' && t.meaning['.'] != notAllowed:
		return strings.Repeat(string(t.meaning['.']), 3), size
	}
	return "", 0
}

// count returns the number of sites in s before the first stray character, and
// the offset of that character, or -1.
func (t *symbolTable) count(s []byte) (sites, stray int) {
	if sites, found := t.survey(s); !found.has(isOther) {
		return sites, -1
	}
	for i := 0; i < len(s); {
		if kind := t.kind[s[i]]; kind != isOther {
			sites += int(kind & isSite)
			i++
			continue
		}
		text, size := t.typeset(s[i:])
		if size == 0 {
			return sites, i
		}
		sites += len(text)
		i += size
	}
	return sites, -1
}

// appendSites appends the sites of s to row, whose spare capacity may overlap s.
// If s has a stray character it appends nothing and returns its offset, and otherwise -1.
func (t *symbolTable) appendSites(row, s []byte) (_ []byte, stray int) {
	_, found := t.survey(s)
	if found.has(isOther) {
		if _, stray := t.count(s); stray >= 0 {
			return row, stray
		}
	}
	return t.appendSurveyed(row, s, found), -1
}

// strayError describes the character s[stray], which stands at the given place.
// s follows the first sitesBefore sites of the named sequence.
func (t *symbolTable) strayError(place textfile.Place, name string, sitesBefore int, s []byte, stray int) error {
	r, _ := utf8.DecodeRune(s[stray:])
	hint := "DNA is written with A, C, G, T, U, the IUPAC codes, - and ?"
	switch {
	case t.isDigits():
		hint = fmt.Sprintf("multistate data are written with the digits 0 to %d, - and ?", t.alphabet.Len()-1)
	case t.isProtein():
		hint = "protein is written with the letters of the amino acids, B, Z, J, X, *, - and ?"
	case looksLikeProtein(s):
		return place.Errorf("sequence %.200q looks like protein (it has the amino acid %q), but the data are "+
			"taken for DNA; if all are protein, use %s", name, r, asProtein)
	case strings.ContainsRune(aminoAcidsOnly, r):
		hint += "; if the data are protein, use " + asProtein
	}
	codePoint := ""
	if r >= utf8.RuneSelf { // it may look just like a base
		codePoint = fmt.Sprintf(" (%U)", r)
	}
	sites, _ := t.count(s[:stray])
	return place.Errorf("sequence %.200q has the stray character %q at site %d%s; %s",
		name, r, sitesBefore+sites+1, codePoint, hint)
}
