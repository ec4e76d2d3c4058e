// Package abi works on values by their addresses, as compiled Go does. It
// allocates, copies and compares them, and passes them to functions in registers.
// Package reflect can do all this too, but takes ten to fifty times as long.
//
// It follows "Go internal ABI specification" (src/cmd/compile/abi-internal.md in
// Go's source), for amd64 and arm64. [Works] tries it before its first use.
package abi

import (
	"reflect"
	"unsafe"
)

// WordSize is the size of a pointer, an int and a register.
const WordSize = 8

// descriptor mirrors the start of the runtime's record of a type.
type descriptor struct {
	size         uintptr
	pointerBytes uintptr // the length of the part that may hold pointers
	_            uint64  // hash, flags, alignments and kind
	equal        func(x, y unsafe.Pointer) bool
}

// A Type works on the values of one type.
type Type struct{ descriptor *descriptor }

// TypeOf returns the Type for t.
func TypeOf(t reflect.Type) Type { return Type{(*descriptor)((*Interface)(unsafe.Pointer(&t)).Data)} }

// Size returns the size of a value in bytes.
func (t Type) Size() uintptr { return t.descriptor.size }

// HasPointers reports whether the garbage collector looks inside a value.
func (t Type) HasPointers() bool { return t.descriptor.pointerBytes > 0 }

// New returns the address of a new zero value.
func (t Type) New() unsafe.Pointer { return unsafeNew(t.descriptor) }

// NewArray returns the address of n new zero values.
func (t Type) NewArray(n int) unsafe.Pointer { return unsafeNewArray(t.descriptor, n) }

// Move copies a value.
func (t Type) Move(to, from unsafe.Pointer) { typedmemmove(t.descriptor, to, from) }

// Clear makes a value zero.
func (t Type) Clear(p unsafe.Pointer) { typedmemclr(t.descriptor, p) }

// Equal is ==, for a type that can be compared.
func (t Type) Equal(x, y unsafe.Pointer) bool { return t.descriptor.equal(x, y) }

// Copy is the built-in copy, for slices of t.
func (t Type) Copy(to, from Slice) int { return typedslicecopy(t.descriptor, to, from) }

// Grow moves a slice of t that lacks room for n more elements, as append does. It keeps the length.
func (t Type) Grow(s Slice, n int) Slice { return growslice(t.descriptor, s, n) }

// A Slice is laid out as any slice is. A string is laid out as its first two fields.
type Slice struct {
	Data     unsafe.Pointer
	Len, Cap int
}

// An Interface is laid out as any interface is.
type Interface struct {
	// Tag is 0 for nil. Otherwise it stands for the value's type, and for the interface's
	// if that has methods. It is the address of a record that is never freed.
	Tag uintptr
	// Data is the value if its type [IsDirect], and otherwise its address.
	Data unsafe.Pointer
}

// IsDirect reports whether an interface holds a value of type t in place of its address.
func IsDirect(t reflect.Type) bool {
	if t.Size() != WordSize {
		return false
	}
	zero := reflect.Zero(t).Interface()
	return (*Interface)(unsafe.Pointer(&zero)).Data == nil
}

// Held returns the address of a copy of v.
func Held(v reflect.Value) unsafe.Pointer {
	variable := reflect.New(v.Type())
	variable.Elem().Set(v)
	return variable.UnsafePointer()
}

// At returns the value of type t at p. Setting it changes what is at p.
func At(t reflect.Type, p unsafe.Pointer) reflect.Value { return reflect.NewAt(t, p).Elem() }

// A Func is the one word that a variable of any function type holds. It points
// to the address of the code, which is followed by what the function has captured.
type Func = unsafe.Pointer

// FuncOf returns the word of a function.
func FuncOf(fn reflect.Value) Func { return *(*Func)(Held(fn)) }

// A Literal recognises the values that one function literal makes, and finds a
// pointer that they have captured. The zero Literal recognises nothing.
type Literal struct{ code, offset uintptr }

// LiteralOf learns a literal from one of its values and a pointer that this has captured.
func LiteralOf(sample Func, captured unsafe.Pointer) Literal {
	for offset := uintptr(WordSize); offset < 6*WordSize; offset += WordSize {
		if *(*uintptr)(unsafe.Add(sample, offset)) == uintptr(captured) {
			return Literal{*(*uintptr)(sample), offset}
		}
	}
	return Literal{}
}

// A Shell is room for a value of a literal that captures one pointer, within the object that this points to.
type Shell [3]uintptr // the code, the pointer, and a dictionary if the literal is generic

// Shell returns a copy of sample, a value of such a literal. It fails if the pointer lies beyond the copy.
//
//go:nocheckptr
//go:norace
func (l Literal) Shell(sample Func) (_ Shell, ok bool) {
	return *(*Shell)(sample), l.offset > 0 && l.offset < unsafe.Sizeof(Shell{})
}

// Place makes s a value of the literal that has captured owner, without allocating.
// s must be a copy of a sample and lie within owner, which the value then keeps alive.
func (l Literal) Place(s *Shell, owner unsafe.Pointer) Func {
	s[l.offset/WordSize] = uintptr(owner)
	return unsafe.Pointer(s)
}

// Captured returns what fn has captured, or nil if the literal did not make fn.
func (l Literal) Captured(fn Func) unsafe.Pointer {
	if fn == nil || *(*uintptr)(fn) != l.code {
		return nil
	}
	return *(*unsafe.Pointer)(unsafe.Add(fn, l.offset))
}
