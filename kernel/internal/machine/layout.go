package machine

import (
	"reflect"
	"strconv"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A Layout places the variables of a function in its frames. Each starts at a whole word.
//
// After the Frame come the results and then the parameters, so a caller needs only
// the signature to find them. The parameters lie in reverse, which puts them in
// the same places whether or not there is a receiver before the first.
type Layout struct {
	Parameters, Results []abi.Value

	end, described uintptr               // fields covers the frame up to described
	fields         []reflect.StructField // tell the garbage collector where the pointers are
	captured       []uintptr
	constants      []constant
	pointers       []uintptr // in small variables
	blocks         []block   // the large variables that hold pointers
}

// firstResult is the offset of a function's first result.
const firstResult = unsafe.Sizeof(Frame{})

type block struct {
	typ    abi.Type
	offset uintptr
}

type constant struct {
	block
	value unsafe.Pointer
}

// NewLayout returns the start of the layout for any function with the given signature.
func NewLayout(signature reflect.Type) *Layout {
	l := &Layout{Parameters: make([]abi.Value, signature.NumIn())}
	l.add(FrameType.Elem())
	for t := range signature.Outs() {
		l.Results = append(l.Results, abi.Value{Type: t, Offset: l.Variable(t)})
	}
	for i := signature.NumIn() - 1; i >= 0; i-- {
		l.Parameters[i] = abi.Value{Type: signature.In(i), Offset: l.Variable(signature.In(i))}
	}
	return l
}

// Variable makes room for a variable and returns its offset. What it holds at the
// start of a call is left open.
func (l *Layout) Variable(t reflect.Type) uintptr {
	offset := l.add(t)
	switch typ := abi.TypeOf(t); {
	case !typ.HasPointers():
	case abi.IsSmall(t):
		l.pointers = append(l.pointers, abi.Value{Type: t, Offset: offset}.Pointers()...)
	default:
		l.blocks = append(l.blocks, block{typ, offset})
	}
	return offset
}

// Captured makes room for the pointer to the next of the captured variables.
func (l *Layout) Captured() uintptr {
	offset := l.Variable(reflect.TypeFor[unsafe.Pointer]())
	l.captured = append(l.captured, offset)
	return offset
}

// Constant has every frame hold v, and returns its offset. It must not be written.
func (l *Layout) Constant(v reflect.Value) uintptr {
	offset := l.add(v.Type())
	l.constants = append(l.constants, constant{block{abi.TypeOf(v.Type()), offset}, abi.Held(v)})
	return offset
}

// Zero is Constant for the zero value of t.
func (l *Layout) Zero(t reflect.Type) uintptr { return l.add(t) }

func (l *Layout) add(t reflect.Type) (offset uintptr) {
	offset = l.end
	if abi.TypeOf(t).HasPointers() {
		l.describeNumbers()
		l.describe(t)
	}
	l.end += max(abi.Align(t.Size(), abi.WordSize), abi.WordSize)
	return offset
}

func (l *Layout) describe(t reflect.Type) {
	l.fields = append(l.fields, reflect.StructField{Name: "F" + strconv.Itoa(len(l.fields)), Type: t})
	l.described += t.Size()
}

// describeNumbers covers all that has been added since the last pointer with one array.
func (l *Layout) describeNumbers() {
	if words := (l.end - l.described) / abi.WordSize; words > 0 {
		l.describe(reflect.ArrayOf(int(words), intType))
	}
}

// Type ends the layout, and returns the type of its frames. A spare word lets a whole one be read from any offset.
func (l *Layout) Type() abi.Type {
	l.add(intType)
	l.describeNumbers()
	t := reflect.StructOf(l.fields)
	l.fields = nil
	return abi.TypeOf(t)
}
