package machine

import (
	"go/token"
	"reflect"
	"sync/atomic"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A Function is a function of the user's.
type Function struct {
	Machine *Machine
	Name    string
	Pos     token.Pos
	Type    reflect.Type
	Copies  *Copies // nil if they are not watched

	start  Step
	layout Layout
	direct bool
	frame  abi.Type
	weight int    // of one call, towards stackLimit
	number uint32 // spreads functions over a thread's pools
	entry  entry  // for its closures
}

// A Step does a little of a function's work, and returns the next step, or nil at the end.
type Step func(*Frame) Step

// Code is what a back end makes of a function.
type Code struct {
	Start  Step
	Layout *Layout

	// LocalSize is the size of the function's variables, whether or not they lie in its frame.
	LocalSize uintptr

	// Direct lets compiled code call the function without package reflect.
	Direct bool
}

var functionCount atomic.Uint32

// Define gives the function its code.
func (fn *Function) Define(code Code) {
	fn.frame, fn.number = code.Layout.Type(), functionCount.Add(1)
	fn.start, fn.layout, fn.direct = code.Start, *code.Layout, code.Direct
	fn.weight = weightOf(int(fn.frame.Size()), int(code.LocalSize))
	fn.entry = entry{machine: fn.Machine, gate: NewGate(fn.Type, code.Direct), function: fn}
}

// weightOf returns what a call weighs: its share of the goroutine's stack, and its frame.
// Large variables count a quarter, so that they may fill the gigabyte that Go allows a stack.
// What is beyond a megabyte Go would put on the heap, and is left to the guard on memory.
func weightOf(frameSize, localSize int) int {
	const stackShare, small, largest = 160, 1000, 1 << 20
	return stackShare + max(min(frameSize, small), min(max(frameSize, localSize), largest)/4)
}

// A Callee is the current version of a top-level function.
type Callee struct {
	Function *Function
	// Value is the function as a Go value. Callers compiled for an earlier
	// version of a type read it as their own type, which has the same layout.
	Value abi.Func
}
