package fast

import (
	"reflect"
	"unicode/utf8"

	"github.com/phylonb/phylonb/kernel/internal/flat"
)

// A conversion makes the step that converts the value at x.
type conversion func(to, x offset, next step) step

func (c *compiler) convert(to, x flat.Operand) {
	from, t := x.Type, to.Type
	var convert conversion
	switch {
	case t.Kind() == reflect.Interface:
		c.toInterface(to, x)
		return
	case sized(from) == sized(t), isInteger(from) && isInteger(t) && from.Size() == t.Size(), isPointer(from) && isPointer(t):
		c.copy(to, x)
		return
	case isInteger(from) && t.Kind() == reflect.String:
		c.runeText(to, x)
		return
	case from.Kind() == reflect.String || t.Kind() == reflect.String:
		convert = textConversion(from, t)
	default:
		convert = numberConversion(from, t)
	}
	value := c.read(x)
	c.produce(to, func(to offset, next step) step { return convert(to, value, next) })
}

func isInteger(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Uintptr }

func isPointer(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer || t.Kind() == reflect.UnsafePointer
}

func numberConversion(from, to reflect.Type) conversion {
	switch sized(from) {
	case reflect.Int8:
		return conversionFrom[int8](to)
	case reflect.Int16:
		return conversionFrom[int16](to)
	case reflect.Int32:
		return conversionFrom[int32](to)
	case reflect.Int64:
		return conversionFrom[int64](to)
	case reflect.Uint8:
		return conversionFrom[uint8](to)
	case reflect.Uint16:
		return conversionFrom[uint16](to)
	case reflect.Uint32:
		return conversionFrom[uint32](to)
	case reflect.Uint64:
		return conversionFrom[uint64](to)
	case reflect.Float32:
		return conversionFrom[float32](to)
	case reflect.Float64:
		return conversionFrom[float64](to)
	case reflect.Complex64:
		return convertComplex[complex64, complex128]
	case reflect.Complex128:
		return convertComplex[complex128, complex64]
	}
	panic(uncovered{})
}

func conversionFrom[From integer | float](to reflect.Type) conversion {
	switch sized(to) {
	case reflect.Int8:
		return convertNumber[From, int8]
	case reflect.Int16:
		return convertNumber[From, int16]
	case reflect.Int32:
		return convertNumber[From, int32]
	case reflect.Int64:
		return convertNumber[From, int64]
	case reflect.Uint8:
		return convertNumber[From, uint8]
	case reflect.Uint16:
		return convertNumber[From, uint16]
	case reflect.Uint32:
		return convertNumber[From, uint32]
	case reflect.Uint64:
		return convertNumber[From, uint64]
	case reflect.Float32:
		return convertNumber[From, float32]
	case reflect.Float64:
		return convertNumber[From, float64]
	}
	panic(uncovered{})
}

//go:noinline
func convertNumber[From, To integer | float](to, x offset, next step) step {
	return func(f *frame) step { *at[To](f, to) = To(*at[From](f, x)); return next }
}

//go:noinline
func convertComplex[From, To complexNumber](to, x offset, next step) step {
	return func(f *frame) step { *at[To](f, to) = To(*at[From](f, x)); return next }
}

func textConversion(from, to reflect.Type) conversion {
	switch {
	case to.Kind() == reflect.String && from.Elem().Size() == 1:
		return toText[[]byte]
	case to.Kind() == reflect.String:
		return toText[[]rune]
	case to.Elem().Size() == 1:
		return fromText[[]byte]
	}
	return fromText[[]rune]
}

//go:noinline
func toText[From []byte | []rune](to, x offset, next step) step {
	return func(f *frame) step { *at[string](f, to) = string(*at[From](f, x)); return next }
}

//go:noinline
func fromText[To []byte | []rune](to, x offset, next step) step {
	return func(f *frame) step { *at[To](f, to) = To(*at[string](f, x)); return next }
}

// runeText converts an integer to the string of one rune.
func (c *compiler) runeText(to, x flat.Operand) {
	narrow, wide, widen := c.read(x), c.take(intType), numberConversion(x.Type, intType)
	c.emit(func(next step) step { return widen(wide, narrow, next) })
	c.produce(to, func(to offset, next step) step {
		return func(f *frame) step {
			switch n := *at[uint64](f, wide); {
			case n < utf8.RuneSelf:
				*at[string](f, to) = string([]byte{byte(n)}) // which allocates nothing
			default:
				*at[string](f, to) = string(rune(min(n, utf8.MaxRune+1)))
			}
			return next
		}
	})
}
