package fast

import (
	"reflect"
	"unicode/utf8"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

func makeSlice(s site) link {
	to, length, capacity := s.results[0].Offset, s.arguments[0].Offset, s.arguments[1].Offset
	element, pos := abi.TypeOf(s.results[0].Type.Elem()), s.Pos
	return func(next step) step {
		return func(f *frame) step {
			f.Pos = pos
			length, capacity := *at[int](f, length), *at[int](f, capacity)
			machine.CheckMake(length, capacity, element.Size())
			*at[abi.Slice](f, to) = abi.Slice{Data: element.NewArray(capacity), Len: length, Cap: capacity}
			return next
		}
	}
}

// extended returns s with n more elements, and the address of the first of them if there is one.
func extended(element abi.Type, s abi.Slice, n int) (longer abi.Slice, added unsafe.Pointer) {
	if n == 0 {
		return s, nil
	}
	if n > s.Cap-s.Len {
		machine.CheckGrowth(s.Len, s.Cap, n, element.Size())
		s = element.Grow(s, n)
	}
	added = unsafe.Add(s.Data, uintptr(s.Len)*element.Size())
	s.Len += n
	return s, added
}

func appendValues(s site) link {
	to, slice, values := s.results[0].Offset, s.arguments[0].Offset, s.arguments[1:]
	t, pos := s.results[0].Type.Elem(), s.Pos
	element := abi.TypeOf(t)
	return func(next step) step {
		general := func(f *frame) step {
			f.Pos = pos
			longer, added := extended(element, *at[abi.Slice](f, slice), len(values))
			for i, value := range values {
				element.Move(unsafe.Add(added, uintptr(i)*element.Size()), address(f, value.Offset))
			}
			*at[abi.Slice](f, to) = longer
			return next
		}
		if m := moverOf(t); m != nil && len(values) == 1 {
			return m.push(to, slice, values[0].Offset, general, next)
		}
		return general
	}
}

func appendSlice(s site) link {
	to, slice, more := s.results[0].Offset, s.arguments[0].Offset, s.arguments[1].Offset
	element, pos := abi.TypeOf(s.results[0].Type.Elem()), s.Pos
	return func(next step) step {
		return func(f *frame) step {
			f.Pos = pos
			more := *at[abi.Slice](f, more)
			longer, added := extended(element, *at[abi.Slice](f, slice), more.Len)
			element.Copy(abi.Slice{Data: added, Len: more.Len, Cap: more.Len}, more)
			*at[abi.Slice](f, to) = longer
			return next
		}
	}
}

func copySlice(s site) link {
	count, to, from := s.results[0].Offset, s.arguments[0].Offset, s.arguments[1].Offset
	element := abi.TypeOf(s.arguments[0].Type.Elem())
	return func(next step) step {
		return func(f *frame) step {
			// The source may be a string.
			source := abi.Slice{Data: *at[unsafe.Pointer](f, from), Len: len(*at[string](f, from))}
			source.Cap = source.Len
			*at[int](f, count) = element.Copy(*at[abi.Slice](f, to), source)
			return next
		}
	}
}

// slice compiles a slice expression. Its bounds are ints or uint64s, and are compared as the latter.
func (c *compiler) slice(s site) link {
	to, x, low, high := s.results[0].Offset, s.arguments[0], s.arguments[1].Offset, s.arguments[2].Offset
	general := compiledCall(s)
	if x.Type.Kind() == reflect.String {
		return func(next step) step { return substring(to, x.Offset, low, high, general(next), next) }
	}
	data, capacity, stride := x.Offset, x.Offset+unsafe.Offsetof(abi.Slice{}.Cap), s.results[0].Type.Elem().Size()
	if x.Type.Kind() == reflect.Pointer {
		capacity = c.integer(x.Type.Elem().Len())
	}
	limit := capacity
	if len(s.arguments) == 4 {
		limit = s.arguments[3].Offset
	}
	return func(next step) step {
		general := general(next)
		return func(f *frame) step {
			low, high, limit := *at[uintptr](f, low), *at[uintptr](f, high), *at[uintptr](f, limit)
			if low > high || high > limit || limit > *at[uintptr](f, capacity) {
				return general
			}
			start := *at[unsafe.Pointer](f, data)
			if low < limit { // A pointer past the end would keep the next object alive.
				start = unsafe.Add(start, low*stride)
			}
			*at[abi.Slice](f, to) = abi.Slice{Data: start, Len: int(high - low), Cap: int(limit - low)}
			return next
		}
	}
}

//go:noinline
func substring(to, x, low, high offset, fail, next step) step {
	return func(f *frame) step {
		s, low, high := *at[string](f, x), *at[uint](f, low), *at[uint](f, high)
		if low > high || high > uint(len(s)) {
			return fail
		}
		*at[string](f, to) = s[low:high]
		return next
	}
}

func nextRune(s site) link {
	text, from, to, width := s.arguments[0].Offset, s.arguments[1].Offset, s.results[0].Offset, s.results[1].Offset
	return func(next step) step {
		return func(f *frame) step {
			s, i := *at[string](f, text), *at[int](f, from)
			if b := s[i]; b < utf8.RuneSelf {
				*at[rune](f, to), *at[int](f, width) = rune(b), 1
			} else {
				*at[rune](f, to), *at[int](f, width) = machine.NextRune(s, i)
			}
			return next
		}
	}
}
