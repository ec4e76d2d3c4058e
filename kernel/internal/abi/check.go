package abi

import (
	"reflect"
	"runtime"
	"sync"
	"unsafe"
)

// Works reports whether the Go release that built this program stores and passes values as expected.
var Works = sync.OnceValue(func() bool {
	return (runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64") && descriptorsWork() && callsWork()
})

func descriptorsWork() bool {
	text, number := TypeOf(reflect.TypeFor[string]()), TypeOf(reflect.TypeFor[int32]())
	return text.Size() == 2*WordSize && text.descriptor.pointerBytes == WordSize &&
		number.Size() == 4 && !number.HasPointers() && TypeOf(reflect.TypeFor[func()]()).descriptor.equal == nil
}

// callsWork passes only numbers, which do no harm in the wrong place.
func callsWork() bool {
	record := struct {
		A     int
		X     float64
		Pair  [2]int
		Small int8
		Y     float64
		Sum   int
	}{A: 1, X: 0.5, Pair: [2]int{20, 300}, Small: -4}
	var values []Value
	for field := range reflect.TypeOf(record).Fields() {
		values = append(values, Value{field.Type, field.Offset})
	}
	fn := func(a int, x float64, pair [2]int, small int8) (float64, int) {
		return 2 * x, a + pair[0] + pair[1] + int(small)
	}
	NewCall(values[:4], values[4:]).Do(FuncOf(reflect.ValueOf(fn)), unsafe.Pointer(&record))
	return record.Y == 1 && record.Sum == 317
}
