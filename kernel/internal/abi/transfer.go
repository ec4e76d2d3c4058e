package abi

import (
	"reflect"
	"unsafe"
)

// A Value is where a value of some type lies, counted from the start of a frame or record.
type Value struct {
	Type   reflect.Type
	Offset uintptr
}

// A View is a quick way to reach one Value by reflection, again and again.
type View struct {
	tag    uintptr // of a pointer to it
	offset uintptr
}

// ViewOf returns the View for v.
func ViewOf(v Value) View {
	pointer := reflect.Zero(reflect.PointerTo(v.Type)).Interface()
	return View{(*Interface)(unsafe.Pointer(&pointer)).Tag, v.Offset}
}

// In returns the value in the frame or record at base. Setting it changes what is there.
func (v View) In(base unsafe.Pointer) reflect.Value {
	pointer := Interface{v.tag, unsafe.Add(base, v.offset)}
	return reflect.ValueOf(*(*any)(unsafe.Pointer(&pointer))).Elem()
}

// A part is a number or a pointer within a value: as much as one register holds.
type part struct {
	offset, size     uintptr
	pointer, isFloat bool
}

// parts splits v, in the order of its fields.
func (v Value) parts() []part {
	word := func(i uintptr, pointer bool) part {
		return part{offset: v.Offset + i*WordSize, size: WordSize, pointer: pointer}
	}
	var parts []part
	switch size := v.Type.Size(); v.Type.Kind() {
	case reflect.Struct:
		for field := range v.Type.Fields() {
			parts = append(parts, Value{field.Type, v.Offset + field.Offset}.parts()...)
		}
	case reflect.Array:
		for at := uintptr(0); at < size; at += v.Type.Elem().Size() {
			parts = append(parts, Value{v.Type.Elem(), v.Offset + at}.parts()...)
		}
	case reflect.Pointer, reflect.UnsafePointer, reflect.Map, reflect.Chan, reflect.Func:
		return []part{word(0, true)}
	case reflect.String:
		return []part{word(0, true), word(1, false)}
	case reflect.Slice:
		return []part{word(0, true), word(1, false), word(2, false)}
	case reflect.Interface:
		return []part{word(0, false), word(1, true)}
	case reflect.Float32, reflect.Float64:
		return []part{{offset: v.Offset, size: size, isFloat: true}}
	case reflect.Complex64, reflect.Complex128:
		half := size / 2
		return []part{{offset: v.Offset, size: half, isFloat: true}, {offset: v.Offset + half, size: half, isFloat: true}}
	default:
		return []part{{offset: v.Offset, size: size}}
	}
	return parts
}

// Pointers returns the offset of each pointer in v.
func (v Value) Pointers() []uintptr {
	var offsets []uintptr
	for _, p := range v.parts() {
		if p.pointer {
			offsets = append(offsets, p.offset)
		}
	}
	return offsets
}

// IsSmall reports whether a value of type t is quicker to handle word by word than as a block.
func IsSmall(t reflect.Type) bool { return t.Size() <= 8*WordSize }

// A Transfer copies values from one frame or record to another. The zero Transfer copies nothing.
type Transfer struct {
	words    []move
	pointers []move
	blocks   []block
}

type move struct{ to, from uintptr }

type block struct {
	move
	typ Type
}

// Add has the transfer copy a value to a place that is a whole number of words.
// It may read the rest of the value's last word.
func (t *Transfer) Add(to uintptr, from Value) {
	if !IsSmall(from.Type) {
		t.blocks = append(t.blocks, block{move{to, from.Offset}, TypeOf(from.Type)})
		return
	}
	pointers := Value{Type: from.Type}.Pointers()
	for at := uintptr(0); at < from.Type.Size(); at += WordSize {
		if len(pointers) > 0 && pointers[0] == at {
			t.pointers, pointers = append(t.pointers, move{to + at, from.Offset + at}), pointers[1:]
		} else {
			t.words = append(t.words, move{to + at, from.Offset + at})
		}
	}
}

// AddExactly is Add for a value after which nothing may be read.
func (t *Transfer) AddExactly(to uintptr, from Value) {
	if from.Type.Size()%WordSize == 0 {
		t.Add(to, from)
	} else {
		t.blocks = append(t.blocks, block{move{to, from.Offset}, TypeOf(from.Type)})
	}
}

// addPart has the transfer copy p from a register. A part that starts a word fills it,
// and those that share the word are copied afterwards.
func (t *Transfer) addPart(m move, p part) {
	switch {
	case p.pointer:
		t.pointers = append(t.pointers, m)
	case p.offset%WordSize == 0:
		t.words = append(t.words, m)
	default:
		t.blocks = append(t.blocks, block{m, plainBytes(p.size)})
	}
}

func plainBytes(n uintptr) Type { return TypeOf(reflect.ArrayOf(int(n), reflect.TypeFor[byte]())) }

// Copy carries the transfer out.
func (t *Transfer) Copy(to, from unsafe.Pointer) {
	t.CopyWords(to, from)
	for _, b := range t.blocks {
		b.typ.Move(unsafe.Add(to, b.to), unsafe.Add(from, b.from))
	}
}

// IsWords reports whether CopyWords does all that Copy does.
func (t *Transfer) IsWords() bool { return t.blocks == nil }

// CopyWords is the part of Copy that is small enough to be inlined.
func (t *Transfer) CopyWords(to, from unsafe.Pointer) {
	for _, m := range t.words {
		*(*uint64)(unsafe.Add(to, m.to)) = *(*uint64)(unsafe.Add(from, m.from))
	}
	for _, m := range t.pointers {
		*(*unsafe.Pointer)(unsafe.Add(to, m.to)) = *(*unsafe.Pointer)(unsafe.Add(from, m.from))
	}
}
