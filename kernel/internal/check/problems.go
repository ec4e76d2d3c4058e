package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// problems returns the checker's errors as the user should see them.
func (c *checking) problems() []syntax.Problem {
	var problems []syntax.Problem
	for _, e := range c.errors {
		if strings.HasPrefix(e.Msg, "\t") {
			continue // a note on the error before
		}
		message := syntax.Plain(e.Msg)
		if c.resultAssigned && e.Pos == c.result.Pos() {
			message = strings.Replace(message, "in assignment to _ identifier", "in the cell's result", 1)
		}
		problems = append(problems, syntax.Problem{Pos: e.Pos, Message: message, Hint: c.hint(e, message)})
	}
	// The right side of a := is checked twice, and a wrong count is worded best as an assignment's.
	rank := func(p syntax.Problem) int {
		if strings.HasPrefix(p.Message, "assignment mismatch") {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(problems, func(a, b syntax.Problem) int { return cmp.Or(cmp.Compare(a.Pos, b.Pos), rank(a)-rank(b)) })
	line := func(p syntax.Problem) int { place, _ := c.Files.Locate(p.Pos); return place.Line }
	return slices.CompactFunc(problems, func(a, b syntax.Problem) bool { return line(a) == line(b) })
}
