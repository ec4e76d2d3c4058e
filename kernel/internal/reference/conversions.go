package reference

import (
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// poll is a type whose only use is the conversion poll(frame), which ends the
// goroutine if its run was stopped. yaegi runs a conversion ten times faster
// than a call, and loops poll on every pass.
type poll *machine.Frame

// conversion is yaegi's hook for conversions. It returns nil for those that
// yaegi should make itself.
func conversion(from, to reflect.Type) func(source, result reflect.Value) {
	isPointer := func(t reflect.Type) bool { return t.Kind() == reflect.Pointer || t.Kind() == reflect.UnsafePointer }
	f, t := reflect.Zero(from), reflect.Zero(to)
	switch {
	case to == reflect.TypeFor[poll]():
		return func(source, _ reflect.Value) { (*machine.Frame)(source.UnsafePointer()).Poll() }
	case to == reflect.TypeFor[invoke]():
		return invoker(from.Elem())
	case isPointer(from) && isPointer(to):
		return func(source, result reflect.Value) {
			*(*unsafe.Pointer)(unsafe.Pointer(result.UnsafeAddr())) = source.UnsafePointer()
		}
	case isPointer(from) && t.CanUint():
		return func(source, result reflect.Value) { result.SetUint(uint64(source.Pointer())) }
	case f.CanInt():
		return numberConversion(reflect.Value.Int, t)
	case f.CanUint():
		return numberConversion(reflect.Value.Uint, t)
	case f.CanFloat():
		return numberConversion(reflect.Value.Float, t)
	}
	return nil
}

// numberConversion converts without allocating, and rounds to float32 once
// where reflect would round twice.
func numberConversion[N int64 | uint64 | float64](read func(reflect.Value) N, to reflect.Value) func(source, result reflect.Value) {
	switch {
	case to.Kind() == reflect.Int32:
		return func(source, result reflect.Value) { result.SetInt(int64(int32(read(source)))) }
	case to.CanInt():
		return func(source, result reflect.Value) { result.SetInt(int64(read(source))) }
	case to.CanUint():
		return func(source, result reflect.Value) { result.SetUint(uint64(read(source))) }
	case to.Kind() == reflect.Float32:
		return func(source, result reflect.Value) { result.SetFloat(float64(float32(read(source)))) }
	case to.CanFloat():
		return func(source, result reflect.Value) { result.SetFloat(float64(read(source))) }
	}
	return nil
}
