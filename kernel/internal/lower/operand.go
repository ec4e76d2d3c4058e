package lower

import (
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/flat"
)

type operand = flat.Operand

// temporaries are reused from one statement to the next, which keeps frames small.
type temporaries struct {
	inUse []operand
	free  map[reflect.Type][]operand
}

func (f *function) temporary(t reflect.Type) operand {
	pool := &f.temporaries
	var o operand
	if free := pool.free[t]; len(free) > 0 {
		o, pool.free[t] = free[len(free)-1], free[:len(free)-1]
	} else {
		o = operand{Class: flat.Temporary, Type: t, Variable: &flat.Variable{Type: t}}
	}
	pool.inUse = append(pool.inUse, o)
	return o
}

// scoped runs lower and then frees the temporaries that it took.
func (f *function) scoped(lower func()) {
	pool := &f.temporaries
	mark := len(pool.inUse)
	lower()
	if pool.free == nil {
		pool.free = map[reflect.Type][]operand{}
	}
	for _, o := range pool.inUse[mark:] {
		pool.free[o.Type] = append(pool.free[o.Type], o)
	}
	pool.inUse = pool.inUse[:mark]
}

// compute puts the value of an expression in a temporary of type t.
func (f *function) compute(t reflect.Type, value flat.Expression) operand {
	o := f.temporary(t)
	f.emit(flat.Assign{To: o, Value: value})
	return o
}

// copied returns a temporary of its own that holds o's present value.
func (f *function) copied(o operand) operand { return f.compute(o.Type, o) }

// held returns o in a form that later assignments do not change.
func (f *function) held(o operand) operand {
	if o.Class <= flat.Temporary {
		return o
	}
	return f.copied(o)
}

// plain returns o as a constant or a variable, for an operand that is used more than once.
func (f *function) plain(o operand) operand {
	if o.IsPlace() {
		return f.copied(o)
	}
	return o
}

// early reads the left operand of an operator if it has just been checked, since
// package fast can then make one step of the check and the reading.
func (f *function) early(o operand) operand {
	if last := len(f.code.Body) - 1; last >= 0 {
		if _, checked := f.code.Body[last].(flat.Check); checked {
			return f.plain(o)
		}
	}
	return o
}

func (f *function) set(to, value operand) { f.emit(flat.Assign{To: to, Value: f.as(value, to.Type)}) }

// move is set for a value that nothing else will use. It adds or changes just the last instruction,
// unless the value must be converted first.
func (f *function) move(to, value operand) {
	value = f.as(value, to.Type)
	if last := len(f.code.Body) - 1; last >= 0 && value.Class == flat.Temporary {
		switch made := f.code.Body[last].(type) {
		case flat.Assign:
			if made.To == value {
				f.code.Body[last] = flat.Assign{To: to, Value: made.Value}
				return
			}
		case flat.Call:
			if slices.Equal(made.Results, []operand{value}) {
				made.Results = []operand{to}
				f.code.Body[last] = made
				return
			}
		}
	}
	f.set(to, value)
}

func zero(t reflect.Type) operand { return operand{Class: flat.Zero, Type: t} }
