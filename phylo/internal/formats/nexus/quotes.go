package nexus

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

const unclosedQuote = "this quote is not closed on its line"

// AtQuote reports whether the very next character opens a quoted word.
func (l *Lexer) AtQuote() bool {
	open, _ := utf8.DecodeRune(l.Rest())
	return l.closingQuotes(open) != ""
}

// Quoted reads the quoted word that opens at the next byte. A doubled quote stands for one.
func (l *Lexer) Quoted() string {
	n := l.quotedLength()
	if n == 0 {
		l.fail(l.offset, unclosedQuote)
		return ""
	}
	quoted := l.Advance(n)
	open, first := utf8.DecodeRune(quoted)
	_, last := utf8.DecodeLastRune(quoted)
	word := string(quoted[first : n-last])
	for _, quote := range l.closingQuotes(open) {
		single := quote
		if !l.newick {
			single = textfile.Plain(quote) // a word processor curled it with the others
		}
		word = strings.ReplaceAll(word, string(quote)+string(quote), string(single))
	}
	if l.newick {
		return word
	}
	return strings.ReplaceAll(strings.TrimSpace(word), "\t", " ")
}

// quotedLength returns the length of the quoted word that opens at the next
// byte, or 0 if none does or it is not closed on its line.
func (l *Lexer) quotedLength() int {
	rest := l.Rest()
	open, n := utf8.DecodeRune(rest)
	closers := l.closingQuotes(open)
	if closers == "" {
		return 0
	}
	for n < len(rest) && rest[n] != '\n' {
		r, size := utf8.DecodeRune(rest[n:])
		n += size
		if !strings.ContainsRune(closers, r) {
			continue
		}
		if next, _ := utf8.DecodeRune(rest[n:]); next != r {
			return n
		}
		n += size
	}
	return 0
}

// closingQuotes returns the marks that close a word opened by open, or "" if that is no quote.
func (l *Lexer) closingQuotes(open rune) string {
	switch {
	case open == '\'':
		return `'`
	case open == '"':
		return `"`
	case open < utf8.RuneSelf:
		return ""
	case l.newick && (open == '‘' || open == '’'):
		return `'’`
	case l.newick && (open == '“' || open == '”'):
		return `"”`
	case l.newick:
		return ""
	case textfile.Plain(open) == '\'':
		return `'‘’‚‛`
	case textfile.Plain(open) == '"':
		return `"“”„‟`
	}
	return ""
}

// Quote returns a name in single quotes. A line end, which quotes cannot hold, becomes a space.
func Quote(name string) string { return "'" + inQuotes.Replace(name) + "'" }

var inQuotes = strings.NewReplacer("'", "''", "\n", " ", "\r", " ")

// Token returns a name as one word of NEXUS: quoted if it has a blank, a control
// character, a quote of any kind or any of the standard's punctuation.
func Token(name string) string {
	needsQuotes := func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || strings.ContainsRune(punctuation, r)
	}
	if strings.ContainsFunc(name, needsQuotes) {
		return Quote(name)
	}
	return name
}

const punctuation = "()[]{}/\\,;:=*'\"`+-<>‘’‚‛“”„‟"
