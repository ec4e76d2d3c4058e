package cells

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/forge"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// fmt follows a map or slice that contains itself until its stack overflows,
// which no kernel survives.

// maxPrintDepth is far beyond any value that is not a cycle.
const maxPrintDepth = 100_000

// refusingCycles returns a printing function that first looks at its ...any arguments.
func refusingCycles(print reflect.Value) reflect.Value {
	// Those that are used in loops are spared the cost of reflection.
	switch print := print.Interface().(type) {
	case func(...any) string:
		return reflect.ValueOf(func(args ...any) string { return print(printable(args)...) })
	case func(string, ...any) string:
		return reflect.ValueOf(func(format string, args ...any) string { return print(format, printable(args)...) })
	case func(string, ...any) error:
		return reflect.ValueOf(func(format string, args ...any) error { return print(format, printable(args)...) })
	case func(io.Writer, ...any) (int, error):
		return reflect.ValueOf(func(w io.Writer, args ...any) (int, error) { return print(w, printable(args)...) })
	case func(...any) (int, error):
		return reflect.ValueOf(func(args ...any) (int, error) { return print(printable(args)...) })
	case func(string, ...any) (int, error):
		return reflect.ValueOf(func(format string, args ...any) (int, error) { return print(format, printable(args)...) })
	case func(io.Writer, string, ...any) (int, error):
		return reflect.ValueOf(func(w io.Writer, format string, args ...any) (int, error) {
			return print(w, format, printable(args)...)
		})
	}
	return reflect.MakeFunc(print.Type(), func(args []reflect.Value) []reflect.Value {
		printable(args[len(args)-1].Interface().([]any))
		return forge.Apply(print, args)
	})
}

// printable returns args, unless one of them contains itself.
func printable(args []any) []any {
	for _, arg := range args {
		if isBottomless(reflect.ValueOf(arg), 0) {
			machine.Reject(errors.New("stack overflow: the value to be printed contains itself"))
		}
	}
	return args
}

// selfPrinting lists the interfaces whose methods fmt calls instead of looking inside.
var selfPrinting = []reflect.Type{reflect.TypeFor[fmt.Stringer](), reflect.TypeFor[error](), reflect.TypeFor[fmt.Formatter]()}

// isBottomless walks v as fmt does, which follows only an outermost pointer.
func isBottomless(v reflect.Value, depth int) bool {
	if depth > maxPrintDepth {
		return true
	}
	if !v.IsValid() || isFlat(v.Type()) || v.CanInterface() && slices.ContainsFunc(selfPrinting, v.Type().Implements) {
		return false
	}
	switch v.Kind() {
	case reflect.Pointer:
		return depth == 0 && isBottomless(v.Elem(), 1)
	case reflect.Interface:
		return isBottomless(v.Elem(), depth+1)
	case reflect.Struct:
		for i := range v.NumField() {
			if isBottomless(v.Field(i), depth+1) {
				return true
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			if isBottomless(v.Index(i), depth+1) {
				return true
			}
		}
	case reflect.Map:
		for entries := v.MapRange(); entries.Next(); {
			if isBottomless(entries.Value(), depth+1) {
				return true
			}
		}
	}
	return false
}

// isFlat reports whether t is a number, a string, or a collection of them.
func isFlat(t reflect.Type) bool {
	if kind := t.Kind(); kind == reflect.Slice || kind == reflect.Array || kind == reflect.Map {
		t = t.Elem()
	}
	return t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
}
