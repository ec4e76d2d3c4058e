package fast

import (
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// An entry is the place in a map that a step works on.
type entry struct {
	maps    abi.Map
	element abi.Type
	m, key  offset
	isWord  bool // the element is one, and no pointer
	machine *machine.Machine
}

func (c *compiler) mapEntry(s site) link {
	t, general := s.arguments[0].Type, compiledCall(s)
	if mayBeUnhashable(t.Key()) {
		return general // which gives up the map's lock if it panics
	}
	e := c.entryAt(s)
	return func(next step) step {
		switch s.Operation {
		case flat.Lookup:
			return e.lookup(s.results[0].Offset, s.results[1].Offset, next)
		case flat.Store:
			return e.store(s.arguments[2].Offset, general(next), next)
		}
		return e.delete(next)
	}
}

func (c *compiler) entryAt(s site) *entry {
	t := s.arguments[0].Type
	element := abi.TypeOf(t.Elem())
	return &entry{
		maps: abi.MapOf(t), element: element, m: s.arguments[0].Offset, key: s.arguments[1].Offset,
		isWord: element.Size() == abi.WordSize && !element.HasPointers(), machine: c.function.Compiled.Machine,
	}
}

func mayBeUnhashable(key reflect.Type) bool {
	switch key.Kind() {
	case reflect.Array:
		return mayBeUnhashable(key.Elem())
	case reflect.Struct:
		for field := range key.Fields() {
			if mayBeUnhashable(field.Type) {
				return true
			}
		}
	}
	return key.Kind() == reflect.Interface
}

//go:noinline
func (e *entry) lookup(to, ok offset, next step) step {
	return func(f *frame) step {
		m := *at[unsafe.Pointer](f, e.m)
		lock := e.machine.LockMap(m)
		element, found := e.maps.Find(m, address(f, e.key))
		switch {
		case !found:
			e.element.Clear(address(f, to))
		case e.isWord:
			*at[uint64](f, to) = *(*uint64)(element)
		default:
			e.element.Move(address(f, to), element)
		}
		if lock != nil {
			lock.Unlock()
		}
		*at[bool](f, ok) = found
		return next
	}
}

//go:noinline
func (e *entry) store(value offset, fail, next step) step {
	return func(f *frame) step {
		m := *at[unsafe.Pointer](f, e.m)
		if m == nil {
			return fail
		}
		lock := e.machine.LockMap(m)
		if element := e.maps.Insert(m, address(f, e.key)); e.isWord {
			*(*uint64)(element) = *at[uint64](f, value)
		} else {
			e.element.Move(element, address(f, value))
		}
		if lock != nil {
			lock.Unlock()
		}
		return next
	}
}

// addTo is m[key] += value.
//
//go:noinline
func addTo[T int | float64](e *entry, value offset, fail, next step) step {
	return func(f *frame) step {
		m := *at[unsafe.Pointer](f, e.m)
		if m == nil {
			return fail
		}
		lock := e.machine.LockMap(m)
		*(*T)(e.maps.Insert(m, address(f, e.key))) += *at[T](f, value)
		if lock != nil {
			lock.Unlock()
		}
		return next
	}
}

//go:noinline
func (e *entry) delete(next step) step {
	return func(f *frame) step {
		m := *at[unsafe.Pointer](f, e.m)
		lock := e.machine.LockMap(m)
		e.maps.Delete(m, address(f, e.key))
		if lock != nil {
			lock.Unlock()
		}
		return next
	}
}

func makeMap(s site) link {
	t, to, size := s.results[0].Type, s.results[0].Offset, s.arguments[0].Offset
	return func(next step) step {
		return func(f *frame) step {
			*at[unsafe.Pointer](f, to) = machine.NewMap(t, *at[int](f, size)).UnsafePointer()
			return next
		}
	}
}

// iterate may use the map where it lies, since that is a temporary of the range statement.
func iterate(s site) link {
	to, m := s.results[0].Offset, abi.ViewOf(s.arguments[0])
	return func(next step) step {
		return func(f *frame) step {
			*at[*machine.Iterator](f, to) = machine.NewIterator(m.In(f.Base()))
			return next
		}
	}
}

func (c *compiler) nextEntry(s site) link {
	iterator, more, m := s.arguments[0].Offset, s.results[2].Offset, c.function.Compiled.Machine
	key, element := abi.ViewOf(s.results[0]), abi.ViewOf(s.results[1])
	return func(next step) step {
		return func(f *frame) step {
			it := *at[*machine.Iterator](f, iterator)
			lock := m.LockMap(it.Map)
			*at[bool](f, more) = it.Next(key.In(f.Base()), element.In(f.Base()))
			if lock != nil {
				lock.Unlock()
			}
			return next
		}
	}
}
