// Package flat is the form that a cell takes between being checked and being run.
//
// A function is a list of instructions: assignments with at most one operator,
// calls, labels and jumps. Every operand has a run-time type. There are no
// generics, methods, loops or nested functions, and no order of evaluation is
// left open. Package lower makes this form. Package reference runs all of it on
// yaegi, and package fast runs nearly all of it quickly.
package flat

import (
	"go/token"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// A Function is the body of one function of the user's.
type Function struct {
	// Compiled is the function as others call it. A back end gives it its code.
	Compiled *machine.Function

	Frame      *Variable   // holds the *machine.Frame of the call
	Captured   []*Variable // point to variables of the enclosing function
	Parameters []*Variable
	Results    []*Variable
	Body       []Instruction

	Defers bool // calls may be deferred until it returns
	Loops  bool // it may jump backwards
}

// LocalSize returns the bytes that the variables of the body take.
func (fn *Function) LocalSize() (size uintptr) {
	for _, instruction := range fn.Body {
		if in, ok := instruction.(Declare); ok {
			size += in.Variable.Type.Size()
		}
	}
	return size
}

// An Instruction is one of the types below.
type Instruction interface{ instruction() }

type (
	// Declare gives a variable new storage. The next instruction gives it a value.
	Declare struct{ Variable *Variable }

	// Assign stores a value, which has the type of To.
	Assign struct {
		To    Operand
		Value Expression
	}

	// Call calls a function that is not nil. Each argument has the type of its parameter.
	Call struct {
		Function  Operand
		Arguments []Operand
		Results   []Operand
		Spread    bool      // the last argument is the whole variadic slice
		Pos       token.Pos // is left out where the function is told it
		Polls     bool      // a Poll follows, since an interrupt may have cut the call short

		// Operation says what Function does, if a back end may do that in its own way.
		Operation Operation
		Method    string // for Dispatch
	}

	// A Label marks a place in the body. It is used by its address.
	Label struct{ Number int }

	// Jump goes to a label.
	Jump struct{ To *Label }

	// Branch goes forward to a label if a condition has the value When.
	Branch struct {
		If   Condition
		When bool
		To   *Label
	}

	// Return leaves the function, whose results have been assigned.
	Return struct{}

	// Poll ends the goroutine if its cell has been stopped. Every cycle of jumps has one.
	Poll struct{ Pos token.Pos }

	// Check panics unless a place exists: a Pointee's pointer is not nil, an Element's
	// index is in range, or a Global has been declared. It comes before the place is used.
	Check struct {
		Place    Operand
		Pos      token.Pos
		Unsigned bool   // the index was unsigned before it became an int
		Message  string // for a Global
	}
)

func (Declare) instruction() {}
func (Assign) instruction()  {}
func (Call) instruction()    {}
func (*Label) instruction()  {}
func (Jump) instruction()    {}
func (Branch) instruction()  {}
func (Return) instruction()  {}
func (Poll) instruction()    {}
func (Check) instruction()   {}

// An Expression is an Operand or one of the types below.
type Expression interface{ expression() }

type (
	// Unary is -X, ^X or !X.
	Unary struct {
		Op token.Token
		X  Operand
	}

	// Binary is arithmetic on operands of one type, or a shift by a count that is not negative.
	Binary struct {
		X   Operand
		Op  token.Token
		Y   Operand
		Pos token.Pos // is set if it may panic
	}

	// A Condition compares operands of one type, or X with Nil. Without an Op it is the bool X.
	Condition struct {
		X   Operand
		Op  token.Token
		Y   Operand
		Pos token.Pos // is set if it may panic
	}

	// Conversion gives X another type. It does not panic.
	Conversion struct{ X Operand }

	// Address is &X.
	Address struct{ X Operand }

	// New is a pointer to a new zero value.
	New struct{}

	// Closure is a function as a value, with a pointer to each variable that it captures.
	Closure struct {
		Function *machine.Function
		Captured []Operand
	}
)

func (Operand) expression()    {}
func (Unary) expression()      {}
func (Binary) expression()     {}
func (Condition) expression()  {}
func (Conversion) expression() {}
func (Address) expression()    {}
func (New) expression()        {}
func (Closure) expression()    {}

// An Operation names a function of package machine, which describes its arguments and results.
type Operation int

// The operations.
const (
	Other Operation = iota
	MakeSlice
	Append
	AppendSlice
	Slice
	Copy
	MakeMap
	Lookup
	Store
	Delete
	Iterate
	NextEntry
	NextRune
	Assert
	MustAssert
	FloatMin
	FloatMax
	Send // a Select of one case, as is Receive
	Receive
	Defer    // of a statement that runs at most once in a call, for that call
	Dispatch // calls the Method of its first argument, an interface
)

// Types returns the type of each operand.
func Types(operands []Operand) []reflect.Type {
	types := make([]reflect.Type, len(operands))
	for i, o := range operands {
		types[i] = o.Type
	}
	return types
}
