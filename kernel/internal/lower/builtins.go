package lower

import (
	"go/ast"
	"go/token"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// builtin lowers a call of a built-in function.
func (f *function) builtin(name string, e *ast.CallExpr) []operand {
	one := func(o operand) []operand { return []operand{o} }
	switch name {
	case "len", "cap":
		return one(f.length(name, f.arguments(e, 0)[0]))
	case "new":
		pointer := f.rtypeOf(e)
		if f.info.Types[e.Args[0]].IsType() {
			return one(f.allocate(pointer.Elem()))
		}
		value, result := f.arguments(e, 0)[0], f.allocate(pointer.Elem())
		f.set(flat.PointeeOf(result), value)
		return one(result)
	case "make":
		return f.make(f.rtypeOf(e), f.arguments(e, 1))
	case "append":
		return f.append(f.rtypeOf(e), f.arguments(e, 0), e.Ellipsis.IsValid())
	case "min", "max":
		return one(f.extreme(name == "max", f.arguments(e, 0)))
	case "complex":
		parts, part := f.arguments(e, 0), reflect.TypeFor[float64]()
		z := f.invoke(reflect.ValueOf(machine.Complex), f.converted(parts[0], part), f.converted(parts[1], part))[0]
		return one(f.converted(z, f.rtypeOf(e)))
	case "real", "imag":
		parts := f.invoke(reflect.ValueOf(machine.Parts), f.converted(f.arguments(e, 0)[0], reflect.TypeFor[complex128]()))
		return one(f.converted(parts[map[string]int{"real": 0, "imag": 1}[name]], f.rtypeOf(e)))
	case "Sizeof":
		return one(f.number(int(f.rtypeOf(e.Args[0]).Size()), f.rtypeOf(e)))
	}
	return f.perform(f.builtinCall(name, e))
}

// builtinCall prepares one of the built-ins that can be deferred.
func (f *function) builtinCall(name string, e *ast.CallExpr) call {
	args := f.arguments(e, 0)
	switch name {
	case "copy":
		return f.helper(flat.Copy, machine.Copy(args[0].Type, args[1].Type), args...)
	case "delete":
		return f.helper(flat.Delete, machine.Delete(args[0].Type), args...)
	case "clear":
		return f.helper(flat.Other, machine.Clear(args[0].Type), args...)
	case "close":
		return f.helper(flat.Other, machine.Close(args[0].Type), args...)
	case "panic":
		return f.helper(flat.Other, reflect.ValueOf(machine.Panic), args...)
	case "recover":
		return f.helper(flat.Other, reflect.ValueOf(machine.Recover), f.code.Frame.Operand())
	case "print", "println":
		return f.helper(flat.Other, machine.Print(f.host.Stderr(), flat.Types(args), name == "println"), args...)
	}
	f.refuse("unsafe.%s is not supported; use slices, or the packages math and encoding/binary", name)
	return call{}
}

// arguments evaluates the arguments of e, starting with the given one.
func (f *function) arguments(e *ast.CallExpr, first int) []operand {
	f.hoist(e.Args[first:]...)
	args := f.operands(e.Args[first:])
	f.pos = e.Pos()
	return args
}

func (f *function) make(t reflect.Type, sizes []operand) []operand {
	size := f.constantOf(0)
	for i := range sizes {
		sizes[i] = f.converted(sizes[i], intType)
		size = sizes[i]
	}
	switch t.Kind() {
	case reflect.Slice:
		return f.operate(flat.MakeSlice, machine.MakeSlice(t), sizes[0], size)
	case reflect.Map:
		return f.operate(flat.MakeMap, machine.MakeMap(t), size)
	}
	return f.invoke(machine.MakeChannel(t), size)
}

func (f *function) append(t reflect.Type, args []operand, spread bool) []operand {
	switch {
	case spread:
	case len(args) > maxArguments:
		args[1] = f.packed(t, args[1:])
	default:
		return f.operate(flat.Append, machine.Append(t, len(args)-1), args...)
	}
	return f.operate(flat.AppendSlice, machine.AppendSlice(t), args[0], f.converted(args[1], t))
}

func (f *function) extreme(largest bool, args []operand) operand {
	result, keeps, operation := f.copied(args[0]), token.LEQ, flat.FloatMin
	if largest {
		keeps, operation = token.GEQ, flat.FloatMax
	}
	for _, arg := range args[1:] {
		if isFloat(result.Type) {
			result = f.operate(operation, machine.FloatExtreme(result.Type, largest), result, arg)[0]
			continue
		}
		next := f.newLabel()
		f.jumpIf(f.comparison(result, keeps, arg), true, next)
		f.set(result, arg)
		f.place(next)
	}
	return result
}
