package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A Closure is a function or function literal, with what the notebook's names
// meant when it was compiled. A value of it that has been stored cannot follow a
// name whose meaning changes.
type Closure struct {
	Pos   token.Pos
	Title string // such as "the function literal first stored in f"
	Text  string // its source
	// InStatement says that it is a literal in a top-level statement.
	InStatement bool
	// Uses has the meaning of each name. Two are equal if code that was compiled
	// for one is right for the other.
	Uses map[string]Meaning
}

// A Meaning is what compiled code relies on in a name. The zero Meaning is unknown.
type Meaning struct {
	key    string
	isType bool
	// IsVariable says that the name's storage goes when its meaning changes, so
	// that changing it back mends nothing.
	IsVariable bool
}

// Meaning returns what name means now.
func (s *Scope) Meaning(name string) Meaning { return s.meaningOf(s.Lookup(name)) }

// Redefined returns the constants, types and functions that take effect when the plan starts to run.
func (p *Plan) Redefined() map[string]Meaning {
	c, meanings := p.checked, map[string]Meaning{}
	for _, d := range c.compiled() {
		for _, id := range d.idents() {
			if d.receiver == "" && id.Name != "_" {
				meanings[id.Name] = c.meaningOf(c.info.Defs[id])
			}
		}
	}
	return meanings
}

func (s *Scope) meaningOf(obj types.Object) Meaning {
	switch obj := obj.(type) {
	case nil:
		return Meaning{}
	case *types.Const:
		return Meaning{key: "const " + obj.Val().ExactString()}
	case *types.Var:
		return Meaning{key: "var " + typekey.Layout(obj.Type()), IsVariable: true}
	case *types.TypeName:
		return Meaning{key: "type " + typekey.Layout(obj.Type()), isType: true}
	case *types.PkgName:
		return Meaning{key: "package"}
	}
	if isGenericFunction(obj) {
		cell := s.Files.CellAt(obj.Pos())
		for _, decl := range cell.Declarations {
			if contains(decl, obj.Pos()) {
				return Meaning{key: sourceOf(cell, decl)}
			}
		}
	}
	return Meaning{key: "func " + typekey.Layout(obj.Type())}
}

func isGenericFunction(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	return ok && fn.Signature().TypeParams().Len() > 0
}

func sourceOf(cell *syntax.Cell, node ast.Node) string {
	return cell.Text[cell.Offset(node.Pos()):cell.Offset(node.End())]
}

// closures describes the plan's functions and function literals that use the notebook's names.
func (c *checking) closures(p *Plan) map[ast.Node]*Closure {
	closures := map[ast.Node]*Closure{}
	for _, root := range p.nodes() {
		ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
			_, inFunction := root.(*ast.FuncDecl)
			closure := &Closure{InStatement: !inFunction}
			switch fn := n.(type) {
			case *ast.FuncLit:
				closure.Pos, closure.Title, closure.Uses = fn.Pos(), literalTitle(stack), c.meanings(fn)
			case *ast.FuncDecl:
				closure.Pos, closure.Uses = fn.Name.Pos(), c.meanings(fn)
				closure.Title = "a stored copy of " + FunctionName(fn)
				if fn.Recv != nil {
					// Values of a type's earlier version are meant to keep its methods.
					maps.DeleteFunc(closure.Uses, func(_ string, m Meaning) bool { return m.isType })
				}
				// An instance is renewed only if the new version is used with the same types.
				if obj := c.info.Defs[fn.Name]; isGenericFunction(obj) {
					closure.Uses[fn.Name.Name] = c.meaningOf(obj)
				}
			}
			if len(closure.Uses) > 0 {
				closure.Text = strings.Join(strings.Fields(sourceOf(c.Files.CellAt(closure.Pos), n)), " ")
				closures[n] = closure
			}
			return true
		})
	}
	return closures
}

func (c *checking) meanings(node ast.Node) map[string]Meaning {
	meanings := map[string]Meaning{}
	syntax.Names(node, func(id *ast.Ident, _ syntax.Role) {
		obj := c.info.Uses[id]
		_, isPackage := obj.(*types.PkgName)
		if obj == nil || isPackage || !typekey.IsGlobal(obj) || isGenericFunction(obj) {
			return
		}
		if name := syntax.Plain(id.Name); meanings[name] == (Meaning{}) {
			meanings[name] = c.meaningOf(obj)
		}
	})
	return meanings
}

// literalTitle names a function literal by the statement or function that it stands in.
func literalTitle(stack []ast.Node) string {
	for _, n := range stack {
		if fn, ok := n.(*ast.FuncDecl); ok {
			return "a function literal made by " + FunctionName(fn)
		}
		if targets, _ := AssignedBy(n); len(targets) > 0 && exprText(targets[0]) != "_" {
			return "the function literal first stored in " + exprText(targets[0])
		}
	}
	return "a stored function literal"
}
