package machine

import (
	"reflect"
	"sync"
	"unsafe"
)

// Go ends the whole process when two goroutines use a map at once, so every
// map operation of a cell takes one of these locks, chosen by the map's address.
var mapLocks [61]sync.Mutex

func lockMap(m reflect.Value) *sync.Mutex { return lockMapAt(m.UnsafePointer()) }

func lockMapAt(m unsafe.Pointer) *sync.Mutex {
	lock := &mapLocks[uintptr(m)%uintptr(len(mapLocks))]
	lock.Lock()
	return lock
}

// LockMap takes the lock for a map and returns it. It returns nil where no other goroutine could use the map.
func (m *Machine) LockMap(at unsafe.Pointer) *sync.Mutex {
	if m.concurrent.Load() {
		return lockMapAt(at)
	}
	return nil
}

func mapOperation(in, out list, run func(values) values) reflect.Value {
	return operation(in, out, func(a values) values {
		defer lockMap(a[0]).Unlock()
		return run(a)
	})
}

// MakeMap returns func(size int) M.
func MakeMap(m reflect.Type) reflect.Value {
	return operation(list{intType}, list{m}, func(a values) values {
		return values{NewMap(m, int(a[0].Int()))}
	})
}

// NewMap is the built-in make for a map. The size is only a hint, so a wild one is cut down.
func NewMap(m reflect.Type, size int) reflect.Value {
	return reflect.MakeMapWithSize(m, min(max(size, 0), 1<<24))
}

// Lookup returns func(M, K) (V, bool).
func Lookup(m reflect.Type) reflect.Value { return lookup(m, false) }

// LookupToStore is Lookup for an entry that is about to be stored. It leaves the faults
// of a nil or empty map to Store, since Go looks for such an entry only once.
func LookupToStore(m reflect.Type) reflect.Value { return lookup(m, true) }

func lookup(m reflect.Type, toStore bool) reflect.Value {
	found, missing := reflect.ValueOf(true), values{reflect.Zero(m.Elem()), reflect.ValueOf(false)}
	return mapOperation(list{m, m.Key()}, list{m.Elem(), boolType}, func(a values) values {
		if toStore && a[0].Len() == 0 {
			return missing
		}
		if v := a[0].MapIndex(a[1]); v.IsValid() {
			return values{v, found}
		}
		return missing
	})
}

// Store returns func(M, K, V).
func Store(m reflect.Type) reflect.Value {
	return mapOperation(list{m, m.Key(), m.Elem()}, nil, func(a values) values {
		a[0].SetMapIndex(a[1], a[2])
		return nil
	})
}

// Delete returns the built-in delete.
func Delete(m reflect.Type) reflect.Value {
	return mapOperation(list{m, m.Key()}, nil, func(a values) values {
		a[0].SetMapIndex(a[1], reflect.Value{})
		return nil
	})
}

// Clear returns the built-in clear, for a map or a slice.
func Clear(container reflect.Type) reflect.Value {
	return mapOperation(list{container}, nil, func(a values) values {
		a[0].Clear()
		return nil
	})
}

// An Iterator is a range over a map in progress.
type Iterator struct {
	Map     unsafe.Pointer
	entries reflect.MapIter
}

// NewIterator starts a range over m.
func NewIterator(m reflect.Value) *Iterator {
	it := &Iterator{Map: m.UnsafePointer()}
	it.entries.Reset(m)
	return it
}

// Iterate returns start, a func(M) *Iterator, and next, a func(*Iterator) (K, V, bool).
func Iterate(m reflect.Type) (start, next reflect.Value) {
	iterator := reflect.TypeFor[*Iterator]()
	start = operation(list{m}, list{iterator}, func(a values) values {
		return values{reflect.ValueOf(NewIterator(a[0]))}
	})
	next = operation(list{iterator}, list{m.Key(), m.Elem(), boolType}, func(a values) values {
		key, element := reflect.New(m.Key()).Elem(), reflect.New(m.Elem()).Elem()
		it := (*Iterator)(a[0].UnsafePointer())
		defer lockMapAt(it.Map).Unlock()
		return values{key, element, reflect.ValueOf(it.Next(key, element))}
	})
	return start, next
}

// Next puts the next entry in the variables key and element, if there is one.
// The caller holds the map's lock.
func (it *Iterator) Next(key, element reflect.Value) bool {
	if !it.entries.Next() {
		return false
	}
	key.SetIterKey(&it.entries)
	element.SetIterValue(&it.entries)
	return true
}
