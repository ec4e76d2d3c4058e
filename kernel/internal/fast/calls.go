package fast

import (
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/forge"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// A site is a call whose arguments and results have been given places in the frame.
type site struct {
	flat.Call
	function           offset // if it is neither a constant nor declared
	arguments, results []abi.Value
}

func (c *compiler) call(call flat.Call) {
	s := c.siteOf(call)
	var deliveries []func()
	for _, result := range call.Results {
		to, deliver := c.destination(result)
		s.results, deliveries = append(s.results, abi.Value{Type: result.Type, Offset: to}), append(deliveries, deliver)
	}
	c.emit(c.callAt(s))
	for _, deliver := range deliveries {
		deliver()
	}
}

// siteOf emits the steps that fetch the function and the arguments.
func (c *compiler) siteOf(call flat.Call) site {
	s := site{Call: call}
	if class := call.Function.Class; class != flat.Constant && class != flat.Declared {
		s.function = c.read(call.Function)
	}
	for _, argument := range call.Arguments {
		s.arguments = append(s.arguments, abi.Value{Type: argument.Type, Offset: c.read(argument)})
	}
	if t := call.Function.Type; t.IsVariadic() && !call.Spread {
		last := t.NumIn() - 1
		s.arguments = append(s.arguments[:last:last], c.pack(t.In(last), s.arguments[last:]))
	}
	return s
}

// pack gathers the arguments for a variadic parameter in a new slice of type t.
func (c *compiler) pack(t reflect.Type, elements []abi.Value) abi.Value {
	to, element := c.take(t), abi.TypeOf(t.Elem())
	c.emit(func(next step) step {
		return func(f *frame) step {
			data := element.NewArray(len(elements))
			for i, e := range elements {
				element.Move(unsafe.Add(data, uintptr(i)*element.Size()), address(f, e.Offset))
			}
			*at[abi.Slice](f, to) = abi.Slice{Data: data, Len: len(elements), Cap: len(elements)}
			return next
		}
	})
	return abi.Value{Type: t, Offset: to}
}

func (c *compiler) callAt(s site) link {
	switch s.Operation {
	case flat.MakeSlice:
		return makeSlice(s)
	case flat.Append:
		return appendValues(s)
	case flat.AppendSlice:
		return appendSlice(s)
	case flat.Slice:
		return c.slice(s)
	case flat.Copy:
		return copySlice(s)
	case flat.MakeMap:
		return makeMap(s)
	case flat.Iterate:
		return iterate(s)
	case flat.Lookup, flat.Store, flat.Delete:
		return c.mapEntry(s)
	case flat.NextRune:
		return nextRune(s)
	case flat.NextEntry:
		return c.nextEntry(s)
	case flat.Assert, flat.MustAssert:
		return assert(s)
	case flat.FloatMin, flat.FloatMax:
		return floatExtreme(s)
	case flat.Send:
		return send(s)
	case flat.Receive:
		return receive(s)
	case flat.Defer:
		return c.deferCall(s)
	case flat.Dispatch:
		return c.dispatch(s)
	}
	switch s.Function.Class {
	case flat.Constant:
		if common := commonCall(s); common != nil {
			return common
		}
		return compiledCall(s)
	case flat.Declared:
		return declaredCall(s)
	}
	return valueCall(s)
}

// newPassage is for a function of type t. The arguments may leave out a receiver.
func newPassage(t reflect.Type, arguments, results []abi.Value) *machine.Passage {
	p, callee := new(machine.Passage), machine.NewLayout(t)
	for i, parameter := range callee.Parameters[t.NumIn()-len(arguments):] {
		p.In.Add(parameter.Offset, arguments[i])
	}
	for i, result := range results {
		p.Out.Add(result.Offset, callee.Results[i])
	}
	return p
}

// declaredCall calls whichever function a top-level name now stands for.
func declaredCall(s site) link {
	slot, pos, passage := s.Function.Slot, s.Pos, newPassage(s.Function.Type, s.arguments, s.results)
	return func(next step) step {
		return func(f *frame) step {
			f.Pos = pos
			f.Call(slot.Function, nil, nil, passage)
			return next
		}
	}
}

// valueCall calls a function value, and takes the short way if it is one of the user's.
func valueCall(s site) link {
	function, pos, polls := s.function, s.Pos, s.Polls
	t := s.Function.Type
	gate, passage, call := machine.NewGate(t, true), newPassage(t, s.arguments, s.results), caller(t, s.arguments, s.results)
	return func(next step) step {
		return func(f *frame) step {
			f.Pos = pos
			fn := *at[abi.Func](f, function)
			if closure := gate.Closure(fn); closure != nil {
				f.Call(nil, closure, nil, passage)
			} else {
				call.Do(fn, f.Base())
			}
			if polls && f.Stopping() {
				f.Poll()
			}
			return next
		}
	}
}

// compiledCall calls a constant function. It serves for any operation.
func compiledCall(s site) link {
	fn, pos, polls := abi.FuncOf(*s.Function.Value), s.Pos, s.Polls
	call := caller(s.Function.Type, s.arguments, s.results)
	return func(next step) step {
		return func(f *frame) step {
			f.Pos = pos
			call.Do(fn, f.Base())
			if polls && f.Stopping() {
				f.Poll()
			}
			return next
		}
	}
}

// A compiledCaller calls functions of one type, with values at fixed offsets from a base.
type compiledCaller interface {
	Do(fn abi.Func, base unsafe.Pointer)
}

func caller(t reflect.Type, arguments, results []abi.Value) compiledCaller {
	if call := abi.NewCall(arguments, results); call != nil {
		return call
	}
	return &reflectedCall{t, arguments, results}
}

// A reflectedCall serves where the values do not fit in registers.
type reflectedCall struct {
	signature          reflect.Type
	arguments, results []abi.Value
}

func (c *reflectedCall) Do(fn abi.Func, base unsafe.Pointer) {
	args := make([]reflect.Value, len(c.arguments))
	for i, argument := range c.arguments {
		args[i] = abi.At(argument.Type, unsafe.Add(base, argument.Offset))
	}
	for i, result := range forge.Apply(abi.At(c.signature, unsafe.Pointer(&fn)), args) {
		abi.At(c.results[i].Type, unsafe.Add(base, c.results[i].Offset)).Set(result)
	}
}

// deferCall keeps the function and its arguments in variables of their own, since it runs only once in a call.
func (c *compiler) deferCall(s site) link {
	t := s.arguments[1].Type
	var keep abi.Transfer
	var kept, results []abi.Value
	for _, operand := range s.arguments[1:] {
		kept = append(kept, abi.Value{Type: operand.Type, Offset: c.layout.Variable(operand.Type)})
		keep.Add(kept[len(kept)-1].Offset, operand)
	}
	for result := range t.Outs() {
		results = append(results, abi.Value{Type: result, Offset: c.layout.Variable(result)})
	}
	function, call, general := kept[0].Offset, caller(t, kept[1:], results), compiledCall(s)
	gate, passage := machine.NewGate(t, true), newPassage(t, kept[1:], nil)
	deferred := func(f *frame) {
		fn := *at[abi.Func](f, function)
		if closure := gate.Closure(fn); closure != nil {
			f.CallDeferred(closure, passage)
		} else {
			call.Do(fn, f.Base())
		}
	}
	return func(next step) step {
		general := general(next)
		return func(f *frame) step {
			keep.Copy(f.Base(), f.Base())
			if *at[abi.Func](f, function) == nil {
				return general
			}
			f.Defer(deferred)
			return next
		}
	}
}

func floatExtreme(s site) link {
	largest, to, x, y := s.Operation == flat.FloatMax, s.results[0].Offset, s.arguments[0].Offset, s.arguments[1].Offset
	make := extreme[float64]
	if s.results[0].Type.Kind() == reflect.Float32 {
		make = extreme[float32]
	}
	return func(next step) step { return make(largest, to, x, y, next) }
}
