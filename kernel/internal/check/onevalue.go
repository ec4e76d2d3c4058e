package check

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// A call into the project's packages that returns a value and an error may stand
// where one value is wanted. It is rewritten as phylo.Must(call), so that go/types
// and all later steps see plain Go. Only a call that Go would reject is rewritten.

var errorType = types.Universe.Lookup("error").Type()

// implyMust rewrites the calls whose types the latest pass has shown, and reports
// whether there were any. A method of such a call's value is known in the next pass.
func (c *checking) implyMust() bool {
	if len(c.errors) == 0 {
		return false
	}
	roots := c.decls()
	for _, d := range c.active() {
		roots = append(roots, d.node)
	}
	var calls []*ast.CallExpr
	for _, root := range roots {
		ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
			if call, ok := n.(*ast.CallExpr); ok && c.mayFail(call) && c.wantsOneValue(call, stack) {
				calls = append(calls, call)
			}
			return true
		})
	}
	for _, call := range calls {
		syntax.Imply(call)
	}
	return len(calls) > 0
}

// mayFail reports whether call is into the project and returns a value and an error.
func (c *checking) mayFail(call *ast.CallExpr) bool {
	results := c.results(call)
	return results.Len() == 2 && types.Identical(results.At(1).Type(), errorType) && catalog.IsProject(home(results))
}

// signature returns the type of the function that call calls. It is nil for a
// conversion, a built-in, and a function that is not known.
func (c *checking) signature(call *ast.CallExpr) *types.Signature {
	fun := c.info.Types[call.Fun]
	if !fun.IsValue() {
		return nil
	}
	signature, _ := fun.Type.Underlying().(*types.Signature)
	return signature
}

func (c *checking) results(call *ast.CallExpr) *types.Tuple {
	if signature := c.signature(call); signature != nil {
		return signature.Results()
	}
	return nil
}

// home returns the path of the package that declared a function's results. Unlike
// the function's name, it stays with f in f := aln.Pair.
func home(results *types.Tuple) string {
	if results.Len() == 0 || results.At(0).Pkg() == nil {
		return ""
	}
	return results.At(0).Pkg().Path()
}

// wantsOneValue reports whether Go allows only one value where call stands.
func (c *checking) wantsOneValue(call *ast.CallExpr, stack []ast.Node) bool {
	switch parent := parentOf(stack).(type) {
	case *ast.ExprStmt, *ast.GoStmt, *ast.DeferStmt:
		return false
	case *ast.AssignStmt:
		return !isOnly(call, parent.Rhs) || len(parent.Lhs) == 1
	case *ast.ValueSpec:
		return !isOnly(call, parent.Values) || len(parent.Names) == 1
	case *ast.ReturnStmt:
		return !isOnly(call, parent.Results) || enclosingFunction(stack).Results.NumFields() == 1
	case *ast.CallExpr:
		return !isOnly(call, parent.Args) || parent.Ellipsis.IsValid() || c.rejectsBoth(parent, call)
	}
	return true
}

func isOnly(call *ast.CallExpr, list []ast.Expr) bool {
	return len(list) == 1 && ast.Unparen(list[0]) == call
}

// parentOf returns the innermost node of stack that is not a pair of parentheses.
func parentOf(stack []ast.Node) ast.Node {
	for _, n := range slices.Backward(stack) {
		if _, ok := n.(*ast.ParenExpr); !ok {
			return n
		}
	}
	return nil
}

func enclosingFunction(stack []ast.Node) *ast.FuncType {
	for _, n := range slices.Backward(stack) {
		switch n := n.(type) {
		case *ast.FuncLit:
			return n.Type
		case *ast.FuncDecl:
			return n.Type
		}
	}
	return &ast.FuncType{}
}

// rejectsBoth reports whether outer is known not to take both results of inner, its only argument.
func (c *checking) rejectsBoth(outer, inner *ast.CallExpr) bool {
	if syntax.Implied(outer) != nil {
		return false
	}
	if builtin, ok := typeutil.Callee(c.info.Info, outer).(*types.Builtin); ok {
		return builtin.Name() != "print" && builtin.Name() != "println"
	}
	signature := c.signature(outer)
	if signature == nil {
		return c.info.Types[outer.Fun].IsType()
	}
	parameters := parameterTypes(signature, 2)
	if parameters == nil {
		return true
	}
	if signature.TypeParams().Len() > 0 {
		// Inference has failed, or it would have left no type parameters.
		_, checked := c.info.TypeOf(inner).(*types.Tuple)
		return checked && !IsMust(typeutil.Callee(c.info.Info, outer))
	}
	value := c.results(inner).At(0).Type()
	return !types.AssignableTo(value, parameters[0]) || !types.AssignableTo(errorType, parameters[1])
}

// parameterTypes returns the types that n arguments must have, or nil if n is the wrong number.
func parameterTypes(signature *types.Signature, n int) []types.Type {
	var list []types.Type
	for v := range signature.Params().Variables() {
		list = append(list, v.Type())
	}
	if last := len(list) - 1; signature.Variadic() && last <= n {
		if rest, ok := list[last].(*types.Slice); ok {
			list = append(list[:last], slices.Repeat([]types.Type{rest.Elem()}, n-last)...)
		}
	}
	if len(list) != n {
		return nil
	}
	return list
}

// IsMust reports whether obj is phylo.Must.
func IsMust(obj types.Object) bool {
	return obj != nil && obj.Pkg() != nil && obj.Pkg().Path() == catalog.PhyloPath && obj.Name() == "Must"
}
