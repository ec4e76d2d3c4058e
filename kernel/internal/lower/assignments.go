package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// assign lowers targets = values, declaring the targets that are new.
func (f *function) assign(targets, values []ast.Expr) {
	f.storeAll(targets, f.assignedOperands(targets, values))
}

func (f *function) assignOperands(targets []ast.Expr, values []operand) {
	f.storeAll(targets, f.settled(targets, values))
}

// assignedOperands evaluates both sides of an assignment, and returns the values to store.
func (f *function) assignedOperands(targets, values []ast.Expr) []operand {
	f.hoist(targets...)
	f.hoist(values...)
	return f.settled(targets, f.operands(values))
}

// settled returns values, having seen to it that storing one changes neither the others nor their targets.
func (f *function) settled(targets []ast.Expr, values []operand) []operand {
	if len(targets) > 1 {
		f.holdAll(values)
		for _, target := range targets {
			f.pin(target)
		}
	}
	return values
}

func (f *function) storeAll(targets []ast.Expr, values []operand) {
	for i, target := range targets {
		f.store(ast.Unparen(target), values[i])
	}
}

func (f *function) holdAll(values []operand) {
	for i, v := range values {
		values[i] = f.held(v)
	}
}

func (f *function) store(target ast.Expr, value operand) {
	switch target := target.(type) {
	case *ast.Ident:
		if target.Name == "_" {
			return
		}
		if v, ok := f.info.Defs[target].(*types.Var); ok {
			f.define(v, value)
			return
		}
	case *ast.IndexExpr:
		if f.isMapEntry(target) {
			m, key := f.value(target.X), f.value(target.Index)
			f.pos = target.Pos()
			f.operate(flat.Store, machine.Store(m.Type), m, key, value)
			return
		}
	}
	f.move(f.value(target), value)
}

// define declares v with a value. The untyped nil stands for zero.
func (f *function) define(v *types.Var, value operand) {
	if typekey.IsGlobal(v) {
		f.declareGlobal(v, value)
		return
	}
	f.declare(v, value)
}

// update lowers target op= value, evaluating the target's parts once.
func (f *function) update(target ast.Expr, op token.Token, opPos token.Pos, value func() operand) {
	if entry, ok := ast.Unparen(target).(*ast.IndexExpr); ok && f.isMapEntry(entry) {
		m, key := f.value(entry.X), f.value(entry.Index)
		f.pos = entry.Pos()
		old, change := f.operate(flat.Lookup, machine.LookupToStore(m.Type), m, key)[0], value()
		f.pos = opPos
		f.operate(flat.Store, machine.Store(m.Type), m, key, f.arithmetic(old, op, change))
		return
	}
	place := f.value(target)
	old, change := f.early(place), value()
	f.pos = opPos
	f.move(place, f.arithmetic(old, op, change))
}

func (f *function) assignment(s *ast.AssignStmt) {
	if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
		f.assign(s.Lhs, s.Rhs)
		return
	}
	op := s.Tok - token.ADD_ASSIGN + token.ADD
	f.hoist(s.Lhs[0], s.Rhs[0])
	f.update(s.Lhs[0], op, s.TokPos, func() operand { return f.rightOperand(op, s.Rhs[0]) })
}

func (f *function) increment(s *ast.IncDecStmt) {
	op := token.ADD
	if s.Tok == token.DEC {
		op = token.SUB
	}
	f.hoist(s.X)
	f.update(s.X, op, s.TokPos, func() operand { return f.number(1, f.rtypeOf(s.X)) })
}

func (f *function) declaration(d *ast.GenDecl) {
	if d.Tok != token.VAR {
		return
	}
	for _, spec := range d.Specs {
		spec := spec.(*ast.ValueSpec)
		names := make([]ast.Expr, len(spec.Names))
		for i, name := range spec.Names {
			names[i] = name
		}
		if len(spec.Values) > 0 {
			f.assign(names, spec.Values)
		} else {
			f.assignOperands(names, make([]operand, len(names)))
		}
	}
}

func (f *function) returnStatement(s *ast.ReturnStmt) {
	f.hoist(s.Results...)
	values := f.operands(s.Results)
	if len(values) > 1 {
		f.holdAll(values)
	}
	for i, v := range values {
		f.move(f.variable(f.results[i]), v)
	}
	f.leave()
}
