package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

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
	return nil, fmt.Errorf(`unknown encoding %q; examples are `+
		`"windows-1252", "windows-1251", "macintosh", "shift_jis" and "gbk"`, name)
}

// toUTF8 decodes data. What the file itself shows, a byte-order mark or wide
// characters, overrules the encoding that the user names. If neither settles it
// and the data are not UTF-8, the code page that was guessed is returned too.
func toUTF8(data []byte, name string) (text []byte, guess *charmap.Charmap, err error) {
	enc := wideEncoding(data)
	if name != "" && enc == nil && !bytes.HasPrefix(data, []byte("\ufeff")) {
		enc, err = encodingNamed(name)
	}
	if enc != nil {
		data, err = enc.NewDecoder().Bytes(data)
	}
	if err != nil {
		return nil, nil, err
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
	guess = likeliestCodePage(data)
	return decodeLines(data, guess), guess, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their byte-order mark, or else by
// the zero bytes that pad each ASCII character. It returns nil for other data.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [4]int
	head := data[:min(len(data), 4096)&^3]
	for i, b := range head {
		if b == 0 {
			zeros[i%4]++
		}
	}
	pattern := "" // of four bytes: 0 for one that is mostly zero, x for any other
	for _, n := range zeros {
		if n > len(head)/8 {
			pattern += "0"
		} else {
			pattern += "x"
		}
	}
	begins := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00"), pattern == "x000":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case begins("\x00\x00\xfe\xff"), pattern == "000x":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case begins("\xff\xfe"), pattern == "x0x0":
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case begins("\xfe\xff"), pattern == "0x0x":
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}
