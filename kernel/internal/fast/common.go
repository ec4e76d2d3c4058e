package fast

import (
	"math/rand/v2"
	"strings"
)

// commonCall returns nil unless the function has one of the signatures that loops call
// most. Those are called as Go would call them, in half the time that an abi.Call takes.
func commonCall(s site) link {
	if s.Polls {
		return nil
	}
	switch fn := s.Function.Value.Interface().(type) {
	case func() float64:
		return call0(fn, s)
	case func(float64) float64:
		return call1(fn, s)
	case func(float64, float64) float64:
		return call2(fn, s)
	case func(int) int:
		return call1(fn, s)
	case func(int, int) int:
		return call2(fn, s)
	case func(*rand.Rand) float64:
		return call1(fn, s)
	case func(*rand.Rand, int) int:
		return call2(fn, s)
	case func(*strings.Builder, byte) error:
		return call2(fn, s)
	case func(*strings.Builder, rune) (int, error):
		return write(fn, s)
	case func(*strings.Builder, string) (int, error):
		return write(fn, s)
	}
	return nil
}

//go:noinline
func call0[R any](fn func() R, s site) link {
	pos, to := s.Pos, s.results[0].Offset
	return func(next step) step {
		return func(f *frame) step { f.Pos = pos; *at[R](f, to) = fn(); return next }
	}
}

//go:noinline
func call1[X, R any](fn func(X) R, s site) link {
	pos, to, x := s.Pos, s.results[0].Offset, s.arguments[0].Offset
	return func(next step) step {
		return func(f *frame) step { f.Pos = pos; *at[R](f, to) = fn(*at[X](f, x)); return next }
	}
}

//go:noinline
func call2[X, Y, R any](fn func(X, Y) R, s site) link {
	pos, to, x, y := s.Pos, s.results[0].Offset, s.arguments[0].Offset, s.arguments[1].Offset
	return func(next step) step {
		return func(f *frame) step { f.Pos = pos; *at[R](f, to) = fn(*at[X](f, x), *at[Y](f, y)); return next }
	}
}

//go:noinline
func write[T any](fn func(*strings.Builder, T) (int, error), s site) link {
	pos, n, err, builder, x := s.Pos, s.results[0].Offset, s.results[1].Offset, s.arguments[0].Offset, s.arguments[1].Offset
	return func(next step) step {
		return func(f *frame) step {
			f.Pos = pos
			*at[int](f, n), *at[error](f, err) = fn(*at[*strings.Builder](f, builder), *at[T](f, x))
			return next
		}
	}
}
