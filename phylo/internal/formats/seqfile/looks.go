package seqfile

// Most formats do not say what their data are, or where a name ends. These tests
// judge a stretch of text by its letters. Their thresholds are matters of
// judgement, held in place by the cases in phylo/testdata.

import (
	"bytes"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// aminoAcidsOnly are the letters that proteins have and DNA has not.
const aminoAcidsOnly = "EFIJLOPQZefijlopqz"

// sample returns as much of a line as is needed to judge it.
func sample(s []byte) []byte { return s[:min(len(s), 1000)] }

// looksLikeProtein tells a line of amino acids from a slip of the finger, which
// has few of their own letters, and from prose, which has both cases or short words.
func looksLikeProtein(s []byte) bool {
	s = sample(s)
	var upper, lower, aminoAcids int
	for _, c := range s {
		switch {
		case isUpper(c):
			upper++
		case isLower(c):
			lower++
		}
		if strings.IndexByte(aminoAcidsOnly, c) >= 0 {
			aminoAcids++
		}
	}
	if aminoAcids < 2 || 10*aminoAcids < upper+lower {
		return false
	}
	return lower == 0 || upper == 0 && lower >= 8*len(bytes.Fields(s))
}

func looksLikeProse(s []byte) bool {
	return !looksLikeProtein(s) && !isLineOfSites(s) && bytes.ContainsAny(s, aminoAcidsOnly)
}

// looksLikeBases reports whether four fifths of s, blanks aside, are plain bases
// and gaps. A word such as "Bad" is valid IUPAC, but does not look like bases.
func looksLikeBases(s []byte) bool {
	plain, other := 0, 0
	for _, r := range string(sample(s)) {
		switch {
		case strings.ContainsRune("ACGTUNacgtun-?.…", textfile.Plain(r)):
			plain++
		case r != ' ' && r != '\t':
			other++
		}
	}
	return plain > 0 && plain >= 4*other
}

// looksLikeSequence is looksLikeBases for the table's own alphabet.
func (t *symbolTable) looksLikeSequence(s []byte) bool {
	if !t.isDigits() && !t.isProtein() {
		return looksLikeBases(s)
	}
	sites, stray := t.count(s)
	return sites > 0 && stray < 0 && inOneCase(s)
}

// looksLikeMistypedSequence tells a word of sequence with a slip in it from a name.
func (t *symbolTable) looksLikeMistypedSequence(word []byte) bool {
	sites, _ := t.survey(word)
	return looksLikeBases(word) || 3*sites > 2*len(word) && inUpperCase(word)
}

// isAllProtein reports whether s is amino acids in one case, with any number after them.
func isAllProtein(s []byte) bool {
	var c composition
	c.add(s, sampled)
	return c.isProtein() && inOneCase(s) && hasOnly(bytes.ToUpper(bytes.TrimRight(s, digits+" \t")), capitals+nonStates)
}

// nonStates may stand among the sites of any type of data.
const nonStates = "-?.*~ \t"

// isLineOfSites tells a long line of sequence, of any type, from prose: it is in one
// case, and is one word or words of one length.
func isLineOfSites(line []byte) bool {
	const fewestStates, longerThanTitle = 16, 28
	var c composition
	line = sample(line) // which can only make the last word shorter
	c.add(line, sampled)
	if c.letters > 0 {
		line = bytes.Trim(line, digits+" \t") // positions
	}
	switch {
	case max(c.letters, c.digits) < fewestStates, !inOneCase(line), !isEvenlyGrouped(line):
		return false
	case !c.mostlyBases() && len(line) < longerThanTitle: // such as MITOCHONDRIAL DNA
		return false
	case c.letters == 0:
		return hasOnly(line, digits+"-? \t")
	}
	return hasOnly(bytes.ToUpper(line), capitals+nonStates)
}

// isWords tells a name or a note from amino acids, which have the same letters. It has small
// ones, and words of several lengths or a capital at its start alone.
func isWords(s []byte) bool {
	s = sample(s)
	if !slices.ContainsFunc(s, isLower) {
		return false
	}
	return !isEvenlyGrouped(s) || isUpper(s[0]) && !slices.ContainsFunc(s[1:], isUpper)
}

// isEvenlyGrouped reports whether all the words are of one length, but for a shorter last one.
func isEvenlyGrouped(s []byte) bool {
	words := bytes.Fields(s)
	for i, word := range words {
		if len(word) > len(words[0]) || len(word) < len(words[0]) && i < len(words)-1 {
			return false
		}
	}
	return true
}

// includesSequence reports whether a name of several words has swallowed part of its sequence.
func includesSequence(name []byte) bool {
	const longestWord = 30
	_, rest := cutWord(name)
	for word := range bytes.FieldsSeq(rest) {
		isBases := len(word) >= 3 && (inUpperCase(word) || len(word) >= 8) && looksLikeBases(word)
		isDigits := len(word) >= 5 && hasOnly(word, "01-?") || len(word) >= 10 && hasOnly(word, digits+"-?")
		if isBases || isDigits || len(word) > longestWord {
			return true
		}
	}
	return false
}
