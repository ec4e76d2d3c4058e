package check

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// These slips are arithmetic that means something else in R or on paper.

const powerHint = " is not a power in Go; write math.Pow(x, 2) or x*x, and 1e6 for a million"

// powerSlip warns of 10^6 and n^2, written without spaces as a power is.
func powerSlip(e *ast.BinaryExpr) []syntax.Problem {
	if e.Op != token.XOR || e.Y.Pos() != e.OpPos+1 {
		return nil
	}
	if base := exprText(e.X); base != "2" && base != "10" && exprText(e.Y) != "2" {
		return nil
	}
	return []syntax.Problem{{
		Pos: e.OpPos, Message: exprText(e) + " is an exclusive or", Hint: "^" + powerHint,
	}}
}

// wholeDivision warns of a division of whole numbers where a fraction seems to be meant.
func (c *checking) wholeDivision(e *ast.BinaryExpr, stack []ast.Node) []syntax.Problem {
	if e.Op != token.QUO || !c.hasKind(e.X, types.IsInteger) || !c.hasKind(e.Y, types.IsInteger) {
		return nil
	}
	x, y := c.info.Types[e.X].Value, c.info.Types[e.Y].Value
	if x == nil || y == nil {
		return c.variableDivision(e, stack)
	}
	quotient := constant.BinaryOp(x, token.QUO_ASSIGN, y)
	if constant.Sign(constant.BinaryOp(x, token.REM, y)) == 0 {
		return nil
	}
	ofLiterals, vanishes := isLiteral(e.X) && isLiteral(e.Y), constant.Sign(quotient) == 0
	meansFraction := c.feedsFloat(e, stack) || ofLiterals && vanishes ||
		(ofLiterals || vanishes) && definesUntyped(stack)
	if !meansFraction {
		return nil
	}
	cure := fmt.Sprintf("%v.0/%v", x, y)
	if !ofLiterals {
		cure = fmt.Sprintf("float64(%s) / %s", exprText(ast.Unparen(e.X)), asFloat(e.Y))
	}
	return []syntax.Problem{{
		Pos:     e.OpPos,
		Message: fmt.Sprintf("%s is %v, because Go divides whole numbers without the remainder", exprText(e), quotient),
		Hint:    fmt.Sprintf("write %s to get %v", cure, constant.BinaryOp(x, token.QUO, y)),
	}}
}

// variableDivision is wholeDivision for a quotient that is not constant.
func (c *checking) variableDivision(e *ast.BinaryExpr, stack []ast.Node) []syntax.Problem {
	var when string
	switch {
	case countsPairs(e) || c.info.TypeOf(e).String() == "time.Duration":
		return nil
	case c.isConvertedToFloat(stack):
		when = "it is made a float"
	case c.info.Types[e.Y].Value == nil && isPercentage(parentOf(stack)):
		when = "it is multiplied by 100"
	default:
		return nil
	}
	return []syntax.Problem{{
		Pos:     e.OpPos,
		Message: fmt.Sprintf("%s loses its remainder before %s, as both sides are whole numbers", exprText(e), when),
		Hint: fmt.Sprintf("write %s / %s; if the whole quotient is meant, put it in a variable first",
			asFloat(e.X), asFloat(e.Y)),
	}}
}

func isPercentage(n ast.Node) bool {
	product, ok := n.(*ast.BinaryExpr)
	return ok && product.Op == token.MUL && (exprText(product.X) == "100" || exprText(product.Y) == "100")
}

func asFloat(e ast.Expr) string {
	if isLiteral(e) {
		return exprText(e)
	}
	return "float64(" + exprText(ast.Unparen(e)) + ")"
}

func isLiteral(e ast.Expr) bool {
	if signed, ok := ast.Unparen(e).(*ast.UnaryExpr); ok {
		e = signed.X
	}
	_, ok := ast.Unparen(e).(*ast.BasicLit)
	return ok
}

// countsPairs recognises n*(n-1)/2 and n*(n+1)/2, which have no remainder.
func countsPairs(e *ast.BinaryExpr) bool {
	product, ok := ast.Unparen(e.X).(*ast.BinaryExpr)
	if !ok || product.Op != token.MUL || exprText(e.Y) != "2" {
		return false
	}
	a, b := exprText(ast.Unparen(product.X)), exprText(ast.Unparen(product.Y))
	return slices.Contains([]string{a + " - 1", a + " + 1"}, b) || slices.Contains([]string{b + " - 1", b + " + 1"}, a)
}

// isConvertedToFloat reports whether the innermost node of stack, or a formula
// that it is part of, is a conversion to a float that is not then rounded down.
func (c *checking) isConvertedToFloat(stack []ast.Node) bool {
	for i, n := range slices.Backward(stack) {
		switch n := n.(type) {
		case *ast.ParenExpr, *ast.UnaryExpr:
		case *ast.BinaryExpr:
			if n.Op != token.ADD && n.Op != token.SUB && n.Op != token.MUL {
				return false
			}
		case *ast.CallExpr:
			return c.info.Types[n.Fun].IsType() && c.hasKind(n, types.IsFloat) && !roundsDown(parentOf(stack[:i]))
		default:
			return false
		}
	}
	return false
}

func roundsDown(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	return ok && (exprText(call.Fun) == "math.Floor" || exprText(call.Fun) == "math.Trunc")
}

// definesUntyped reports whether stack ends in the formula of a constant that is given no type.
func definesUntyped(stack []ast.Node) bool {
	for i, n := range slices.Backward(stack) {
		switch n := n.(type) {
		case *ast.ParenExpr, *ast.UnaryExpr, *ast.BinaryExpr:
		case *ast.ValueSpec:
			return n.Type == nil && stack[i-1].(*ast.GenDecl).Tok == token.CONST && !mentions(n, "iota")
		default:
			return false
		}
	}
	return false
}

// feedsFloat reports whether e, or a constant that it is part of, is a float.
func (c *checking) feedsFloat(e ast.Expr, stack []ast.Node) bool {
	for _, parent := range slices.Backward(stack) {
		outer, ok := parent.(ast.Expr)
		if !ok || c.info.Types[outer].Value == nil || c.hasKind(e, types.IsFloat) {
			break
		}
		e = outer
	}
	return c.hasKind(e, types.IsFloat)
}

func (c *checking) hasKind(e ast.Expr, kind types.BasicInfo) bool {
	return c.info.TypeOf(e) != nil && isBasic(c.info.TypeOf(e), kind)
}

// isBasic reports whether t is of a kind. For a type parameter, all its types must be.
func isBasic(t types.Type, kind types.BasicInfo) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Info()&kind != 0
	case *types.Interface:
		isOfKind := func(embedded types.Type) bool { return isBasic(embedded, kind) }
		return slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), isOfKind)
	case *types.Union:
		isOther := func(term *types.Term) bool { return !isBasic(term.Type(), kind) }
		return !slices.ContainsFunc(slices.Collect(t.Terms()), isOther)
	}
	return false
}
