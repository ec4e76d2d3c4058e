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
	*entry
	token *copyToken

	// The first pointers to captured variables, and any more. A method has only its
	// receiver, and not even that if the receiver is its first argument.
	bound [4]unsafe.Pointer
	more  *[]unsafe.Pointer

	shell abi.Shell // the Go value itself, if its gate has an adapter
}

// An entry is what all the closures of one function or method have in common.
type entry struct {
	machine  *Machine
	gate     *Gate
	function *Function
	method   *Method
}

// NewClosure returns a closure of fn, whose captured variables are at these offsets from base.
func (fn *Function) NewClosure(base unsafe.Pointer, captured []uintptr) abi.Func {
	c := &Closure{entry: &fn.entry, token: fn.Copies.newToken()}
	if len(captured) > len(c.bound) {
		c.more = new(make([]unsafe.Pointer, len(captured)-len(c.bound)))
	}
	for i, offset := range captured {
		*c.captured(i) = *(*unsafe.Pointer)(unsafe.Add(base, offset))
	}
	return c.gate.wrap(c)
}

func (c *Closure) captured(i int) *unsafe.Pointer {
	if i < len(c.bound) {
		return &c.bound[i]
	}
	return &(*c.more)[i-len(c.bound)]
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
func (c *Closure) Push(caller *Frame) *Frame {
	if c.method != nil {
		return c.method.Push(caller, c.bound[0])
	}
	f := caller.Push(c.function)
	c.supply(f)
	return f
}

// supply gives a frame the captured variables.
func (c *Closure) supply(f *Frame) {
	for i, offset := range c.function.layout.captured {
		*(*unsafe.Pointer)(unsafe.Add(f.Base(), offset)) = *c.captured(i)
	}
}

// entered follows Push where the caller is compiled code, a go statement or a deferred call.
func (t *thread) entered(f *Frame) *Frame {
	if t.deferring != nil {
		f.deferredBy, t.deferring = t.deferring, nil
	}
	t.checkStack()
	return f
}

// leave is Pop after entered.
func (c *Closure) leave(f *Frame) {
	f.deferredBy = nil
	f.Pop()
	runtime.KeepAlive(c.token)
}

// callByReflection is the body of a function that reflect.MakeFunc made.
func (c *Closure) callByReflection(args []reflect.Value) (results []reflect.Value) {
	c.machine.callback(func(t *thread) {
		f := t.entered(c.Push(t.top))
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

// callInRegisters is the body of a function that an adapter made. It is [Machine.callback]
// and [thread.protect] written out, since a sort or a heap calls little else.
func (c *Closure) callInRegisters(arguments unsafe.Pointer, results *abi.Results) {
	if t := c.machine.threads.find(currentGoroutine()); t == nil {
		c.machine.running().visit(func(t *thread) { raise(c.callOn(t, arguments, results)) })
	} else {
		raise(c.callOn(t, arguments, results))
	}
}

func (c *Closure) callOn(t *thread, arguments unsafe.Pointer, results *abi.Results) (p *raised) {
	top, returned := t.top, false
	defer func() {
		if !returned {
			p = t.caught(recover(), top)
		}
	}()
	var f *Frame
	if c.gate.takesReceiver {
		f = c.method.Push(top, *(*unsafe.Pointer)(arguments))
	} else {
		f = c.Push(top)
	}
	t.entered(f)
	if in := &c.gate.in; in.IsWords() {
		in.CopyWords(f.Base(), arguments)
	} else {
		in.Copy(f.Base(), arguments)
	}
	f.Run()
	c.gate.out.CopyWords(unsafe.Pointer(results), f.Base())
	c.leave(f)
	returned = true
	return nil
}
