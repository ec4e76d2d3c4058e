package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A call is a function and its arguments, ready to be made, deferred or started.
type call struct {
	fn     operand
	args   []operand
	spread bool // the last argument is the whole variadic slice
	polls  bool

	operation flat.Operation
	method    string // for flat.Dispatch
}

// neverWaits lists packages after whose functions a poll would only cost time.
var neverWaits = map[string]bool{
	"math": true, "math/bits": true, "math/rand": true, "math/rand/v2": true,
	"strings": true, "strconv": true, "unicode": true, "cmp": true,
}

func (f *function) call(e *ast.CallExpr) []operand {
	if written := syntax.Implied(e); written != nil {
		return f.oneValue(written)
	}
	callee := typeutil.Callee(f.info.Info, e)
	if builtin, ok := callee.(*types.Builtin); ok {
		return f.builtin(builtin.Name(), e)
	}
	c := f.prepare(e)
	fn, static := callee.(*types.Func)
	if !static {
		c.fn = f.nonNil(c.fn)
	} else if results := f.writtenOut(fn, c); results != nil {
		return results
	}
	// A compiled function may have been cut short by an interrupt, or outlasted it.
	c.polls = !static || fn.Pkg() == nil || !typekey.IsUsers(fn) && !neverWaits[fn.Pkg().Path()]
	return f.perform(c)
}

// prepare evaluates the function and arguments of a call.
func (f *function) prepare(e *ast.CallExpr) call {
	if builtin, ok := typeutil.Callee(f.info.Info, e).(*types.Builtin); ok {
		return f.builtinCall(builtin.Name(), e)
	}
	f.hoist(e.Fun)
	f.hoist(e.Args...)
	c := call{spread: e.Ellipsis.IsValid()}
	pos := e.Pos()
	selector, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if selection := f.info.Selections[selector]; selection != nil && selection.Kind() == types.MethodVal {
		m, receiver := f.selectMethod(selector)
		c.fn, c.args, pos = m.function(), []operand{receiver}, selector.Sel.Pos()
		if m.dispatches {
			c.operation, c.method = flat.Dispatch, selector.Sel.Name
		}
	} else {
		c.fn = f.value(e.Fun)
	}
	c.args = append(c.args, f.operands(e.Args)...)
	f.pos = pos
	return f.matched(c)
}

// matched gives each argument the type of its parameter.
func (f *function) matched(c call) call {
	t := c.fn.Type
	last := t.NumIn() - 1
	if t.IsVariadic() && len(c.args) == last {
		c.args, c.spread = append(c.args, operand{}), true // reflect would pass an empty slice, not nil
	}
	if t.IsVariadic() && !c.spread && len(c.args) > maxArguments {
		c.args, c.spread = append(c.args[:last:last], f.packed(t.In(last), c.args[last:])), true
	}
	for i, arg := range c.args {
		want := t.In(min(i, last))
		if t.IsVariadic() && i >= last && !c.spread {
			want = want.Elem()
		}
		c.args[i] = f.as(arg, want)
	}
	return c
}

// maxArguments keeps calls below the 128 parameters that reflect allows.
const maxArguments = 64

// packed returns a new slice of type t that holds elements.
func (f *function) packed(t reflect.Type, elements []operand) operand {
	slice := f.make(t, []operand{f.constantOf(len(elements))})[0]
	for i, element := range elements {
		f.set(flat.ElementOf(slice, f.constantOf(i)), element)
	}
	return slice
}

func (f *function) perform(c call) []operand {
	results := make([]operand, c.fn.Type.NumOut())
	for i := range results {
		results[i] = f.temporary(c.fn.Type.Out(i))
	}
	f.emit(flat.Call{
		Function: c.fn, Arguments: c.args, Results: slices.Clone(results), Spread: c.spread,
		Pos: f.pos, Polls: c.polls, Operation: c.operation, Method: c.method,
	})
	return results
}

// helper prepares a call of a compiled function, which does the given operation.
func (f *function) helper(operation flat.Operation, fn reflect.Value, args ...operand) call {
	return f.matched(call{fn: flat.ConstantOf(fn), args: args, operation: operation})
}

func (f *function) operate(operation flat.Operation, fn reflect.Value, args ...operand) []operand {
	return f.perform(f.helper(operation, fn, args...))
}

func (f *function) invoke(fn reflect.Value, args ...operand) []operand {
	return f.operate(flat.Other, fn, args...)
}

// later lowers the call of a defer or go statement.
func (f *function) later(e *ast.CallExpr) (machine.Later, []operand) {
	c := f.prepare(e)
	operands := append([]operand{c.fn}, c.args...)
	return machine.Later{Operands: flat.Types(operands), Spread: c.spread, Observe: f.observer(e)}, operands
}

func (f *function) goStatement(s *ast.GoStmt) {
	later, operands := f.later(s.Call)
	f.invoke(machine.Go(later), slices.Insert(operands, 0, f.code.Frame.Operand())...)
}

func (f *function) deferStatement(s *ast.DeferStmt) {
	owner := f
	for owner.exit != nil {
		owner = owner.outer
	}
	owner.code.Defers = true
	later, operands := f.later(s.Call)
	operation := flat.Other
	if owner == f && !f.mayRepeat() && later.Observe == nil && !operands[0].Type.IsVariadic() {
		operation = flat.Defer
	}
	f.operate(operation, machine.Defer(later), slices.Insert(operands, 0, f.variable(f.frame))...)
}

// receive returns the next value of a channel and whether there was one.
func (f *function) receive(channel operand, pos token.Pos) []operand {
	f.pos = pos
	receive := machine.Select([]machine.Case{{Channel: channel.Type}}, false)
	results := f.operate(flat.Receive, receive, f.code.Frame.Operand(), channel)
	return []operand{results[2], results[1]}
}
