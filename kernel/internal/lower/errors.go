package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// This file carries out what the checker has decided about errors that a cell does not look at.

// oneValue lowers a call of which only the value is wanted. Its error fails the cell.
func (f *function) oneValue(call *ast.CallExpr) []operand {
	results := f.evaluate(call)
	f.pos = check.CallPos(call)
	f.failIf(f.comparison(results[1], token.NEQ, operand{}), machine.FailCell, results[1])
	return results[:1]
}

// assignOrStop lowers an assignment to err and other targets. If err is not nil
// the cell stops, and those that had a value keep it.
func (f *function) assignOrStop(s ast.Stmt, err *types.Var) {
	targets, values := check.AssignedBy(s)
	if len(values) == 0 {
		f.lowerStatement(s)
		return
	}
	operands := f.assignedOperands(targets, values)
	var afterwards []int
	for i, target := range targets {
		id, _ := target.(*ast.Ident)
		if v, _ := f.info.ObjectOf(id).(*types.Var); v == err || f.plan.Fresh[v] && f.info.Defs[id] != nil {
			f.store(target, operands[i])
		} else {
			afterwards = append(afterwards, i)
		}
	}
	f.pos = s.Pos()
	f.invoke(reflect.ValueOf(machine.Stop), f.code.Frame.Operand(), f.variable(err))
	for _, i := range afterwards {
		f.store(ast.Unparen(targets[i]), operands[i])
	}
}

// expressionStatement lowers a call or receive, and tells the host of an error that it drops.
func (f *function) expressionStatement(s *ast.ExprStmt) {
	f.hoist(s.X)
	call, _ := ast.Unparen(s.X).(*ast.CallExpr)
	observe := f.observer(call)
	if observe == nil {
		return
	}
	results, done := f.evaluated[call], f.newLabel()
	err := results[len(results)-1]
	f.jumpIf(isNil(err), true, done)
	signature := reflect.FuncOf([]reflect.Type{err.Type}, nil, false)
	f.invoke(reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
		observe(args)
		return nil
	}), err)
	f.place(done)
}

// observer returns what looks at the results of a call that drops an error, and nil for any other call.
func (f *function) observer(call *ast.CallExpr) func(results []reflect.Value) {
	dropped, host := f.info.Dropped[call], f.host
	if dropped == nil {
		return nil
	}
	return func(results []reflect.Value) {
		if err := results[len(results)-1]; !err.IsNil() {
			host.Dropped(dropped, err.Interface().(error))
		}
	}
}
