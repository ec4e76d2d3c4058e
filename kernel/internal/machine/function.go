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

	// Direct lets compiled code call the function without package reflect.
	Direct bool
}

var functionCount atomic.Uint32

// Define gives the function its code.
func (fn *Function) Define(code Code) {
	// A call weighs its share of the goroutine's stack, and its frame. Very large
	// frames are left to the guard on memory, as other large values are.
	const stackShare, heaviestFrame = 160, 1000
	fn.frame, fn.number = code.Layout.Type(), functionCount.Add(1)
	fn.start, fn.layout, fn.direct = code.Start, *code.Layout, code.Direct
	fn.weight = stackShare + min(int(fn.frame.Size()), heaviestFrame)
	fn.entry = entry{machine: fn.Machine, gate: NewGate(fn.Type, code.Direct), function: fn}
}

// A Callee is the current version of a top-level function.
type Callee struct {
	Function *Function
	// Value is the function as a Go value. Callers compiled for an earlier
	// version of a type read it as their own type, which has the same layout.
	Value abi.Func
}
