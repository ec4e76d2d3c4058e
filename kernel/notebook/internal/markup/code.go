package markup

import (
	"go/scanner"
	"go/token"
	"go/types"
	"html"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
)

// Go returns source as HTML, with a span round each token that has a colour.
func Go(source string) string {
	source = strings.ReplaceAll(source, "\r", "") // the scanner drops these from literals
	file := token.NewFileSet().AddFile("", -1, len(source))
	var s scanner.Scanner
	s.Init(file, []byte(source), nil, scanner.ScanComments)

	var out strings.Builder
	done := 0
	for {
		pos, kind, text := s.Scan()
		if kind == token.EOF {
			return out.String() + html.EscapeString(source[done:])
		}
		start := file.Offset(pos)
		end := min(start+len(text), len(source))
		if class := tokenClass(kind, text, source[:start], source[end:]); class != "" {
			out.WriteString(html.EscapeString(source[done:start]) + span(class, source[start:end]))
			done = end
		}
	}
}

func tokenClass(kind token.Token, text, before, after string) string {
	switch {
	case kind.IsKeyword():
		return "keyword"
	case kind == token.COMMENT:
		return "comment"
	case kind == token.STRING || kind == token.CHAR:
		return "string"
	case kind == token.INT || kind == token.FLOAT || kind == token.IMAG:
		return "number"
	case kind != token.IDENT:
		return ""
	case types.Universe.Lookup(text) != nil && !strings.HasSuffix(before, "."):
		return "builtin"
	case strings.HasPrefix(after, "("):
		return "call"
	}
	return ""
}

func span(class, text string) string {
	return `<span class="` + class + `">` + html.EscapeString(text) + "</span>"
}

var escapeSequence = lazy.Regexp(`\x1b\[([0-9;?]*)([A-Za-z])`)

// Terminal returns printed text as HTML, the way a terminal would leave it: with
// its colours, and without what a carriage return wrote over.
func Terminal(text string) string {
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	for i, line := range lines {
		line = strings.TrimRight(line, "\r")
		lines[i] = line[strings.LastIndexByte(line, '\r')+1:]
	}
	text = strings.Join(lines, "\n")

	var out strings.Builder
	var style textStyle
	done := 0
	for _, at := range escapeSequence().FindAllStringSubmatchIndex(text, -1) {
		out.WriteString(style.apply(text[done:at[0]]))
		if done = at[1]; text[at[4]:at[5]] == "m" {
			style.change(strings.Split(text[at[2]:at[3]], ";"))
		}
	}
	return out.String() + style.apply(text[done:])
}

// A textStyle is the classes for the weight and the colour in force.
type textStyle struct{ weight, colour string }

func (s *textStyle) change(codes []string) {
	for _, code := range codes {
		switch {
		case code == "" || code == "0":
			*s = textStyle{}
		case code == "1":
			s.weight = "ansi-1"
		case code == "38" || code == "48":
			return // the rest gives a colour outside the basic eight
		case len(code) == 2 && (code[0] == '3' || code[0] == '9'):
			s.colour = "ansi-3" + code[1:]
		}
	}
}

func (s textStyle) apply(text string) string {
	if s == (textStyle{}) || text == "" {
		return html.EscapeString(text)
	}
	return span(strings.TrimSpace(s.weight+" "+s.colour), text)
}
