package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// droppedErrors finds the calls whose error no one receives: statements, and
// calls that are deferred or started as goroutines. In a plain program, the errors
// of its own functions are its own affair.
func (c *checking) droppedErrors(p *Plan) map[*ast.CallExpr]*Dropped {
	dropped, isPlain := map[*ast.CallExpr]*Dropped{}, c.isPlainProgram()
	for _, root := range p.nodes() {
		for n := range ast.Preorder(root) {
			call := statementCall(n)
			if call == nil || printsToScreen(typeutil.Callee(c.info.Info, call)) {
				continue
			}
			results := c.results(call)
			if isPlain && home(results) == typekey.Package {
				continue
			}
			if results.Len() > 0 && tellsFailure(results.At(results.Len()-1).Type()) {
				dropped[call] = newDropped(n, call, results.Len())
			}
		}
	}
	return dropped
}

// statementCall returns the call that n makes without taking its results, or nil.
func statementCall(n ast.Node) *ast.CallExpr {
	switch s := n.(type) {
	case *ast.ExprStmt:
		call, _ := ast.Unparen(s.X).(*ast.CallExpr)
		return call
	case *ast.DeferStmt:
		return s.Call
	case *ast.GoStmt:
		return s.Call
	}
	return nil
}

// tellsFailure reports whether a result of type t is an error unless it is nil.
func tellsFailure(t types.Type) bool {
	_, isPointer := t.Underlying().(*types.Pointer)
	_, isParameter := types.Unalias(t).(*types.TypeParam)
	return (isPointer || types.IsInterface(t) && !isParameter) && types.AssignableTo(t, errorType)
}

// Dropped describes a call whose last result is an error that no one receives.
// Whatever runs the call hands that error to the host, if it is not nil.
type Dropped struct {
	Pos      token.Pos
	Callee   string // as written
	Hint     string
	Deferred bool
}

func newDropped(statement ast.Node, call *ast.CallExpr, results int) *Dropped {
	d := &Dropped{Pos: CallPos(call), Callee: calleeText(call)}
	blanks := strings.Repeat("_, ", results-1)
	d.Hint = fmt.Sprintf(`put "%serr :=" before the call and look at err, or "%[1]s_ =" if it does not matter`, blanks)
	switch statement.(type) {
	case *ast.DeferStmt:
		d.Deferred, d.Hint = true, "defer a function literal that makes the call, and there "+d.Hint
	case *ast.GoStmt:
		d.Hint = "start a function literal that makes the call, and there " + d.Hint
	}
	return d
}

// CallPos returns where a message about call points: at a method's name, which in
// a chain of calls may be on a later line, and otherwise at the start.
func CallPos(call *ast.CallExpr) token.Pos {
	if written := syntax.Implied(call); written != nil {
		call = written
	}
	if selector, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		if _, simple := selector.X.(*ast.Ident); !simple {
			return selector.Sel.Pos()
		}
	}
	return call.Pos()
}

// calleeText names the function of a call, briefly.
func calleeText(call *ast.CallExpr) string {
	switch fun := ast.Unparen(call.Fun).(type) {
	case *ast.FuncLit:
		return "the function literal"
	case *ast.SelectorExpr:
		if _, chained := ast.Unparen(fun.X).(*ast.CallExpr); chained {
			return fun.Sel.Name
		}
	}
	return exprText(call.Fun)
}

func exprText(e ast.Expr) string { return syntax.Plain(types.ExprString(e)) }

func printsToScreen(callee types.Object) bool {
	fn, ok := callee.(*types.Func)
	return ok && slices.Contains([]string{"fmt.Print", "fmt.Printf", "fmt.Println"}, fn.FullName())
}
