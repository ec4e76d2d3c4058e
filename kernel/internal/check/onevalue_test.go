package check

import (
	"strings"
	"testing"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

func TestAChainOfOneValueCallsIsFoundInOneRound(t *testing.T) {
	for _, link := range []string{
		`t := t.RootOn("a")`,
		`t := phylo.NeighborJoining(t.Distances()).RootOn("a")`,
		`t := phylo.Must(t.RootOn("a")).Drop(t.Drop("b").Tips()[0])`,
	} {
		scope := NewScope()
		text := `t := phylo.ParseTree("(a,b,c);")` + strings.Repeat("\n"+link, 20)
		cell, problem := scope.Files.Parse(syntax.Source{Text: text})
		if problem != nil {
			t.Fatal(problem.Message)
		}
		c := &checking{Scope: scope, draft: scope.newDraft(cell)}
		c.pass()
		c.implyMust()
		if c.pass(); len(c.errors) > 0 {
			t.Errorf("%s: %v", link, c.errors[0])
		}
	}
}
