// Package difftest tests the cell engine by difference: each program must print
// on the engine what it prints when compiled.
//
// The programs come from testdata/programs and from a seeded generator. Each is
// run whole, in a notebook where others have used the same names, and again with
// every statement of main as a cell of its own. Both are done with the fast
// executor and without it. go test runs the corpus and a few seeds. To run more:
//
//	go test ./kernel/internal/difftest -run Generated -programs 100 -seed 1000 -timeout 0
//
// Each keeps about 25 MB until the process ends, so split a longer run by seed.
// A generated program that differs is cut down to the statements that matter
// if -reduce is given.
package difftest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
)

// A Program is the text of a main package, less its package clause and the
// imports of preloaded packages. It may call the helpers without declaring them.
// It must not exit, and must wait for the goroutines that it starts.
type Program struct {
	Name, Text string
}

var helpers = map[string]string{
	"show": "func show(values ...any) { fmt.Println(values...) }\n",
	"try":  "func try(f func()) {\n\tdefer func() { fmt.Println(\"recovered:\", recover()) }()\n\tf()\n}\n",
}

// A parsed program has all that it needs to compile, but for its package clause.
type parsed struct {
	imports, text string
	file          *ast.File
}

const clause = "package main\n"

func parse(text string) (*ast.File, error) {
	return parser.ParseFile(token.NewFileSet(), "main.go", clause+text, 0)
}

func (p Program) parse() (parsed, error) {
	file, err := parse(p.Text)
	if err != nil {
		return parsed{}, err
	}
	text := p.Text
	for _, name := range undeclared(file) {
		text += helpers[name]
	}
	if file, err = parse(text); err != nil {
		return parsed{}, err
	}
	imports := ""
	for _, name := range undeclared(file) {
		path, ok := catalog.Preloaded(name)
		imported := func(spec *ast.ImportSpec) bool { return spec.Path.Value == strconv.Quote(path) }
		if ok && !slices.ContainsFunc(file.Imports, imported) {
			imports += "import " + strconv.Quote(path) + "\n"
		}
	}
	return parsed{imports, text, file}, nil
}

func undeclared(file *ast.File) []string {
	names := map[string]bool{}
	for _, name := range file.Unresolved { //nolint:staticcheck // syntax is enough to find package names
		names[name.Name] = true
	}
	return slices.Sorted(maps.Keys(names))
}

func (p parsed) source(node ast.Node) string {
	return (clause + p.text)[node.Pos()-1 : node.End()-1]
}

// Whole returns the program as a file that compiles.
func (p Program) Whole() (string, error) {
	parsed, err := p.parse()
	return clause + parsed.imports + parsed.text, err
}

// Cells returns the declarations as one cell and each statement of main as
// another. It returns nil if that would change the program's meaning.
func (p Program) Cells() []string {
	parsed, err := p.parse()
	if err != nil {
		return nil
	}
	cells := []string{""}
	for _, decl := range parsed.file.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok || fn.Name.Name != "main" {
			cells[0] += parsed.source(decl) + "\n"
			continue
		}
		if needsFunction(fn.Body) {
			return nil
		}
		for _, stmt := range fn.Body.List {
			// Without a last line, the cell would show a result, or stop at an unread err.
			lastLine := "\n{}"
			for _, name := range assigned(stmt) {
				if name.Name == "err" {
					lastLine = "\n_ = err"
				}
				if outer := parsed.file.Scope.Lookup(name.Name); outer != nil && outer != name.Obj { //nolint:staticcheck // as above
					return nil
				}
			}
			cells = append(cells, parsed.source(stmt)+lastLine)
		}
	}
	return cells
}

// needsFunction reports whether a body returns, defers or jumps.
func needsFunction(body *ast.BlockStmt) (needs bool) {
	ast.Inspect(body, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncLit:
			return false
		case *ast.ReturnStmt, *ast.DeferStmt:
			needs = true
		case *ast.BranchStmt:
			needs = needs || node.Tok == token.GOTO
		}
		return true
	})
	return needs
}

// assigned returns the names that a statement declares or sets.
func assigned(stmt ast.Stmt) (names []*ast.Ident) {
	switch stmt := stmt.(type) {
	case *ast.AssignStmt:
		for _, target := range stmt.Lhs {
			if name, ok := target.(*ast.Ident); ok {
				names = append(names, name)
			}
		}
	case *ast.DeclStmt:
		for _, spec := range stmt.Decl.(*ast.GenDecl).Specs {
			switch spec := spec.(type) {
			case *ast.ValueSpec:
				names = append(names, spec.Names...)
			case *ast.TypeSpec:
				names = append(names, spec.Name)
			}
		}
	}
	return names
}
