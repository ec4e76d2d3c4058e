package fast

import (
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// A location says how one step reaches a place.
type location struct {
	mode mode
	base offset          // of the value itself, or of the pointer that leads to it
	slot *unsafe.Pointer // holds that pointer for a global

	index, length offset
	stride        uintptr

	shift uintptr // is added to the address at the end
	fail  step    // follows if the pointer is nil or the index out of range; nil if that cannot be
}

type mode int

const (
	inFrame mode = iota
	viaPointer
	viaSlot
	indexed
)

var (
	intType     = reflect.TypeFor[int]()
	pointerType = reflect.TypeFor[unsafe.Pointer]()
)

// take returns a scratch variable.
func (c *compiler) take(t reflect.Type) offset {
	if c.taken[t] == len(c.scratch[t]) {
		c.scratch[t] = append(c.scratch[t], c.layout.Variable(t))
	}
	c.taken[t]++
	return c.scratch[t][c.taken[t]-1]
}

// variable returns the offset of v or, if it escapes, of the pointer to it.
func (c *compiler) variable(v *flat.Variable) offset {
	if _, ok := c.variables[v]; !ok {
		t := v.Type
		if v.Escapes {
			t = pointerType
		}
		c.variables[v] = c.layout.Variable(t)
	}
	return c.variables[v]
}

func (c *compiler) declare(v *flat.Variable) {
	if v.Escapes {
		c.allocate(c.variable(v), v.Type)
	}
}

func (c *compiler) allocate(to offset, t reflect.Type) {
	typ := abi.TypeOf(t)
	c.emit(func(next step) step {
		return func(f *frame) step {
			*at[unsafe.Pointer](f, to) = typ.New()
			return next
		}
	})
}

// shared returns the offset of the constant with a given identity, and has add make it if it is new.
func (c *compiler) shared(identity any, add func() offset) offset {
	if _, ok := c.constants[identity]; !ok {
		c.constants[identity] = add()
	}
	return c.constants[identity]
}

func (c *compiler) integer(n int) offset {
	return c.shared(n, func() offset { return c.layout.Constant(reflect.ValueOf(n)) })
}

// isInFrame reports whether o is a whole variable of the frame, which a step may write to its last word.
func isInFrame(o flat.Operand) bool { return o.Variable != nil && !o.Variable.Escapes }

// locate emits any steps that lead towards o, and returns the rest of the way.
// The step that goes that way must be the next to be emitted.
func (c *compiler) locate(o flat.Operand) location {
	switch o.Class {
	case flat.Zero:
		return location{base: c.shared(o.Type, func() offset { return c.layout.Zero(o.Type) })}
	case flat.Constant:
		return location{base: c.shared(o.Value, func() offset { return c.layout.Constant(*o.Value) })}
	case flat.Declared:
		return location{mode: viaSlot, slot: new(unsafe.Pointer(&o.Slot.Value))}
	case flat.Global:
		return location{mode: viaSlot, slot: &o.Slot.Value, fail: c.claim(o, location{})}
	case flat.Pointee:
		l := location{mode: viaPointer, base: c.read(*o.Of)}
		l.fail = c.claim(o, l)
		return l
	case flat.Field:
		return c.locate(*o.Of).plus(o.Of.Type.Field(o.Field).Offset)
	case flat.Element:
		return c.locateElement(o)
	case flat.Length, flat.Capacity:
		return c.locateSize(*o.Of, o.Class == flat.Capacity)
	}
	if o.Variable.Escapes {
		return location{mode: viaPointer, base: c.variable(o.Variable)}
	}
	return location{base: c.variable(o.Variable)}
}

// plus returns the location so many bytes further on.
func (l location) plus(bytes uintptr) location {
	if l.mode == inFrame {
		l.base += bytes
	} else {
		l.shift += bytes
	}
	return l
}

func (c *compiler) locateElement(o flat.Operand) location {
	x, index := *o.Of, *o.Index
	l := location{mode: indexed, stride: o.Type.Size()}
	if x.Type.Kind() == reflect.Array {
		array := c.locate(x)
		if i, known := constantIndex(index); known && i < x.Type.Len() {
			return array.plus(uintptr(i) * l.stride)
		}
		array = c.viaPointer(array)
		l.base, l.shift, l.length = array.base, array.shift, c.integer(x.Type.Len())
	} else {
		l.base = c.read(x)
		l.length = l.base + unsafe.Offsetof(abi.Slice{}.Len)
	}
	l.index = c.read(index)
	l.fail = c.claim(o, l)
	return l
}

func (c *compiler) locateSize(of flat.Operand, capacity bool) location {
	switch kind := of.Type.Kind(); {
	case kind == reflect.Map || kind == reflect.Chan:
		x, to := c.read(of), c.take(intType)
		c.emitQuietly(func(next step) step { return size(kind, capacity, to, x, next) })
		return location{base: to}
	case capacity:
		return c.locate(of).plus(unsafe.Offsetof(abi.Slice{}.Cap))
	}
	return c.locate(of).plus(unsafe.Offsetof(abi.Slice{}.Len))
}

// size relies on all maps keeping their lengths in the same place, and likewise all channels.
//
//go:noinline
func size(kind reflect.Kind, capacity bool, to, x offset, next step) step {
	return func(f *frame) step {
		switch {
		case kind == reflect.Map:
			*at[int](f, to) = len(*at[map[int]int](f, x))
		case capacity:
			*at[int](f, to) = cap(*at[chan int](f, x))
		default:
			*at[int](f, to) = len(*at[chan int](f, x))
		}
		return next
	}
}

func constantIndex(index flat.Operand) (i int, known bool) {
	if index.Class != flat.Constant || index.Value.Int() < 0 {
		return 0, false
	}
	return int(index.Value.Int()), true
}

// viaPointer returns l as a way through a pointer that cannot fail.
func (c *compiler) viaPointer(l location) location {
	switch {
	case l.mode == inFrame:
		return location{mode: viaPointer, base: machine.Self, shift: l.base}
	case l.mode == viaPointer && l.fail == nil:
		return l
	}
	pointer := c.take(pointerType)
	c.emitQuietly(func(next step) step { return addressOf(pointer, l, next) })
	return location{mode: viaPointer, base: pointer}
}

// read returns an offset at which the value of o can be read.
func (c *compiler) read(o flat.Operand) offset { return c.fetch(c.locate(o), o.Type) }

func (c *compiler) fetch(l location, t reflect.Type) offset {
	if l.mode == inFrame {
		return l.base
	}
	to, quiet := c.take(t), c.quiet
	c.quiet = true
	c.move(location{base: to}, l, t)
	c.quiet = quiet
	return to
}

func (c *compiler) load(to offset, o flat.Operand) { c.move(location{base: to}, c.locate(o), o.Type) }

func (c *compiler) store(o flat.Operand, from offset) {
	c.move(c.locate(o), location{base: from}, o.Type)
}

// destination returns where a step may write a value that is meant for o, and what takes it there afterwards.
func (c *compiler) destination(o flat.Operand) (to offset, deliver func()) {
	if isInFrame(o) {
		return c.variable(o.Variable), func() {}
	}
	to = c.take(o.Type)
	return to, func() { c.store(o, to) }
}

// produce emits the step that gives o its value.
func (c *compiler) produce(o flat.Operand, make func(to offset, next step) step) {
	to, deliver := c.destination(o)
	c.emit(func(next step) step { return make(to, next) })
	deliver()
}
