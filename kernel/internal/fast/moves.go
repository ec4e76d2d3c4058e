package fast

import (
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A mover makes the steps that copy values of one layout.
type mover interface {
	load(to offset, from location, next step) step
	store(to location, from offset, next step) step
	// push appends a value to a slice. If that is full, it goes on to grow.
	push(to, slice, value offset, grow, next step) step
}

// moverOf returns nil for a type that is copied as a block.
func moverOf(t reflect.Type) mover {
	if !abi.TypeOf(t).HasPointers() {
		return numbersMover(t.Size())
	}
	if t.Size() > 4*abi.WordSize {
		return nil
	}
	isPointer := make([]bool, t.Size()/abi.WordSize)
	for _, offset := range (abi.Value{Type: t}).Pointers() {
		isPointer[offset/abi.WordSize] = true
	}
	if isPointer[0] {
		return afterOne[unsafe.Pointer](isPointer[1:])
	}
	return afterOne[uint64](isPointer[1:])
}

// then is laid out as an A and then a B. With it the functions below build a type
// for each way in which up to four words can hold pointers.
type then[A, B any] struct {
	First  A
	Second B
}

func afterOne[A any](isPointer []bool) mover {
	return oneMore[A](isPointer, afterTwo[then[A, unsafe.Pointer]], afterTwo[then[A, uint64]])
}

func afterTwo[A any](isPointer []bool) mover {
	return oneMore[A](isPointer, afterThree[then[A, unsafe.Pointer]], afterThree[then[A, uint64]])
}

func afterThree[A any](isPointer []bool) mover {
	return oneMore[A](isPointer, afterAll[then[A, unsafe.Pointer]], afterAll[then[A, uint64]])
}

func afterAll[A any]([]bool) mover { return values[A]{} }

func oneMore[A any](isPointer []bool, pointer, number func([]bool) mover) mover {
	switch {
	case len(isPointer) == 0:
		return values[A]{}
	case isPointer[0]:
		return pointer(isPointer[1:])
	}
	return number(isPointer[1:])
}

func numbersMover(size uintptr) mover {
	switch size {
	case 1:
		return values[uint8]{}
	case 2:
		return values[uint16]{}
	case 4:
		return values[uint32]{}
	case 8:
		return values[uint64]{}
	case 16:
		return values[struct{ a, b uint64 }]{}
	case 24:
		return values[struct{ a, b, c uint64 }]{}
	case 32:
		return values[struct{ a, b, c, d uint64 }]{}
	}
	return nil
}

// move copies a value of type t. One of the locations is in the frame.
func (c *compiler) move(to, from location, t reflect.Type) {
	switch m := moverOf(t); {
	case m == nil:
		to, from, typ := c.viaPointer(to), c.viaPointer(from), abi.TypeOf(t)
		c.emit(func(next step) step { return moveBlock(typ, to, from, next) })
	case to.mode == inFrame:
		c.emit(func(next step) step { return m.load(to.base, from, next) })
	default:
		c.emit(func(next step) step { return m.store(to, from.base, next) })
	}
}

//go:noinline
func moveBlock(t abi.Type, to, from location, next step) step {
	toBase, toShift, fromBase, fromShift := to.base, to.shift, from.base, from.shift
	return func(f *frame) step {
		t.Move(unsafe.Add(*at[unsafe.Pointer](f, toBase), toShift), unsafe.Add(*at[unsafe.Pointer](f, fromBase), fromShift))
		return next
	}
}

// clearBlock spares the frame a zero value to copy from.
func (c *compiler) clearBlock(l location, t reflect.Type) {
	l = c.viaPointer(l)
	base, shift, typ := l.base, l.shift, abi.TypeOf(t)
	c.emit(func(next step) step {
		return func(f *frame) step {
			typ.Clear(unsafe.Add(*at[unsafe.Pointer](f, base), shift))
			return next
		}
	})
}

// values moves whatever is laid out as T is.
type values[T any] struct{}

func (values[T]) load(to offset, from location, next step) step {
	base, slot, shift, fail := from.base, from.slot, from.shift, from.failStep()
	switch from.mode {
	case inFrame:
		return func(f *frame) step {
			*at[T](f, to) = *at[T](f, base)
			return next
		}
	case viaPointer:
		return func(f *frame) step {
			if p := *at[unsafe.Pointer](f, base); p != nil {
				*at[T](f, to) = *(*T)(unsafe.Add(p, shift))
				return next
			}
			return fail
		}
	case viaSlot:
		return func(f *frame) step {
			if p := *slot; p != nil {
				*at[T](f, to) = *(*T)(unsafe.Add(p, shift))
				return next
			}
			return fail
		}
	}
	index, length, stride := from.index, from.length, from.stride
	return func(f *frame) step {
		if i := *at[uintptr](f, index); i < *at[uintptr](f, length) {
			*at[T](f, to) = *(*T)(unsafe.Add(*at[unsafe.Pointer](f, base), i*stride+shift))
			return next
		}
		return fail
	}
}

func (values[T]) store(to location, from offset, next step) step {
	base, slot, shift, fail := to.base, to.slot, to.shift, to.failStep()
	switch to.mode {
	case viaPointer:
		return func(f *frame) step {
			if p := *at[unsafe.Pointer](f, base); p != nil {
				*(*T)(unsafe.Add(p, shift)) = *at[T](f, from)
				return next
			}
			return fail
		}
	case viaSlot:
		return func(f *frame) step {
			if p := *slot; p != nil {
				*(*T)(unsafe.Add(p, shift)) = *at[T](f, from)
				return next
			}
			return fail
		}
	}
	index, length, stride := to.index, to.length, to.stride
	return func(f *frame) step {
		if i := *at[uintptr](f, index); i < *at[uintptr](f, length) {
			*(*T)(unsafe.Add(*at[unsafe.Pointer](f, base), i*stride+shift)) = *at[T](f, from)
			return next
		}
		return fail
	}
}

//go:noinline
func (values[T]) push(to, slice, value offset, grow, next step) step {
	return func(f *frame) step {
		if s := *at[[]T](f, slice); len(s) < cap(s) {
			s = s[:len(s)+1]
			s[len(s)-1] = *at[T](f, value)
			*at[[]T](f, to) = s
			return next
		}
		return grow
	}
}

// addressOf is for a location outside the frame.
//
//go:noinline
func addressOf(to offset, of location, next step) step {
	base, slot, shift, fail := of.base, of.slot, of.shift, of.failStep()
	switch of.mode {
	case viaPointer:
		return func(f *frame) step {
			if p := *at[unsafe.Pointer](f, base); p != nil {
				*at[unsafe.Pointer](f, to) = unsafe.Add(p, shift)
				return next
			}
			return fail
		}
	case viaSlot:
		return func(f *frame) step {
			if p := *slot; p != nil {
				*at[unsafe.Pointer](f, to) = unsafe.Add(p, shift)
				return next
			}
			return fail
		}
	}
	index, length, stride := of.index, of.length, of.stride
	return func(f *frame) step {
		if i := *at[uintptr](f, index); i < *at[uintptr](f, length) {
			*at[unsafe.Pointer](f, to) = unsafe.Add(*at[unsafe.Pointer](f, base), i*stride+shift)
			return next
		}
		return fail
	}
}
