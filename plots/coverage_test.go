package plots_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"
	"testing"
)

// TestEveryFigureIsChecked asks of each exported function X that makes a figure
// for a test named TestXDraws, which calls it and checks the numbers on the page.
func TestEveryFigureIsChecked(t *testing.T) {
	var figures []string
	functions := map[string]*ast.FuncDecl{}
	for _, path := range must(filepath.Glob("*.go")) {
		for _, declaration := range must(parser.ParseFile(token.NewFileSet(), path, nil, 0)).Decls {
			f, ok := declaration.(*ast.FuncDecl)
			switch {
			case !ok || f.Recv != nil:
			case strings.HasSuffix(path, "_test.go"):
				functions[f.Name.Name] = f
			case f.Name.IsExported() && makesFigure(f):
				figures = append(figures, f.Name.Name)
			}
		}
	}
	if len(figures) == 0 {
		t.Fatal("found no figures")
	}
	for _, name := range figures {
		if test := functions["Test"+name+"Draws"]; test == nil || !calls(test, "plots."+name) {
			t.Errorf("plots.%s needs a test of the numbers that it draws, named Test%[1]sDraws", name)
		}
	}
}

func makesFigure(f *ast.FuncDecl) bool {
	if f.Type.Results == nil {
		return false
	}
	result := types.ExprString(f.Type.Results.List[0].Type)
	return strings.HasSuffix(result, "Figure") || strings.HasSuffix(result, "Frames")
}

func calls(f *ast.FuncDecl, name string) bool {
	for node := range ast.Preorder(f) {
		if call, ok := node.(*ast.CallExpr); ok && types.ExprString(call.Fun) == name {
			return true
		}
	}
	return false
}
