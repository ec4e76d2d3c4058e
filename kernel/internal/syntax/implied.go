package syntax

import (
	"go/ast"
	"go/token"
	"strings"
)

// ImpliedPackage is the name of phylo in the calls of phylo.Must that a cell
// implies but does not write. No variable can hide it.
const ImpliedPackage = versionMark + "phylo"

const impliedOpening = ImpliedPackage + ".Must("

// Imply turns call into phylo.Must(call), in place.
func Imply(call *ast.CallExpr) {
	Wrap(call, &ast.SelectorExpr{
		X:   &ast.Ident{NamePos: call.Pos(), Name: ImpliedPackage},
		Sel: &ast.Ident{NamePos: call.Pos(), Name: "Must"},
	})
}

// Wrap turns call into fun(call), in place. The new call spans the same text.
func Wrap(call *ast.CallExpr, fun ast.Expr) {
	written := *call
	*call = ast.CallExpr{Fun: fun, Lparen: written.Lparen, Args: []ast.Expr{&written}, Rparen: written.Rparen}
}

// Unwrap undoes Wrap.
func Unwrap(call *ast.CallExpr) { *call = *call.Args[0].(*ast.CallExpr) }

// Implied returns the call as written if n was made by Imply, and otherwise nil.
func Implied(n ast.Node) *ast.CallExpr {
	if call, ok := n.(*ast.CallExpr); ok && IsImpliedMust(call.Fun) {
		return call.Args[0].(*ast.CallExpr)
	}
	return nil
}

// IsImpliedMust reports whether n is the phylo.Must of a call made by Imply, which has no text.
func IsImpliedMust(n ast.Node) bool {
	selector, ok := n.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	id, ok := selector.X.(*ast.Ident)
	return ok && id.Name == ImpliedPackage
}

// AsWritten returns a copy of node without the calls that Imply added.
func AsWritten[N ast.Node](node N) N {
	node = Clone(node)
	ast.Inspect(node, func(n ast.Node) bool {
		if Implied(n) != nil {
			Unwrap(n.(*ast.CallExpr))
		}
		return true
	})
	return node
}

// withoutImplied takes the calls that Imply added out of a message that quotes code.
func withoutImplied(text string) string {
	for {
		before, rest, found := strings.Cut(text, impliedOpening)
		if !found {
			return text
		}
		// go/types shortens code with "…", which is not Go. Both take three bytes.
		closing := scan(strings.ReplaceAll(rest, "…", "...")).stray
		if closing != nil && closing.kind == token.RPAREN {
			rest = rest[:closing.offset] + rest[closing.offset+1:]
		}
		text = before + rest
	}
}
