// Package reference runs flat functions on yaegi. It can run them all, and is what
// package fast is tested against.
//
// The functions are printed in the small subset of Go that yaegi runs correctly.
// Each stands at the top level and returns nothing. Every type, constant and callee
// is a compiled value handed to yaegi by name, so yaegi never infers a type, folds
// a constant, makes a closure, or sees a method, a defer or a loop.
package reference

import (
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/traefik/yaegi/interp"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// A file is the source for one interpreter, with the compiled values that it names.
type file struct {
	source    strings.Builder
	symbols   map[string]reflect.Value
	typeNames map[reflect.Type]string
	shared    map[symbolKey]string
}

type symbolKey struct {
	identity any
	typ      reflect.Type
}

// Define gives the functions their code, which runs on a new interpreter.
func Define(functions []*flat.Function) error {
	if len(functions) == 0 {
		return nil
	}
	src := &file{symbols: map[string]reflect.Value{}, typeNames: map[reflect.Type]string{}, shared: map[symbolKey]string{}}
	for n, fn := range functions {
		src.print(bodyName(n), fn)
	}
	// yaegi reports every frame that a panic passes; the machine keeps its own stack.
	i := interp.New(interp.Options{Stderr: io.Discard})
	err := i.Use(interp.Exports{
		"cell/cell":                      src.symbols,
		"github.com/traefik/yaegi/yaegi": {"convert": reflect.ValueOf(conversion)},
	})
	if err != nil {
		return err
	}
	if _, err := i.Eval("package main\nimport . \"cell\"\n" + src.source.String()); err != nil {
		return err
	}
	bodies := i.Symbols("main")["main"]
	for n, fn := range functions {
		fn.Compiled.Define(codeOf(fn, machine.Unwrap(bodies[bodyName(n)])))
	}
	return nil
}

func bodyName(n int) string { return fmt.Sprint("Body", n) }

// codeOf returns code of one step, which calls an interpreted body. That takes the
// frame, the captured variables, the arguments, and a pointer to each result.
func codeOf(fn *flat.Function, body func([]reflect.Value) []reflect.Value) machine.Code {
	layout := machine.NewLayout(fn.Compiled.Type)
	code := machine.Code{Layout: layout, LocalSize: fn.LocalSize()}
	inputs := []abi.Value{{Type: machine.FrameType, Offset: machine.Self}}
	for _, v := range fn.Captured {
		inputs = append(inputs, abi.Value{Type: v.Type, Offset: layout.Captured()})
	}
	inputs = append(inputs, layout.Parameters...)
	code.Start = func(f *machine.Frame) machine.Step {
		f.CheckStack()
		args := arguments(f, inputs, layout.Results)
		f.Deferring(func() { body(args) })
		for i, result := range layout.Results {
			f.Value(result).Set(args[len(inputs)+i].Elem())
		}
		return nil
	}
	return code
}

func arguments(f *machine.Frame, inputs, results []abi.Value) []reflect.Value {
	args := make([]reflect.Value, 0, len(inputs)+len(results))
	for _, input := range inputs {
		args = append(args, f.Value(input))
	}
	for _, result := range results {
		args = append(args, reflect.New(result.Type))
	}
	return args
}

// typeName returns how printed code writes t.
func (src *file) typeName(t reflect.Type) string {
	// yaegi indexes through a pointer to an array only if it has seen the star.
	if t.Kind() == reflect.Pointer && t.Name() == "" && t.Elem().Kind() == reflect.Array {
		return "*" + src.typeName(t.Elem())
	}
	if _, ok := src.typeNames[t]; !ok {
		src.typeNames[t] = fmt.Sprint("T", len(src.symbols))
		src.symbols[src.typeNames[t]] = reflect.Zero(reflect.PointerTo(t))
	}
	return src.typeNames[t]
}

// symbol hands yaegi a value and returns its name. Values of one type and identity share it.
func (src *file) symbol(identity any, v reflect.Value) string {
	key := symbolKey{identity, v.Type()}
	if _, ok := src.shared[key]; !ok || identity == nil {
		src.shared[key] = fmt.Sprint("K", len(src.symbols))
		src.symbols[src.shared[key]] = v
	}
	return src.shared[key]
}

// constant is symbol for a value that can be compared.
func (src *file) constant(v any) string { return src.symbol(v, reflect.ValueOf(v)) }

// function is symbol for a compiled function that captures nothing.
func (src *file) function(fn any) string {
	v := reflect.ValueOf(fn)
	return src.symbol(v.Pointer(), v)
}
