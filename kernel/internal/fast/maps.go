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
}

func (c *compiler) mapEntry(s site) link {
	t, general := s.arguments[0].Type, c.compiledCall(s)
	if mayBeUnhashable(t.Key()) {
		return general // which gives up the map's lock if it panics
	}
	e := entry{abi.MapOf(t), abi.TypeOf(t.Elem()), s.arguments[0].Offset, s.arguments[1].Offset}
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

func (e entry) lookup(to, ok offset, next step) step {
	return func(f *frame) step {
		m := *at[unsafe.Pointer](f, e.m)
		lock := machine.MapLock(m)
		lock.Lock()
		element, found := e.maps.Find(m, address(f, e.key))
		if found {
			e.element.Move(address(f, to), element)
		} else {
			e.element.Clear(address(f, to))
		}
		lock.Unlock()
		*at[bool](f, ok) = found
		return next
	}
}

func (e entry) store(value offset, fail, next step) step {
	return func(f *frame) step {
		m := *at[unsafe.Pointer](f, e.m)
		if m == nil {
			return fail
		}
		lock := machine.MapLock(m)
		lock.Lock()
		e.element.Move(e.maps.Insert(m, address(f, e.key)), address(f, value))
		lock.Unlock()
		return next
	}
}

func (e entry) delete(next step) step {
	return func(f *frame) step {
		m := *at[unsafe.Pointer](f, e.m)
		lock := machine.MapLock(m)
		lock.Lock()
		e.maps.Delete(m, address(f, e.key))
		lock.Unlock()
		return next
	}
}

func nextEntry(s site) link {
	iterator, more := s.arguments[0].Offset, s.results[2].Offset
	key, element := abi.ViewOf(s.results[0]), abi.ViewOf(s.results[1])
	return func(next step) step {
		return func(f *frame) step {
			*at[bool](f, more) = (*at[*machine.Iterator](f, iterator)).Next(key.In(f.Base()), element.In(f.Base()))
			return next
		}
	}
}
