package generics

import (
	"bytes"
	"crypto/pbkdf2"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/types"
	"hash"
	"hash/maphash"
	"io"
	"io/fs"
	"iter"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
	"unique"
	"weak"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/check"
)

// as returns our instance with the type of the real one.
func as[F any](t testing.TB, path, name string, _ F, typeArgs ...reflect.Type) F {
	t.Helper()
	fn, ok := Instantiate(path, name, reflect.TypeFor[F](), typeArgs)
	if !ok {
		t.Fatalf("no %s.%s", path, name)
	}
	return fn.Interface().(F)
}

func panicOf(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

var recordType = reflect.TypeFor[record]()

// phylo.Must is left to the machine, which tells its error from a panic.
func TestEveryGenericFunctionOfTheCatalogIsCovered(t *testing.T) {
	var missing []string
	for _, path := range catalog.Paths() {
		pkg, _ := catalog.Import(path)
		for _, name := range pkg.Scope().Names() {
			fn, ok := pkg.Scope().Lookup(name).(*types.Func)
			if ok && fn.Signature().TypeParams().Len() > 0 && !check.IsMust(fn) {
				if _, ok := Instantiate(path, name, reflect.TypeFor[func()](), []reflect.Type{reflect.TypeFor[int16]()}); !ok {
					missing = append(missing, path+"."+name)
				}
			}
		}
	}
	if missing != nil {
		t.Errorf("missing: %v", missing)
	}
}

func TestPull(t *testing.T) {
	next, stop := as(t, "iter", "Pull2", iter.Pull2[int, record], reflect.TypeFor[int](), recordType)(slices.All([]record{{key: 7}, {key: 8}}))
	first := fmt.Sprint(next())
	stop()
	if got := first + ", " + fmt.Sprint(next()); got != "0 {7 } true, 0 {0 } false" {
		t.Error(got)
	}
	failing, _ := as(t, "iter", "Pull", iter.Pull[record], recordType)(func(func(record) bool) { panic("inside") })
	if got := panicOf(func() { failing() }); got != "inside" {
		t.Errorf("panicked with %v", got)
	}
}

func TestOnceValues(t *testing.T) {
	calls := 0
	get := as(t, "sync", "OnceValues", sync.OnceValues[int, error], reflect.TypeFor[int](), reflect.TypeFor[error]())(
		func() (int, error) { calls++; return calls, io.EOF })
	if got := fmt.Sprint(get()) + fmt.Sprint(get()); got != "1 EOF1 EOF" {
		t.Error(got)
	}
}

func TestAsType(t *testing.T) {
	asPathError := as(t, "errors", "AsType", errors.AsType[*fs.PathError], reflect.TypeFor[*fs.PathError]())
	for _, err := range []error{nil, io.EOF, errors.Join(io.EOF, fmt.Errorf("%w", &fs.PathError{Err: io.EOF}))} {
		got, ok := asPathError(err)
		if want, wantOK := errors.AsType[*fs.PathError](err); got != want || ok != wantOK {
			t.Errorf("%v: got %v, %v", err, got, ok)
		}
	}
}

func checkTypeAssert[T any](t *testing.T) {
	t.Helper()
	typ := reflect.TypeFor[T]()
	if got := as(t, "reflect", "TypeFor", reflect.TypeFor[T], typ)(); got != typ {
		t.Errorf("TypeFor gave %v, want %v", got, typ)
	}
	boxes := reflect.ValueOf([]any{nil, 1, io.EOF})
	for i, v := range values(reflect.Value{}, reflect.ValueOf(1), reflect.ValueOf(record{}).Field(0), boxes.Index(0), boxes.Index(1), boxes.Index(2)) {
		outcome := func(assert func(reflect.Value) (T, bool)) (text string) {
			failure := panicOf(func() { text = fmt.Sprint(assert(v)) })
			return fmt.Sprint(text, failure)
		}
		if got, want := outcome(as(t, "reflect", "TypeAssert", reflect.TypeAssert[T], typ)), outcome(reflect.TypeAssert[T]); got != want {
			t.Errorf("value %d as %v: %s, want %s", i, typ, got, want)
		}
	}
}

func TestTypeAssert(t *testing.T) {
	checkTypeAssert[int](t)
	checkTypeAssert[error](t)
	checkTypeAssert[any](t)
}

func TestHugeRequestsPanicInGosWords(t *testing.T) {
	// Under the race detector the real Grow fails in make, and otherwise in append.
	text := func(failure any) string { return strings.Replace(fmt.Sprint(failure), "makeslice", "growslice", 1) }
	for name, fn := range map[string]func([]record, int) []record{"Grow": slices.Grow[[]record], "Repeat": slices.Repeat[[]record]} {
		for _, n := range []int{math.MaxInt, math.MaxInt / 4} {
			got := panicOf(func() { as(t, "slices", name, fn, recordType)(make([]record, 2), n) })
			if want := panicOf(func() { fn(make([]record, 2), n) }); text(got) != text(want) {
				t.Errorf("%s(%d): %v, want %v", name, n, got, want)
			}
		}
	}
}

func TestRandomAndHashes(t *testing.T) {
	if d := as(t, "math/rand/v2", "N", rand.N[time.Duration], reflect.TypeFor[time.Duration]())(time.Second); d < 0 || d >= time.Second {
		t.Errorf("N gave %v", d)
	}
	hashOf, seed := as(t, "hash/maphash", "Comparable", maphash.Comparable[record], recordType), maphash.MakeSeed()
	if one := hashOf(seed, record{key: 1}); one != hashOf(seed, record{key: 1}) || one == hashOf(seed, record{key: 2}) {
		t.Error("hashes do not follow equality")
	}
	got, _ := as(t, "crypto/pbkdf2", "Key", pbkdf2.Key[hash.Hash], reflect.TypeFor[hash.Hash]())(sha256.New, "word", []byte("salt"), 2, 16)
	if want, _ := pbkdf2.Key(sha256.New, "word", []byte("salt"), 2, 16); !bytes.Equal(got, want) {
		t.Errorf("key %x, want %x", got, want)
	}
}

func TestAddCleanup(t *testing.T) {
	done := make(chan int, 1)
	as(t, "runtime", "AddCleanup", runtime.AddCleanup[record, int], recordType, reflect.TypeFor[int]())(new(record), func(n int) { done <- n }, 5)
	runtime.GC()
	select {
	case n := <-done:
		if n != 5 {
			t.Errorf("cleanup got %d", n)
		}
	case <-time.After(time.Minute):
		t.Error("the cleanup never ran")
	}
}

func TestMethodsOfGenericTypes(t *testing.T) {
	var shared atomic.Pointer[record]
	first := &record{key: 1}
	as(t, "sync/atomic", "Pointer.Store", (*atomic.Pointer[record]).Store, recordType)(&shared, first)
	if got := as(t, "sync/atomic", "Pointer.Swap", (*atomic.Pointer[record]).Swap, recordType)(&shared, nil); got != first || shared.Load() != nil {
		t.Errorf("swapped out %v", got)
	}
	if got := as(t, "weak", "Make", weak.Make[record], recordType)(first).Value(); got != first {
		t.Errorf("weak pointer to %v", got)
	}
	intern := as(t, "unique", "Make", unique.Make[label], reflect.TypeFor[label]())
	if a, again, b := intern("a"), intern("a"), intern("b"); a != again || a == b || b.Value() != "b" {
		t.Error("handles do not follow equality")
	}
}
