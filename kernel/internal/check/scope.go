// Package check decides what a cell means, with go/types, and keeps the names
// that a notebook has declared.
//
// Each cell is checked as a small package that holds the cell, the
// earlier names that it mentions, and the source of every earlier declaration
// that depends on a name which the cell declares again. So the work grows with
// the cell and not with the notebook.
package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A Scope is the top level of a notebook.
type Scope struct {
	Files *syntax.Files

	// pkg is emptied for each pass of the checker. It must stay the same object
	// for the unexported fields of earlier types to remain accessible.
	pkg *types.Package

	names      map[string]*binding
	methods    map[string]map[string]*declaration // by receiver type and name
	dependents map[string]map[*declaration]bool   // by the name that they use
	failed     map[string]token.Pos               // where a cell that failed would have declared a name
	dotImports []*types.Package
}

// NewScope returns the scope of a new notebook.
func NewScope() *Scope {
	return &Scope{
		Files: syntax.NewFiles(), pkg: types.NewPackage(typekey.Package, typekey.Package),
		names: map[string]*binding{}, methods: map[string]map[string]*declaration{},
		dependents: map[string]map[*declaration]bool{}, failed: map[string]token.Pos{},
	}
}

// A binding is what a name means now.
type binding struct {
	object types.Object // nil while decl does not compile
	decl   *declaration // nil for a variable or an import

	hidesOuter  bool // declared as in max := max(a, b)
	onlyReturns bool // it is a variable that holds a function which has no effect

	failedAt token.Pos // of the statement that declared the variable and stopped at its err
}

// A declaration is the source of constants, a type, a function or a method,
// kept so that it can be checked again.
type declaration struct {
	node     ast.Decl
	cell     *syntax.Cell
	receiver string // the type's name, for a method
	uses     []string
	broken   *syntax.Problem

	onlyReturns bool // it is a function that has no effect
}

func newDeclaration(node ast.Decl, cell *syntax.Cell) *declaration {
	d := &declaration{node: node, cell: cell}
	if fn, ok := node.(*ast.FuncDecl); ok {
		d.receiver = receiverName(fn)
	}
	return d
}

// idents returns the identifiers that d declares.
func (d *declaration) idents() []*ast.Ident {
	if fn, ok := d.node.(*ast.FuncDecl); ok {
		return []*ast.Ident{fn.Name}
	}
	var idents []*ast.Ident
	for _, spec := range d.node.(*ast.GenDecl).Specs {
		if t, ok := spec.(*ast.TypeSpec); ok {
			idents = append(idents, t.Name)
		} else {
			idents = append(idents, spec.(*ast.ValueSpec).Names...)
		}
	}
	return idents
}

// names returns what d declares in the notebook's scope.
func (d *declaration) names() []string {
	var names []string
	for _, id := range d.idents() {
		if d.receiver == "" && id.Name != "_" {
			names = append(names, id.Name)
		}
	}
	return names
}

func (d *declaration) title() string {
	if fn, ok := d.node.(*ast.FuncDecl); ok {
		return FunctionName(fn)
	}
	return d.idents()[0].Name
}

func (d *declaration) isType() bool {
	decl, ok := d.node.(*ast.GenDecl)
	return ok && decl.Tok == token.TYPE
}

func contains(node ast.Node, pos token.Pos) bool { return node.Pos() <= pos && pos < node.End() }

func receiverName(fn *ast.FuncDecl) string {
	name := ""
	if fn.Recv != nil && len(fn.Recv.List) > 0 {
		syntax.Names(fn.Recv.List[0].Type, func(id *ast.Ident, _ syntax.Role) {
			if name == "" {
				name = id.Name
			}
		})
	}
	return name
}

// FunctionName returns "f" for a function and "T.f" for a method.
func FunctionName(fn *ast.FuncDecl) string {
	if receiver := receiverName(fn); receiver != "" {
		return receiver + "." + fn.Name.Name
	}
	return fn.Name.Name
}

// Lookup returns what name means, or nil.
func (s *Scope) Lookup(name string) types.Object {
	if b := s.names[name]; b != nil {
		return b.object
	}
	return nil
}

// All yields the notebook's names in order, with their meanings.
func (s *Scope) All() iter.Seq2[string, types.Object] {
	return func(yield func(string, types.Object) bool) {
		for _, name := range slices.Sorted(maps.Keys(s.names)) {
			if obj := s.Lookup(name); obj != nil && !yield(name, obj) {
				return
			}
		}
	}
}

// link records that from has to, in a map of sets.
func link[V comparable](sets map[string]map[V]bool, from string, to V) {
	if sets[from] == nil {
		sets[from] = map[V]bool{}
	}
	sets[from][to] = true
}

// Doc returns the comment on the declaration of obj.
func (s *Scope) Doc(obj types.Object) string {
	cell := s.Files.CellAt(obj.Pos())
	if cell == nil {
		return ""
	}
	return cell.Doc(obj.Pos())
}
