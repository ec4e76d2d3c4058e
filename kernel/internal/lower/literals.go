package lower

import (
	"go/ast"
	goconstant "go/constant"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// composite builds a literal apart from any variable, which it may mention.
func (f *function) composite(e *ast.CompositeLit) operand {
	t := f.rtypeOf(e)
	switch t.Kind() {
	case reflect.Pointer: // an element with its &T left out
		return f.as(f.allocated(e, t.Elem()), t)
	case reflect.Slice, reflect.Map:
		return f.collection(e, t)
	}
	result := f.copied(zero(t))
	f.fill(result, e)
	return result
}

// allocated lowers &T{...}.
func (f *function) allocated(e *ast.CompositeLit, t reflect.Type) operand {
	pointer := f.allocate(t)
	if t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
		f.set(flat.PointeeOf(pointer), f.collection(e, t))
	} else {
		f.fill(flat.PointeeOf(pointer), e)
	}
	return pointer
}

func (f *function) allocate(t reflect.Type) operand {
	return f.compute(reflect.PointerTo(t), flat.New{})
}

func (f *function) collection(e *ast.CompositeLit, t reflect.Type) operand {
	if t.Kind() == reflect.Slice {
		length := 0
		for _, i := range f.indices(e) {
			length = max(length, i+1)
		}
		result := f.operate(flat.MakeSlice, machine.MakeSlice(t), f.constantOf(length), f.constantOf(length))[0]
		f.fill(result, e)
		return result
	}
	result, store := f.operate(flat.MakeMap, machine.MakeMap(t), f.constantOf(len(e.Elts)))[0], machine.Store(t)
	for _, element := range e.Elts {
		entry := element.(*ast.KeyValueExpr)
		f.scoped(func() { f.operate(flat.Store, store, result, f.value(entry.Key), f.value(entry.Value)) })
	}
	return result
}

// fill stores the elements of e in a zeroed struct, array or slice.
func (f *function) fill(target operand, e *ast.CompositeLit) {
	isStruct := target.Type.Kind() == reflect.Struct
	var indices []int
	if !isStruct {
		indices = f.indices(e)
	}
	for i, element := range e.Elts {
		if entry, ok := element.(*ast.KeyValueExpr); ok {
			element = entry.Value
			if isStruct {
				i = fieldIndex(target.Type, entry.Key.(*ast.Ident).Name)
			}
		}
		f.scoped(func() {
			value := f.value(element)
			switch {
			case !isStruct:
				f.set(flat.ElementOf(target, f.constantOf(indices[i])), value)
			case target.Type.Field(i).Name != "_":
				f.set(flat.FieldOf(target, i), value)
			}
		})
	}
}

// indices returns where each element of an array or slice literal goes.
func (f *function) indices(e *ast.CompositeLit) []int {
	indices, next := make([]int, len(e.Elts)), 0
	for i, element := range e.Elts {
		if entry, ok := element.(*ast.KeyValueExpr); ok {
			key, _ := goconstant.Int64Val(goconstant.ToInt(f.info.Types[entry.Key].Value))
			next = int(key)
		}
		indices[i] = next
		next++
	}
	return indices
}
