package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// values lowers a hoisted expression to as many operands as it has values.
func (f *function) values(e ast.Expr) []operand {
	count := 1
	if tuple, ok := f.info.TypeOf(e).(*types.Tuple); ok {
		count = tuple.Len()
	}
	if done, ok := f.evaluated[e]; ok {
		return done[:count:count]
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return f.values(e.X)
	case *ast.IndexExpr:
		if f.isMapEntry(e) {
			return f.lookup(f.value(e.X), f.value(e.Index), e.Pos())[:count]
		}
	}
	return []operand{f.single(e)}
}

func (f *function) value(e ast.Expr) operand { return f.values(e)[0] }

func (f *function) single(e ast.Expr) operand {
	f.pos = e.Pos()
	if value := f.info.Types[e].Value; value != nil {
		return f.folded(value, f.rtypeOf(e))
	}
	switch e := e.(type) {
	case *ast.Ident:
		return f.identifier(e)
	case *ast.FuncLit:
		return f.literal(e)
	case *ast.CompositeLit:
		return f.composite(e)
	case *ast.SelectorExpr:
		return f.selector(e)
	case *ast.IndexListExpr:
		return f.value(e.X)
	case *ast.IndexExpr:
		if f.info.Types[e.Index].IsType() {
			return f.value(e.X)
		}
		container, index := f.value(e.X), f.value(e.Index)
		f.pos = e.Lbrack
		return f.checkedElement(container, index)
	case *ast.StarExpr:
		pointer := f.value(e.X)
		f.pos = e.Pos()
		return f.dereference(pointer)
	case *ast.CallExpr:
		return f.conversion(e)
	case *ast.UnaryExpr:
		return f.unary(e)
	}
	binary := e.(*ast.BinaryExpr)
	x, y := f.early(f.value(binary.X)), f.uncopied(f.rightOperand(binary.Op, binary.Y))
	x = f.uncopied(x)
	f.pos = binary.OpPos
	if isComparison(binary.Op) {
		return f.compute(f.rtypeOf(e), f.comparison(x, binary.Op, y))
	}
	return f.arithmetic(x, binary.Op, y)
}

func (f *function) identifier(id *ast.Ident) operand {
	switch obj := f.info.Uses[id].(type) {
	case *types.Var:
		if obj.Pkg() == nil || typekey.IsUsers(obj) {
			return f.variable(obj)
		}
		return flat.PointeeOf(flat.ConstantOf(f.compiledSymbol(obj).Addr()))
	case *types.Func:
		switch {
		case obj.Signature().TypeParams().Len() > 0:
			return f.genericFunction(id, obj)
		case typekey.IsUsers(obj):
			return f.slotOf(obj).function(f.rtype(obj.Type()))
		}
		return flat.ConstantOf(f.compiledSymbol(obj))
	}
	return operand{}
}

func (u *unit) compiledSymbol(obj types.Object) reflect.Value {
	v, ok := catalog.Value(obj.Pkg().Path(), obj.Name())
	if !ok {
		u.refuse("%s.%s is not supported in cells; use it from a compiled program", obj.Pkg().Name(), obj.Name())
	}
	return u.host.Symbol(obj.Pkg().Path(), obj.Name(), v)
}

func (f *function) selector(e *ast.SelectorExpr) operand {
	selection := f.info.Selections[e]
	switch {
	case selection == nil:
		return f.identifier(e.Sel)
	case selection.Kind() == types.MethodVal:
		return f.methodValue(e)
	case selection.Kind() == types.MethodExpr:
		return f.methodExpression(e)
	}
	x, t := f.value(e.X), f.typeOf(e.X)
	f.pos = e.Sel.Pos()
	for _, i := range selection.Index() {
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			t = pointer.Elem()
		}
		field := t.Underlying().(*types.Struct).Field(i)
		x, t = f.namedField(x, field.Name()), field.Type()
	}
	return x
}

func (f *function) unary(e *ast.UnaryExpr) operand {
	if literal, ok := ast.Unparen(e.X).(*ast.CompositeLit); ok && e.Op == token.AND {
		return f.allocated(literal, f.rtypeOf(literal))
	}
	x := f.value(e.X)
	switch e.Op {
	case token.AND:
		return f.addressOf(x)
	case token.ADD:
		return x
	}
	return f.compute(x.Type, flat.Unary{Op: e.Op, X: x})
}

// rightOperand is value, except that a constant shift count may be written 2.0.
func (f *function) rightOperand(op token.Token, e ast.Expr) operand {
	if value := f.info.Types[e].Value; value != nil && isShift(op) {
		return f.folded(value, reflect.TypeFor[uint64]())
	}
	return f.value(e)
}

func isShift(op token.Token) bool { return op == token.SHL || op == token.SHR }

func isComparison(op token.Token) bool { return op.Precedence() == token.EQL.Precedence() }

func (f *function) arithmetic(x operand, op token.Token, y operand) operand {
	pos := token.NoPos
	switch {
	case isShift(op) && mayBeNegative(y):
		y = f.plain(y)
		negative := f.comparison(y, token.LSS, f.number(0, y.Type))
		f.failIf(negative, machine.Fail, f.constantOf("runtime error: negative shift amount"))
	case (op == token.QUO || op == token.REM) && isInteger(x.Type):
		pos = f.pos
	case op == token.ADD && x.Type.Kind() == reflect.String:
		f.affordText(f.arithmetic(f.uncopied(f.length("len", x)), token.ADD, f.uncopied(f.length("len", y))))
	}
	return f.compute(x.Type, flat.Binary{X: x, Op: op, Y: y, Pos: pos})
}

// comparison returns x op y, for operands that may differ in type.
func (f *function) comparison(x operand, op token.Token, y operand) flat.Condition {
	switch {
	case x.Type == nil:
		return flat.Condition{X: y, Op: op}
	case y.Type == nil:
		return flat.Condition{X: x, Op: op}
	case x.Type == y.Type:
	case x.Type.Kind() == reflect.Interface || y.Type.Kind() == reflect.Interface:
		x, y = f.as(x, anyType), f.as(y, anyType)
	case x.Type.AssignableTo(y.Type):
		x = f.as(x, y.Type)
	default:
		y = f.as(y, x.Type)
	}
	condition := flat.Condition{X: x, Op: op, Y: y}
	if kind := x.Type.Kind(); kind == reflect.Interface || kind == reflect.Struct || kind == reflect.Array {
		condition.Pos = f.pos // these may hold something that cannot be compared
	}
	return condition
}

func isNil(x operand) flat.Condition { return flat.Condition{X: x, Op: token.EQL} }

func isTrue(x operand) flat.Condition { return flat.Condition{X: x} }

// logical lowers && and || for their value.
func (f *function) logical(e *ast.BinaryExpr) operand {
	result, done := f.temporary(f.rtypeOf(e)), f.newLabel()
	f.set(result, f.evaluate(e.X)[0])
	f.jumpIf(isTrue(result), e.Op == token.LOR, done)
	f.set(result, f.evaluate(e.Y)[0])
	f.place(done)
	return result
}

func (f *function) assertion(e *ast.TypeAssertExpr) []operand {
	_, twoValued := f.info.TypeOf(e).(*types.Tuple)
	x := f.evaluate(e.X)[0]
	f.pos = e.Lparen
	operation := flat.MustAssert
	if twoValued {
		operation = flat.Assert
	}
	return f.operate(operation, machine.Assert(x.Type, f.rtypeOf(e.Type), !twoValued), x)
}

func (f *function) slice(e *ast.SliceExpr) operand {
	f.hoist(e.X, e.Low, e.High, e.Max)
	x := f.value(e.X)
	if x.Type.Kind() == reflect.Pointer {
		x = f.dereference(x)
	}
	bound := func(e ast.Expr) operand {
		value := f.value(e)
		if isInteger(value.Type) && !isSigned(value.Type) {
			return f.converted(value, reflect.TypeFor[uint64]())
		}
		return f.converted(value, intType)
	}
	args := []operand{x, f.constantOf(0), {}}
	if x.Type.Kind() == reflect.Array {
		args[0] = f.addressOf(x)
	}
	if e.Low != nil {
		args[1] = bound(e.Low)
	}
	if e.High != nil {
		args[2] = bound(e.High)
	} else {
		args[2] = f.uncopied(f.length("len", x))
	}
	if e.Slice3 {
		args = append(args, bound(e.Max))
	}
	f.pos = e.Lbrack
	return f.operate(flat.Slice, machine.Slice(args[0].Type, f.rtypeOf(e), flat.Types(args[1:])), args...)[0]
}
