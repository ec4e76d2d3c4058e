package generics

import (
	"crypto/hkdf"
	"crypto/pbkdf2"
	"errors"
	"hash"
	"hash/maphash"
	"iter"
	"reflect"
	"runtime"
	"sync"
)

var otherBodies = sync.OnceValue(func() map[string]body {
	return map[string]body{
		"cmp.Or":                       or,
		"crypto/hkdf.Expand":           withHash(hkdf.Expand[hash.Hash]),
		"crypto/hkdf.Extract":          withHash(hkdf.Extract[hash.Hash]),
		"crypto/hkdf.Key":              withHash(hkdf.Key[hash.Hash]),
		"crypto/pbkdf2.Key":            withHash(pbkdf2.Key[hash.Hash]),
		"errors.AsType":                asType,
		"hash/maphash.Comparable":      boxed(maphash.Comparable[any]),
		"hash/maphash.WriteComparable": boxed(maphash.WriteComparable[any]),
		"iter.Pull":                    pull,
		"iter.Pull2":                   pull,
		"reflect.TypeAssert":           typeAssert,
		"reflect.TypeFor":              typeFor,
		"runtime.AddCleanup":           addCleanup,
		"sync.OnceValue":               once,
		"sync.OnceValues":              once,
	}
})

func or(in instance, args []reflect.Value) []reflect.Value {
	choices, zero := args[0], reflect.Zero(in.typeArgs[0])
	if i := first(choices.Len(), func(i int) bool { return !equal(choices.Index(i), zero) }); i >= 0 {
		return values(choices.Index(i))
	}
	return values(zero)
}

// boxed calls an instance whose type argument is an interface.
func boxed(fn any) body {
	return func(_ instance, args []reflect.Value) []reflect.Value { return reflect.ValueOf(fn).Call(args) }
}

// withHash calls a function whose first argument makes a hash.
func withHash(fn any) body {
	return func(in instance, args []reflect.Value) []reflect.Value {
		newHash := func() hash.Hash { return call(args[0])[0].Interface().(hash.Hash) }
		return boxed(fn)(in, append(values(reflect.ValueOf(newHash)), args[1:]...))
	}
}

// commaOK returns v and true, or the zero value and false.
func commaOK(v reflect.Value, ok bool) []reflect.Value {
	if !ok {
		v = reflect.Zero(v.Type())
	}
	return values(v, reflect.ValueOf(ok))
}

func asType(in instance, args []reflect.Value) []reflect.Value {
	err, _ := args[0].Interface().(error)
	target := reflect.New(in.typeArgs[0])
	return commaOK(target.Elem(), errors.As(err, target.Interface()))
}

func typeAssert(in instance, args []reflect.Value) []reflect.Value {
	want := in.typeArgs[0]
	held, _ := reflect.TypeAssert[any](args[0].Interface().(reflect.Value))
	got := reflect.TypeOf(held)
	if got == want || got != nil && want.Kind() == reflect.Interface && got.Implements(want) {
		return commaOK(reflect.ValueOf(held), true)
	}
	return commaOK(reflect.Zero(want), false)
}

func typeFor(in instance, _ []reflect.Value) []reflect.Value {
	return values(reflect.ValueOf(in.typeArgs[0]))
}

func pull(in instance, args []reflect.Value) []reflect.Value {
	next, stop := iter.Pull(rows(args[0]))
	typedNext := reflect.MakeFunc(in.signature.Out(0), func([]reflect.Value) []reflect.Value {
		row, ok := next()
		if !ok {
			for _, t := range in.typeArgs {
				row = append(row, reflect.Zero(t))
			}
		}
		return append(row, reflect.ValueOf(ok))
	})
	return values(typedNext, reflect.ValueOf(stop))
}

func once(in instance, args []reflect.Value) []reflect.Value {
	get := sync.OnceValue(func() []reflect.Value { return call(args[0]) })
	return values(reflect.MakeFunc(in.signature.Out(0), func([]reflect.Value) []reflect.Value { return get() }))
}

func addCleanup(_ instance, args []reflect.Value) []reflect.Value {
	object := (*byte)(args[0].UnsafePointer())
	if arg := args[2]; arg.Kind() == reflect.Pointer && arg.UnsafePointer() == args[0].UnsafePointer() {
		runtime.AddCleanup(object, func(*byte) {}, object) // panics: the cleanup could never run
	}
	run := func(rest [2]reflect.Value) { call(rest[0], rest[1]) }
	return values(reflect.ValueOf(runtime.AddCleanup(object, run, [2]reflect.Value(args[1:]))))
}
