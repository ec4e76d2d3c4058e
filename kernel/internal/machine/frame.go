package machine

import (
	"go/token"
	"reflect"
	"sync/atomic"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A Function is a function of the user's.
type Function struct {
	Machine *Machine
	Name    string
	Pos     token.Pos
	Type    reflect.Type
	Copies  *Copies // nil if they are not watched

	code   Code
	frame  abi.Type
	weight int    // of one call, towards stackLimit
	number uint32 // spreads functions over a thread's pools
	gate   *Gate
}

// A Step does a little of a function's work, and returns the next step, or nil at the end.
type Step func(*Frame) Step

// Code is what a back end makes of a function.
type Code struct {
	Start  Step
	Layout *Layout

	// Direct lets compiled code call the function without package reflect.
	Direct bool
}

var functionCount atomic.Uint32

// Define gives the function its code.
func (fn *Function) Define(code Code) {
	// A call weighs its share of the goroutine's stack, and its frame. Very large
	// frames are left to the guard on memory, as other large values are.
	const stackShare, heaviestFrame = 160, 1000
	fn.code, fn.frame, fn.number = code, code.Layout.Type(), functionCount.Add(1)
	fn.weight = stackShare + min(int(fn.frame.Size()), heaviestFrame)
	fn.gate = NewGate(fn.Type, code.Direct)
}

// A Callee is the current version of a top-level function.
type Callee struct {
	Function *Function
	// Value is the function as a Go value. Callers compiled for an earlier
	// version of a type read it as their own type, which has the same layout.
	Value abi.Func
}

// A Frame is one call of a Function. The call's variables follow it in memory, as its Layout says.
type Frame struct {
	self *Frame

	// Pos is the place that the call has reached. It need only be right when the
	// function panics, polls or calls another.
	Pos token.Pos

	function *Function
	thread   *thread
	run      *Run // the thread's
	pool     *pool
	caller   *Frame // or the next in the pool
	depth    int    // the weight of this call and all that it is within

	deferredBy *Frame // the frame whose panic this one may recover
	deferred   []func()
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

// A pool holds the frames that one thread has finished with for one function.
type pool struct {
	function *Function
	free     *Frame
}

// Push starts a call of fn from f. The caller then stores the arguments in the
// new frame, calls Run, takes the results, and calls Pop.
func (f *Frame) Push(fn *Function) *Frame { return f.thread.push(fn, f.depth) }

func (t *thread) push(fn *Function, depth int) *Frame {
	p := t.pools[fn.number%uint32(len(t.pools))]
	if p == nil || p.function != fn || p.free == nil {
		p = t.stock(fn)
	}
	f := p.free
	p.free, f.caller, t.top = f.caller, t.top, f
	f.Pos, f.depth = token.NoPos, depth+fn.weight
	if f.depth > stackLimit || f.Stopping() || fn.Copies.isArmed() {
		f.attend()
	}
	return f
}

// attend deals with whatever is unusual about the start of a call.
func (f *Frame) attend() {
	f.Poll()
	if f.depth > stackLimit {
		f.thread.abort(&Failure{Cause: Overflowed})
	}
	f.function.Copies.called()
}

// stock puts fn's pool in its place, and sees that it has a frame.
func (t *thread) stock(fn *Function) *pool {
	place := &t.pools[fn.number%uint32(len(t.pools))]
	if other := *place; other != nil && other.function != fn {
		if t.crowded == nil {
			t.crowded = map[*Function]*pool{}
		}
		t.crowded[other.function], *place = other, t.crowded[fn]
	}
	if *place == nil {
		*place = &pool{function: fn}
	}
	p := *place
	if p.free == nil {
		f := (*Frame)(fn.frame.New())
		f.self, f.function, f.thread, f.run, f.pool = f, fn, t, t.run, p
		for _, c := range fn.code.Layout.constants {
			c.typ.Move(unsafe.Add(f.Base(), c.offset), c.value)
		}
		p.free = f
	}
	return p
}

// Run runs the frame's function.
func (f *Frame) Run() { f.RunFrom(f.function.code.Start) }

// RunFrom takes steps until there is none.
func (f *Frame) RunFrom(step Step) {
	for step != nil {
		step = step(f)
	}
}

// Pop ends a call. It clears the frame's pointers, which would otherwise keep values alive.
func (f *Frame) Pop() {
	layout := f.function.code.Layout
	for _, offset := range layout.pointers {
		*(*unsafe.Pointer)(unsafe.Add(f.Base(), offset)) = nil
	}
	for _, b := range layout.blocks {
		b.typ.Clear(unsafe.Add(f.Base(), b.offset))
	}
	f.thread.top, f.caller, f.pool.free = f.caller, f.pool.free, f
}

// Stopping reports whether Poll has anything to do.
func (f *Frame) Stopping() bool { return f.run.stopping.Load() }

// Poll ends the goroutine if its run has been stopped.
func (f *Frame) Poll() { f.thread.poll() }

// CheckStack ends a recursion that has filled the goroutine's stack. It is for
// calls that take far more of it than a step does.
func (f *Frame) CheckStack() { f.thread.checkStack() }
