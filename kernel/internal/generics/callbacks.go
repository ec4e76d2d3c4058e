package generics

import (
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// A function of the user's is called on the elements of a slice as one machine.Series.
// Any other function is called by reflection.

// withOrder gives use a way to compare two elements of s.
func withOrder(s, compare reflect.Value, use func(order func(i, j int) int)) {
	at := elementsOf(s)
	inSeries := machine.InSeries(compare, func(series *machine.Series) {
		use(func(i, j int) int { return *(*int)(series.Call(at.index(i), at.index(j))) })
	})
	if !inSeries {
		use(func(i, j int) int { return order(compare, s.Index(i), s.Index(j)) })
	}
}

// withTest gives use a way to test an element of s.
func withTest(s, test reflect.Value, use func(test func(i int) bool)) {
	at := elementsOf(s)
	inSeries := machine.InSeries(test, func(series *machine.Series) {
		use(func(i int) bool { return *(*bool)(series.Call(at.index(i), nil)) })
	})
	if !inSeries {
		use(func(i int) bool { return holds(test, s.Index(i)) })
	}
}

type addresses struct {
	first  unsafe.Pointer
	stride uintptr
}

func elementsOf(s reflect.Value) addresses {
	return addresses{s.UnsafePointer(), s.Type().Elem().Size()}
}

func (a addresses) index(i int) unsafe.Pointer { return unsafe.Add(a.first, uintptr(i)*a.stride) }

// sortingInSeries returns sort.Slice or sort.SliceStable, changed to call a function of the user's more quickly.
func sortingInSeries(sort func(any, func(i, j int) bool)) func(any, func(i, j int) bool) {
	return func(x any, less func(i, j int) bool) {
		inSeries := reflect.ValueOf(x).Kind() == reflect.Slice && machine.InSeries(reflect.ValueOf(less), func(s *machine.Series) {
			sort(x, func(i, j int) bool { return *(*bool)(s.Call(unsafe.Pointer(&i), unsafe.Pointer(&j))) })
		})
		if !inSeries {
			sort(x, less)
		}
	}
}
