package seqfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// commentNewline stands for a newline inside a comment, which counts as a line
// but does not end a row. Clean text has no other carriage returns.
const commentNewline = '\r'

// blankComments overwrites the nested [comments] of text, which begins at the
// given line, with blanks.
func blankComments(text []byte, firstLine int, quotes bool) *fault {
	depth, opened := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '[':
			if depth == 0 {
				opened = i
			}
			if depth++; depth > textfile.MaxNesting {
				return faultf(firstLine+countLines(text[:i]), "comments are nested deeper than the limit of %d", textfile.MaxNesting)
			}
			text[i] = ' '
		case depth > 0 && c == '\n':
			text[i] = commentNewline
		case depth > 0:
			if text[i] = ' '; c == ']' {
				depth--
			}
		case quotes:
			i += max(quotedLengthAt(text, i)-1, 0)
		}
	}
	if depth > 0 {
		return faultf(firstLine+countLines(text[:opened]), "the comment that opens here with [ is never closed")
	}
	return nil
}

func countLines(s []byte) int {
	return bytes.Count(s, []byte{'\n'}) + bytes.Count(s, []byte{commentNewline})
}

// quotedLengthAt is quotedLength for a quote that begins a word, unlike that in 5'UTR.
func quotedLengthAt(text []byte, i int) int {
	if c := text[i]; c != '\'' && c != '"' && c != "‘"[0] || i > 0 && !isBlank(text[i-1]) && text[i-1] != '=' && text[i-1] != ';' {
		return 0
	}
	return quotedLength(text[i:])
}

// quotedLength returns the length of the quoted word that s begins with, or 0.
// A quote is doubled to stand for itself, and must close on its line.
func quotedLength(s []byte) int {
	const longest = 1 << 12 // keeps a line of open quotes from taking quadratic time
	open, i := utf8.DecodeRune(s)
	quote := textfile.Plain(open)
	if quote != '\'' && quote != '"' {
		return 0
	}
	closes := func(r rune) bool { return r == quote || open != quote && textfile.Plain(r) == quote }
	for i < min(len(s), longest) && s[i] != '\n' {
		r, size := utf8.DecodeRune(s[i:])
		if i += size; closes(r) {
			next, size := utf8.DecodeRune(s[i:])
			if !closes(next) {
				return i
			}
			i += size
		}
	}
	return 0
}

func unquote(word []byte) string {
	open, first := utf8.DecodeRune(word)
	_, last := utf8.DecodeLastRune(word)
	quote := string(textfile.Plain(open))
	inner := strings.ReplaceAll(string(word[first:len(word)-last]), quote+quote, quote)
	if string(open) != quote {
		inner = strings.ReplaceAll(inner, "’’", "'")
	}
	return cleanName([]byte(inner))
}

// A scanner reads the words of NEXUS and MEGA, once comments are blanked.
type scanner struct {
	rest []byte
	line int
}

func (s *scanner) take(n int) []byte {
	taken := s.rest[:n]
	s.rest, s.line = s.rest[n:], s.line+countLines(taken)
	return taken
}

// more skips blanks and reports whether anything follows.
func (s *scanner) more() bool {
	s.take(len(s.rest) - len(skipBlanks(s.rest)))
	return len(s.rest) > 0
}

// moreOnLine is more, but stops at the end of the line.
func (s *scanner) moreOnLine() bool {
	n := 0
	for n < len(s.rest) && s.rest[n] != '\n' && isBlank(s.rest[n]) {
		n++
	}
	s.take(n)
	return len(s.rest) > 0 && s.rest[0] != '\n'
}

func (s *scanner) restOfLine() []byte {
	line, _, _ := bytes.Cut(s.rest, []byte{'\n'})
	return s.take(len(line))
}

// word returns a quoted word, one of the stops, or the text up to a blank or a stop.
func (s *scanner) word(stops string) string {
	if !s.more() {
		return ""
	}
	if n := quotedLength(s.rest); n > 0 {
		return unquote(s.take(n))
	}
	n := 0
	for n < len(s.rest) && !isBlank(s.rest[n]) && strings.IndexByte(stops, s.rest[n]) < 0 {
		n++
	}
	return string(s.take(max(n, 1)))
}

// skip passes over c if it comes next.
func (s *scanner) skip(c byte) bool {
	if !s.more() || s.rest[0] != c {
		return false
	}
	s.take(1)
	return true
}

// command returns the text up to the next semicolon.
func (s *scanner) command() *scanner {
	s.more()
	n := 0
	for n < len(s.rest) && s.rest[n] != ';' {
		n += max(quotedLengthAt(s.rest, n), 1)
	}
	command := &scanner{line: s.line}
	command.rest = s.take(n)
	s.skip(';')
	return command
}

// settings reads "key=value" and bare keys, which have the value "yes". Keys are put in lower case.
func (s *scanner) settings() map[string]string {
	settings := map[string]string{}
	for s.more() {
		key, value := strings.ToLower(s.word("=;")), "yes"
		if s.skip('=') {
			value = strings.Map(textfile.Plain, s.word(";"))
		}
		settings[key] = value
	}
	return settings
}
