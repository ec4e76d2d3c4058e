package machine

import (
	"fmt"
	"io"
	"reflect"
	"strconv"
	"unicode/utf8"
)

// FloatExtreme returns the built-in min or max of two floats, which differs
// from a comparison for NaN and negative zero.
func FloatExtreme(t reflect.Type, largest bool) reflect.Value {
	return operation(list{t, t}, list{t}, func(a values) values {
		x := min(a[0].Float(), a[1].Float())
		if largest {
			x = max(a[0].Float(), a[1].Float())
		}
		return values{reflect.ValueOf(x).Convert(t)}
	})
}

// Complex is the built-in complex.
func Complex(re, im float64) complex128 { return complex(re, im) }

// Parts is the built-ins real and imag.
func Parts(z complex128) (re, im float64) { return real(z), imag(z) }

// NextRune decodes the rune at offset in s.
func NextRune(s string, offset int) (r rune, width int) { return utf8.DecodeRuneInString(s[offset:]) }

// Print returns the built-in print or println, writing to w.
func Print(w io.Writer, parameters []reflect.Type, line bool) reflect.Value {
	return operation(parameters, nil, func(a values) values {
		var text []byte
		for i, v := range a {
			if line && i > 0 {
				text = append(text, ' ')
			}
			text = append(text, printed(v)...)
		}
		if line {
			text = append(text, '\n')
		}
		_, _ = w.Write(text) // the built-ins report no errors
		return nil
	})
}

// printed formats v as the built-ins do, without calling its methods.
func printed(v reflect.Value) string {
	switch {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case v.Kind() == reflect.Slice:
		return fmt.Sprintf("[%d/%d]%#x", v.Len(), v.Cap(), v.Pointer())
	case v.Kind() == reflect.Interface && v.IsNil():
		return "(0x0,0x0)"
	case v.Kind() == reflect.Interface || v.Kind() == reflect.Struct || v.Kind() == reflect.Array:
		return fmt.Sprintf("(%v)", v)
	}
	return fmt.Sprintf("%#x", v.Pointer())
}
