package abi

import (
	"reflect"
	"runtime"
	"unsafe"
)

// Go passes each value in registers if all its parts fit, integers and pointers in
// one set and floats in another, and otherwise on the stack. A function does not
// notice registers that it has no use for. So one signature that fills them all can
// call nearly any function, and one set of results can stand for nearly any other.

// The registers that this package uses. amd64 has no more for integers.
const (
	integerRegisters = 9
	floatRegisters   = 4
)

// Registers is passed and returned in registers, one for each field.
type Registers struct {
	I0, I1, I2, I3, I4, I5, I6, I7, I8 uintptr
	F0, F1, F2, F3                     float64
}

// An assignment says how a list of values is passed.
type assignment struct {
	integers, floats []part
	stack            []block // as plain bytes, since the collector takes stackArguments for numbers
	stackSize        uintptr
	spill            uintptr // the room that the callee may use to set its registers aside
}

// assign follows Go's rules, and fails where they need more registers than this package uses.
func assign(values []Value) (a assignment, ok bool) {
	allIntegers, allFloats := 9, 15
	if runtime.GOARCH == "arm64" {
		allIntegers, allFloats = 16, 16
	}
	for _, v := range values {
		if v.Type.Size() == 0 || hasLongArray(v.Type) {
			a.toStack(v)
			continue
		}
		integers, floats := a.integers, a.floats
		for _, p := range v.parts() {
			if p.isFloat {
				floats = append(floats, p)
			} else {
				integers = append(integers, p)
			}
		}
		if len(integers) > allIntegers || len(floats) > allFloats {
			a.toStack(v)
			continue
		}
		a.integers, a.floats = integers, floats
		a.spill = Align(a.spill, uintptr(v.Type.Align())) + v.Type.Size()
	}
	a.spill = Align(a.spill, WordSize)
	return a, len(a.integers) <= integerRegisters && len(a.floats) <= floatRegisters
}

func (a *assignment) toStack(v Value) {
	a.stackSize = Align(a.stackSize, uintptr(v.Type.Align()))
	if size := v.Type.Size(); size > 0 {
		a.stack = append(a.stack, block{move{a.stackSize, v.Offset}, plainBytes(size)})
		a.stackSize += size
	}
}

// hasLongArray reports whether t always goes on the stack.
func hasLongArray(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 1 || t.Len() == 1 && hasLongArray(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if hasLongArray(field.Type) {
				return true
			}
		}
	}
	return false
}

// Align rounds offset up to a multiple of a power of two.
func Align(offset, multiple uintptr) uintptr { return (offset + multiple - 1) &^ (multiple - 1) }

// each visits the parts, with the offset of each one's register in a struct of
// so many integers followed by floats.
func (a assignment) each(integers int, visit func(register uintptr, p part)) {
	for i, p := range a.integers {
		visit(uintptr(i)*WordSize, p)
	}
	for i, p := range a.floats {
		visit(uintptr(integers+i)*WordSize, p)
	}
}

// stackArguments is passed on the stack, where a callee finds its own at the start.
type stackArguments [32]uintptr

// A Call calls functions of one signature, with arguments and results at fixed offsets from a base.
type Call struct {
	arguments [integerRegisters + floatRegisters]uintptr // the offset that each register is loaded from
	stack     []block
	pointers  []move // among the results
	results   Transfer
}

// NewCall returns nil if the arguments are too many, or the results do not fit in registers.
// The call may read the rest of each argument's last word, and the first word at the base.
func NewCall(arguments, results []Value) *Call {
	in, inFits := assign(arguments)
	out, outFits := assign(results)
	inFits = inFits && in.spill <= unsafe.Sizeof(Registers{}) && in.stackSize <= unsafe.Sizeof(stackArguments{})
	if !inFits || !outFits || len(out.stack) > 0 {
		return nil
	}
	c := &Call{stack: in.stack}
	in.each(integerRegisters, func(register uintptr, p part) { c.arguments[register/WordSize] = p.offset })
	out.each(integerRegisters, func(register uintptr, p part) {
		if p.pointer {
			c.pointers = append(c.pointers, move{p.offset, register})
		} else {
			c.results.addPart(move{p.offset, register}, p)
		}
	})
	return c
}

// Do calls fn.
//
// The collector does not see pointers among Registers. Those in the arguments are
// safe because base still holds them. Those in the results are stored before any
// other function is called, and a goroutine that is halted between two calls has
// all the words of its latest frame treated as pointers.
//
//go:norace
//go:nocheckptr
func (c *Call) Do(fn Func, base unsafe.Pointer) {
	at := &c.arguments
	in := Registers{
		word(base, at[0]), word(base, at[1]), word(base, at[2]), word(base, at[3]), word(base, at[4]),
		word(base, at[5]), word(base, at[6]), word(base, at[7]), word(base, at[8]),
		float(base, at[9]), float(base, at[10]), float(base, at[11]), float(base, at[12]),
	}
	var out Registers
	if c.stack == nil {
		out = (*(*func(Registers) Registers)(unsafe.Pointer(&fn)))(in)
	} else {
		var stack stackArguments
		for _, b := range c.stack {
			b.typ.Move(unsafe.Add(unsafe.Pointer(&stack), b.to), unsafe.Add(base, b.from))
		}
		out = (*(*func(Registers, stackArguments) Registers)(unsafe.Pointer(&fn)))(in, stack)
	}
	for _, m := range c.pointers {
		*(*unsafe.Pointer)(unsafe.Add(base, m.to)) = *(*unsafe.Pointer)(unsafe.Add(unsafe.Pointer(&out), m.from))
	}
	c.results.Copy(base, unsafe.Pointer(&out))
}

func word(base unsafe.Pointer, offset uintptr) uintptr { return *(*uintptr)(unsafe.Add(base, offset)) }

func float(base unsafe.Pointer, offset uintptr) float64 { return *(*float64)(unsafe.Add(base, offset)) }

// Receive plans how a function takes its parameters as one struct, which has a word
// for each register. It returns the struct's shape, with p for a pointer, i for an
// integer and f for a float, and what copies the struct to the parameters. It fails
// if Go would not pass the struct as it passes them. The first word is not copied
// if it is a receiver.
func Receive(parameters []Value, hasReceiver bool) (shape string, t Transfer, ok bool) {
	in, fits := assign(parameters)
	in.each(len(in.integers), func(register uintptr, p part) {
		if register > 0 || !hasReceiver {
			t.addPart(move{p.offset, register}, p)
		}
		switch {
		case p.pointer:
			shape += "p"
		case p.isFloat:
			shape += "f"
		default:
			shape += "i"
		}
	})
	return shape, t, fits && len(in.stack) == 0 && uintptr(len(shape))*WordSize <= in.spill
}

// Results are on their way out of a function in Registers. They must be kept alive
// until it returns, since only Pointers shows the collector what they point to.
type Results struct {
	Registers Registers
	Pointers  [3]unsafe.Pointer
}

// Return plans how results are copied to Results. It fails if they do not fit.
// The transfer may read the rest of each one's last word.
func Return(results []Value) (t Transfer, ok bool) {
	out, fits := assign(results)
	out.each(integerRegisters, func(register uintptr, p part) {
		t.words = append(t.words, move{register, p.offset})
		if p.pointer {
			kept := unsafe.Offsetof(Results{}.Pointers) + uintptr(len(t.pointers))*WordSize
			t.pointers = append(t.pointers, move{kept, p.offset})
		}
	})
	return t, fits && len(out.stack) == 0 && len(t.pointers) <= len(Results{}.Pointers)
}
