package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// What a failed cell leaves undone is remembered, for the cells that go on to use its names.

// NoteFailure remembers the names that a cell would have declared, had it not failed.
func (s *Scope) NoteFailure(cell *syntax.Cell) {
	var idents []*ast.Ident
	for _, decl := range cell.Declarations {
		if d := newDeclaration(decl, cell); d.receiver == "" {
			idents = append(idents, d.idents()...)
		}
	}
	for _, statement := range cell.Statements {
		assign, ok := statement.(*ast.AssignStmt)
		if ok && !strings.HasPrefix(cell.Text[cell.Offset(assign.TokPos):], ":=") {
			continue
		}
		targets, _ := AssignedBy(statement)
		for _, target := range targets {
			if id, ok := target.(*ast.Ident); ok {
				idents = append(idents, id)
			}
		}
	}
	for _, id := range idents {
		s.failed[syntax.Plain(id.Name)] = id.Pos()
	}
}

func (c *checking) failedHint(name string) string {
	pos, failed := c.failed[name]
	if !failed {
		return ""
	}
	place, _ := c.Files.Locate(pos)
	return fmt.Sprintf("%s was to be declared in %s, line %d, but that cell failed; mend it and run it again",
		name, place.Name, place.Line)
}

func (c *checking) freshVariables() map[*types.Var]bool {
	fresh, seen := map[*types.Var]bool{}, map[string]bool{}
	for _, v := range c.variables {
		b := c.names[v.name]
		if !seen[v.name] && (b == nil || b.failedAt.IsValid()) {
			fresh[c.info.Defs[v.defined].(*types.Var)] = true
		}
		seen[v.name] = true
	}
	return fresh
}

// NoteStop is told where a committed plan failed. If a statement there stopped
// the cell at its err, what it declared came with that error.
func (s *Scope) NoteStop(p *Plan, pos token.Pos) {
	for statement, err := range p.Unread {
		if statement.Pos() != pos {
			continue
		}
		for v := range p.Fresh {
			b := s.names[syntax.Plain(v.Name())]
			if b != nil && b.object == v && v != err && contains(statement, v.Pos()) {
				b.failedAt = pos
			}
		}
	}
}

// failedValuesUsed warns of the first use of each value that came with an error,
// unless the cell looks at err or assigns to the variable.
func (c *checking) failedValuesUsed(p *Plan) []syntax.Problem {
	var warnings []syntax.Problem
	var warned []types.Object
	seesErr := false
	for _, node := range p.nodes() {
		syntax.Names(node, func(id *ast.Ident, _ syntax.Role) {
			obj, name := c.info.Uses[id], syntax.Plain(id.Name)
			b := c.names[name]
			if obj == nil || b == nil || !typekey.IsGlobal(obj) || c.Files.CellAt(obj.Pos()) == c.cell {
				return
			}
			seesErr = seesErr || isTopLevelError(obj)
			if !b.failedAt.IsValid() || len(c.index().values[obj]) > 0 || slices.Contains(warned, obj) {
				return
			}
			place, _ := c.Files.Locate(b.failedAt)
			warned = append(warned, obj)
			warnings = append(warnings, syntax.Problem{
				Pos:     id.Pos(),
				Message: fmt.Sprintf("%s came with an error, which failed %s at line %d", name, place.Name, place.Line),
				Hint:    "mend that cell and run it again",
			})
		})
	}
	if seesErr {
		return nil
	}
	return warnings
}
