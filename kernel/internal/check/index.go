package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A codeIndex finds things in the code of the last pass.
type codeIndex struct {
	functions map[types.Object]*ast.FuncDecl
	// values has what each variable is declared with, and a nil for every other way in which it may get a value.
	values map[types.Object][]ast.Expr
}

// soleValue returns what a variable is declared with, if it never gets another value.
func (c *checking) soleValue(v types.Object) ast.Expr {
	if values := c.index().values[v]; len(values) == 1 {
		return ast.Unparen(values[0])
	}
	return nil
}

func (c *checking) index() *codeIndex {
	if c.code != nil {
		return c.code
	}
	c.code = &codeIndex{map[types.Object]*ast.FuncDecl{}, map[types.Object][]ast.Expr{}}
	roots := c.nodes()
	for _, d := range c.compiled() {
		roots = append(roots, d.node)
	}
	for _, root := range roots {
		for n := range ast.Preorder(root) {
			c.addToIndex(n)
		}
	}
	return c.code
}

func (c *checking) addToIndex(n ast.Node) {
	if fn, ok := n.(*ast.FuncDecl); ok {
		c.code.functions[c.info.Defs[fn.Name]] = fn
	}
	targets, values := AssignedBy(n)
	if targets == nil {
		targets = exposedBy(n)
	}
	for i, target := range targets {
		id, ok := ast.Unparen(target).(*ast.Ident)
		if !ok {
			continue
		}
		var value ast.Expr
		if c.info.Defs[id] != nil && len(values) == len(targets) {
			value = values[i]
		}
		obj := c.info.ObjectOf(id)
		c.code.values[obj] = append(c.code.values[obj], value)
	}
}

// targetsOf returns what a statement itself assigns to.
func targetsOf(n ast.Node) []ast.Expr {
	switch s := n.(type) {
	case *ast.AssignStmt:
		return s.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{s.X}
	case *ast.RangeStmt:
		return slices.DeleteFunc([]ast.Expr{s.Key, s.Value}, func(e ast.Expr) bool { return e == nil })
	}
	return nil
}

// exposedBy returns what n itself assigns to or takes the address of.
func exposedBy(n ast.Node) []ast.Expr {
	if unary, ok := n.(*ast.UnaryExpr); ok && unary.Op == token.AND {
		return []ast.Expr{unary.X}
	}
	return targetsOf(n)
}
