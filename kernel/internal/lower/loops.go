package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// loop lowers the common shape of loops. Each pass runs begin, which may jump
// to the label it is given, then the body, then advance.
func (f *function) loop(s ast.Stmt, body *ast.BlockStmt, begin func(done *label), advance func()) {
	top, next, done := f.newLabel(), f.newLabel(), f.newLabel()
	f.loopDepth++
	f.code.Loops = true
	f.place(top)
	f.scoped(func() { begin(done) })
	f.within(s, done, next, func() { f.statement(body) })
	f.place(next)
	f.scoped(advance)
	f.pos = s.Pos()
	f.emit(flat.Poll{Pos: f.pos})
	f.jump(top)
	f.place(done)
	f.loopDepth--
}

func (f *function) forStatement(s *ast.ForStmt) {
	f.statement(s.Init)
	test := func(done *label) {
		if s.Cond != nil {
			f.test(s.Cond, false, done)
		}
	}
	renewed := f.observedLoopVariables(s)
	if len(renewed) == 0 {
		f.loop(s, s.Body, test, func() { f.statement(s.Post) })
		return
	}
	// Each pass has its own variables, copied from the last before the post
	// statement. The first pass runs on those that the init statement made.
	for _, v := range renewed {
		f.variables[v] = flat.PointeeOf(f.addressOf(f.variable(v)))
	}
	f.loop(s, s.Body, test, func() {
		for _, v := range renewed {
			next := f.allocate(f.variables[v].Type)
			f.set(flat.PointeeOf(next), f.variables[v])
			f.set(*f.variables[v].Of, next)
		}
		f.statement(s.Post)
	})
}

// observedLoopVariables returns the variables of a for clause that a closure or
// a pointer might keep beyond one pass.
func (f *function) observedLoopVariables(s *ast.ForStmt) []*types.Var {
	init, ok := s.Init.(*ast.AssignStmt)
	if !ok || init.Tok != token.DEFINE {
		return nil
	}
	var observed []*types.Var
	for _, name := range init.Lhs {
		v, ok := f.info.Defs[name.(*ast.Ident)].(*types.Var)
		if !ok || v.Name() == "_" {
			continue
		}
		// Methods and slicing take addresses without an ampersand.
		if _, basic := v.Type().(*types.Basic); !basic || f.isReferredTo(v, s) {
			observed = append(observed, v)
		}
	}
	return observed
}

// isReferredTo reports whether v is used in a function literal or after an ampersand within s.
func (f *function) isReferredTo(v *types.Var, s ast.Stmt) bool {
	uses := func(within ast.Node) bool {
		for n := range ast.Preorder(within) {
			if id, ok := n.(*ast.Ident); ok && f.info.Uses[id] == v {
				return true
			}
		}
		return false
	}
	found := false
	ast.Inspect(s, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			found = found || uses(n)
			return false
		case *ast.UnaryExpr:
			id, isName := ast.Unparen(n.X).(*ast.Ident)
			found = found || n.Op == token.AND && isName && uses(id)
		}
		return !found
	})
	return found
}

func (f *function) rangeStatement(s *ast.RangeStmt) {
	t := f.rangeType(s)
	if length, ok := f.unevaluatedLength(s, t); ok {
		f.count(s, f.constantOf(length), nil)
		return
	}
	var x operand
	if value := f.info.Types[s.X].Value; value != nil {
		x = f.folded(value, t)
	} else {
		x = f.held(f.evaluate(s.X)[0])
	}
	f.pos = s.X.Pos()
	switch t.Kind() {
	case reflect.Func:
		f.rangeFunction(s, x)
	case reflect.Chan:
		f.iterate(s, func() []operand { return f.receive(x, s.X.Pos()) })
	case reflect.Map:
		start, next := machine.Iterate(t)
		iterator := f.operate(flat.Iterate, start, x)[0]
		f.iterate(s, func() []operand { return f.operate(flat.NextEntry, next, iterator) })
	case reflect.String:
		f.rangeString(s, f.converted(x, stringType))
	case reflect.Pointer:
		f.count(s, f.length("len", x), func(i operand) operand { return flat.ElementOf(f.dereference(x), i) })
	case reflect.Array, reflect.Slice:
		f.count(s, f.length("len", x), func(i operand) operand { return flat.ElementOf(x, i) })
	default:
		f.count(s, x, nil)
	}
}

// rangeType is the type of the range expression. A constant count takes the
// type of the variable that it is assigned to.
func (f *function) rangeType(s *ast.RangeStmt) reflect.Type {
	t := f.rtypeOf(s.X)
	if isNumber(t) && f.info.Types[s.X].Value != nil && !isBlank(s.Key) && isInteger(f.rtypeOf(s.Key)) {
		return f.rtypeOf(s.Key)
	}
	return t
}

// unevaluatedLength handles a range that needs only the length of an array,
// whose expression Go evaluates only if it holds a call.
func (f *function) unevaluatedLength(s *ast.RangeStmt, t reflect.Type) (int, bool) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Array || !isBlank(s.Value) {
		return 0, false
	}
	if f.hasCall(s.X) {
		f.evaluate(s.X)
	}
	return t.Len(), true
}

// hasCall reports whether e holds a receive or a call that is not constant.
func (f *function) hasCall(e ast.Expr) bool {
	found := false
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			found = found || f.info.Types[n].Value == nil && !f.info.Types[n.Fun].IsType()
		case *ast.UnaryExpr:
			found = found || n.Op == token.ARROW
		}
		return !found
	})
	return found
}

func isBlank(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return e == nil || ok && id.Name == "_"
}

// bindRange assigns the values of one pass to the range clause's variables.
func (f *function) bindRange(s *ast.RangeStmt, values ...operand) {
	var targets []ast.Expr
	var used []operand
	for i, target := range []ast.Expr{s.Key, s.Value} {
		if !isBlank(target) {
			targets, used = append(targets, target), append(used, values[i])
		}
	}
	f.hoist(targets...)
	if s.Tok == token.ASSIGN {
		f.assignOperands(targets, used)
		return
	}
	for i, target := range targets {
		f.store(target, used[i])
	}
}

// count lowers a range from 0 up to limit. element gives the second value.
func (f *function) count(s *ast.RangeStmt, limit operand, element func(i operand) operand) {
	i := f.copied(f.number(0, limit.Type))
	f.loop(s, s.Body, func(done *label) {
		f.jumpIf(f.comparison(i, token.GEQ, limit), true, done)
		if isBlank(s.Value) {
			f.bindRange(s, i)
		} else {
			f.bindRange(s, i, element(i))
		}
	}, func() { f.move(i, f.arithmetic(i, token.ADD, f.number(1, i.Type))) })
}

// iterate lowers a range whose next returns the values and then whether there were any.
func (f *function) iterate(s *ast.RangeStmt, next func() []operand) {
	f.loop(s, s.Body, func(done *label) {
		results := next()
		f.jumpIf(isTrue(results[len(results)-1]), false, done)
		f.bindRange(s, results...)
	}, func() {})
}

func (f *function) rangeString(s *ast.RangeStmt, text operand) {
	offset, length := f.copied(f.constantOf(0)), f.length("len", text)
	decode := flat.Call{
		Function: flat.ConstantOf(reflect.ValueOf(machine.NextRune)), Operation: flat.NextRune,
		Arguments: []operand{text, offset}, Results: []operand{f.temporary(basicTypes[types.Rune]), f.temporary(intType)},
	}
	character, width := decode.Results[0], decode.Results[1]
	f.loop(s, s.Body, func(done *label) {
		f.jumpIf(f.comparison(offset, token.GEQ, length), true, done)
		f.emit(decode)
		f.bindRange(s, offset, character)
	}, func() { f.move(offset, f.arithmetic(offset, token.ADD, width)) })
}
