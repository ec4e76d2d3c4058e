package check

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// slips warns of valid Go that is seldom meant.
func (c *checking) slips() []syntax.Problem {
	if c.isPlainProgram() {
		return nil
	}
	nodes := c.nodes()
	for _, d := range c.declarations {
		nodes = append(nodes, d.node)
	}
	slices.SortFunc(nodes, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	var warnings []syntax.Problem
	for _, node := range nodes {
		ast.PreorderStack(node, nil, func(n ast.Node, stack []ast.Node) bool {
			switch n := n.(type) {
			case *ast.BinaryExpr:
				warnings = append(warnings, slices.Concat(c.wholeDivision(n, stack), powerSlip(n))...)
			case ast.Stmt:
				warnings = append(warnings, slices.Concat(c.thrownAway(n), c.builtInAssigned(n))...)
			}
			return true
		})
	}
	return warnings
}

// isPlainProgram reports whether the cell is a whole Go program that uses none
// of the project's packages. It was written for the compiler, which does not warn.
func (c *checking) isPlainProgram() bool {
	if !c.cell.HasPackageClause || !c.onlyDeclaresVariables() {
		return false
	}
	for _, obj := range c.info.Uses {
		if obj.Pkg() != nil && catalog.IsProject(obj.Pkg().Path()) {
			return false
		}
	}
	return true
}

func (c *checking) onlyDeclaresVariables() bool {
	return !slices.ContainsFunc(c.cell.Statements, func(s ast.Stmt) bool { _, ok := s.(*ast.DeclStmt); return !ok })
}

// builtInAssigned warns of an assignment to a variable of the project's, such as a model.
func (c *checking) builtInAssigned(s ast.Stmt) []syntax.Problem {
	var warnings []syntax.Problem
	for _, target := range targetsOf(s) {
		if v := BuiltInVariable(c.info.Info, target); v != nil {
			warnings = append(warnings, syntax.Problem{
				Pos:     target.Pos(),
				Message: fmt.Sprintf("this changes what %s.%s means, until %%reset", v.Pkg().Name(), v.Name()),
				Hint:    "give the new value a name of its own, as in mine := ...",
			})
		}
	}
	return warnings
}

// BuiltInVariable returns the variable of the project's packages that e names, or nil.
func BuiltInVariable(info *types.Info, e ast.Expr) *types.Var {
	id, _ := ast.Unparen(e).(*ast.Ident)
	if selector, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		id = selector.Sel
	}
	if v, ok := info.Uses[id].(*types.Var); ok && !v.IsField() && v.Pkg() != nil && catalog.IsProject(v.Pkg().Path()) {
		return v
	}
	return nil
}

// ChangedBuiltIns returns the project's variables that a plan assigns to or takes the address of.
func (p *Plan) ChangedBuiltIns() []*types.Var {
	var changed []*types.Var
	for _, root := range p.checked.decls() {
		for n := range ast.Preorder(root) {
			for _, target := range exposedBy(n) {
				if v := BuiltInVariable(p.Info.Info, target); v != nil {
					changed = append(changed, v)
				}
			}
		}
	}
	return changed
}
