package generics

import (
	"iter"
	"reflect"
	"sync"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

var mapsBodies = sync.OnceValue(func() map[string]body {
	return map[string]body{
		"All": entries(0, 2), "Keys": entries(0, 1), "Values": entries(1, 2),
		"Clone": cloneMap, "Collect": collectMap, "Copy": copyMap, "Insert": insertEntries,
		"DeleteFunc": deleteEntries, "Equal": equalMaps, "EqualFunc": equalMaps,
	}
})

// compiledColumn returns maps.Keys or maps.Values for maps of type m, if what it yields
// is of a common kind, which can be passed on without reflection. Otherwise it returns nil.
func compiledColumn(name string, m reflect.Type) any {
	if m.Kind() != reflect.Map {
		return nil
	}
	var c column
	switch name {
	case "maps.Keys":
		c = column{m, m.Key(), reflect.Value.SetIterKey}
	case "maps.Values":
		c = column{m, m.Elem(), reflect.Value.SetIterValue}
	default:
		return nil
	}
	switch c.element.Kind() {
	case reflect.Int:
		return columnOf[int](c)
	case reflect.Uint8:
		return columnOf[uint8](c)
	case reflect.Int32:
		return columnOf[int32](c)
	case reflect.Float64:
		return columnOf[float64](c)
	case reflect.String:
		return columnOf[string](c)
	case reflect.Pointer:
		return columnOf[unsafe.Pointer](c)
	}
	return nil
}

// A column is the keys or the values of a type of map.
type column struct {
	m, element reflect.Type
	read       func(reflect.Value, *reflect.MapIter)
}

func columnOf[E any](c column) func(unsafe.Pointer) iter.Seq[E] {
	maps, elements := abi.ViewOf(abi.Value{Type: c.m}), abi.ViewOf(abi.Value{Type: c.element})
	return func(m unsafe.Pointer) iter.Seq[E] {
		return func(yield func(E) bool) {
			var e E
			variable := elements.In(unsafe.Pointer(&e))
			for it := maps.In(unsafe.Pointer(&m)).MapRange(); it.Next(); {
				if c.read(variable, it); !yield(e) {
					return
				}
			}
		}
	}
}

// entries yields the part [low:high] of each pair of key and value.
func entries(low, high int) body {
	return func(in instance, args []reflect.Value) []reflect.Value {
		m := args[0]
		return in.sequence(func(yield reflect.Value) {
			for it := m.MapRange(); it.Next() && holds(yield, values(it.Key(), it.Value())[low:high]...); {
			}
		})
	}
}

func cloneMap(in instance, args []reflect.Value) []reflect.Value {
	m := args[0]
	if m.IsNil() {
		return values(m)
	}
	cloned := reflect.MakeMapWithSize(m.Type(), m.Len())
	copyMap(in, values(cloned, m))
	return values(cloned)
}

func collectMap(in instance, args []reflect.Value) []reflect.Value {
	m := reflect.MakeMap(in.signature.Out(0))
	insertEntries(in, values(m, args[0]))
	return values(m)
}

func copyMap(_ instance, args []reflect.Value) []reflect.Value {
	t := args[1].Type()
	key, element := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
	for it := args[1].MapRange(); it.Next(); {
		key.SetIterKey(it)
		element.SetIterValue(it)
		args[0].SetMapIndex(key, element)
	}
	return nil
}

func insertEntries(_ instance, args []reflect.Value) []reflect.Value {
	for row := range rows(args[1]) {
		args[0].SetMapIndex(row[0], row[1])
	}
	return nil
}

func deleteEntries(_ instance, args []reflect.Value) []reflect.Value {
	for it := args[0].MapRange(); it.Next(); {
		if key := it.Key(); holds(args[1], key, it.Value()) {
			args[0].SetMapIndex(key, reflect.Value{})
		}
	}
	return nil
}

func equalMaps(_ instance, args []reflect.Value) []reflect.Value {
	a, b, same := args[0], args[1], equality(args[2:])
	if a.Len() != b.Len() {
		return result(false)
	}
	for it := a.MapRange(); it.Next(); {
		if other := b.MapIndex(it.Key()); !other.IsValid() || !same(it.Value(), other) {
			return result(false)
		}
	}
	return result(true)
}
