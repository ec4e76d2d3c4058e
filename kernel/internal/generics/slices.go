package generics

import (
	"cmp"
	"reflect"
	"slices"
	"sort"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

var slicesBodies = sync.OnceValue(func() map[string]body {
	return map[string]body{
		"All": all, "Backward": backward, "Values": elements, "Chunk": chunk,
		"AppendSeq": appendSeq, "Collect": collect,
		"BinarySearchFunc": binarySearchFunc, "CompareFunc": compareFunc, "Equal": equalSlices, "EqualFunc": equalSlices,
		"Index": index, "IndexFunc": indexFunc, "Contains": found(index), "ContainsFunc": found(indexFunc),
		"MinFunc": extreme("MinFunc", -1), "MaxFunc": extreme("MaxFunc", +1), "IsSortedFunc": isSortedFunc,
		"SortFunc": sortWith(sort.Slice), "SortStableFunc": sortWith(sort.SliceStable),
		"SortedFunc": sortedWith(sort.Slice), "SortedStableFunc": sortedWith(sort.SliceStable),
		"Clip": clip, "Clone": clone, "Concat": concat, "Grow": grow, "Repeat": repeat, "Reverse": reverse,
		"Compact": compact, "CompactFunc": compact, "Delete": deleteRange, "DeleteFunc": deleteFunc,
		"Insert": insert, "Replace": replace,
	}
})

func all(in instance, args []reflect.Value) []reflect.Value {
	s := args[0]
	return in.sequence(func(yield reflect.Value) {
		for i := 0; i < s.Len() && holds(yield, reflect.ValueOf(i), s.Index(i)); i++ {
		}
	})
}

func backward(in instance, args []reflect.Value) []reflect.Value {
	s := args[0]
	return in.sequence(func(yield reflect.Value) {
		for i := s.Len() - 1; i >= 0 && holds(yield, reflect.ValueOf(i), s.Index(i)); i-- {
		}
	})
}

func elements(in instance, args []reflect.Value) []reflect.Value {
	s := args[0]
	return in.sequence(func(yield reflect.Value) {
		for i := 0; i < s.Len() && holds(yield, s.Index(i)); i++ {
		}
	})
}

func chunk(in instance, args []reflect.Value) []reflect.Value {
	s := args[0]
	chunks := slices.Chunk(shadow(s), int(args[1].Int()))
	return in.sequence(func(yield reflect.Value) {
		start := 0
		for part := range chunks {
			end := start + len(part)
			if !holds(yield, s.Slice3(start, end, end)) {
				return
			}
			start = end
		}
	})
}

func appendSeq(_ instance, args []reflect.Value) []reflect.Value {
	s := args[0]
	for row := range rows(args[1]) {
		s = reflect.Append(s, row[0])
	}
	return values(s)
}

func collect(in instance, args []reflect.Value) []reflect.Value {
	return appendSeq(in, values(reflect.Zero(in.signature.Out(0)), args[0]))
}

func binarySearchFunc(_ instance, args []reflect.Value) []reflect.Value {
	s, target, compare := args[0], args[1], args[2]
	i := sort.Search(s.Len(), func(i int) bool { return order(compare, s.Index(i), target) >= 0 })
	return values(reflect.ValueOf(i), reflect.ValueOf(i < s.Len() && order(compare, s.Index(i), target) == 0))
}

func compareFunc(_ instance, args []reflect.Value) []reflect.Value {
	a, b := args[0], args[1]
	for i := range min(a.Len(), b.Len()) {
		if c := order(args[2], a.Index(i), b.Index(i)); c != 0 {
			return result(c)
		}
	}
	return result(cmp.Compare(a.Len(), b.Len()))
}

// equality returns the caller's test, if there is one, or else ==.
func equality(optional []reflect.Value) func(a, b reflect.Value) bool {
	if len(optional) == 0 {
		return equal
	}
	return func(a, b reflect.Value) bool { return holds(optional[0], a, b) }
}

func equalSlices(_ instance, args []reflect.Value) []reflect.Value {
	a, b, same := args[0], args[1], equality(args[2:])
	return result(a.Len() == b.Len() && first(a.Len(), func(i int) bool { return !same(a.Index(i), b.Index(i)) }) < 0)
}

// first returns the least index below n that passes the test, or -1.
func first(n int, test func(i int) bool) int {
	for i := range n {
		if test(i) {
			return i
		}
	}
	return -1
}

func index(_ instance, args []reflect.Value) []reflect.Value {
	element, at, wanted := abi.TypeOf(args[0].Type().Elem()), elementsOf(args[0]), abi.Held(args[1])
	return result(first(args[0].Len(), func(i int) bool { return element.Equal(wanted, at.index(i)) }))
}

func indexFunc(_ instance, args []reflect.Value) []reflect.Value {
	index := -1
	withTest(args[0], args[1], func(test func(i int) bool) { index = first(args[0].Len(), test) })
	return result(index)
}

func found(search body) body {
	return func(in instance, args []reflect.Value) []reflect.Value { return result(search(in, args)[0].Int() >= 0) }
}

func extreme(name string, direction int) body {
	return func(_ instance, args []reflect.Value) []reflect.Value {
		s := args[0]
		if s.Len() == 0 {
			panic("slices." + name + ": empty list")
		}
		best := 0
		withOrder(s, args[1], func(order func(i, j int) int) {
			for i := 1; i < s.Len(); i++ {
				if cmp.Compare(order(i, best), 0) == direction {
					best = i
				}
			}
		})
		return values(s.Index(best))
	}
}

func isSortedFunc(_ instance, args []reflect.Value) []reflect.Value {
	sorted := false
	withOrder(args[0], args[1], func(order func(i, j int) int) { sorted = sort.SliceIsSorted(args[0].Interface(), less(order)) })
	return result(sorted)
}

func less(order func(i, j int) int) func(i, j int) bool {
	return func(i, j int) bool { return order(i, j) < 0 }
}

// sortWith relies on the packages sort and slices being generated from one
// template: they make the same comparisons and swaps.
func sortWith(algorithm func(any, func(i, j int) bool)) body {
	return func(_ instance, args []reflect.Value) []reflect.Value {
		withOrder(args[0], args[1], func(order func(i, j int) int) { algorithm(args[0].Interface(), less(order)) })
		return nil
	}
}

func sortedWith(algorithm func(any, func(i, j int) bool)) body {
	return func(in instance, args []reflect.Value) []reflect.Value {
		s := collect(in, args)[0]
		sortWith(algorithm)(in, values(s, args[1]))
		return values(s)
	}
}
