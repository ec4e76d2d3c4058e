package machine

import (
	"reflect"
	"runtime"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A Closure is what lies behind a Go value of one of the user's functions: the
// function with the variables that it has captured, or a method with its receiver.
type Closure struct {
	machine *Machine
	gate    *Gate
	token   *copyToken

	function *Function
	captured []unsafe.Pointer
	few      [4]unsafe.Pointer // spares captured an allocation

	method   *Method
	receiver unsafe.Pointer // unless it is the first argument
}

// NewClosure returns a closure of fn, whose captured variables are at these offsets from base.
func (fn *Function) NewClosure(base unsafe.Pointer, captured []uintptr) abi.Func {
	c := &Closure{machine: fn.Machine, gate: fn.gate, function: fn, token: fn.Copies.newToken()}
	c.captured = c.few[:0]
	for _, offset := range captured {
		c.captured = append(c.captured, *(*unsafe.Pointer)(unsafe.Add(base, offset)))
	}
	return fn.gate.wrap(c)
}

// Bind returns the function as a Go value, given a pointer to each captured variable.
func (fn *Function) Bind(captured []reflect.Value) reflect.Value {
	pointers, offsets := make([]unsafe.Pointer, len(captured)), make([]uintptr, len(captured))
	for i, pointer := range captured {
		pointers[i], offsets[i] = pointer.UnsafePointer(), uintptr(i)*abi.WordSize
	}
	return abi.At(fn.Type, unsafe.Pointer(new(fn.NewClosure(unsafe.Pointer(unsafe.SliceData(pointers)), offsets))))
}

// Push is [Frame.Push] for a closure.
func (c *Closure) Push(f *Frame) *Frame { return c.push(f.thread, f.depth, c.receiver) }

func (c *Closure) push(t *thread, depth int, receiver unsafe.Pointer) *Frame {
	if c.method != nil {
		return c.method.push(t, depth, receiver)
	}
	f := t.push(c.function, depth)
	for i, offset := range c.function.code.Layout.captured {
		*(*unsafe.Pointer)(unsafe.Add(f.Base(), offset)) = c.captured[i]
	}
	return f
}

// enter is Push for a caller without a frame: compiled code, a go statement or a deferred call.
func (c *Closure) enter(t *thread, receiver unsafe.Pointer) *Frame {
	depth, deferredBy := 0, t.deferring
	if t.top != nil {
		depth = t.top.depth
	}
	t.deferring = nil
	f := c.push(t, depth, receiver)
	f.deferredBy = deferredBy
	t.checkStack()
	return f
}

// leave is Pop after enter.
func (c *Closure) leave(f *Frame) {
	f.deferredBy = nil
	f.Pop()
	runtime.KeepAlive(c.token)
}

// callByReflection is the body of a function that reflect.MakeFunc made.
func (c *Closure) callByReflection(args []reflect.Value) (results []reflect.Value) {
	c.machine.callback(func(t *thread) {
		f := c.enter(t, c.receiver)
		for i, parameter := range c.gate.parameters {
			f.Value(parameter).Set(args[i])
		}
		f.Run()
		for _, result := range c.gate.results {
			results = append(results, abi.At(result.Type, abi.Held(f.Value(result))))
		}
		c.leave(f)
	})
	return results
}

// callInRegisters is the body of a function that an adapter made.
func (c *Closure) callInRegisters(arguments unsafe.Pointer, results *abi.Results) {
	c.machine.callback(func(t *thread) {
		receiver := c.receiver
		if c.gate.takesReceiver {
			receiver = *(*unsafe.Pointer)(arguments)
		}
		f := c.enter(t, receiver)
		c.gate.in.Copy(f.Base(), arguments)
		f.Run()
		c.gate.out.Copy(unsafe.Pointer(results), f.Base())
		c.leave(f)
	})
}
