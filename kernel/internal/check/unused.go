package check

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// thrownAway warns of a statement that calls a function only for a result that it then discards.
func (c *checking) thrownAway(s ast.Stmt) []syntax.Problem {
	call := statementCall(s)
	if call == nil {
		return nil
	}
	call = c.withinMust(call)
	results := c.results(call)
	if !givesValue(results) || IsMust(typeutil.Callee(c.info.Info, call)) || !c.onlyReturns(call, visits{}) {
		return nil
	}
	callee, changed := calleeText(call), c.seemsToChange(call)
	message := fmt.Sprintf("the result of %s is thrown away", callee)
	if movesElements(typeutil.Callee(c.info.Info, call)) {
		hint := fmt.Sprintf("the slice keeps its length, though its elements may have moved; write %s = %s(...)",
			cmp.Or(changed, "xs"), callee)
		return []syntax.Problem{{Pos: CallPos(call), Message: message, Hint: hint}}
	}
	hint := "keep it, as in x := ..., or show it with display.Show(...); only a cell's last expression is shown"
	if changed != "" {
		hint = fmt.Sprintf("%s itself stays as it is; keep the result, as in %[1]s = %s(...), "+
			"or show it with display.Show(...)", changed, callee)
	}
	return []syntax.Problem{{Pos: CallPos(call), Message: message + ", and the call does nothing else", Hint: hint}}
}

var movingName = lazy.Regexp(`^slices\.(Compact|Delete|Insert|Replace)`)

// movesElements reports whether callee works within the slice that it is given, which is of no use without the result.
func movesElements(callee types.Object) bool {
	fn, ok := callee.(*types.Func)
	return ok && movingName().MatchString(fn.FullName())
}

// withinMust returns f() for phylo.Must(f()), and any other call as it is.
func (c *checking) withinMust(call *ast.CallExpr) *ast.CallExpr {
	if IsMust(typeutil.Callee(c.info.Info, call)) && len(call.Args) == 1 {
		if inner, ok := ast.Unparen(call.Args[0]).(*ast.CallExpr); ok {
			return inner
		}
	}
	return call
}

func givesValue(results *types.Tuple) bool {
	return results.Len() > 0 && !tellsFailure(results.At(0).Type())
}

// seemsToChange returns x for a call x.M(...) or f(x, ...) whose result could be assigned to the variable x.
func (c *checking) seemsToChange(call *ast.CallExpr) string {
	operands := call.Args
	if selector, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && c.info.Selections[selector] != nil {
		operands = []ast.Expr{selector.X}
	}
	if len(operands) == 0 || BuiltInVariable(c.info.Info, operands[0]) != nil {
		return ""
	}
	x := c.info.Types[operands[0]]
	if !x.Assignable() || isBasic(x.Type, types.IsNumeric) || !types.Identical(x.Type, c.results(call).At(0).Type()) {
		return ""
	}
	return exprText(operands[0])
}
