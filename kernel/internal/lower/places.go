package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

func (f *function) dereference(pointer operand) operand {
	pointee := flat.PointeeOf(f.plain(f.as(pointer, reflect.PointerTo(pointer.Type.Elem()))))
	f.emit(flat.Check{Place: pointee, Pos: f.pos})
	return pointee
}

// nonNil returns a function or an interface after a check that it is not nil.
func (f *function) nonNil(o operand) operand {
	o = f.plain(o)
	f.failIf(isNil(o), machine.FailNil)
	return o
}

// failIf calls one of the machine's Fail functions when condition holds.
func (f *function) failIf(condition flat.Condition, fail any, details ...operand) {
	passed := f.newLabel()
	f.jumpIf(condition, false, passed)
	args := append([]operand{f.code.Frame.Operand(), f.constantOf(f.pos)}, details...)
	c := f.helper(flat.Other, reflect.ValueOf(fail), args...)
	f.emit(flat.Call{Function: c.fn, Arguments: c.args})
	f.place(passed)
}

func (f *function) addressOf(o operand) operand {
	if o.Class == flat.Pointee {
		return *o.Of
	}
	if v := o.Within(); v != nil {
		v.Escapes = true
	}
	return f.compute(reflect.PointerTo(o.Type), flat.Address{X: o})
}

func fieldIndex(t reflect.Type, name string) int {
	for i := range t.NumField() {
		if t.Field(i).Name == name {
			return i
		}
	}
	panic(fmt.Sprintf("%v has no field %s", t, name))
}

// namedField returns the field of a struct, or of the struct that x points to.
func (f *function) namedField(x operand, name string) operand {
	if x.Type.Kind() == reflect.Pointer {
		x = f.dereference(x)
	}
	return flat.FieldOf(x, fieldIndex(x.Type, name))
}

// length lowers len(x) or cap(x).
func (f *function) length(builtin string, x operand) operand {
	switch x.Type.Kind() {
	case reflect.Array:
		return f.constantOf(x.Type.Len())
	case reflect.Pointer:
		return f.constantOf(x.Type.Elem().Len())
	}
	size := operand{Class: flat.Length, Type: intType, Of: &x}
	if builtin == "cap" {
		size.Class = flat.Capacity
	}
	return f.copied(size)
}

// uncopied takes back the copy of a length that has just been made, for an operand that is used once and at once.
func (f *function) uncopied(o operand) operand {
	if last := len(f.code.Body) - 1; last >= 0 && o.Class == flat.Temporary {
		copying, _ := f.code.Body[last].(flat.Assign)
		if size, _ := copying.Value.(operand); copying.To == o && size.Class == flat.Length {
			f.code.Body = f.code.Body[:last]
			return size
		}
	}
	return o
}

// checkedElement lowers x[index], with Go's words for an index out of range.
func (f *function) checkedElement(x, index operand) operand {
	switch x.Type.Kind() {
	case reflect.Pointer:
		x = f.dereference(x)
	case reflect.Slice, reflect.String:
		x = f.plain(x)
	}
	if index.Class == flat.Constant && index.Value.CanConvert(intType) {
		i := int(index.Value.Convert(intType).Int())
		index = f.constantOf(i)
		if x.Type.Kind() == reflect.Array && i < x.Type.Len() {
			return flat.ElementOf(x, index)
		}
	}
	element := flat.ElementOf(x, f.plain(f.converted(index, intType)))
	f.emit(flat.Check{Place: element, Pos: f.pos, Unsigned: !isSigned(index.Type)})
	return element
}

func (f *function) isMapEntry(e *ast.IndexExpr) bool {
	return !f.info.Types[e.Index].IsType() && f.rtypeOf(e.X).Kind() == reflect.Map
}

// lookup returns m[key] and whether it is there.
func (f *function) lookup(m, key operand, pos token.Pos) []operand {
	f.pos = pos
	return f.operate(flat.Lookup, machine.Lookup(m.Type), m, key)
}
