package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// A draft is a cell rewritten as a Go package. Its variables move to the
// package level, where functions can see them, and its statements go in one
// function. A variable that is declared more than once, or used with its
// earlier meaning first, gets a versioned name for each meaning but the last.
type draft struct {
	cell         *syntax.Cell
	declarations []*declaration
	statements   []ast.Stmt
	variables    []*variable
	specs        []*ast.ValueSpec // the package-level declarations of variables

	// maybeFields are keys of composite literals, with the names that they are
	// to get if they turn out to be variables.
	maybeFields map[*ast.Ident]string
	// earlier holds the names whose version 0, the earlier meaning, is used.
	earlier map[string]bool
	// hidesOuter holds the names that are used as a built-in or package first.
	hidesOuter map[string]bool

	result         ast.Expr
	resultAssigned bool // result is checked as _ = result
}

// A variable is one declaration of a top-level variable.
type variable struct {
	name    string
	by      ast.Stmt
	written *ast.Ident // in by
	defined *ast.Ident // in a spec; for var, the same as written
}

func (s *Scope) newDraft(cell *syntax.Cell) *draft {
	d := &draft{
		cell: cell, statements: slices.Clone(cell.Statements),
		maybeFields: map[*ast.Ident]string{}, earlier: map[string]bool{}, hidesOuter: map[string]bool{},
	}
	d.splitResult()
	d.addDeclarations()
	for _, statement := range d.statements {
		d.findVariables(statement)
	}
	d.nameVersions(s)
	for _, statement := range d.statements {
		d.addSpecs(statement)
	}
	return d
}

func (d *draft) splitResult() {
	if len(d.statements) == 0 {
		return
	}
	if last, ok := d.statements[len(d.statements)-1].(*ast.ExprStmt); ok {
		_, isCall := ast.Unparen(last.X).(*ast.CallExpr)
		d.statements, d.result, d.resultAssigned = d.statements[:len(d.statements)-1], last.X, !isCall
	}
}

// addDeclarations also has a pasted program's init and main functions called.
func (d *draft) addDeclarations() {
	called := func(fn ast.Expr) ast.Stmt {
		return &ast.ExprStmt{X: &ast.CallExpr{Fun: fn, Lparen: fn.End() - 1, Rparen: fn.End() - 1}}
	}
	var main ast.Stmt
	for _, node := range d.cell.Declarations {
		fn, ok := node.(*ast.FuncDecl)
		isEntry := ok && fn.Recv == nil && fn.Body != nil && fn.Type.Params.NumFields()+fn.Type.Results.NumFields() == 0
		switch {
		case isEntry && fn.Name.Name == "init":
			d.statements = append(d.statements, called(&ast.FuncLit{Type: fn.Type, Body: fn.Body}))
			continue
		case isEntry && fn.Name.Name == "main" && !d.statementsMention("main"):
			main = called(syntax.Clone(fn.Name))
		}
		d.declarations = append(d.declarations, newDeclaration(node, d.cell))
	}
	if main != nil {
		d.statements = append(d.statements, main)
	}
}

func (d *draft) statementsMention(name string) bool {
	return slices.ContainsFunc(d.cell.Statements, func(s ast.Stmt) bool { return mentions(s, name) })
}

func mentions(node ast.Node, name string) bool {
	found := false
	syntax.Names(node, func(id *ast.Ident, _ syntax.Role) { found = found || id.Name == name })
	return found
}

func valueSpec(s ast.Stmt) *ast.ValueSpec {
	if s, ok := s.(*ast.DeclStmt); ok && len(s.Decl.(*ast.GenDecl).Specs) > 0 {
		spec, _ := s.Decl.(*ast.GenDecl).Specs[0].(*ast.ValueSpec)
		return spec
	}
	return nil
}

// findVariables notes what a statement declares. As in Go, := assigns to the
// names that the cell has already if it also has a new one. If it has none, it
// declares them all again.
func (d *draft) findVariables(s ast.Stmt) {
	var fresh, known []*ast.Ident
	if spec := valueSpec(s); spec != nil {
		fresh = spec.Names
	}
	if assign, ok := s.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE {
		for _, target := range assign.Lhs {
			switch id, ok := target.(*ast.Ident); {
			case !ok:
				return // the checker will object
			case len(d.versions(id.Name)) > 0:
				known = append(known, id)
			case id.Name != "_":
				fresh = append(fresh, id)
			}
		}
	}
	if len(fresh) == 0 {
		fresh = known
	}
	for _, id := range fresh {
		d.variables = append(d.variables, &variable{name: id.Name, by: s, written: id, defined: id})
	}
}

func (d *draft) versions(name string) []*variable {
	var versions []*variable
	for _, v := range d.variables {
		if v.name == name && name != "_" {
			versions = append(versions, v)
		}
	}
	return versions
}

// nameVersions renames each mention of a top-level variable after the version
// in force there. Local variables of the same name are renamed along with it,
// which changes nothing.
func (d *draft) nameVersions(s *Scope) {
	total, seen := map[string]int{}, map[string]int{}
	declares := map[*ast.Ident]bool{}
	for _, v := range d.variables {
		if total[v.name] == 0 && valueSpec(v.by) != nil {
			seen[v.name] = -1 // a first var is visible throughout, as in a package
		}
		total[v.name]++
		declares[v.written] = true
	}
	delete(total, "_")
	type mention struct {
		id      *ast.Ident
		role    syntax.Role
		version int
	}
	var all []mention
	for _, node := range d.nodes() {
		var declared []*ast.Ident
		syntax.Names(node, func(id *ast.Ident, role syntax.Role) {
			switch version := seen[id.Name]; {
			case total[id.Name] == 0:
			case declares[id]:
				declared = append(declared, id)
			case version < 0:
				all = append(all, mention{id, role, 1})
			default:
				all = append(all, mention{id, role, version})
				d.hidesOuter[id.Name] = d.hidesOuter[id.Name] || version == 0 && s.meansOuter(id.Name, role)
			}
		})
		for i, id := range declared {
			if !slices.ContainsFunc(declared[:i], func(other *ast.Ident) bool { return other.Name == id.Name }) {
				seen[id.Name] = max(seen[id.Name], 0) + 1
			} else {
				total[id.Name]-- // repeated in one statement, for the checker to report
			}
			all = append(all, mention{id, syntax.Operand, seen[id.Name]})
		}
	}
	for _, m := range all {
		name, plainVersion := m.id.Name, total[m.id.Name]
		if d.hidesOuter[name] {
			plainVersion = 0
		}
		if m.version == plainVersion {
			continue
		}
		d.earlier[name] = d.earlier[name] || m.version == 0
		if m.role == syntax.Key {
			d.maybeFields[m.id] = syntax.Versioned(name, m.version)
		} else {
			m.id.Name = syntax.Versioned(name, m.version)
		}
	}
}

// nodes returns the statements and the result.
func (d *draft) nodes() []ast.Node {
	var nodes []ast.Node
	for _, s := range d.statements {
		nodes = append(nodes, s)
	}
	if d.result != nil {
		nodes = append(nodes, d.result)
	}
	return nodes
}

// meansOuter reports whether name, before the cell declares it, is a built-in
// or a package. It stays one when the cell that hid it runs again.
func (s *Scope) meansOuter(name string, role syntax.Role) bool {
	if b := s.names[name]; b != nil && !b.hidesOuter {
		return false
	}
	_, isPackage := catalog.Preloaded(name)
	return role == syntax.Called && types.Universe.Lookup(name) != nil || role == syntax.Qualifier && isPackage
}

// addSpecs declares a statement's variables at the package level. A := becomes
// an assignment, and a copy of its right side gives the variables their types.
func (d *draft) addSpecs(s ast.Stmt) {
	if spec := valueSpec(s); spec != nil {
		d.specs = append(d.specs, spec)
		return
	}
	assign, ok := s.(*ast.AssignStmt)
	if !ok || !slices.ContainsFunc(d.variables, func(v *variable) bool { return v.by == s }) {
		return
	}
	assign.Tok = token.ASSIGN
	all := &ast.ValueSpec{}
	for i, target := range assign.Lhs {
		name := &ast.Ident{NamePos: target.Pos(), Name: "_"}
		if j := slices.IndexFunc(d.variables, func(v *variable) bool { return v.written == target }); j >= 0 {
			name.Name, d.variables[j].defined = d.variables[j].written.Name, name
		}
		all.Names = append(all.Names, name)
		if len(assign.Lhs) == len(assign.Rhs) && name.Name != "_" {
			d.specs = append(d.specs, &ast.ValueSpec{Names: []*ast.Ident{name}, Values: []ast.Expr{d.outline(assign.Rhs[i])}})
		}
	}
	if len(assign.Lhs) != len(assign.Rhs) {
		for _, value := range assign.Rhs {
			all.Values = append(all.Values, d.outline(value))
		}
		d.specs = append(d.specs, all)
	}
}

// outline copies e without the bodies of its function literals, which do not
// affect its type and could make the checker see a cycle.
func (d *draft) outline(e ast.Expr) ast.Expr {
	e = syntax.Clone(e)
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			forever := &ast.ForStmt{For: n.Body.Lbrace, Body: &ast.BlockStmt{Lbrace: n.Body.Lbrace, Rbrace: n.Body.Rbrace}}
			n.Body.List = []ast.Stmt{forever}
		case *ast.Ident:
			for key, name := range d.maybeFields {
				if key.Pos() == n.Pos() {
					d.maybeFields[n] = name
					break
				}
			}
		}
		return true
	})
	return e
}

// decls returns the cell as the declarations of a file.
func (d *draft) decls() []ast.Decl {
	body := &ast.BlockStmt{Lbrace: d.cell.Pos(-1), Rbrace: d.cell.Pos(len(d.cell.Text) + 1)}
	for _, s := range d.statements {
		if valueSpec(s) == nil {
			body.List = append(body.List, s)
		}
	}
	switch {
	case d.resultAssigned:
		blank := &ast.Ident{NamePos: d.result.Pos(), Name: "_"}
		body.List = append(body.List, &ast.AssignStmt{Lhs: []ast.Expr{blank}, TokPos: blank.Pos(), Tok: token.ASSIGN, Rhs: []ast.Expr{d.result}})
	case d.result != nil:
		body.List = append(body.List, &ast.ExprStmt{X: d.result})
	}
	decls := []ast.Decl{&ast.FuncDecl{
		Name: &ast.Ident{NamePos: body.Lbrace, Name: "_"}, Type: &ast.FuncType{Func: body.Lbrace, Params: &ast.FieldList{}}, Body: body,
	}}
	for _, spec := range d.specs {
		decls = append(decls, variableDecl(spec))
	}
	for _, declaration := range d.declarations {
		decls = append(decls, declaration.node)
	}
	return decls
}

func variableDecl(spec *ast.ValueSpec) *ast.GenDecl {
	return &ast.GenDecl{TokPos: spec.Pos(), Tok: token.VAR, Specs: []ast.Spec{spec}}
}
