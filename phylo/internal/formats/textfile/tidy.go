package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode"
	"unicode/utf8"
)

// tidy rewrites line ends, spaces and invisible characters in place.
func tidy(data []byte) []byte {
	w := 0
	for r := 0; r < len(data); {
		n := ordinaryPrefix(data[r:])
		if w != r {
			copy(data[w:], data[r:r+n])
		}
		w, r = w+n, r+n
		if r == len(data) {
			break
		}
		c, size := utf8.DecodeRune(data[r:])
		if c == '\r' {
			// A CRLF file sent through a second conversion ends its lines in CR CR LF.
			if bytes.HasPrefix(data[r:], []byte("\r\n")) {
				size = 2
			} else if bytes.HasPrefix(data[r:], []byte("\r\r\n")) {
				size = 3
			}
		}
		r += size
		if c = tidyRune(c); c >= 0 {
			w += utf8.EncodeRune(data[w:], c)
		}
	}
	return data[:w]
}

// tidyRune returns what stands for r in clean text, or -1 for nothing.
func tidyRune(r rune) rune {
	switch {
	case r == '\r', r == '\v', r == '\f', r == '\u0085', r == '\u2028', r == '\u2029':
		return '\n'
	case unicode.IsSpace(r):
		return ' '
	case r == '\u2010', r == '\u2011': // hyphens that look just like the plain one
		return '-'
	case r == '\x1a', unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}

// ordinaryPrefix counts the leading bytes that are printable ASCII, tabs or newlines.
func ordinaryPrefix(data []byte) int {
	const ones, high = 0x0101010101010101, 0x8080808080808080
	i := 0
	for ; i+8 <= len(data); i += 8 {
		x := binary.LittleEndian.Uint64(data[i:])
		// A byte's high bit is set here if it is not ASCII, or lies from 0x0b to 0x1f.
		if (x|(x+(0x80-0x0b)*ones)&^(x+(0x80-0x20)*ones))&high != 0 {
			break
		}
	}
	for i < len(data) && (data[i] < 0x0b || data[i] >= 0x20 && data[i] < 0x80) {
		i++
	}
	return i
}
