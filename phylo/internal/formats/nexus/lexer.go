// Package nexus has the syntax of NEXUS, for the readers of all its blocks: a
// [Lexer] for words and comments, and [Commands], a walk over blocks and
// commands. What a command means is left to those readers.
//
// The format is described by Maddison, Swofford and Maddison (1997), "NEXUS: an
// extensible file format for systematic information", Systematic Biology 46,
// 590–621. This package departs from it where real files do:
//
//   - Punctuation ends a word only where the command gives it a meaning, since
//     names such as A/Ohio/2009 and 5'UTR are seldom quoted. Underscores stay.
//   - A comment ends a word.
//   - Double quotes and a word processor's quotes serve as single ones do.
//   - Blanks at either end of a quoted word are padding, and a tab is a space.
//   - A quoted word closes on its line, so that a lone apostrophe cannot swallow
//     the file. Only a value that ends a command may run over several.
package nexus

import (
	"bytes"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// MaxNesting is how deep brackets may nest in a comment.
const MaxNesting = 1000

// A Lexer reads blanks, [comments] and words from a stretch of clean text, which
// it never changes. A copy of it marks a place to return to.
//
// After a fault, a comment or a quote that is not closed, it stands at its end
// and Err returns the fault. Callers need look only before they report a result
// or an error of their own.
type Lexer struct {
	text   *textfile.Text
	data   []byte // text.Data up to the end of the stretch
	offset int
	newick bool
	err    error
}

// NewLexer returns a lexer for the bytes of text from start up to end.
func NewLexer(text *textfile.Text, start, end int) Lexer {
	return Lexer{text: text, data: text.Data[:end], offset: start}
}

// NewNewickLexer returns a lexer for a file of bare Newick, which has the
// comments and quotes of NEXUS but keeps a quoted name exactly as it is.
func NewNewickLexer(text *textfile.Text) Lexer {
	return Lexer{text: text, data: text.Data, newick: true}
}

// Err returns the fault that stopped the lexer, or nil.
func (l *Lexer) Err() error { return l.err }

func (l *Lexer) fail(offset int, format string, args ...any) {
	l.err = l.ErrorAt(offset, format, args...)
	l.offset = len(l.data)
}

// ErrorAt returns an error at an offset in the text. A fault of the lexer's own
// is returned in its stead, being the cause of whatever seems wrong after it.
func (l *Lexer) ErrorAt(offset int, format string, args ...any) error {
	if l.err != nil {
		return l.err
	}
	return l.text.PlaceAt(offset).Errorf(format, args...)
}

// Offset returns the position of the next byte in the whole text.
func (l *Lexer) Offset() int { return l.offset }

// LineNumber returns the number of the line that holds the next byte.
func (l *Lexer) LineNumber() int { return l.text.LineNumber(l.offset) }

// Before returns the text up to the next byte.
func (l *Lexer) Before() []byte { return l.data[:l.offset] }

// Rest returns what is still to be read, comments and all.
func (l *Lexer) Rest() []byte { return l.data[l.offset:] }

// RestOfLine is Rest up to the end of the line.
func (l *Lexer) RestOfLine() []byte {
	line, _, _ := bytes.Cut(l.Rest(), []byte{'\n'})
	return line
}

// Advance reads the next n bytes, whatever they are.
func (l *Lexer) Advance(n int) []byte {
	l.offset += n
	return l.data[l.offset-n : l.offset]
}

// AtEnd reports whether everything has been read.
func (l *Lexer) AtEnd() bool { return l.offset == len(l.data) }

// At reports whether c is the very next byte.
func (l *Lexer) At(c byte) bool { return l.offset < len(l.data) && l.data[l.offset] == c }

// Take reads c if it is the very next byte.
func (l *Lexer) Take(c byte) bool {
	if !l.At(c) {
		return false
	}
	l.offset++
	return true
}

// Accept reads c if it comes next after blanks and comments.
func (l *Lexer) Accept(c byte) bool { return l.More() && l.Take(c) }

// More passes blanks and comments, and reports whether anything follows.
func (l *Lexer) More() bool {
	l.Skip(nil)
	return !l.AtEnd()
}

// MoreOnLine is More, but stops at the end of the line. A line does not end inside a comment.
func (l *Lexer) MoreOnLine() bool {
	for !l.AtEnd() {
		switch l.data[l.offset] {
		case ' ', '\t':
			l.offset++
		case '[':
			l.Comment()
		default:
			return !l.At('\n')
		}
	}
	return false
}

// Skip passes blanks and comments, and hands each comment to note unless that is nil.
func (l *Lexer) Skip(note func(comment []byte)) {
	for !l.AtEnd() {
		switch l.data[l.offset] {
		case ' ', '\t', '\n':
			l.offset++
		case '[':
			comment := l.Comment()
			if note != nil {
				note(comment)
			}
		default:
			return
		}
	}
}

// Comment reads the comment that opens at the next byte, and returns it without
// its outer brackets. Comments nest, and quotes mean nothing inside them.
func (l *Lexer) Comment() []byte {
	start, depth := l.offset, 0
	for i, c := range l.Rest() {
		switch c {
		case '[':
			depth++
			if depth > MaxNesting {
				l.fail(start+i, "comments are nested more than %d deep, which is the limit", MaxNesting)
				return nil
			}
		case ']':
			depth--
			if depth == 0 {
				return l.Advance(i + 1)[1:i]
			}
		}
	}
	l.fail(start, "this [ opens a comment that is never closed")
	return nil
}

// Delimiters is a set of ASCII characters that end a word.
type Delimiters [256]bool

// AnyOf returns the set of the given characters.
func AnyOf(characters string) *Delimiters {
	var set Delimiters
	for _, c := range []byte(characters) {
		set[c] = true
	}
	return &set
}

// BlanksAnd returns the set of the blanks, the [ of a comment, and the given punctuation.
func BlanksAnd(punctuation string) *Delimiters { return AnyOf(" \t\n[" + punctuation) }

// Blanks ends a word in which punctuation has no meaning.
var Blanks = BlanksAnd("")

// Until reads up to the first delimiter. It pays no heed to quotes.
func (l *Lexer) Until(end *Delimiters) []byte {
	rest := l.Rest()
	for i, c := range rest {
		if end[c] {
			return l.Advance(i)
		}
	}
	return l.Advance(len(rest))
}

// UntilFunc reads up to the first character for which end is true.
func (l *Lexer) UntilFunc(end func(rune) bool) []byte {
	if i := bytes.IndexFunc(l.Rest(), end); i >= 0 {
		return l.Advance(i)
	}
	return l.Advance(len(l.Rest()))
}

// Word passes blanks and comments, and reads a quoted word, or a delimiter, or
// the text up to a delimiter. It returns "" at the end.
//
// A quote that is not closed is a letter of the word, as in 'Amakihi. Where
// nothing would show that reading to be wrong, use [Lexer.Quoted].
func (l *Lexer) Word(end *Delimiters) string {
	switch {
	case !l.More():
		return ""
	case l.quotedLength() > 0:
		return l.Quoted()
	case end[l.data[l.offset]]:
		return string(l.Advance(1))
	}
	return string(l.Until(end))
}
