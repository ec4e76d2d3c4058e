package machine

import (
	"fmt"
	"go/token"
	"reflect"
	"runtime"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/forge"
)

// A fault is a run-time error with the text that compiled Go gives it.
type fault string

func (f fault) Error() string { return string(f) }

// RuntimeError makes a fault a runtime.Error.
func (fault) RuntimeError() {}

const errNilPointer fault = "runtime error: invalid memory address or nil pointer dereference"

// FailNil panics as the use of a nil pointer at pos does.
func FailNil(f *Frame, pos token.Pos) {
	f.Pos = pos
	panic(errNilPointer)
}

// FailIndex panics as an index out of range at pos does.
func FailIndex(f *Frame, pos token.Pos, index, length int, unsigned bool) {
	f.Pos = pos
	if unsigned {
		_ = make([]struct{}, length)[uint(index)]
	}
	_ = make([]struct{}, length)[index]
}

// Fail panics with the run-time error of the given text.
func Fail(f *Frame, pos token.Pos, text string) {
	f.Pos = pos
	panic(fault(text))
}

// FailPlainly is Fail for a slip that compiled Go cannot make, which is reported as an ordinary error.
func FailPlainly(f *Frame, pos token.Pos, text string) {
	f.Pos = pos
	Reject(fault(text))
}

// Reject panics with err. If that is not recovered, the cell fails with an ordinary error.
func Reject(err error) { panic(&raised{value: err, isError: true}) }

// FailCell fails the run with the error of the call at pos. Deferred calls run,
// but unlike a panic it cannot be swallowed, as fmt would that of a String method.
func FailCell(f *Frame, pos token.Pos, err error) {
	f.Pos = pos
	t := f.thread
	t.run.fail(&Failure{Cause: Stopped, Message: fmt.Sprint(err), Stack: t.stack(), InGoroutine: !t.main})
	t.unwind()
}

// NilReceiver panics as a call of a value method through an interface that holds a nil pointer does.
func NilReceiver(t reflect.Type, method string) {
	panic(fault(fmt.Sprintf("value method %v.%s called using nil *%s pointer", t, method, t.Name())))
}

// Panic is the built-in panic.
func Panic(value any) {
	if value == nil {
		value = new(runtime.PanicNilError)
	}
	panic(&raised{value: value}) // yaegi would call a bare value's Error method
}

// Assert returns func(x) (T, bool), the two-valued form of x.(T). If required,
// it panics instead of returning false.
func Assert(from, to reflect.Type, required bool) reflect.Value {
	yes, no := reflect.ValueOf(true), values{reflect.Zero(to), reflect.ValueOf(false)}
	return operation(list{from}, list{to, boolType}, func(a values) values {
		x := a[0].Elem()
		switch {
		case x.IsValid() && (x.Type() == to || to.Kind() == reflect.Interface && x.Type().Implements(to)):
			return values{x, yes}
		case x.IsValid() && to.Kind() == reflect.Interface && embedsSealed(x.Type(), to):
			const refusal = "asserting %v to %v through an embedded field is not supported; use that field itself"
			Reject(fault(fmt.Sprintf(refusal, x.Type(), to)))
		case required:
			panic(assertionFault(from, x, to))
		}
		return no
	})
}

// embedsSealed reports whether t may implement an interface by way of a compiled
// package's unexported methods, which a cell's types cannot inherit.
func embedsSealed(t, sealed reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || t.Name() != "" && t.PkgPath() != forge.Package {
		return false
	}
	return IsSealed(sealed) && slices.ContainsFunc(reflect.VisibleFields(t), func(field reflect.StructField) bool {
		return field.Anonymous && (field.Type.Implements(sealed) || reflect.PointerTo(field.Type).Implements(sealed))
	})
}

// IsSealed reports whether t is an interface with unexported methods of a compiled package.
func IsSealed(t reflect.Type) bool {
	if t.Kind() != reflect.Interface || t.NumMethod() == 0 {
		return false
	}
	path := t.Method(t.NumMethod() - 1).PkgPath // Unexported methods come last.
	return path != "" && path != forge.Package
}

func assertionFault(from reflect.Type, x reflect.Value, to reflect.Type) fault {
	const prefix = "interface conversion: "
	switch {
	case !x.IsValid() && to.Kind() == reflect.Interface:
		return fault(fmt.Sprintf(prefix+"interface is nil, not %v", to))
	case !x.IsValid():
		return fault(fmt.Sprintf(prefix+"%v is nil, not %v", from, to))
	case to.Kind() == reflect.Interface:
		return fault(fmt.Sprintf(prefix+"%v is not %v: missing method %s", x.Type(), to, missingMethod(x.Type(), to)))
	case x.Type().String() == to.String():
		return fault(fmt.Sprintf(prefix+"%v is %v, not %v (types from different scopes)", from, x.Type(), to))
	}
	return fault(fmt.Sprintf(prefix+"%v is %v, not %v", from, x.Type(), to))
}

func missingMethod(t, of reflect.Type) string {
	for want := range of.Methods() {
		if _, ok := t.MethodByName(want.Name); !ok || reflect.Zero(t).MethodByName(want.Name).Type() != want.Type {
			return want.Name
		}
	}
	return ""
}
