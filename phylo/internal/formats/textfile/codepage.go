package textfile

// A file that is not Unicode does not say which code page it is in. Each of the
// Western ones is tried, and the one that gives the fewest implausible
// characters is taken. The guess matters only if a name depends on it.

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// likeliestCodePage chooses among the Western code pages of Windows, the old Macintosh and DOS.
func likeliestCodePage(data []byte) *charmap.Charmap {
	sample := data[:min(len(data), 1<<20)]
	best, fewest := charmap.Windows1252, len(data)
	for _, page := range []*charmap.Charmap{charmap.Windows1252, charmap.Macintosh, charmap.CodePage850} {
		if n := countImplausible(string(decodeLines(sample, page))); n < fewest {
			best, fewest = page, n
		}
	}
	return best
}

// decodeLines leaves alone the lines that are UTF-8 already, as in files that were joined.
func decodeLines(data []byte, page *charmap.Charmap) []byte {
	out := make([]byte, 0, len(data)+len(data)/64)
	for line := range bytes.Lines(data) {
		if utf8.Valid(line) {
			out = append(out, line...)
			continue
		}
		for _, b := range line {
			out = utf8.AppendRune(out, page.DecodeByte(b))
		}
	}
	return out
}

// countImplausible counts the characters that Western text would not have where they stand.
func countImplausible(s string) int {
	const (
		typography  = "\u00a0\u00ad’…×"     // plausible anywhere, as dashes are
		signs       = "‘“”°±×©®§·€£•«»²³½™" // plausible outside a word
		rareLetters = "Ÿƒˆªº"
	)
	count := 0
	accented := 0 // letters outside ASCII in a row
	runes := []rune(" " + s + " ")
	for i, r := range runes {
		if r < utf8.RuneSelf || strings.ContainsRune(typography, r) || Plain(r) == '-' {
			accented = 0
			continue
		}
		before, after := runes[i-1], runes[i+1]
		inSequence := areBases(runes[max(i-3, 0):i]) && areBases(runes[i+1:min(i+3, len(runes))])
		inWord := unicode.IsLetter(before) && unicode.IsLetter(after)
		switch {
		case inSequence:
			count++
		case unicode.IsLetter(r):
			accented++
			if accented > 2 || breaksCase(before, r, after) || strings.ContainsRune(rareLetters, r) {
				count++
			}
		case inWord || !strings.ContainsRune(signs, r):
			count++
		}
	}
	return count
}

// breaksCase reports whether r is a capital after a small letter, or a small letter between capitals.
func breaksCase(before, r, after rune) bool {
	if unicode.IsUpper(r) {
		return unicode.IsLower(before)
	}
	return unicode.IsLower(r) && unicode.IsUpper(before) && unicode.IsUpper(after)
}

func areBases(runes []rune) bool {
	return strings.Trim(string(runes), "ACGTU-") == "" || strings.Trim(string(runes), "acgt-") == ""
}

// CheckNames judges a guessed code page by the names that were read with it. If
// some have letters outside ASCII and look right, it returns a note for the
// user. If one looks wrong, it returns an [Error] that names the option.
func (t *Text) CheckNames(names []string) (note string, err error) {
	if t.codePage == nil {
		return "", nil
	}
	for _, name := range names {
		if len(name) == utf8.RuneCountInString(name) {
			continue
		}
		if countImplausible(name) > 0 {
			return "", t.Blame(fmt.Errorf("the file is not Unicode and can be read in several code pages: "+
				"in %v a name is %q; save it as UTF-8, or name its encoding with an option such as "+
				`phylo.Encoding("windows-1251") (ReadAlignmentWith and ReadTreeWith take options)`, t.codePage, name))
		}
		if note == "" {
			note = fmt.Sprintf("The file is not Unicode and was read as %v. "+
				"If a name such as %q looks wrong, use the option Encoding.", t.codePage, name)
		}
	}
	return note, nil
}
