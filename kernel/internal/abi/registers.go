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

// Results are on their way out of a function, in registers. They must be kept alive until it
// returns, since only Pointers shows the collector what they point to.
type Results struct {
	I0, I1, I2, I3, I4 uintptr
	F0, F1             float64
	Pointers           [2]unsafe.Pointer
}

// Return plans how results are copied to Results, by [Transfer.CopyWords]. It fails if they
// do not fit. The transfer may read the rest of each one's last word.
func Return(results []Value) (t Transfer, ok bool) {
	const integers, floats = 5, 2
	out, _ := assign(results)
	out.each(integers, func(register uintptr, p part) {
		t.words = append(t.words, move{register, p.offset})
		if p.pointer {
			kept := unsafe.Offsetof(Results{}.Pointers) + uintptr(len(t.pointers))*WordSize
			t.pointers = append(t.pointers, move{kept, p.offset})
		}
	})
	fits := len(out.integers) <= integers && len(out.floats) <= floats && len(t.pointers) <= len(Results{}.Pointers)
	return t, fits && out.stack == nil
}
