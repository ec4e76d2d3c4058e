package lower

import (
	goconstant "go/constant"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/flat"
)

// folded returns a value that the checker worked out, as a constant of type t.
func (f *function) folded(value goconstant.Value, t reflect.Type) operand {
	v := reflect.New(t).Elem()
	switch {
	case t.Kind() == reflect.Bool:
		v.SetBool(goconstant.BoolVal(value))
	case t.Kind() == reflect.String:
		v.SetString(goconstant.StringVal(value))
	case v.CanInt():
		n, _ := goconstant.Int64Val(goconstant.ToInt(value))
		v.SetInt(n)
	case v.CanUint():
		n, _ := goconstant.Uint64Val(goconstant.ToInt(value))
		v.SetUint(n)
	case v.CanFloat():
		v.SetFloat(rounded(value, t.Bits()))
	default:
		v.SetComplex(complex(rounded(goconstant.Real(value), t.Bits()/2), rounded(goconstant.Imag(value), t.Bits()/2)))
	}
	return f.constantOf(v.Interface())
}

func rounded(value goconstant.Value, bits int) float64 {
	x, _ := goconstant.Float64Val(goconstant.ToFloat(value))
	if bits == 32 {
		single, _ := goconstant.Float32Val(goconstant.ToFloat(value))
		x = float64(single)
	}
	if x == 0 {
		return 0 // constants have no negative zero
	}
	return x
}

// constantOf returns a number, string or bool as an operand.
func (f *function) constantOf(v any) operand {
	if _, ok := f.constants[v]; !ok {
		f.constants[v] = flat.ConstantOf(reflect.ValueOf(v))
	}
	return f.constants[v]
}

// number returns n as a constant of the numeric type t.
func (f *function) number(n int, t reflect.Type) operand {
	return f.folded(goconstant.MakeInt64(int64(n)), t)
}

func isSigned(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Int64 }

func isInteger(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Uintptr }

func isFloat(t reflect.Type) bool { return t.Kind() == reflect.Float32 || t.Kind() == reflect.Float64 }

func isNumber(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Complex128 }

// mayBeNegative reports whether an integer operand needs a check of its sign.
func mayBeNegative(o operand) bool {
	if o.Class == flat.Constant {
		return o.Value.CanInt() && o.Value.Int() < 0
	}
	return isSigned(o.Type)
}
