package generics

import (
	"math"
	"reflect"
	"slices"
)

// shadow has the length and capacity of s but takes no memory. The real function,
// run on it, checks the arguments and panics in its own words.
func shadow(s reflect.Value) []struct{} { return make([]struct{}, s.Len(), s.Cap()) }

func from(s reflect.Value, i int) reflect.Value { return s.Slice(i, s.Len()) }

// truncate returns s[:n], and clears the rest for the garbage collector.
func truncate(s reflect.Value, n int) []reflect.Value {
	if n < s.Len() {
		from(s, n).Clear()
	}
	return values(s.Slice(0, n))
}

// withRoom returns s with room for n more elements, grown as append grows it.
func withRoom(s reflect.Value, n int) reflect.Value {
	grown := reflect.New(s.Type()).Elem()
	grown.Set(s)
	grown.Grow(n)
	return grown
}

func clip(_ instance, args []reflect.Value) []reflect.Value {
	s := args[0]
	return values(s.Slice3(0, s.Len(), s.Len()))
}

func copyOf(s reflect.Value) reflect.Value {
	if s.IsNil() {
		return s
	}
	return reflect.AppendSlice(reflect.MakeSlice(s.Type(), 0, 0), s)
}

func clone(_ instance, args []reflect.Value) []reflect.Value { return values(copyOf(args[0])) }

func concat(in instance, args []reflect.Value) []reflect.Value {
	parts, size := args[0], 0
	for i := range parts.Len() {
		size += parts.Index(i).Len()
	}
	s := withRoom(reflect.Zero(in.signature.Out(0)), size)
	for i := range parts.Len() {
		s = reflect.AppendSlice(s, parts.Index(i))
	}
	return values(s)
}

func grow(_ instance, args []reflect.Value) []reflect.Value {
	s, n := args[0], int(args[1].Int())
	_ = slices.Grow(shadow(s), n)
	return values(withRoom(s, n))
}

func repeat(_ instance, args []reflect.Value) []reflect.Value {
	s, count := args[0], int(args[1].Int())
	n := len(slices.Repeat(shadow(s), count))
	if bytes := float64(n) * float64(s.Type().Elem().Size()); bytes > 1<<48 {
		_ = make([]int64, max(n, math.MaxInt)) // panics as make does; reflect has other words
	}
	repeated := reflect.MakeSlice(s.Type(), n, n)
	for done := reflect.Copy(repeated, s); done < n; {
		done += reflect.Copy(from(repeated, done), repeated.Slice(0, done))
	}
	return values(repeated)
}

func reverse(_ instance, args []reflect.Value) []reflect.Value {
	swap := reflect.Swapper(args[0].Interface())
	for i, j := 0, args[0].Len()-1; i < j; i, j = i+1, j-1 {
		swap(i, j)
	}
	return nil
}

// filter moves the elements that are not dropped to the front of s.
func filter(s reflect.Value, drop func(i int) bool) []reflect.Value {
	kept := 0
	for i := range s.Len() {
		if !drop(i) {
			s.Index(kept).Set(s.Index(i))
			kept++
		}
	}
	return truncate(s, kept)
}

func compact(_ instance, args []reflect.Value) []reflect.Value {
	s, same := args[0], equality(args[1:])
	return filter(s, func(i int) bool { return i > 0 && same(s.Index(i), s.Index(i-1)) })
}

func deleteFunc(_ instance, args []reflect.Value) (kept []reflect.Value) {
	withTest(args[0], args[1], func(drop func(i int) bool) { kept = filter(args[0], drop) })
	return kept
}

func deleteRange(_ instance, args []reflect.Value) []reflect.Value {
	s, i, j := args[0], int(args[1].Int()), int(args[2].Int())
	n := len(slices.Delete(shadow(s), i, j))
	reflect.Copy(from(s, i), from(s, j))
	return truncate(s, n)
}

func insert(_ instance, args []reflect.Value) []reflect.Value {
	s, i, v := args[0], int(args[1].Int()), args[2]
	return splice(s, i, i, v, len(slices.Insert(shadow(s), i, shadow(v)...)))
}

func replace(_ instance, args []reflect.Value) []reflect.Value {
	s, i, j, v := args[0], int(args[1].Int()), int(args[2].Int()), args[3]
	return splice(s, i, j, v, len(slices.Replace(shadow(s), i, j, shadow(v)...)))
}

// splice puts v in place of s[i:j], which gives n elements.
func splice(s reflect.Value, i, j int, v reflect.Value, n int) []reflect.Value {
	v = copyOf(v) // it may be part of s
	edited := withRoom(s.Slice(0, i), n-i).Slice(0, n)
	reflect.Copy(from(edited, i+v.Len()), from(s, j))
	reflect.Copy(from(edited, i), v)
	if n < s.Len() {
		return truncate(s, n)
	}
	return values(edited)
}
