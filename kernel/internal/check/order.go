package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// references follows what code reads, through the functions of one pass.
type references struct {
	info    *types.Info
	sources map[types.Object]ast.Node
}

func (c *checking) newReferences(functions []*ast.FuncDecl) references {
	r := references{c.info.Info, map[types.Object]ast.Node{}}
	for _, fn := range functions {
		r.sources[c.info.Defs[fn.Name]] = fn
	}
	return r
}

// reach adds to found what node mentions, and what the functions among that
// mention. With reading set, a variable that is only assigned to does not count.
func (r references) reach(node ast.Node, reading bool, found map[types.Object]bool) {
	assigned := map[ast.Expr]bool{}
	ast.Inspect(node, func(n ast.Node) bool {
		if assign, ok := n.(*ast.AssignStmt); ok && reading && (assign.Tok == token.ASSIGN || assign.Tok == token.DEFINE) {
			for _, target := range assign.Lhs {
				assigned[target] = true
			}
		}
		id, ok := n.(*ast.Ident)
		if !ok || assigned[id] {
			return true
		}
		obj := r.info.Uses[id]
		if fn, ok := obj.(*types.Func); ok {
			obj = fn.Origin()
		}
		if obj != nil && !found[obj] {
			found[obj] = true
			if source := r.sources[obj]; source != nil {
				r.reach(source, reading, found)
			}
		}
		return true
	})
}

// runningOrder returns the statements as written, except that a var is
// initialised before anything needs it, and neighbouring ones in Go's order.
func (c *checking) runningOrder(uses references) []ast.Stmt {
	waiting := map[types.Object]*ast.Ident{}
	for _, v := range c.variables {
		if valueSpec(v.by) != nil {
			waiting[c.info.Defs[v.defined]] = v.defined
		}
	}
	if len(waiting) == 0 {
		return c.statements
	}
	through := references{c.info.Info, map[types.Object]ast.Node{}}
	for obj, source := range uses.sources {
		through.sources[obj] = source
	}
	for _, initializer := range c.info.InitOrder {
		for _, v := range initializer.Lhs {
			if waiting[v] != nil {
				through.sources[v] = initializer.Rhs
			}
		}
	}
	var order []ast.Stmt
	needed := map[types.Object]bool{}
	for _, s := range c.statements {
		spec := valueSpec(s)
		if spec == nil {
			order = append(order, c.initialise(needed, waiting)...)
		}
		through.reach(s, false, needed)
		if spec == nil {
			order = append(append(order, c.initialise(needed, waiting)...), s)
			continue
		}
		for _, name := range spec.Names {
			needed[c.info.Defs[name]] = true
		}
	}
	return append(order, c.initialise(needed, waiting)...)
}

// initialise returns declarations of the needed variables that are still waiting.
func (c *checking) initialise(needed map[types.Object]bool, waiting map[types.Object]*ast.Ident) []ast.Stmt {
	var order []ast.Stmt
	declare := func(variables []*types.Var, values ...ast.Expr) {
		if !slices.ContainsFunc(variables, func(v *types.Var) bool { return needed[v] && waiting[v] != nil }) {
			return
		}
		spec := &ast.ValueSpec{Values: values}
		for _, v := range variables {
			spec.Names = append(spec.Names, waiting[v])
			delete(waiting, v)
		}
		order = append(order, &ast.DeclStmt{Decl: variableDecl(spec)})
	}
	for _, v := range c.variables {
		if spec := valueSpec(v.by); spec != nil && len(spec.Values) == 0 {
			declare([]*types.Var{c.info.Defs[v.defined].(*types.Var)})
		}
	}
	for _, initializer := range c.info.InitOrder {
		declare(initializer.Lhs, initializer.Rhs)
	}
	return order
}

// unreadErrors finds the assignments to a top-level err that the cell does not
// read before it ends or assigns to err again.
func (c *checking) unreadErrors(p *Plan, uses references) map[ast.Stmt]*types.Var {
	reads := func(node ast.Node) bool {
		found := map[types.Object]bool{}
		uses.reach(node, true, found)
		for obj := range found {
			if isTopLevelError(obj) {
				return true
			}
		}
		return false
	}
	unread := map[ast.Stmt]*types.Var{}
	readLater := p.Result != nil && reads(p.Result)
	for _, s := range slices.Backward(p.Statements) {
		readsItself, assignsItself := reads(s), c.assignedError(s) != nil
		if !readLater && (assignsItself || !readsItself) {
			ast.Inspect(s, func(n ast.Node) bool {
				if err := c.assignedError(n); err != nil {
					unread[n.(ast.Stmt)] = err
				}
				_, isExpr := n.(ast.Expr)
				return !isExpr
			})
		}
		readLater = readsItself || readLater && !assignsItself
	}
	return unread
}

func (c *checking) assignedError(n ast.Node) *types.Var {
	targets, _ := AssignedBy(n)
	for _, target := range targets {
		if id, ok := target.(*ast.Ident); ok && isTopLevelError(c.info.ObjectOf(id)) {
			return c.info.ObjectOf(id).(*types.Var)
		}
	}
	return nil
}

func isTopLevelError(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && syntax.Plain(v.Name()) == "err" && typekey.IsGlobal(v) && IsError(v.Type())
}

// IsError reports whether t is error, or an interface that extends it.
func IsError(t types.Type) bool {
	return types.IsInterface(t) && types.AssignableTo(t, errorType)
}
