package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A call only returns if it changes nothing that outlives it. What cannot be shown
// to only return is taken to have an effect.

// visits has the functions that are being looked at, or have passed. They are
// taken to only return, so that recursion ends.
type visits map[ast.Node]bool

// onlyReturns reports whether a call is known to do nothing but return its results.
func (c *checking) onlyReturns(call *ast.CallExpr, visited visits) bool {
	callee := typeutil.Callee(c.info.Info, call)
	fn, isStatic := callee.(*types.Func)
	switch {
	case !isStatic:
		return home(c.results(call)) == catalog.PhyloPath && givesValue(c.results(call)) ||
			c.makesFigure(call) || c.variableOnlyReturns(callee, visited)
	case typekey.IsUsers(fn):
		return c.functionOnlyReturns(fn, visited)
	case fn.Pkg() == nil:
		return false
	case OnlyReturns(fn):
		acts := func(arg ast.Expr) bool { return c.mayAct(arg, visited) }
		return catalog.IsProject(fn.Pkg().Path()) || !slices.ContainsFunc(call.Args, acts)
	case fn.Pkg().Path() != catalog.PlotsPath || !givesValue(fn.Signature().Results()):
		return false
	}
	// A method that changes a figure has no effect if nothing else holds the figure.
	selector, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr)
	if !ok {
		return false
	}
	made, ok := ast.Unparen(selector.X).(*ast.CallExpr)
	return ok && c.makesFigure(c.withinMust(made))
}

// mayAct reports whether an argument is a function that has an effect, or may have.
func (c *checking) mayAct(arg ast.Expr, visited visits) bool {
	if _, isFunction := c.info.TypeOf(arg).Underlying().(*types.Signature); !isFunction {
		return false
	}
	switch arg := ast.Unparen(arg).(type) {
	case *ast.FuncLit:
		return !c.bodyOnlyReturns(arg, arg.Body, visited)
	case *ast.CallExpr:
		return !c.onlyReturns(arg, visited)
	}
	return !c.onlyReturns(&ast.CallExpr{Fun: arg}, visited)
}

// makesFigure reports whether call is into plots and returns a figure that it cannot have been given.
// A method that changes its figure takes nothing but options.
func (c *checking) makesFigure(call *ast.CallExpr) bool {
	signature := c.signature(call)
	if signature == nil || home(signature.Results()) != catalog.PlotsPath || !givesValue(signature.Results()) {
		return false
	}
	parameters := signature.Params()
	return parameters.Len() > 1 && !types.Identical(parameters.At(0).Type(), signature.Results().At(0).Type())
}

// actingName matches the names of functions that are called for what they do.
var actingName = lazy.Regexp(`^(Write|Save|Set|Append|Apply|Sort|Encode[A-Z])`)

// calculators are the packages whose functions, as against methods, compute and do nothing else.
var calculators = []string{"bytes", "cmp", "math", "math/bits", "math/cmplx", "path", "strconv", "strings", "unicode"}

// OnlyReturns reports whether a compiled function is known to do nothing but return its results.
func OnlyReturns(fn *types.Func) bool {
	results, path := fn.Signature().Results(), fn.Pkg().Path()
	if !givesValue(results) || actingName().MatchString(fn.Name()) && fn.FullName() != "slices.Sorted" {
		return false
	}
	switch {
	case path == catalog.PhyloPath || path == catalog.PlotsPath:
		return true
	case fn.Signature().Recv() != nil:
		return false
	case path == "fmt":
		return strings.HasPrefix(fn.Name(), "Sprint")
	case path == "slices":
		return true // but see movesElements
	case path == "gonum.org/v1/gonum/stat" || path == "gonum.org/v1/gonum/floats":
		return isBasic(results.At(0).Type(), types.IsNumeric) // the others may fill an argument
	}
	return slices.Contains(calculators, path)
}

func (c *checking) functionOnlyReturns(fn *types.Func, visited visits) bool {
	if decl := c.index().functions[fn.Origin()]; decl != nil {
		return c.bodyOnlyReturns(decl, decl.Body, visited)
	}
	d := c.declarationOf(fn)
	return d != nil && d.onlyReturns
}

// variableOnlyReturns judges a variable that is given one function literal and nothing else.
func (c *checking) variableOnlyReturns(obj types.Object, visited visits) bool {
	if v, ok := obj.(*types.Var); !ok || v.IsField() {
		return false
	}
	if literal, ok := c.soleValue(obj).(*ast.FuncLit); ok {
		return c.bodyOnlyReturns(literal, literal.Body, visited)
	}
	b := c.names[syntax.Plain(obj.Name())]
	return typekey.IsGlobal(obj) && len(c.index().values[obj]) == 0 && b != nil && b.onlyReturns
}

// declarationOf returns the declaration of a function or method from an earlier cell, or nil.
func (s *Scope) declarationOf(fn *types.Func) *declaration {
	var d *declaration
	if receiver := fn.Signature().Recv(); receiver != nil {
		typekey.Walk(receiver.Type(), func(t *types.Named) {
			if d == nil {
				d = s.methods[t.Obj().Name()][fn.Name()]
			}
		})
	} else if b := s.names[fn.Name()]; b != nil {
		d = b.decl
	}
	if d == nil || !contains(d.node, fn.Pos()) {
		return nil
	}
	return d
}

// bodyOnlyReturns reports whether a function of this pass changes nothing but its
// own variables, and calls only functions that do likewise.
func (c *checking) bodyOnlyReturns(fn ast.Node, body *ast.BlockStmt, visited visits) bool {
	if body == nil || visited[fn] {
		return body != nil
	}
	visited[fn] = true
	isOuter := func(e ast.Expr) bool { return !c.isOwn(e, fn) }
	for n := range ast.Preorder(body) {
		if c.hasEffect(n, visited) || slices.ContainsFunc(targetsOf(n), isOuter) {
			return false
		}
	}
	return true
}

var harmlessBuiltIns = []string{"append", "cap", "complex", "imag", "len", "make", "max", "min", "new", "real"}

// hasEffect judges one node, apart from what it assigns to.
func (c *checking) hasEffect(n ast.Node, visited visits) bool {
	switch n := n.(type) {
	case *ast.GoStmt, *ast.SendStmt, *ast.SelectStmt:
		return true
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	case *ast.RangeStmt:
		switch c.info.TypeOf(n.X).Underlying().(type) {
		case *types.Chan, *types.Signature, *types.Interface:
			return true
		}
	case *ast.CallExpr:
		callee := typeutil.Callee(c.info.Info, n)
		if builtin, ok := callee.(*types.Builtin); ok {
			return !slices.Contains(harmlessBuiltIns, builtin.Name())
		}
		return movesElements(callee) || !c.info.Types[n.Fun].IsType() && !c.onlyReturns(n, visited)
	}
	return false
}

// isOwn reports whether e is a variable of fn, a field of one, or an element of a slice or map that fn made.
func (c *checking) isOwn(e ast.Expr, fn ast.Node) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		obj := c.info.ObjectOf(e)
		return obj == nil || contains(fn, obj.Pos())
	case *ast.SelectorExpr:
		selection := c.info.Selections[e]
		return selection != nil && !selection.Indirect() && c.isOwn(e.X, fn)
	case *ast.IndexExpr:
		id, ok := e.X.(*ast.Ident)
		return ok && c.isOwn(id, fn) && c.isFresh(c.soleValue(c.info.Uses[id]))
	}
	return false
}

func (c *checking) isFresh(e ast.Expr) bool {
	if call, ok := e.(*ast.CallExpr); ok {
		return typeutil.Callee(c.info.Info, call) == types.Universe.Lookup("make")
	}
	_, ok := e.(*ast.CompositeLit)
	return ok
}

// commitEffects records, for later cells, which of the cell's functions and variables only
// return, and that the variables which it assigns to hold no failed value.
func (s *Scope) commitEffects(c *checking) {
	for _, d := range c.compiled() {
		if decl, ok := d.node.(*ast.FuncDecl); ok {
			d.onlyReturns = c.bodyOnlyReturns(decl, decl.Body, visits{})
		}
	}
	for obj := range c.index().values {
		if obj == nil || !typekey.IsGlobal(obj) {
			continue
		}
		if b := s.names[syntax.Plain(obj.Name())]; b != nil && b.object != nil && b.object.Pos() == obj.Pos() {
			b.onlyReturns, b.failedAt = c.variableOnlyReturns(obj, visits{}), token.NoPos
		}
	}
}
