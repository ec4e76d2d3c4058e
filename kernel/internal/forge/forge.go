// Package forge makes, at run time, the types that package reflect cannot:
// named and recursive types, types with methods, interfaces, and structs with
// embedded fields.
//
// With them a type declared in a cell is a Go type like any other. fmt finds
// its String method, errors.As and type switches tell it from its underlying
// type, and sort.Sort can call it, none of which holds for yaegi's own types.
//
// A forged type is a copy of a descriptor that reflect made, with a name and a
// method table added. Descriptors are the runtime's private business, so [Check]
// tries the whole mechanism before its first use.
package forge

import (
	"cmp"
	"go/token"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// Package is the path of the package that forged types belong to.
const Package = "main"

// A Declaration is what must be known of a type before its parts exist.
type Declaration struct {
	String string // as %T prints it
	Named  bool

	// Layout has the kind, size, pointer positions and comparability of the
	// type to be, and for a function as many parameters and results.
	Layout reflect.Type

	ValueMethods, PointerMethods int // sizes of the method sets of T and *T
}

// A Type is a type under construction. It may be used as a part of other types
// at once, which is how it comes to contain itself. Values can be made after
// Define or DefineInterface, and put in interfaces after SetMethods.
type Type struct {
	value, pointer *header
}

var serial atomic.Uint32

// Declare starts a type.
func Declare(d Declaration) *Type {
	t := &Type{value: allocate(d.Layout, d.String, d.ValueMethods)}
	if d.Named {
		t.value.flags |= flagNamed
	}
	if d.PointerMethods > 0 {
		t.pointer = allocate(reflect.TypeFor[*byte](), "*"+d.String, d.PointerMethods)
		(*pointerHeader)(unsafe.Pointer(t.pointer)).elem = t.value
		t.value.pointerToThis = addReflectOff(unsafe.Pointer(t.pointer))
	}
	return t
}

// Reflect returns the type.
func (t *Type) Reflect() reflect.Type { return t.value.reflect() }

// Define gives the type its underlying type. For a struct, embedded lists the
// fields to mark as embedded, which reflect.StructOf cannot do in general.
func (t *Type) Define(underlying reflect.Type, embedded ...int) {
	t.value.copyShape(underlying)
	if len(embedded) == 0 {
		return
	}
	s := (*structHeader)(unsafe.Pointer(t.value))
	s.fields = keep(slices.Clone(s.fields))
	for _, i := range embedded {
		field := underlying.Field(i)
		s.fields[i].name = encodeName(field.Name, string(field.Tag), field.IsExported(), true)
	}
}

// A Method is one method of a type or interface.
type Method struct {
	Name      string
	Signature reflect.Type // without the receiver

	// PointerOnly says that *T has the method and T does not.
	PointerOnly bool

	// Call runs the method. Its first argument is a T or a *T, and the rest of
	// a variadic call arrives as one slice. Interfaces leave it nil.
	Call func(args []reflect.Value) []reflect.Value

	// Direct, if it is set, may offer a function of type t that does what Call does in less time.
	Direct func(t reflect.Type) abi.Func
}

// DefineInterface gives an interface type its methods.
func (t *Type) DefineInterface(methods []Method) {
	table := keep(make([]interfaceMethod, len(methods)))
	for i, m := range inTableOrder(methods) {
		table[i] = interfaceMethod{nameOffset(m.Name, token.IsExported(m.Name)), typeOffset(m.Signature)}
	}
	h := (*interfaceHeader)(unsafe.Pointer(t.value))
	h.pkgPath, h.methods = encodeName(Package, "", false, false), table
}

// SetMethods fills the method tables of T and *T. Every type in the methods'
// signatures must have been defined.
func (t *Type) SetMethods(methods []Method) error {
	self := t.Reflect()
	calls := map[string]Method{}
	for _, m := range inTableOrder(methods) {
		calls[m.Name] = m
		byPointer, err := entryPoint(reflect.PointerTo(self), m)
		if err != nil {
			return err
		}
		t.pointer.addMethod(m, byPointer, byPointer)
		if m.PointerOnly {
			continue
		}
		byValue, err := entryPoint(self, m)
		if err != nil {
			return err
		}
		// An interface passes one word: the value if it is a pointer, else its address.
		if t.value.flags&flagDirect != 0 {
			byPointer = byValue
		}
		t.value.addMethod(m, byPointer, byValue)
	}
	if t.pointer != nil {
		forgedMethods.Store(self, calls)
		forgedMethods.Store(t.pointer.reflect(), calls)
	}
	return nil
}

// inTableOrder sorts methods as the runtime expects: exported first, then by name.
func inTableOrder(methods []Method) []Method {
	rank := func(m Method) int {
		if token.IsExported(m.Name) {
			return 0
		}
		return 1
	}
	return slices.SortedFunc(slices.Values(methods), func(a, b Method) int {
		return cmp.Or(rank(a)-rank(b), strings.Compare(a.Name, b.Name))
	})
}

// WithReceiver returns signature with receiver as a new first parameter.
func WithReceiver(receiver, signature reflect.Type) reflect.Type {
	in := slices.AppendSeq([]reflect.Type{receiver}, signature.Ins())
	return reflect.FuncOf(in, slices.Collect(signature.Outs()), signature.IsVariadic())
}
