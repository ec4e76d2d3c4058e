package fast

import (
	"cmp"
	"go/token"
	"reflect"
)

// operators makes the steps for the operators of one kind of value. The checker has
// seen to it that each operator is used only on a kind that has it.
type operators interface {
	unary(op token.Token, to, x offset, next step) step
	binary(op token.Token, to, x, y offset, pos token.Pos, next step) step
	compare(op token.Token, x, y offset, yes, no step) step // for any but !=
}

type (
	integer interface {
		int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64
	}
	float         interface{ float32 | float64 }
	complexNumber interface{ complex64 | complex128 }
)

// sized returns the kind of t, with the integers of one word counted as those of 64 bits.
func sized(t reflect.Type) reflect.Kind {
	switch t.Kind() {
	case reflect.Int:
		return reflect.Int64
	case reflect.Uint, reflect.Uintptr:
		return reflect.Uint64
	}
	return t.Kind()
}

func operatorsOf(t reflect.Type) operators {
	switch sized(t) {
	case reflect.Int8:
		return integers[int8]{}
	case reflect.Int16:
		return integers[int16]{}
	case reflect.Int32:
		return integers[int32]{}
	case reflect.Int64:
		return integers[int64]{}
	case reflect.Uint8, reflect.Bool:
		return integers[uint8]{}
	case reflect.Uint16:
		return integers[uint16]{}
	case reflect.Uint32:
		return integers[uint32]{}
	case reflect.Float32:
		return floats[float32]{}
	case reflect.Float64:
		return floats[float64]{}
	case reflect.Complex64:
		return complexes[complex64]{}
	case reflect.Complex128:
		return complexes[complex128]{}
	case reflect.String:
		return texts{}
	}
	return integers[uint64]{} // which also compares pointers and channels
}

type integers[T integer] struct{ ordered[T] }

func (integers[T]) unary(op token.Token, to, x offset, next step) step {
	switch op {
	case token.NOT:
		return func(f *frame) step { *at[bool](f, to) = !*at[bool](f, x); return next }
	case token.XOR:
		return func(f *frame) step { *at[T](f, to) = ^*at[T](f, x); return next }
	}
	return negate[T](to, x, next)
}

// binary takes the count of a shift as a whole word.
func (integers[T]) binary(op token.Token, to, x, y offset, pos token.Pos, next step) step {
	switch op {
	case token.QUO:
		return func(f *frame) step { f.Pos = pos; *at[T](f, to) = *at[T](f, x) / *at[T](f, y); return next }
	case token.REM:
		return func(f *frame) step { f.Pos = pos; *at[T](f, to) = *at[T](f, x) % *at[T](f, y); return next }
	case token.AND:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) & *at[T](f, y); return next }
	case token.OR:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) | *at[T](f, y); return next }
	case token.XOR:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) ^ *at[T](f, y); return next }
	case token.AND_NOT:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) &^ *at[T](f, y); return next }
	case token.SHL:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) << *at[uint64](f, y); return next }
	case token.SHR:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) >> *at[uint64](f, y); return next }
	}
	return arithmetic[T](op, to, x, y, next)
}

type floats[T float] struct{ ordered[T] }

func (floats[T]) unary(_ token.Token, to, x offset, next step) step { return negate[T](to, x, next) }

func (floats[T]) binary(op token.Token, to, x, y offset, _ token.Pos, next step) step {
	return arithmetic[T](op, to, x, y, next)
}

type complexes[T complexNumber] struct{}

func (complexes[T]) unary(_ token.Token, to, x offset, next step) step { return negate[T](to, x, next) }

func (complexes[T]) binary(op token.Token, to, x, y offset, _ token.Pos, next step) step {
	return arithmetic[T](op, to, x, y, next)
}

func (complexes[T]) compare(_ token.Token, x, y offset, yes, no step) step {
	return equal[T](x, y, yes, no)
}

type texts struct{ ordered[string] }

func (texts) unary(token.Token, offset, offset, step) step { panic("a string has no unary operator") }

func (texts) binary(_ token.Token, to, x, y offset, _ token.Pos, next step) step {
	return func(f *frame) step { *at[string](f, to) = *at[string](f, x) + *at[string](f, y); return next }
}

//go:noinline
func negate[T integer | float | complexNumber](to, x offset, next step) step {
	return func(f *frame) step { *at[T](f, to) = -*at[T](f, x); return next }
}

//go:noinline
func arithmetic[T integer | float | complexNumber](op token.Token, to, x, y offset, next step) step {
	switch op {
	case token.ADD:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) + *at[T](f, y); return next }
	case token.SUB:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) - *at[T](f, y); return next }
	case token.MUL:
		return func(f *frame) step { *at[T](f, to) = *at[T](f, x) * *at[T](f, y); return next }
	}
	return func(f *frame) step { *at[T](f, to) = *at[T](f, x) / *at[T](f, y); return next }
}

// extreme is the built-in min or max of two floats.
//
//go:noinline
func extreme[T float](largest bool, to, x, y offset, next step) step {
	if largest {
		return func(f *frame) step { *at[T](f, to) = max(*at[T](f, x), *at[T](f, y)); return next }
	}
	return func(f *frame) step { *at[T](f, to) = min(*at[T](f, x), *at[T](f, y)); return next }
}

type ordered[T cmp.Ordered] struct{}

func (ordered[T]) compare(op token.Token, x, y offset, yes, no step) step {
	switch op {
	case token.LSS:
		return less[T](x, y, yes, no)
	case token.GTR:
		return less[T](y, x, yes, no)
	case token.LEQ:
		return atMost[T](x, y, yes, no)
	case token.GEQ:
		return atMost[T](y, x, yes, no)
	}
	return equal[T](x, y, yes, no)
}

//go:noinline
func equal[T comparable](x, y offset, yes, no step) step {
	return func(f *frame) step {
		if *at[T](f, x) == *at[T](f, y) {
			return yes
		}
		return no
	}
}

//go:noinline
func less[T cmp.Ordered](x, y offset, yes, no step) step {
	return func(f *frame) step {
		if *at[T](f, x) < *at[T](f, y) {
			return yes
		}
		return no
	}
}

//go:noinline
func atMost[T cmp.Ordered](x, y offset, yes, no step) step {
	return func(f *frame) step {
		if *at[T](f, x) <= *at[T](f, y) {
			return yes
		}
		return no
	}
}
