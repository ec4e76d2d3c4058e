package seqfile

import (
	"bytes"
	"strconv"
	"strings"
)

const (
	digits   = "0123456789"
	capitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isUpper(c byte) bool { return 'A' <= c && c <= 'Z' }

func isLower(c byte) bool { return 'a' <= c && c <= 'z' }

func isNumber(word []byte) bool { return len(word) > 0 && isDigit(word[0]) && hasOnly(word, digits) }

// hasOnly reports whether every character of s is one of those given.
func hasOnly(s []byte, characters string) bool { return len(bytes.TrimLeft(s, characters)) == 0 }

// inUpperCase reports whether s has no small letters.
func inUpperCase(s []byte) bool { return bytes.Equal(s, bytes.ToUpper(s)) }

// inOneCase reports whether s has no small letters, or no capitals.
func inOneCase(s []byte) bool { return inUpperCase(s) || bytes.Equal(s, bytes.ToLower(s)) }

func hasPrefixFold(s []byte, prefix string) bool {
	return len(s) >= len(prefix) && bytes.EqualFold(s[:len(prefix)], []byte(prefix))
}

func skipBlanks(s []byte) []byte {
	for len(s) > 0 && isBlank(s[0]) {
		s = s[1:]
	}
	return s
}

// cutWord returns the first run of bytes that are not blank, and what follows it.
func cutWord(s []byte) (word, rest []byte) {
	s = skipBlanks(s)
	for i, c := range s {
		if isBlank(c) {
			return s[:i], s[i:]
		}
	}
	return s, s[len(s):]
}

// cutAtTwoSpaces ends a name at two spaces or a tab, as PAML does.
func cutAtTwoSpaces(line []byte) (name, rest []byte) {
	line = skipBlanks(line)
	for i, c := range line {
		if c == '\t' || c == ' ' && i+1 < len(line) && isBlank(line[i+1]) {
			return line[:i], line[i:]
		}
	}
	return line, line[len(line):]
}

// cleanName trims a name and turns its tabs into spaces.
func cleanName(name []byte) string {
	return strings.ReplaceAll(string(bytes.TrimSpace(name)), "\t", " ")
}

// plural returns "1 line" or "2 lines".
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// listOf returns "a, b and c".
func listOf(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
