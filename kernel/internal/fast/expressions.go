package fast

import (
	"go/token"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/flat"
)

func (c *compiler) assign(to flat.Operand, value flat.Expression) {
	switch e := value.(type) {
	case flat.Operand:
		c.copy(to, e)
	case flat.Unary:
		x, ops := c.read(e.X), operatorsOf(to.Type)
		c.produce(to, func(to offset, next step) step { return ops.unary(e.Op, to, x, next) })
	case flat.Binary:
		c.binary(to, e)
	case flat.Condition:
		test := c.condition(e)
		c.produce(to, func(to offset, next step) step { return test(set(to, true, next), set(to, false, next)) })
	case flat.Conversion:
		c.convert(to, e.X)
	case flat.Address:
		of := c.locate(e.X)
		c.produce(to, func(to offset, next step) step { return addressOf(to, of, next) })
	case flat.New:
		pointer, deliver := c.destination(to)
		c.allocate(pointer, to.Type.Elem())
		deliver()
	case flat.Closure:
		c.closure(to, e)
	}
}

// copy assigns from, which is laid out as to is.
func (c *compiler) copy(to, from flat.Operand) {
	if from.Class == flat.Zero && moverOf(to.Type) == nil {
		c.clearBlock(c.locate(to), to.Type)
		return
	}
	c.copyFrom(to, c.locate(from))
}

func (c *compiler) copyFrom(to flat.Operand, from location) {
	if isInFrame(to) || to.Class == flat.Field && isInFrame(*to.Of) {
		c.move(c.locate(to), from, to.Type)
		return
	}
	c.store(to, c.fetch(from, to.Type))
}

//go:noinline
func set(to offset, value bool, next step) step {
	return func(f *frame) step {
		*at[bool](f, to) = value
		return next
	}
}

func (c *compiler) binary(to flat.Operand, e flat.Binary) {
	x, y, ops := c.read(e.X), c.read(e.Y), operatorsOf(to.Type)
	if isShift := e.Op == token.SHL || e.Op == token.SHR; isShift && e.Y.Type.Size() < abi.WordSize {
		narrow, count, widen := y, c.take(intType), numberConversion(e.Y.Type, intType)
		c.emit(func(next step) step { return widen(count, narrow, next) })
		y = count
	}
	c.produce(to, func(to offset, next step) step { return ops.binary(e.Op, to, x, y, e.Pos, next) })
}

func (c *compiler) closure(to flat.Operand, e flat.Closure) {
	fn, captured := e.Function, make([]offset, len(e.Captured))
	for i, pointer := range e.Captured {
		captured[i] = c.read(pointer)
	}
	c.produce(to, func(to offset, next step) step {
		return func(f *frame) step {
			*at[abi.Func](f, to) = fn.NewClosure(f.Base(), captured)
			return next
		}
	})
}

// A test makes a step that goes on to one of two others.
type test func(yes, no step) step

func (c *compiler) condition(e flat.Condition) test {
	if e.Op == token.NEQ {
		e.Op = token.EQL
		equal := c.condition(e)
		return func(yes, no step) step { return equal(no, yes) }
	}
	t := e.X.Type
	switch {
	case e.Op == token.ILLEGAL:
		x := c.read(e.X)
		return func(yes, no step) step { return isZero[bool](x, no, yes) }
	case e.Y.Class == flat.Nil:
		// Whatever can be nil is so if its first word is.
		first := pointerType
		if t.Kind() == reflect.Interface {
			first = intType
		}
		x := c.fetch(c.locate(e.X), first)
		return func(yes, no step) step { return isZero[uintptr](x, yes, no) }
	}
	x, y, op, pos := c.read(e.X), c.read(e.Y), e.Op, e.Pos
	switch t.Kind() {
	case reflect.Interface:
		return func(yes, no step) step { return equalInterfaces(t, x, y, pos, yes, no) }
	case reflect.Struct, reflect.Array:
		return func(yes, no step) step { return equalBlocks(abi.TypeOf(t), x, y, pos, yes, no) }
	}
	return func(yes, no step) step { return operatorsOf(t).compare(op, x, y, yes, no) }
}

//go:noinline
func isZero[T bool | uintptr](x offset, yes, no step) step {
	return func(f *frame) step {
		var zero T
		if *at[T](f, x) == zero {
			return yes
		}
		return no
	}
}

//go:noinline
func equalBlocks(t abi.Type, x, y offset, pos token.Pos, yes, no step) step {
	return func(f *frame) step {
		f.Pos = pos
		if t.Equal(address(f, x), address(f, y)) {
			return yes
		}
		return no
	}
}
