package syntax

import (
	"cmp"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// Hints for what is written otherwise in Go than in R or Python.
const (
	WhileHint = "Go has no while; write for with the same condition, as in for x < 10 { ... }"
	ListHint  = "a list is written with its type and braces, as in []float64{1, 2, 3} or []int{1, 2, 3}"
	braceHint = "in Go the opening brace stands on the same line as what it belongs to, not on the next line"
)

// firstProblem picks the earliest of the parser's problems, and words it for
// the text that was typed.
func (c *Cell) firstProblem(problems []Problem) *Problem {
	scanned := scan(c.Text)
	problems = slices.Concat(c.unbalanced(scanned), c.bodiesBelow(), problems)
	if len(problems) == 0 {
		return nil
	}
	first := slices.MinFunc(problems, func(a, b Problem) int { return cmp.Compare(c.Offset(a.Pos), c.Offset(b.Pos)) })
	offset := c.Offset(first.Pos)
	first.Message = c.withoutWrapping(first.Message, offset)
	first.Hint = cmp.Or(first.Hint, c.syntaxHint(first.Message, offset, scanned.tokens))
	return &first
}

// unbalanced reports a bracket without its partner, which the parser would
// blame on the text that the cell is wrapped in.
func (c *Cell) unbalanced(s scanned) []Problem {
	switch {
	case s.stray != nil:
		return []Problem{{Pos: c.Pos(s.stray.offset), Message: "syntax error: unexpected " + s.stray.kind.String()}}
	case len(s.open) > 0 && !s.malformed:
		last := s.open[len(s.open)-1]
		message := "syntax error: this " + last.kind.String() + " is never closed"
		return []Problem{{Pos: c.Pos(last.offset), Message: message}}
	}
	return nil
}

// bodiesBelow reports a function whose body starts on the next line, which in a
// cell would pass for a declaration and a block.
func (c *Cell) bodiesBelow() []Problem {
	for _, decl := range c.Declarations {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || fn.Body != nil {
			continue
		}
		end := c.Offset(fn.End())
		if rest := scan(c.Text[end:]).tokens; len(rest) > 0 && rest[0].kind == token.LBRACE {
			return []Problem{{Pos: c.Pos(end), Message: "syntax error: unexpected newline before {", Hint: braceHint}}
		}
	}
	return nil
}

var wrappingEnd = regexp.MustCompile(`(expected '}', )?found ('}'|'EOF')$`)

// withoutWrapping rewords a message about the braces that a cell is parsed within.
func (c *Cell) withoutWrapping(message string, offset int) string {
	if offset >= len(c.Text) {
		return wrappingEnd.ReplaceAllString(message, "found the end of the cell")
	}
	if len(scan(c.Text[:offset]).open) == 0 {
		return strings.Replace(message, "expected '}', found", "unexpected", 1)
	}
	return message
}

func (c *Cell) syntaxHint(message string, offset int, tokens []lexeme) string {
	line := lineAt(tokens, offset)
	switch {
	case strings.HasPrefix(c.Text[offset:], "#"):
		return "a comment starts with //"
	case strings.Contains(message, "rune literal"):
		return `text goes in double quotes, like "human"; single quotes hold one character`
	case hasWhile(line):
		return WhileHint
	case len(line) > 0 && line[0].kind == token.ELSE:
		return "in Go else stands on the line of the brace that closes the if"
	case c.BraceBelow(c.Pos(offset)) != "":
		return braceHint
	}
	return listHint(line)
}

// lineAt returns the tokens around offset, from one automatic semicolon up to and with the next.
func lineAt(tokens []lexeme, offset int) []lexeme {
	start := 0
	for i, t := range tokens {
		if !t.endsLine() {
			continue
		}
		if t.offset >= offset || i == len(tokens)-1 {
			return tokens[start : i+1]
		}
		start = i + 1
	}
	return tokens[start:]
}

func (t lexeme) is(kinds ...token.Token) bool { return slices.Contains(kinds, t.kind) }

func (t lexeme) endsLine() bool { return t.kind == token.SEMICOLON && t.text == "\n" }

// BraceBelow returns a hint if pos is in a line that needs an opening brace which
// stands on the next, or at that brace.
func (c *Cell) BraceBelow(pos token.Pos) string {
	tokens, offset := scan(c.Text).tokens, c.Offset(pos)
	for i := 1; i+1 < len(tokens); i++ {
		if !tokens[i].endsLine() || tokens[i+1].kind != token.LBRACE {
			continue
		}
		header, below := lineAt(tokens, tokens[i].offset), lineAt(tokens, tokens[i+1].offset)
		if header[0].offset <= offset && offset <= below[len(below)-1].offset && awaitsBrace(header) {
			return braceHint
		}
	}
	return ""
}

// awaitsBrace reports whether a line has a keyword or a slice type that a brace may belong to.
func awaitsBrace(line []lexeme) bool {
	waiting := false
	for i, t := range line {
		switch t.kind {
		case token.IF, token.FOR, token.SWITCH, token.FUNC, token.MAP:
			waiting = true
		case token.RBRACK:
			waiting = waiting || i > 0 && line[i-1].kind == token.LBRACK
		}
	}
	return waiting
}

func hasWhile(line []lexeme) bool {
	for i, t := range line {
		startsStatement := i == 0 || line[i-1].is(token.LBRACE, token.RBRACE, token.SEMICOLON)
		if t.kind == token.IDENT && t.text == "while" && startsStatement {
			return true
		}
	}
	return false
}

// listHint recognises [1, 2, 3]: a bracket where a value starts, with no type after it.
func listHint(line []lexeme) string {
	for i, t := range line {
		if t.kind != token.LBRACK || i > 0 && line[i-1].endsOperand() {
			continue
		}
		length := slices.IndexFunc(line[i:], func(u lexeme) bool { return u.kind == token.RBRACK && u.depth == t.depth })
		if length < 0 {
			length = len(line) - i
		}
		if after := i + length + 1; after < len(line) && line[after].startsType() {
			continue
		}
		if slices.ContainsFunc(line[i:i+length], func(u lexeme) bool { return u.kind == token.STRING }) {
			return `a list is written with its type and braces, as in []string{"human", "gibbon"}`
		}
		return ListHint
	}
	return ""
}

func (t lexeme) endsOperand() bool {
	return t.kind.IsLiteral() || t.is(token.RPAREN, token.RBRACK, token.RBRACE, token.MAP)
}

func (t lexeme) startsType() bool {
	return t.kind.IsKeyword() || t.is(token.IDENT, token.LBRACK, token.MUL)
}
