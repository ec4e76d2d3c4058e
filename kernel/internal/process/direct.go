package process

import (
	"go/types"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
)

// Two pipes cannot tell which was written first, and a pipe cannot tell when
// someone wants to read it. So wherever a cell hands os.Stdout, os.Stderr or
// os.Stdin to compiled code as an io.Writer or io.Reader, the direct way is put
// in its place. The pipes serve what is left, such as commands.

var (
	writerType = reflect.TypeFor[io.Writer]()
	readerType = reflect.TypeFor[io.Reader]()
)

func (p *Process) writer(w io.Writer) io.Writer {
	switch {
	case p.stdout.is(w):
		return &p.stdout
	case p.stderr.is(w):
		return &p.stderr
	}
	return w
}

func (p *Process) reader(r io.Reader) io.Reader {
	if p.stdin.is(r) {
		return &p.stdin
	}
	return r
}

// ioSymbol returns method expressions. Their receivers are replaced like any
// other argument.
func (p *Process) ioSymbol(name string) any {
	switch name {
	case "Writer.Write":
		return io.Writer.Write
	case "Reader.Read":
		return io.Reader.Read
	}
	return nil
}

func isStream(t reflect.Type) bool {
	if t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	return t == writerType || t == readerType
}

func takesStreams(fn reflect.Value) bool {
	return fn.Kind() == reflect.Func && !fn.CanAddr() && slices.ContainsFunc(slices.Collect(fn.Type().Ins()), isStream)
}

// takingStreams finds a compiled function or method, if it takes a stream.
func takingStreams(path, name string) (reflect.Value, bool) {
	fn, _ := catalog.Value(path, name)
	if typeName, methodName, ok := strings.Cut(name, "."); ok {
		fn = compiledMethod(path, typeName, methodName)
	}
	return fn, takesStreams(fn)
}

// compiledMethod returns a method of a concrete type as a function of its
// declared receiver, or the zero Value.
func compiledMethod(path, typeName, name string) reflect.Value {
	pkg, err := catalog.Import(path)
	if err != nil || pkg.Scope().Lookup(typeName) == nil {
		return reflect.Value{}
	}
	named, ok := pkg.Scope().Lookup(typeName).Type().(*types.Named)
	if !ok {
		return reflect.Value{}
	}
	receiver, ok := catalog.Type(named)
	if !ok {
		return reflect.Value{}
	}
	method, ok := receiver.MethodByName(name)
	if !ok {
		method, _ = reflect.PointerTo(receiver).MethodByName(name)
	}
	return method.Func
}

func (p *Process) withDirectStreams(fn reflect.Value) reflect.Value {
	if !takesStreams(fn) {
		return fn
	}
	switch print := fn.Interface().(type) { // which loops often call
	case func(io.Writer, string, ...any) (int, error):
		return reflect.ValueOf(func(w io.Writer, format string, args ...any) (int, error) {
			return print(p.writer(w), format, args...)
		})
	case func(io.Writer, ...any) (int, error):
		return reflect.ValueOf(func(w io.Writer, args ...any) (int, error) { return print(p.writer(w), args...) })
	}
	return reflect.MakeFunc(fn.Type(), func(args []reflect.Value) []reflect.Value {
		for i, arg := range args {
			if isStream(arg.Type()) {
				args[i] = p.direct(arg)
			}
		}
		return forwardCall(fn, args)
	})
}

func (p *Process) direct(arg reflect.Value) reflect.Value {
	if arg.IsNil() {
		return arg
	}
	switch arg.Type() {
	case writerType:
		return reflect.ValueOf(p.writer(arg.Interface().(io.Writer)))
	case readerType:
		return reflect.ValueOf(p.reader(arg.Interface().(io.Reader)))
	}
	list := reflect.MakeSlice(arg.Type(), arg.Len(), arg.Len())
	for i := range arg.Len() {
		list.Index(i).Set(p.direct(arg.Index(i)))
	}
	return list
}

// forwardCall calls fn with the arguments that reflect.MakeFunc received.
func forwardCall(fn reflect.Value, args []reflect.Value) []reflect.Value {
	if fn.Type().IsVariadic() {
		return fn.CallSlice(args)
	}
	return fn.Call(args)
}

// boundLate returns a method as a function that finds its receiver at each call,
// or nil. It stands for a package-level function that uses a default value.
func boundLate[T any](name string, receiver func(args []reflect.Value) T) any {
	var zero T
	method := reflect.ValueOf(zero).MethodByName(name)
	if !method.IsValid() {
		return nil
	}
	return reflect.MakeFunc(method.Type(), func(args []reflect.Value) []reflect.Value {
		return forwardCall(reflect.ValueOf(receiver(args)).MethodByName(name), args)
	}).Interface()
}
