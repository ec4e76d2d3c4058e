package machine

import (
	"fmt"
	"reflect"
)

// Slice returns func(x, low, high) R, or with three bounds func(x, low, high, max) R.
// The operand x is a string, a slice or a pointer to an array. Each bound is an int or a uint64.
func Slice(operand, result reflect.Type, bounds []reflect.Type) reflect.Value {
	return operation(append(list{operand}, bounds...), list{result}, func(a values) values {
		x := reflect.Indirect(a[0])
		at := checkedBounds(x, a[1:])
		switch {
		case x.Kind() == reflect.String:
			part := reflect.New(result).Elem() // an empty string in an interface would lose its address
			part.SetString(x.String()[at[0]:at[1]])
			return values{part}
		case len(bounds) == 3:
			return values{x.Slice3(at[0], at[1], at[2])}
		}
		return values{x.Slice(at[0], at[1])}
	})
}

// boundFaults has the runtime's words for each bound, by the number of bounds:
// when it is negative, and when it exceeds the next bound or the capacity.
var boundFaults = [...][]struct{ negative, excessive string }{
	2: {{"[%v:]", "[%v:%v]"}, {"[:%v]", "[:%v] with %v"}},
	3: {{"[%v::]", "[%v:%v:]"}, {"[:%v:]", "[:%v:%v]"}, {"[::%v]", "[::%v] with %v"}},
}

// checkedBounds checks the bounds of a slice expression as Go does, from the last to the first.
func checkedBounds(x reflect.Value, bounds values) (at [3]int) {
	const prefix = "runtime error: slice bounds out of range "
	limit, limitName := x.Len(), "length"
	if x.Kind() == reflect.Slice {
		limit, limitName = x.Cap(), "capacity"
	}
	for i := len(bounds) - 1; i >= 0; i-- {
		words := boundFaults[len(bounds)][i]
		var bound uint64
		switch {
		case bounds[i].CanUint():
			bound = bounds[i].Uint()
		case bounds[i].Int() < 0:
			panic(fault(fmt.Sprintf(prefix+words.negative, bounds[i].Int())))
		default:
			bound = uint64(bounds[i].Int())
		}
		switch {
		case bound <= uint64(limit):
			at[i], limit = int(bound), int(bound)
		case i == len(bounds)-1:
			panic(fault(fmt.Sprintf(prefix+words.excessive, bound, fmt.Sprint(limitName, " ", limit))))
		default:
			panic(fault(fmt.Sprintf(prefix+words.excessive, bound, limit)))
		}
	}
	return at
}
