package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// The states of a range over a function. Higher ones say how the body left it.
const (
	ready = iota
	running
	exhausted
	firstExit
)

func (f *function) isIterator(e ast.Expr) bool {
	_, ok := f.typeOf(e).Underlying().(*types.Signature)
	return ok
}

// rangeFunction turns the loop's body into the iterator's yield function. A
// jump out of the body sets a state, on which the outer function then acts.
func (f *function) rangeFunction(s *ast.RangeStmt, iterator operand) {
	state := types.NewVar(s.Pos(), nil, "", types.Typ[types.Int])
	f.define(state, f.constantOf(ready))
	done := f.newLabel()
	body, exits := f.yieldFunction(s, state, done)
	yield := f.bind(body)
	f.pos = s.X.Pos()
	f.perform(f.matched(call{fn: f.nonNil(iterator), args: []operand{yield}}))

	reached := f.copied(f.variable(state))
	f.failInState(reached, token.EQL, running, "recovered a loop body panic and did not resume panicking")
	for i, then := range exits {
		other := f.newLabel()
		f.jumpIf(f.comparison(reached, token.NEQ, f.constantOf(firstExit+i)), true, other)
		then()
		f.place(other)
	}
	f.set(f.variable(state), f.constantOf(exhausted))
	f.place(done)
}

func (f *function) yieldFunction(s *ast.RangeStmt, state *types.Var, done *label) (body *function, exits []func()) {
	// The signature's types are substituted already, and must not be again.
	signature := f.typeOf(s.X).Underlying().(*types.Signature).Params().At(0).Type().Underlying().(*types.Signature)
	body = f.newFunction("", s.Pos(), signature, f.info, nil)
	var values []operand
	for v := range signature.Params().Variables() {
		values = append(values, body.variables[v])
	}
	goOn := body.variables[body.results[0]]
	clear(body.variables)
	body.outer, body.substitution, body.results, body.frame = f, f.substitution, f.results, f.frame
	body.code.Compiled.Name = f.code.Compiled.Name
	body.exit = func(then func()) {
		body.set(body.variable(state), body.constantOf(firstExit+len(exits)))
		body.emit(flat.Return{})
		exits = append(exits, then)
	}
	next := body.newLabel()
	body.enclosing = append(slices.Clone(f.enclosing), enclosure{f.named[s], done, next})

	f.pos = s.Pos()
	isReady := body.newLabel()
	body.jumpIf(body.comparison(body.variable(state), token.EQL, body.constantOf(ready)), true, isReady)
	body.failInState(body.variable(state), token.EQL, running, "continued iteration after loop body panic")
	body.failInState(body.variable(state), token.EQL, exhausted, "continued iteration after whole loop exit")
	body.failInState(body.variable(state), token.GEQ, firstExit, "continued iteration after function for loop body returned false")
	body.place(isReady)
	body.set(body.variable(state), body.constantOf(running))
	body.bindRange(s, values...)
	body.body(s.Body)
	body.place(next)
	body.set(body.variable(state), body.constantOf(ready))
	body.set(goOn, body.constantOf(true))
	return body, exits
}

func (f *function) failInState(state operand, op token.Token, value int, misuse string) {
	f.failIf(f.comparison(state, op, f.constantOf(value)), machine.Fail, f.constantOf("runtime error: range function "+misuse))
}
