package syntax

import (
	"go/token"
	"slices"
	"strings"
)

// Hints for what is written otherwise in Go than in R or Python.
const (
	WhileHint    = "Go has no while; write for with the same condition, as in for x < 10 { ... }"
	ListHint     = "a list is written with its type and braces, as in []float64{1, 2, 3} or []int{1, 2, 3}"
	ImportHint   = "phylo, plots and Go's standard packages need no import; ?from-r.md lists R's calls and ours"
	functionHint = "a function is written with its types, as in func half(x float64) float64 { return x / 2 }"
	braceHint    = "in Go the opening brace stands on the same line as what it belongs to, not on the next line"
)

func (c *Cell) syntaxHint(message string, offset int, tokens []lexeme) string {
	line := lineAt(tokens, offset)
	habit := habitHint(line, offset)
	switch {
	case strings.HasPrefix(c.Text[offset:], "#"):
		return "a comment starts with //"
	case strings.HasPrefix(c.Text[offset:], "$"):
		return "a field or method follows a dot, as in aln.Names()"
	case strings.HasPrefix(c.Text[offset:], "?"):
		return "Go has no ? operator; write if and else, or put ?name on a line of its own for help"
	case strings.Contains(message, "rune literal"):
		return `text goes in double quotes, like "human"; single quotes hold one character`
	case habit != "":
		return habit
	case strings.Contains(message, "missing ',' before newline"):
		return "when the closing bracket is on a later line, end this one with a comma"
	case strings.Contains(message, "expected boolean expression, found assignment"):
		return "to compare, write =="
	case strings.Contains(message, "expected '==', found '='"):
		return "arguments have no names in Go; give them in order, and an option as a call such as phylo.Seed(1)"
	case len(line) > 0 && line[0].kind == token.PERIOD:
		return "to go on with a chain of calls, end the line before with the dot"
	case len(line) > 0 && line[0].kind == token.ELSE:
		return "in Go else stands on the line of the brace that closes the if"
	case c.BraceBelow(c.Pos(offset)) != "":
		return braceHint
	case len(line) > 0 && line[0].is(token.IF, token.FOR) && endsInColon(c.Text[line[0].offset:]):
		return "a block stands in braces, as in if x > 1 { ... }"
	}
	return listHint(line)
}

func endsInColon(text string) bool {
	first, _, _ := strings.Cut(text, "\n")
	return strings.HasSuffix(strings.TrimSpace(first), ":")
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

// habitHint recognises the words and signs of R and Python in a line whose error is at offset.
func habitHint(line []lexeme, offset int) string {
	for i, t := range line {
		startsStatement := i == 0 || line[i-1].is(token.LBRACE, token.RBRACE, token.SEMICOLON)
		isOperator := t.offset == offset && i > 0 && line[i-1].endsOperand()
		next := lexeme{kind: token.EOF}
		if i+1 < len(line) {
			next = line[i+1]
		}
		switch {
		case startsStatement && t.text == "while":
			return WhileHint
		case startsStatement && t.text == "elif":
			return "write } else if ... {"
		case startsStatement && t.text == "def", t.text == "function" && next.is(token.LPAREN), isLambda(line[i:]):
			return functionHint
		case startsStatement && next.is(token.IDENT) && isPythonImport(line[i:]):
			return ImportHint
		case isOperator && t.text == "in" && slices.ContainsFunc(line[:i], isFor):
			return "write for i := range 10 { ... } to count from 0 to 9, or for _, x := range xs { ... }"
		case isOperator && t.text == "in":
			return "write slices.Contains(xs, x)"
		case isOperator && (t.text == "and" || t.text == "or"), t.text == "not" && next.offset == offset:
			return "Go writes and, or and not as &&, || and !"
		case t.is(token.REM, token.OR) && next.is(token.GTR):
			return "Go has no pipe; write f(x), or x.Method()"
		case t.is(token.DEFINE, token.ASSIGN) && next.is(token.LBRACE) && next.offset == offset:
			return `a value in braces starts with its type, as in map[string]int{"a": 1} or []float64{1, 2}`
		}
	}
	return ""
}

func isFor(t lexeme) bool { return t.is(token.FOR) }

// isLambda recognises lambda x, which is not Go even where lambda names a rate.
func isLambda(rest []lexeme) bool {
	return len(rest) > 2 && rest[0].text == "lambda" && rest[1].is(token.IDENT) && rest[2].is(token.COLON)
}

func isPythonImport(rest []lexeme) bool {
	hasPath := slices.ContainsFunc(rest, func(t lexeme) bool { return t.is(token.STRING) })
	return (rest[0].is(token.IMPORT) || rest[0].text == "from") && !hasPath
}

// listHint recognises [1, 2, 3]: a bracket where a value starts, with no type after it.
func listHint(line []lexeme) string {
	for i, t := range line {
		if t.kind != token.LBRACK || i > 0 && line[i-1].endsOperand() {
			continue
		}
		closes := func(u lexeme) bool { return u.kind == token.RBRACK && u.depth == t.depth }
		length := slices.IndexFunc(line[i:], closes)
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
