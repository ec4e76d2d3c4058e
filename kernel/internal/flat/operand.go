package flat

import (
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// An Operand is a constant, or a place that is read or written when an
// instruction uses it. The zero Operand is the untyped nil.
type Operand struct {
	Class Class
	Type  reflect.Type

	Value    *reflect.Value  // of a Constant
	Variable *Variable       // of a Temporary or a Local
	Slot     *machine.Callee // of a Global or a Declared function
	Of       *Operand        // the pointer of a Pointee, or what any later class is of
	Index    *Operand        // of an Element; an int
	Field    int
}

// A Class is a sort of operand.
type Class int

// The classes, from those that never change to those that are reached through others.
const (
	Nil       Class = iota
	Zero            // the zero value of Type
	Constant        // a number, string or bool, or any value that is known beforehand
	Temporary       // holds its value until the user's statement ends
	Local           // a variable, parameter or result
	Global          // a top-level variable, whose address is the Value of its Slot
	Declared        // a top-level function of the user's
	Pointee
	Field
	Element  // of an array, slice or string
	Length   // of a string, slice, map or channel; it cannot be written
	Capacity // likewise
)

// A Variable belongs to one call of a function.
type Variable struct {
	Type reflect.Type

	Escapes  bool // its address is taken, so it may outlive the call
	Repeated bool // one call may declare it many times
}

// Operand returns the variable as a Local.
func (v *Variable) Operand() Operand { return Operand{Class: Local, Type: v.Type, Variable: v} }

// ConstantOf returns v as an operand.
func ConstantOf(v reflect.Value) Operand { return Operand{Class: Constant, Type: v.Type(), Value: &v} }

// PointeeOf returns *pointer.
func PointeeOf(pointer Operand) Operand {
	return Operand{Class: Pointee, Type: pointer.Type.Elem(), Of: &pointer}
}

// FieldOf returns field i of a struct.
func FieldOf(x Operand, i int) Operand {
	return Operand{Class: Field, Type: x.Type.Field(i).Type, Of: &x, Field: i}
}

// ElementOf returns x[i].
func ElementOf(x, i Operand) Operand {
	t := reflect.TypeFor[byte]()
	if x.Type.Kind() != reflect.String {
		t = x.Type.Elem()
	}
	return Operand{Class: Element, Type: t, Of: &x, Index: &i}
}

// IsPlace reports whether o is reached through a pointer, a slot or another operand.
func (o Operand) IsPlace() bool { return o.Class > Local }

// Within returns the variable whose own storage o is part of, or nil.
func (o Operand) Within() *Variable {
	if o.Class == Field || o.Class == Element && o.Of.Type.Kind() == reflect.Array {
		return o.Of.Within()
	}
	return o.Variable
}

// Mentions reports whether using o involves v.
func (o Operand) Mentions(v *Variable) bool {
	return o.Variable == v || o.Of != nil && o.Of.Mentions(v) || o.Index != nil && o.Index.Mentions(v)
}
