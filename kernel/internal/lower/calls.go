package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A call is a function and its arguments, ready to be made, deferred or started.
type call struct {
	fn     operand
	args   []operand
	spread bool // the last argument is the whole variadic slice
}

// neverWaits lists packages after whose functions a poll would only cost time.
var neverWaits = map[string]bool{"math": true, "math/bits": true, "math/rand/v2": true, "strings": true, "strconv": true, "unicode": true, "cmp": true}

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
	}
	results := f.perform(c)
	// A compiled function may have been cut short by an interrupt, or outlasted it.
	if !static || fn.Pkg() == nil || !typekey.IsUsers(fn) && !neverWaits[fn.Pkg().Path()] {
		f.poll()
	}
	return results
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
		_, fn, receiver := f.selectMethod(selector)
		c.fn, c.args, pos = fn, []operand{receiver}, selector.Sel.Pos()
	} else {
		c.fn = f.value(e.Fun)
	}
	c.args = append(c.args, f.operands(e.Args)...)
	f.pos = pos
	return f.matched(c)
}

// matched gives each argument the type of its parameter.
func (f *function) matched(c call) call {
	t := c.fn.typ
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
		f.set(f.element(slice, f.constantOf(i)), element)
	}
	return slice
}

// performInSlot calls a top-level function of the user's by way of a record.
func (f *function) performInSlot(c call) []operand {
	record := f.temporary(machine.CallRecord(c.fn.typ))
	for i, arg := range append([]operand{f.symbol(c.fn.slot, reflect.ValueOf(&c.fn.slot.Callee))}, c.args...) {
		f.set(f.field(record, i), arg)
	}
	f.mark()
	f.emit("%s", f.convertedText("&"+record.text, reflect.TypeFor[machine.Invoke]()))
	results := make([]operand, c.fn.typ.NumOut())
	for i := range results {
		results[i] = f.held(f.field(record, 1+len(c.args)+i))
	}
	return results
}

func (f *function) perform(c call) []operand {
	if c.fn.slot != nil && !c.fn.typ.IsVariadic() {
		return f.performInSlot(c)
	}
	text := c.fn.base() + "(" + joined(c.args)
	if c.spread {
		text += "..."
	}
	text += ")"
	f.mark()
	results := make([]operand, c.fn.typ.NumOut())
	for i := range results {
		results[i] = f.temporary(c.fn.typ.Out(i))
	}
	switch {
	case len(results) == 0:
		f.emit("%s", text)
	case len(results) == 1 && results[0].typ.Kind() == reflect.Func:
		// Without the parentheses yaegi would make the temporary read-only.
		f.emit("%s = (%s)", results[0].text, text)
	default:
		f.emit("%s = %s", joined(results), text)
	}
	return results
}

// helper prepares a call of a compiled function.
func (f *function) helper(fn reflect.Value, args ...operand) call {
	return f.matched(call{fn: f.symbol(nil, fn), args: args})
}

func (f *function) invoke(fn reflect.Value, args ...operand) []operand {
	return f.perform(f.helper(fn, args...))
}

// mark records the present position, for the stack of a panic.
func (f *function) mark() {
	if line := "at = " + f.constantOf(f.pos).text; len(f.lines) == 0 || f.lines[len(f.lines)-1] != line {
		f.emit("%s", line)
	}
}

func (f *function) poll() {
	f.emit("%s", f.convertedText(frameOperand.text, reflect.TypeFor[machine.Poll]()))
}

// later lowers a defer or go statement with machine.Defer or machine.Go.
func (f *function) later(e *ast.CallExpr, schedule func(machine.Later) reflect.Value, frame operand) {
	c := f.prepare(e)
	operands := append([]operand{c.fn}, c.args...)
	later := machine.Later{Operands: typesOf(operands), Spread: c.spread, Observe: f.observer(e)}
	f.invoke(schedule(later), append([]operand{frame}, operands...)...)
}

// receive returns the next value of a channel and whether there was one.
func (f *function) receive(channel operand, pos token.Pos) []operand {
	f.pos = pos
	results := f.invoke(machine.Select([]machine.Case{{Channel: channel.typ}}, false), frameOperand, channel)
	return []operand{results[2], results[1]}
}
