package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// importAll reads the cell's imports, which declare names as variables do.
func (c *checking) importAll() []syntax.Problem {
	var problems []syntax.Problem
	for _, spec := range c.cell.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		imported, err := catalog.Import(path)
		if err != nil {
			problems = append(problems, syntax.Problem{Pos: spec.Path.Pos(), Message: err.Error()})
			continue
		}
		name := imported.Name()
		if spec.Name != nil {
			name = spec.Name.Name
		}
		switch {
		case name == "." && !slices.Contains(c.dotImports, imported):
			c.dotImports = append(c.dotImports, imported)
		case name != "." && name != "_":
			c.imports[name] = types.NewPkgName(spec.Pos(), nil, name, imported)
		}
	}
	return problems
}

// supplyNames puts in the package what decls mention but do not declare. It
// returns the declarations that some of those names need.
func (c *checking) supplyNames(decls []ast.Decl) []ast.Decl {
	c.carried = map[string]*ast.ValueSpec{}
	done := map[string]bool{}
	for _, spec := range c.specs {
		for _, id := range spec.Names {
			done[id.Name] = true
		}
	}
	for _, d := range slices.Concat(c.rechecked, c.declarations) {
		for _, name := range d.names() {
			done[name] = true
		}
	}
	var needed []ast.Decl
	var supply func(*ast.Ident, syntax.Role)
	supply = func(id *ast.Ident, role syntax.Role) {
		if done[id.Name] {
			return
		}
		obj := c.meaning(id.Name, role)
		if obj == nil {
			return
		}
		done[id.Name] = true
		if spec := c.carry(id.Name, obj); spec != nil {
			needed = append(needed, variableDecl(spec))
			syntax.Names(spec.Type, supply)
		} else if _, isType := obj.(*types.TypeName); isType {
			c.earlierTypes.Insert(c.renamed(obj, id.Name))
		} else {
			c.pkg.Scope().Insert(c.renamed(obj, id.Name))
		}
	}
	for _, decl := range decls {
		syntax.Names(decl, supply)
	}
	return needed
}

// meaning returns what name refers to outside the cell's own declarations.
func (c *checking) meaning(name string, role syntax.Role) types.Object {
	switch name {
	case syntax.ImpliedPackage:
		return packageNamed(name, catalog.PhyloPath)
	case valueOfName:
		return valueOf()
	}
	plain := syntax.Plain(name)
	if plain != name && name != syntax.Versioned(plain, 0) {
		return nil
	}
	if imported := c.imports[plain]; imported != nil {
		return imported
	}
	if b := c.names[plain]; b != nil && !c.hidesOuter[plain] {
		return b.object
	}
	for _, pkg := range c.dotImports {
		if obj := pkg.Scope().Lookup(name); obj != nil && obj.Exported() {
			return obj
		}
	}
	if path, ok := catalog.Preloaded(plain); ok && role == syntax.Qualifier {
		return packageNamed(plain, path)
	}
	return nil
}

func packageNamed(name, path string) types.Object {
	pkg, err := catalog.Import(path)
	if err != nil {
		return nil
	}
	return types.NewPkgName(token.NoPos, nil, name, pkg)
}

// renamed returns obj in a form that can stand in this pass's package as name.
func (c *checking) renamed(obj types.Object, name string) types.Object {
	switch obj := obj.(type) {
	case *types.PkgName:
		return types.NewPkgName(obj.Pos(), c.pkg, name, obj.Imported())
	case *types.Var:
		if obj.Pkg() == c.pkg {
			return types.NewVar(obj.Pos(), c.pkg, name, obj.Type())
		}
	case *types.Const:
		return types.NewConst(obj.Pos(), obj.Pkg(), name, obj.Type(), obj.Val())
	case *types.TypeName:
		if name != obj.Name() {
			return types.NewTypeName(obj.Pos(), obj.Pkg(), name, obj.Type())
		}
	case *types.Func:
		if name != obj.Name() {
			return types.NewFunc(obj.Pos(), c.pkg, name, obj.Signature())
		}
	}
	return obj
}
