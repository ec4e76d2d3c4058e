package lower

import (
	"go/token"
	"go/types"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A sort calls cmp.Compare and cmp.Or in every comparison, so they are written out as min and max are.

// writtenOut returns the result of a call that it can do without, and otherwise nil.
func (f *function) writtenOut(fn *types.Func, c call) []operand {
	if fn.Pkg() == nil || fn.Pkg().Path() != "cmp" || typekey.IsUsers(fn) {
		return nil
	}
	switch fn.Name() {
	case "Compare":
		return []operand{f.threeWay(c)}
	case "Or":
		if t := c.fn.Type.Out(0); !c.spread && (t.Kind() == reflect.Int || t.Kind() == reflect.String) {
			return []operand{f.firstNonZero(t, c.args)}
		}
	}
	return nil
}

// threeWay leaves only NaN to the call itself.
func (f *function) threeWay(c call) operand {
	result, done := f.temporary(intType), f.newLabel()
	for i, relation := range []token.Token{token.LSS, token.GTR, token.EQL} {
		f.set(result, f.constantOf([]int{-1, 1, 0}[i]))
		f.jumpIf(f.comparison(c.args[0], relation, c.args[1]), true, done)
	}
	f.set(result, f.perform(c)[0])
	f.place(done)
	return result
}

func (f *function) firstNonZero(t reflect.Type, values []operand) operand {
	result, done := f.temporary(t), f.newLabel()
	for _, value := range values[:len(values)-1] {
		f.set(result, value)
		f.jumpIf(f.comparison(result, token.NEQ, zero(t)), true, done)
	}
	f.set(result, values[len(values)-1])
	f.place(done)
	return result
}
