package machine

import (
	"fmt"
	"go/token"
	"math"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/memory"
)

// maxAllocation refuses a slice that would take the kernel down with it: the
// runtime cannot recover from running out of memory.
const maxAllocation = 1 << 36

// MakeSlice returns func(length, capacity int) S.
func MakeSlice(slice reflect.Type) reflect.Value {
	return operation(list{intType, intType}, list{slice}, func(a values) values {
		length, capacity := int(a[0].Int()), int(a[1].Int())
		CheckMake(length, capacity, slice.Elem().Size())
		return values{reflect.MakeSlice(slice, length, capacity)}
	})
}

// CheckMake fails if a slice with elements of the given size cannot be made.
func CheckMake(length, capacity int, elementSize uintptr) {
	size := float64(elementSize)
	switch {
	case length < 0 || float64(length)*size > 1<<48:
		panic(fault("runtime error: makeslice: len out of range"))
	case capacity < length || float64(capacity)*size > 1<<48:
		panic(fault("runtime error: makeslice: cap out of range"))
	case float64(capacity)*size > maxAllocation:
		Reject(fmt.Errorf("out of memory: the slice would take %.0f GB", float64(capacity)*size/1e9))
	}
	afford(int64(float64(capacity) * size))
}

// Append returns func(S, e1, ..., en) S.
func Append(slice reflect.Type, n int) reflect.Value {
	in := append(list{slice}, slices.Repeat(list{slice.Elem()}, n)...)
	return operation(in, list{slice}, func(a values) values {
		CheckGrowth(a[0].Len(), a[0].Cap(), n, slice.Elem().Size())
		return values{reflect.Append(a[0], a[1:]...)}
	})
}

// AppendSlice returns func(S, S) S.
func AppendSlice(slice reflect.Type) reflect.Value {
	return operation(list{slice, slice}, list{slice}, func(a values) values {
		CheckGrowth(a[0].Len(), a[0].Cap(), a[1].Len(), slice.Elem().Size())
		return values{reflect.AppendSlice(a[0], a[1])}
	})
}

// CheckGrowth fails if n elements of the given size cannot be added to a slice.
func CheckGrowth(length, capacity, n int, elementSize uintptr) {
	if length > math.MaxInt-n {
		panic(fault("runtime error: growslice: len out of range"))
	}
	if length+n > capacity {
		// A large slice grows by a quarter.
		afford(int64(max(length+n, capacity+capacity/4)) * int64(elementSize))
	}
}

// afford fails if a block of memory would not fit, which the runtime could not survive.
func afford(bytes int64) {
	if err := memory.Afford(bytes); err != nil {
		Reject(err)
	}
}

// AffordString fails if the text that is made at pos would exhaust memory.
func AffordString(f *Frame, pos token.Pos, length int) {
	f.Pos = pos
	afford(int64(length))
}

// Copy returns the built-in copy.
func Copy(to, from reflect.Type) reflect.Value {
	return operation(list{to, from}, list{intType}, func(a values) values { return values{reflect.ValueOf(reflect.Copy(a[0], a[1]))} })
}

// ToArray returns the conversion of a slice to an array or a pointer to one.
func ToArray(slice, to reflect.Type) reflect.Value {
	array := to
	if to.Kind() == reflect.Pointer {
		array = to.Elem()
	}
	return operation(list{slice}, list{to}, func(a values) values {
		if a[0].Len() < array.Len() {
			panic(fault(fmt.Sprintf("runtime error: cannot convert slice with length %d to array or pointer to array with length %d", a[0].Len(), array.Len())))
		}
		return values{a[0].Convert(to)}
	})
}

// Element returns func(x, i int) *E for a slice or a pointer to an array.
func Element(container, element reflect.Type) reflect.Value {
	return operation(list{container, intType}, list{reflect.PointerTo(element)}, func(a values) values {
		return values{reflect.Indirect(a[0]).Index(int(a[1].Int())).Addr()}
	})
}

// FieldAddress returns func(*S) *F for the struct's field i.
func FieldAddress(pointer reflect.Type, i int) reflect.Value {
	return operation(list{pointer}, list{reflect.PointerTo(pointer.Elem().Field(i).Type)}, func(a values) values {
		return values{Field(a[0], i)}
	})
}

// Field returns the address of field i, exported or not, of the struct at pointer.
func Field(pointer reflect.Value, i int) reflect.Value {
	field := Dereference(pointer).Field(i)
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer())
}

// Dereference returns what a pointer or interface holds, or panics as Go does.
func Dereference(v reflect.Value) reflect.Value {
	if v.IsNil() {
		panic(errNilPointer)
	}
	return v.Elem()
}

// ConvertText returns the conversion between a string and a slice of named
// bytes or runes, which reflect makes only for the plain ones.
func ConvertText(from, to reflect.Type) reflect.Value {
	plain := func(t reflect.Type) reflect.Type {
		switch {
		case t.Kind() == reflect.String:
			return t
		case t.Elem().Kind() == reflect.Uint8:
			return reflect.TypeFor[[]byte]()
		}
		return reflect.TypeFor[[]rune]()
	}
	return operation(list{from}, list{to}, func(a values) values {
		return values{reinterpret(reinterpret(a[0], plain(from)).Convert(plain(to)), to)}
	})
}

// reinterpret returns a copy of v as type t, which has the same layout.
func reinterpret(v reflect.Value, t reflect.Type) reflect.Value {
	copied := reflect.New(v.Type())
	copied.Elem().Set(v)
	return reflect.NewAt(t, copied.UnsafePointer()).Elem()
}
