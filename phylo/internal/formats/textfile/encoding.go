package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// encodingGuess records the code page taken for a file that is not Unicode.
type encodingGuess struct{ page *charmap.Charmap }

// CheckEncoding reports whether name is that of a known encoding.
func CheckEncoding(name string) error {
	_, err := encodingNamed(name)
	return err
}

func encodingNamed(name string) (encoding.Encoding, error) {
	if strings.EqualFold(name, "macroman") {
		return charmap.Macintosh, nil
	}
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf(`unknown encoding %q; examples are "windows-1252", "windows-1251", "macintosh", "shift_jis" and "gbk"`, name)
}

func toUTF8(data []byte, name string) (text []byte, guess *encodingGuess, err error) {
	enc := wideEncoding(data)
	if name != "" && enc == nil && !bytes.HasPrefix(data, []byte("\ufeff")) {
		if enc, err = encodingNamed(name); err != nil {
			return nil, nil, err
		}
	}
	if enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return nil, nil, err
		}
	}
	// Old systems pad a file with zeros or end it with Ctrl-Z.
	if len(data) > 0 && data[0] != 0 {
		data = bytes.TrimRight(data, "\x00\x1a")
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, nil, errors.New("it holds binary data, not text")
	}
	if utf8.Valid(data) {
		return data, nil, nil
	}
	page := likeliestCodePage(data)
	return decodeLines(data, page), &encodingGuess{page}, nil
}

// wideEncoding recognises UTF-16 and UTF-32, by their mark or their zero bytes.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [4]int
	head := data[:min(len(data), 4096)&^3]
	for i, b := range head {
		if b == 0 {
			zeros[i%4]++
		}
	}
	most := func(i int) bool { return zeros[i] > len(head)/8 }
	begins := func(s string) bool { return bytes.HasPrefix(data, []byte(s)) }
	switch {
	case begins("\xff\xfe\x00\x00"), !most(0) && most(1) && most(2) && most(3):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case begins("\x00\x00\xfe\xff"), most(0) && most(1) && most(2) && !most(3):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case begins("\xff\xfe"), !most(0) && most(1) && !most(2) && most(3):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case begins("\xfe\xff"), most(0) && !most(1) && most(2) && !most(3):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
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

// likeliestCodePage chooses among the Western code pages of Windows, the old
// Macintosh and DOS the one that gives the fewest odd characters.
func likeliestCodePage(data []byte) *charmap.Charmap {
	const sample = 1 << 20
	best, fewest := charmap.Windows1252, len(data)
	for _, page := range []*charmap.Charmap{charmap.Windows1252, charmap.Macintosh, charmap.CodePage850} {
		if n := oddities(string(decodeLines(data[:min(len(data), sample)], page))); n < fewest {
			best, fewest = page, n
		}
	}
	return best
}

// oddities counts the characters that Western text would not have where they
// stand: the sign of a wrong code page.
func oddities(s string) int {
	n, run := 0, 0
	runes := []rune(" " + s + " ")
	for i, r := range runes {
		if r < utf8.RuneSelf {
			run = 0
			continue
		}
		before, after := runes[i-1], runes[i+1]
		inWord := unicode.IsLetter(before) && unicode.IsLetter(after)
		switch {
		case r == '\u00a0', r == '\u00ad', r == '’', r == '…', r == '×', Plain(r) == '-':
			run = 0
		case areBases(runes[max(i-3, 0):i]) && areBases(runes[i+1:min(i+3, len(runes))]):
			n++
		case unicode.IsLetter(r):
			run++
			if run > 2 || unicode.IsUpper(r) && unicode.IsLower(before) || strings.ContainsRune("Ÿƒˆªº", r) ||
				unicode.IsUpper(before) && unicode.IsUpper(after) && unicode.IsLower(r) {
				n++
			}
		case inWord || !strings.ContainsRune("‘“”°±×©®§·€£•«»²³½™", r):
			n++
		}
	}
	return n
}

func areBases(runes []rune) bool {
	return strings.Trim(string(runes), "ACGTU-") == "" || strings.Trim(string(runes), "acgt-") == ""
}

// CheckNames deals with a guessed code page, which matters only if a name has
// letters outside ASCII. If the names look right it returns a note for the
// user; if not, an error that names the option.
func (t *Text) CheckNames(names []string) (note string, err error) {
	if t.guess == nil {
		return "", nil
	}
	for _, name := range names {
		if len(name) == utf8.RuneCountInString(name) {
			continue
		}
		if oddities(name) > 0 {
			return "", t.Errorf(0, `the file is not Unicode and can be read in several code pages: in %v a name is %q; save it as UTF-8, or name its encoding with an option such as phylo.Encoding("windows-1251") (ReadAlignmentWith and ReadTreeWith take options)`, t.guess.page, name)
		}
		if note == "" {
			note = fmt.Sprintf("The file is not Unicode and was read as %v. If a name such as %q looks wrong, use the option Encoding.", t.guess.page, name)
		}
	}
	return note, nil
}
