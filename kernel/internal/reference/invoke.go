package reference

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// invoke is a type whose only use is the conversion invoke(&record), which calls
// a top-level function of the user's. It takes a third of the stack that a call
// through reflect takes, so that recursion can go three times as deep.
type invoke unsafe.Pointer

// The fields of a call record.
const (
	callerField = iota
	calleeField
	firstArgument
)

// callRecord returns the struct through which a function of type t is invoked:
// the caller, the callee, the arguments, the results, and a marker of the type.
func callRecord(t reflect.Type) reflect.Type {
	parts := []reflect.Type{callerField: machine.FrameType, calleeField: reflect.TypeFor[*machine.Callee]()}
	parts = slices.AppendSeq(slices.AppendSeq(parts, t.Ins()), t.Outs())
	return numberedFields(append(parts, t))
}

// numberedFields returns a struct with the fields F0, F1 and so on.
func numberedFields(types []reflect.Type) reflect.Type {
	fields := make([]reflect.StructField, len(types))
	for i, t := range types {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: t}
	}
	return reflect.StructOf(fields)
}

func invoker(record reflect.Type) func(source, _ reflect.Value) {
	layout := machine.NewLayout(record.Field(record.NumField() - 1).Type)
	return func(source, _ reflect.Value) {
		fields := source.Elem()
		caller := (*machine.Frame)(fields.Field(callerField).UnsafePointer())
		f := caller.Push((*machine.Callee)(fields.Field(calleeField).UnsafePointer()).Function)
		for i, parameter := range layout.Parameters {
			f.Value(parameter).Set(fields.Field(firstArgument + i))
		}
		f.Run()
		for i, result := range layout.Results {
			fields.Field(firstArgument + len(layout.Parameters) + i).Set(f.Value(result))
		}
		f.Pop()
	}
}
