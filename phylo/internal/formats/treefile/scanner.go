package treefile

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// scanner reads the blanks, comments and quoted words that both formats share.
type scanner struct {
	text string
	pos  int
}

// errorAt returns an error at pos. Parse works out its line and column, since
// counting them for an error that is then forgiven would be slow.
func (s *scanner) errorAt(pos int, format string, args ...any) error {
	return &Error{Cause: fmt.Sprintf(format, args...), pos: pos}
}

func (s *scanner) atEnd() bool { return s.pos >= len(s.text) }

func (s *scanner) at(c byte) bool { return !s.atEnd() && s.text[s.pos] == c }

func (s *scanner) take(c byte) bool {
	if !s.at(c) {
		return false
	}
	s.pos++
	return true
}

func (s *scanner) restOfLine() string {
	line, _, _ := strings.Cut(s.text[s.pos:], "\n")
	return line
}

func isBlank(c rune) bool { return unicode.IsSpace(c) }

// skip passes blanks and comments, and hands each comment to note unless nil.
func (s *scanner) skip(note func(comment string)) error {
	for !s.atEnd() {
		c, size := utf8.DecodeRuneInString(s.text[s.pos:])
		switch {
		case isBlank(c):
			s.pos += size
		case c == '[':
			comment, err := s.comment()
			if err != nil {
				return err
			}
			if note != nil {
				note(comment)
			}
		default:
			return nil
		}
	}
	return nil
}

// comment reads a bracketed comment, which may hold others.
func (s *scanner) comment() (string, error) {
	start, depth := s.pos, 0
	for i := start; i < len(s.text); i++ {
		switch s.text[i] {
		case '[':
			if depth++; depth > textfile.MaxNesting {
				return "", s.errorAt(i, "comments are nested more than %d deep, which is the limit", textfile.MaxNesting)
			}
		case ']':
			if depth--; depth == 0 {
				s.pos = i + 1
				return s.text[start+1 : i], nil
			}
		}
	}
	return "", s.errorAt(start, "this [ opens a comment that is never closed")
}

// closingQuotes returns the marks that close a word opened by c, if c is a quote.
func closingQuotes(c rune) string {
	switch c {
	case '\'':
		return "'"
	case '"':
		return `"`
	case '‘', '’':
		return "’'"
	case '“', '”':
		return `”"`
	}
	return ""
}

// quoted reads a quoted word, if one starts here. A doubled quote stands for one.
func (s *scanner) quoted() (word string, found bool, err error) {
	c, size := utf8.DecodeRuneInString(s.text[s.pos:])
	closers := closingQuotes(c)
	if closers == "" {
		return "", false, nil
	}
	var b strings.Builder
	for from := s.pos + size; ; {
		i := strings.IndexAny(s.text[from:], closers+"\n")
		if i < 0 || s.text[from+i] == '\n' {
			return "", true, s.errorAt(s.pos, "this quote is not closed on its line")
		}
		b.WriteString(s.text[from : from+i])
		closer, size := utf8.DecodeRuneInString(s.text[from+i:])
		from += i + size
		if !strings.HasPrefix(s.text[from:], string(closer)) {
			s.pos = from
			return b.String(), true, nil
		}
		b.WriteRune(closer)
		from += size
	}
}

// until reads up to the first character for which stop is true.
func (s *scanner) until(stop func(rune) bool) string {
	word := s.text[s.pos:]
	if i := strings.IndexFunc(word, stop); i >= 0 {
		word = word[:i]
	}
	s.pos += len(word)
	return word
}

// excerpt quotes the start of text for a message.
func excerpt(text string) string {
	if utf8.RuneCountInString(text) > 40 {
		return fmt.Sprintf("%.40q…", text)
	}
	return fmt.Sprintf("%q", text)
}
