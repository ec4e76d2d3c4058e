package abi

import (
	"reflect"
	"unsafe"
)

// These are the runtime's own routines, which compiled code and package reflect
// call. The Go project keeps them open to libraries (go.dev/issue/67401).

//go:linkname unsafeNew reflect.unsafe_New
func unsafeNew(t *descriptor) unsafe.Pointer

//go:linkname unsafeNewArray reflect.unsafe_NewArray
func unsafeNewArray(t *descriptor, n int) unsafe.Pointer

//go:linkname typedmemmove reflect.typedmemmove
//go:noescape
func typedmemmove(t *descriptor, to, from unsafe.Pointer)

//go:linkname typedmemclr reflect.typedmemclr
//go:noescape
func typedmemclr(t *descriptor, p unsafe.Pointer)

//go:linkname typedslicecopy reflect.typedslicecopy
func typedslicecopy(element *descriptor, to, from Slice) int

//go:linkname growslice reflect.growslice
func growslice(element *descriptor, s Slice, n int) Slice

//go:linkname mapaccess2 runtime.mapaccess2
func mapaccess2(t *descriptor, m, key unsafe.Pointer) (unsafe.Pointer, bool)

//go:linkname mapaccess2Rune runtime.mapaccess2_fast32
func mapaccess2Rune(t *descriptor, m unsafe.Pointer, key uint32) (unsafe.Pointer, bool)

//go:linkname mapaccess2Word runtime.mapaccess2_fast64
func mapaccess2Word(t *descriptor, m unsafe.Pointer, key uint64) (unsafe.Pointer, bool)

//go:linkname mapaccess2String runtime.mapaccess2_faststr
func mapaccess2String(t *descriptor, m unsafe.Pointer, key string) (unsafe.Pointer, bool)

//go:linkname mapassign runtime.mapassign
func mapassign(t *descriptor, m, key unsafe.Pointer) unsafe.Pointer

//go:linkname mapassignWord runtime.mapassign_fast64
func mapassignWord(t *descriptor, m unsafe.Pointer, key uint64) unsafe.Pointer

//go:linkname mapassignPointer runtime.mapassign_fast64ptr
func mapassignPointer(t *descriptor, m, key unsafe.Pointer) unsafe.Pointer

//go:linkname mapassignString runtime.mapassign_faststr
func mapassignString(t *descriptor, m unsafe.Pointer, key string) unsafe.Pointer

//go:linkname mapdelete runtime.mapdelete
func mapdelete(t *descriptor, m, key unsafe.Pointer)

// A Map works on the maps of one type. Keys and elements are given by address.
type Map struct {
	typ *descriptor
	key reflect.Kind // Int32, Int, Pointer or String if the runtime has quicker routines for it
}

// MapOf returns the Map for a map type.
func MapOf(t reflect.Type) Map {
	const largestInPlace = 128 // the quicker routines take no element that is stored apart
	m := Map{typ: TypeOf(t).descriptor}
	switch kind := t.Key().Kind(); {
	case t.Elem().Size() > largestInPlace:
	case kind == reflect.String || kind == reflect.Int32 || kind == reflect.Pointer:
		m.key = kind
	case kind == reflect.Int || kind == reflect.Int64 || kind == reflect.Uint || kind == reflect.Uint64:
		m.key = reflect.Int
	}
	return m
}

// Find returns the element of m for key, if there is one.
func (t Map) Find(m, key unsafe.Pointer) (element unsafe.Pointer, found bool) {
	switch t.key {
	case reflect.Int32:
		return mapaccess2Rune(t.typ, m, *(*uint32)(key))
	case reflect.Int, reflect.Pointer:
		return mapaccess2Word(t.typ, m, *(*uint64)(key))
	case reflect.String:
		return mapaccess2String(t.typ, m, *(*string)(key))
	}
	return mapaccess2(t.typ, m, key)
}

// Insert returns the element of m for key, which is zero if it is new.
func (t Map) Insert(m, key unsafe.Pointer) (element unsafe.Pointer) {
	switch t.key {
	case reflect.Int:
		return mapassignWord(t.typ, m, *(*uint64)(key))
	case reflect.Pointer:
		return mapassignPointer(t.typ, m, *(*unsafe.Pointer)(key))
	case reflect.String:
		return mapassignString(t.typ, m, *(*string)(key))
	}
	return mapassign(t.typ, m, key)
}

// Delete removes key from m.
func (t Map) Delete(m, key unsafe.Pointer) { mapdelete(t.typ, m, key) }
