package machine

import (
	"go/token"
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A Frame is one call of a Function. The call's variables follow it in memory, as its Layout says.
//
// A frame keeps the frame of its latest call, since it is likely to call the same
// function again. When it calls another, that frame goes to its thread's pool.
type Frame struct {
	self *Frame

	// Pos is the place that the call has reached. It need only be right when the
	// function panics, polls or calls another.
	Pos token.Pos

	function *Function
	thread   *thread
	run      *Run   // the thread's
	caller   *Frame // nil for the frame that a thread starts with, which has no function
	spare    *Frame // an earlier callee
	callee   *Frame // or the next in a pool
	depth    int    // the weight of this call and all that it is within

	deferredBy *Frame // the frame whose panic this one may recover
	deferred   []func(*Frame)
	panicking  *raised
}

// Self is the offset at which each frame holds its own address.
const Self = unsafe.Offsetof(Frame{}.self)

// Base returns the address that offsets count from.
func (f *Frame) Base() unsafe.Pointer { return unsafe.Pointer(f) }

// Value returns one of the frame's variables.
func (f *Frame) Value(v abi.Value) reflect.Value {
	return abi.At(v.Type, unsafe.Add(f.Base(), v.Offset))
}

func (f *Frame) call() Call {
	if !f.Pos.IsValid() {
		return Call{f.function.Name, f.function.Pos}
	}
	return Call{f.function.Name, f.Pos}
}

// Push starts a call of fn from f. The caller then stores the arguments in the
// new frame, calls Run, takes the results, and calls Pop.
func (f *Frame) Push(fn *Function) *Frame {
	callee := f.callee
	if callee == nil || callee.function != fn {
		callee = f.attach(fn)
	}
	f.thread.top = callee
	if f.Stopping() || fn.Copies.isArmed() || callee.depth > stackLimit {
		callee.attend()
	}
	return callee
}

// attend deals with whatever is unusual about the start of a call.
func (f *Frame) attend() {
	f.Pos = token.NoPos
	f.Poll()
	if f.depth > stackLimit {
		f.thread.abort(&Failure{Cause: Overflowed})
	}
	f.function.Copies.called()
}

// A Passage carries arguments into the frame of a call, and results out of it.
type Passage struct{ In, Out abi.Transfer }

// Call is all of a call: Push, the arguments, Run, the results and Pop. It calls fn, or
// the closure c, or completes the call of a frame that has been pushed; the other two are nil.
//
// It is written out because it is where programs spend most time outside their steps.
func (f *Frame) Call(fn *Function, c *Closure, callee *Frame, p *Passage) {
	if c != nil {
		fn = c.function
	}
	if fn != nil {
		callee = f.callee
		if callee == nil || callee.function != fn || f.Stopping() || fn.Copies.isArmed() {
			callee = f.Push(fn)
		}
		f.thread.top = callee
		if c != nil {
			c.supply(callee)
		}
	} else if c != nil {
		callee = c.Push(f)
	}
	if p.In.IsWords() {
		p.In.CopyWords(callee.Base(), f.Base())
	} else {
		p.In.Copy(callee.Base(), f.Base())
	}
	callee.Run()
	if p.Out.IsWords() {
		p.Out.CopyWords(f.Base(), callee.Base())
	} else {
		p.Out.Copy(f.Base(), callee.Base())
	}
	callee.clearPointers()
	if callee.function.layout.blocks != nil {
		callee.clearBlocks()
	}
	f.thread.top = f
}

// Run runs the frame's function.
func (f *Frame) Run() {
	for step := f.function.start; step != nil; {
		step = step(f)
	}
}

// RunFrom takes steps until there is none.
func (f *Frame) RunFrom(step Step) {
	for step != nil {
		step = step(f)
	}
}

// Pop ends a call. It clears the frame's pointers, which would otherwise keep values alive.
func (f *Frame) Pop() {
	f.clearPointers()
	if f.function.layout.blocks != nil {
		f.clearBlocks()
	}
	f.thread.top = f.caller
}

func (f *Frame) clearPointers() {
	for _, offset := range f.function.layout.pointers {
		*(*unsafe.Pointer)(unsafe.Add(f.Base(), offset)) = nil
	}
}

func (f *Frame) clearBlocks() {
	for _, b := range f.function.layout.blocks {
		b.typ.Clear(unsafe.Add(f.Base(), b.offset))
	}
}

// Stopping reports whether Poll has anything to do.
func (f *Frame) Stopping() bool { return f.run.stopping.Load() }

// Poll ends the goroutine if its run has been stopped.
func (f *Frame) Poll() { f.thread.poll() }

// CheckStack ends a recursion that has filled the goroutine's stack. It is for
// calls that take far more of it than a step does.
func (f *Frame) CheckStack() { f.thread.checkStack() }
