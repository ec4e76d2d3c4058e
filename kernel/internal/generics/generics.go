// Package generics instantiates the generic functions of compiled packages at
// run time, for type arguments that the compiler never saw.
//
// Where a type argument is laid out like a predeclared type, the real function
// is used, compiled for that type. Otherwise the function is built on reflect,
// and matches the real one in results, capacities, aliasing and panics.
package generics

import (
	"iter"
	"reflect"
)

// An instance is what a generic function is asked to become.
type instance struct {
	signature reflect.Type
	typeArgs  []reflect.Type
}

// A body implements a generic function on reflect values.
type body func(in instance, args []reflect.Value) []reflect.Value

// Instantiate returns the function name of package path for the given type
// arguments, all of them in the order declared, as a func of exactly that
// signature. The caller has checked that they satisfy the constraints.
//
// A method of a generic type is named like "Pointer.Load", and takes its declared
// receiver first. Instantiate fails for the methods of sql.Null, and for package
// unique unless the values are integers, floats or strings.
func Instantiate(path, name string, signature reflect.Type, typeArgs []reflect.Type) (reflect.Value, bool) {
	if len(typeArgs) == 0 {
		return reflect.Value{}, false
	}
	if fn := compiled(path+"."+name, typeArgs[len(typeArgs)-1].Kind()); fn != nil {
		return retype(fn, signature), true
	}
	if fn := compiledColumn(path+"."+name, typeArgs[0]); fn != nil {
		return retype(fn, signature), true
	}
	return reflective(path, name, instance{signature, typeArgs})
}

func reflective(path, name string, in instance) (reflect.Value, bool) {
	var run body
	switch path {
	case "slices":
		run = slicesBodies()[name]
	case "maps":
		run = mapsBodies()[name]
	default:
		run = otherBodies()[path+"."+name]
	}
	if run == nil {
		return reflect.Value{}, false
	}
	return reflect.MakeFunc(in.signature, func(args []reflect.Value) []reflect.Value { return run(in, args) }), true
}

func values(v ...reflect.Value) []reflect.Value { return v }

func result[T bool | int](v T) []reflect.Value { return values(reflect.ValueOf(v)) }

func holds(f reflect.Value, args ...reflect.Value) bool { return call(f, args...)[0].Bool() }

func order(f, a, b reflect.Value) int { return int(call(f, a, b)[0].Int()) }

// call calls f, and panics as Go does if it is nil.
func call(f reflect.Value, args ...reflect.Value) []reflect.Value {
	if f.IsNil() {
		var missing func()
		missing()
	}
	return f.Call(args)
}

// equal is ==. Unlike Value.Equal, it panics in Go's words on what cannot be compared.
func equal(a, b reflect.Value) bool { return a.Interface() == b.Interface() }

// rows adapts an iter.Seq or iter.Seq2 to a sequence of what it yields.
func rows(seq reflect.Value) iter.Seq[[]reflect.Value] {
	return func(yield func([]reflect.Value) bool) {
		call(seq, reflect.MakeFunc(seq.Type().In(0), func(row []reflect.Value) []reflect.Value {
			return result(yield(row))
		}))
	}
}

// sequence returns the instance's result, an iterator that runs produce.
func (in instance) sequence(produce func(yield reflect.Value)) []reflect.Value {
	return values(reflect.MakeFunc(in.signature.Out(0), func(args []reflect.Value) []reflect.Value {
		produce(args[0])
		return nil
	}))
}
