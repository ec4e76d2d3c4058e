package generics

import (
	"cmp"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync/atomic"
	"unique"
	"unsafe"
	"weak"
)

// retype gives fn a signature that differs from its own only in the names of
// types. Go passes and stores such types alike.
func retype(fn any, signature reflect.Type) reflect.Value {
	holder := reflect.New(reflect.TypeOf(fn))
	holder.Elem().Set(reflect.ValueOf(fn))
	return reflect.ValueOf(reflect.NewAt(signature, holder.UnsafePointer()).Elem().Interface())
}

// compiled returns the real function for elements of the given kind, or nil.
// Functions of ordered types are all here, since those have only these kinds.
func compiled(name string, element reflect.Kind) any {
	if fn := forPointees(name); fn != nil {
		return fn
	}
	switch element {
	case reflect.Int:
		return cmp.Or(forIntegers[int](name), forComparable[int](name))
	case reflect.Uint8:
		return cmp.Or(forIntegers[uint8](name), forComparable[uint8](name))
	case reflect.Float64:
		return cmp.Or(forOrdered[float64](name), forComparable[float64](name))
	case reflect.String:
		return cmp.Or(forOrdered[string](name), forComparable[string](name))
	case reflect.Pointer:
		return forComparable[unsafe.Pointer](name)
	case reflect.Bool:
		return forComparable[bool](name)
	case reflect.Int8:
		return forIntegers[int8](name)
	case reflect.Int16:
		return forIntegers[int16](name)
	case reflect.Int32:
		return cmp.Or(forIntegers[int32](name), forComparable[int32](name))
	case reflect.Int64:
		return forIntegers[int64](name)
	case reflect.Uint:
		return forIntegers[uint](name)
	case reflect.Uint16:
		return forIntegers[uint16](name)
	case reflect.Uint32:
		return forIntegers[uint32](name)
	case reflect.Uint64:
		return forIntegers[uint64](name)
	case reflect.Uintptr:
		return forIntegers[uintptr](name)
	case reflect.Float32:
		return forOrdered[float32](name)
	}
	return nil
}

// forPointees has the functions that hold a *T and never look at the T.
func forPointees(name string) any {
	switch name {
	case "sync/atomic.Pointer.CompareAndSwap":
		return (*atomic.Pointer[byte]).CompareAndSwap
	case "sync/atomic.Pointer.Load":
		return (*atomic.Pointer[byte]).Load
	case "sync/atomic.Pointer.Store":
		return (*atomic.Pointer[byte]).Store
	case "sync/atomic.Pointer.Swap":
		return (*atomic.Pointer[byte]).Swap
	case "weak.Make":
		return weak.Make[byte]
	case "weak.Pointer.Value":
		return weak.Pointer[byte].Value
	}
	return nil
}

type integer interface {
	int | int8 | int16 | int32 | int64 | uint | uint8 | uint16 | uint32 | uint64 | uintptr
}

func forIntegers[E integer](name string) any {
	if name == "math/rand/v2.N" {
		return rand.N[E]
	}
	return forOrdered[E](name)
}

func forOrdered[E cmp.Ordered](name string) any {
	switch name {
	case "cmp.Compare":
		return cmp.Compare[E]
	case "cmp.Less":
		return cmp.Less[E]
	case "slices.BinarySearch":
		return slices.BinarySearch[[]E]
	case "slices.Compare":
		return slices.Compare[[]E]
	case "slices.IsSorted":
		return slices.IsSorted[[]E]
	case "slices.Max":
		return slices.Max[[]E]
	case "slices.Min":
		return slices.Min[[]E]
	case "slices.Sort":
		return slices.Sort[[]E]
	case "slices.Sorted":
		return slices.Sorted[E]
	case "unique.Make":
		return unique.Make[E]
	case "unique.Handle.Value":
		return unique.Handle[E].Value
	}
	return nil
}

// forComparable has the functions whose time goes to their own loops rather
// than to a callback.
func forComparable[E comparable](name string) any {
	switch name {
	case "cmp.Or":
		return cmp.Or[E]
	case "slices.AppendSeq":
		return slices.AppendSeq[[]E]
	case "slices.Clone":
		return slices.Clone[[]E]
	case "slices.Collect":
		return slices.Collect[E]
	case "slices.Compact":
		return slices.Compact[[]E]
	case "slices.Contains":
		return slices.Contains[[]E]
	case "slices.Delete":
		return slices.Delete[[]E]
	case "slices.Equal":
		return slices.Equal[[]E]
	case "slices.Index":
		return slices.Index[[]E]
	case "slices.Insert":
		return slices.Insert[[]E]
	case "slices.Repeat":
		return slices.Repeat[[]E]
	case "slices.Reverse":
		return slices.Reverse[[]E]
	case "slices.SortFunc":
		return slices.SortFunc[[]E]
	case "slices.SortStableFunc":
		return slices.SortStableFunc[[]E]
	case "slices.Values":
		return slices.Values[[]E]
	}
	return nil
}
