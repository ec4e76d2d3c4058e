package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode"
	"unicode/utf8"
)

// tidy rewrites line ends, spaces and invisible characters in place. Nothing
// grows, so what has been written never overtakes what is still to be read.
func tidy(data []byte) []byte {
	read, written := 0, 0
	for {
		n := ordinaryPrefix(data[read:])
		if written != read {
			copy(data[written:], data[read:read+n])
		}
		read += n
		written += n
		if read == len(data) {
			return data[:written]
		}
		r, size := nextCharacter(data[read:])
		read += size
		if clean := tidyRune(r); clean >= 0 {
			written += utf8.EncodeRune(data[written:], clean)
		}
	}
}

// nextCharacter is utf8.DecodeRune, with a line end of several bytes as one character.
func nextCharacter(data []byte) (r rune, size int) {
	switch {
	case bytes.HasPrefix(data, []byte("\r\n")):
		return '\r', 2
	case bytes.HasPrefix(data, []byte("\r\r\n")): // a CRLF file that was converted once more
		return '\r', 3
	}
	return utf8.DecodeRune(data)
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

// ordinaryPrefix counts the leading bytes that are printable ASCII, tabs or
// newlines. It tests eight at a time: adding 0x80-k to an ASCII byte sets its
// high bit if the byte is at least k (Warren, Hacker's Delight, section 6-1).
func ordinaryPrefix(data []byte) int {
	const ones, high = 0x0101010101010101, 0x8080808080808080
	i := 0
	for ; i+8 <= len(data); i += 8 {
		x := binary.LittleEndian.Uint64(data[i:])
		aboveNewline := x + (0x80-0x0b)*ones
		printable := x + (0x80-0x20)*ones
		if (x|aboveNewline&^printable)&high != 0 {
			break
		}
	}
	for i < len(data) && (data[i] < 0x0b || data[i] >= 0x20 && data[i] < 0x80) {
		i++
	}
	return i
}
