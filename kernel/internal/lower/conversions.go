package lower

import (
	"go/ast"
	"go/token"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/memory"
)

// as returns o as a value of type t, to which it is assignable.
func (f *function) as(o operand, t reflect.Type) operand {
	switch {
	case o.Type == t:
		return o
	case o.Type == nil:
		return zero(t)
	case o.Type.AssignableTo(t):
		return f.compute(t, flat.Conversion{X: o})
	case t.Kind() == reflect.Interface:
		f.refuse("using %v as %v through an embedded field is not supported; pass that field itself", o.Type, t)
	}
	return f.converted(o, t)
}

func (f *function) conversion(e *ast.CallExpr) operand {
	t := f.rtypeOf(e.Fun)
	// Converting a constant to a type parameter is not folded by the checker.
	if value := f.info.Types[e.Args[0]].Value; value != nil && isNumber(t) {
		return f.folded(value, t)
	}
	x := f.value(e.Args[0])
	f.pos = e.Pos()
	if x.Type != nil && copiesText(x.Type.Kind(), t.Kind()) {
		f.affordText(f.length("len", x))
	}
	return f.converted(x, t)
}

func copiesText(from, to reflect.Kind) bool {
	return from == reflect.Slice && to == reflect.String || from == reflect.String && to == reflect.Slice
}

// affordText checks that there is room for text of the given length, if that is large.
func (f *function) affordText(length operand) {
	f.failIf(f.comparison(length, token.GEQ, f.constantOf(memory.LargeBlock)), machine.AffordString, length)
}

// converted lowers the conversion t(o).
func (f *function) converted(o operand, t reflect.Type) operand {
	switch {
	case o.Type == nil || o.Type.AssignableTo(t) || t.Kind() == reflect.Interface:
		return f.as(o, t)
	case o.Type.Kind() == reflect.Slice && (t.Kind() == reflect.Array || t.Kind() == reflect.Pointer):
		return f.invoke(machine.ToArray(o.Type, t), o)[0]
	case (o.Type.Kind() == reflect.String || t.Kind() == reflect.String) && !o.Type.ConvertibleTo(t):
		return f.invoke(machine.ConvertText(o.Type, t), o)[0]
	case t.Kind() == reflect.UnsafePointer && o.Type.Kind() == reflect.Uintptr:
		f.refuse("turning a number into a pointer is not supported; keep the pointer itself")
	case t.Kind() == reflect.UnsafePointer && pointsToBlank(o.Type),
		o.Type.Kind() == reflect.UnsafePointer && pointsToBlank(t):
		// Go skips such fields when it compares and hashes, and reflect does not.
		f.refuse("unsafe.Pointer is not supported for a struct with a field named _; give the field a name")
	}
	return f.compute(t, flat.Conversion{X: o})
}

func pointsToBlank(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer && hasBlankField(t.Elem())
}

// hasBlankField reports whether t can be compared and has a field named _ that takes up room.
func hasBlankField(t reflect.Type) bool {
	switch {
	case !t.Comparable():
	case t.Kind() == reflect.Array:
		return hasBlankField(t.Elem())
	case t.Kind() == reflect.Struct:
		for field := range t.Fields() {
			if field.Name == "_" && field.Type.Size() > 0 || hasBlankField(field.Type) {
				return true
			}
		}
	}
	return false
}
