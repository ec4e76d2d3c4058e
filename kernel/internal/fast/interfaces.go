package fast

import (
	"go/token"
	"reflect"
	"sync/atomic"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// withMethods is laid out as any interface that has methods.
type withMethods interface{ method() }

// asAny returns the interface at x as an empty one.
func asAny(f *frame, x offset, hasMethods bool) any {
	if hasMethods {
		return *at[withMethods](f, x)
	}
	return *at[any](f, x)
}

func words(x any) abi.Interface { return *(*abi.Interface)(unsafe.Pointer(&x)) }

// tagOf returns the tag of an interface of type t that holds v.
func tagOf(t reflect.Type, v reflect.Value) uintptr {
	variable := reflect.New(t)
	variable.Elem().Set(v)
	return (*abi.Interface)(variable.UnsafePointer()).Tag
}

// A cache remembers what a step has worked out for each tag that it has met.
type cache[T any] struct {
	latest atomic.Pointer[cached[T]]
}

type cached[T any] struct {
	tag     uintptr
	value   T
	earlier *cached[T]
}

// find returns nil for a new tag.
func (c *cache[T]) find(tag uintptr) *T {
	for entry := c.latest.Load(); entry != nil; entry = entry.earlier {
		if entry.tag == tag {
			return &entry.value
		}
	}
	return nil
}

// add may lose the race to another goroutine, which only means working the value out again.
func (c *cache[T]) add(tag uintptr, value T) *T {
	entry := &cached[T]{tag, value, c.latest.Load()}
	c.latest.Store(entry)
	return &entry.value
}

func equalInterfaces(t reflect.Type, x, y offset, pos token.Pos, yes, no step) step {
	hasMethods := t.NumMethod() > 0
	return func(f *frame) step {
		f.Pos = pos
		if asAny(f, x, hasMethods) == asAny(f, y, hasMethods) {
			return yes
		}
		return no
	}
}

func (c *compiler) toInterface(to, x flat.Operand) {
	t := to.Type
	switch {
	case x.Class == flat.Constant:
		c.copy(to, flat.ConstantOf(x.Value.Convert(t)))
		return
	case x.Type.Kind() == reflect.Interface:
		value := c.read(x)
		c.produce(to, func(to offset, next step) step {
			clearIt := func(f *frame) step { *at[any](f, to) = nil; return next }
			return narrowToInterface(t, x.Type, to, value, next, clearIt)
		})
		return
	}
	value, tag, typ, direct := c.read(x), tagOf(t, reflect.Zero(x.Type)), abi.TypeOf(x.Type), abi.IsDirect(x.Type)
	c.produce(to, func(to offset, next step) step {
		return func(f *frame) step {
			var data unsafe.Pointer
			if direct {
				data = *at[unsafe.Pointer](f, value)
			} else {
				data = typ.New()
				typ.Move(data, address(f, value))
			}
			*at[abi.Interface](f, to) = abi.Interface{Tag: tag, Data: data}
			return next
		}
	})
}

// narrowToInterface gives the value in the interface at x another interface type, if it has the methods.
func narrowToInterface(t, from reflect.Type, to, x offset, yes, no step) step {
	var tags cache[uintptr] // 0 for a value that lacks them
	hasMethods := from.NumMethod() > 0
	return func(f *frame) step {
		held := *at[abi.Interface](f, x)
		tag := tags.find(held.Tag)
		if tag == nil {
			var found uintptr
			if v := reflect.ValueOf(asAny(f, x, hasMethods)); v.IsValid() && v.Type().Implements(t) {
				found = tagOf(t, v)
			}
			tag = tags.add(held.Tag, found)
		}
		if *tag == 0 {
			return no
		}
		*at[abi.Interface](f, to) = abi.Interface{Tag: *tag, Data: held.Data}
		return yes
	}
}

// narrowToValue takes the value out of the interface at x, if it has type t.
func narrowToValue(t, from reflect.Type, to, x offset, yes, no step) step {
	tag, typ, direct := words(reflect.Zero(t).Interface()).Tag, abi.TypeOf(t), abi.IsDirect(t)
	hasMethods := from.NumMethod() > 0
	return func(f *frame) step {
		switch held := words(asAny(f, x, hasMethods)); {
		case held.Tag != tag:
			return no
		case direct:
			*at[unsafe.Pointer](f, to) = held.Data
		default:
			typ.Move(address(f, to), held.Data)
		}
		return yes
	}
}

func assert(s site) link {
	x, to, ok, general := s.arguments[0], s.results[0], s.results[1].Offset, compiledCall(s)
	narrow, zero := narrowToValue, abi.TypeOf(to.Type)
	if to.Type.Kind() == reflect.Interface {
		narrow = narrowToInterface
	}
	// The general function panics, and it refuses some assertions to an interface with unexported methods.
	mayPanic := s.Operation == flat.MustAssert || machine.IsSealed(to.Type)
	return func(next step) step {
		fails := step(func(f *frame) step {
			zero.Clear(address(f, to.Offset))
			*at[bool](f, ok) = false
			return next
		})
		if mayPanic {
			fails = general(next)
		}
		return narrow(to.Type, x.Type, to.Offset, x.Offset, set(ok, true, next), fails)
	}
}

// A destination is where the call of an interface's method leads, for one tag.
// If it is empty, only the general function knows the way.
type destination struct {
	method   *machine.Method // one of the user's
	compiled abi.Func        // takes the interface's word first
}

func (c *compiler) dispatch(s site) link {
	receiver, general := s.arguments[0], compiledCall(s)
	m, name, pos, polls := c.function.Compiled.Machine, s.Method, s.Pos, s.Polls
	word := abi.Value{Type: pointerType, Offset: receiver.Offset + unsafe.Offsetof(abi.Interface{}.Data)}
	compiled := abi.NewCall(append([]abi.Value{word}, s.arguments[1:]...), s.results)
	passage := newPassage(s.Function.Type, s.arguments[1:], s.results)
	return func(next step) step {
		var destinations cache[destination]
		general := general(next)
		return func(f *frame) step {
			held := at[abi.Interface](f, receiver.Offset)
			to := destinations.find(held.Tag)
			if to == nil {
				to = destinations.add(held.Tag, destinationOf(m, f.Value(receiver).Elem().Type(), name))
			}
			f.Pos = pos
			switch {
			case to.method != nil:
				f.Call(nil, nil, to.method.Push(f, held.Data), passage)
			case to.compiled != nil && compiled != nil:
				compiled.Do(to.compiled, f.Base())
			default:
				return general
			}
			if polls && f.Stopping() {
				f.Poll()
			}
			return next
		}
	}
}

func destinationOf(m *machine.Machine, held reflect.Type, name string) destination {
	if method := m.MethodOf(held, name); method != nil {
		return destination{method: method}
	}
	if !abi.IsDirect(held) {
		held = reflect.PointerTo(held)
	}
	if method, ok := held.MethodByName(name); ok {
		return destination{compiled: abi.FuncOf(method.Func)}
	}
	return destination{}
}
