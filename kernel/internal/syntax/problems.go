package syntax

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/internal/lazy"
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
	character, _ := utf8.DecodeRuneInString(c.Text[offset:])
	first.Message = strings.Replace(first.Message, "'ILLEGAL'", strconv.QuoteRune(character), 1)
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

var wrappingEnd = lazy.Regexp(`(expected '}', )?found ('}'|'EOF')$`)

// withoutWrapping rewords a message about the braces that a cell is parsed within.
func (c *Cell) withoutWrapping(message string, offset int) string {
	if offset >= len(c.Text) {
		return wrappingEnd().ReplaceAllString(message, "found the end of the cell")
	}
	if len(scan(c.Text[:offset]).open) == 0 {
		return strings.Replace(message, "expected '}', found", "unexpected", 1)
	}
	return message
}
