package syntax

import (
	"cmp"
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// A Cell is a parsed cell.
type Cell struct {
	Source
	Imports      []*ast.ImportSpec
	Declarations []ast.Decl // of constants, types, functions and methods
	Statements   []ast.Stmt // with the declarations of variables, in the cell's order

	HasPackageClause bool

	start token.Pos
}

// A cell is parsed twice, as a file and as a function body, each time with the
// other's parts blanked out. The prefixes have one length, so that both trees
// share their positions.
const (
	statementPrefix   = "package main;func _(){"
	declarationPrefix = "package main;         "
)

// Parse parses a cell. With a problem it returns as much as could be parsed.
func (fs *Files) Parse(source Source) (*Cell, *Problem) {
	tokens := scan(source.Text).tokens
	declarations, statements := separate(source.Text, tokens)
	declarations, statements = declarationPrefix+declarations+"\n ", statementPrefix+statements+"\n}"
	file := fs.Set.AddFile(source.Name, -1, len(statements))
	c := &Cell{Source: source, start: token.Pos(file.Base() + len(statementPrefix))}
	c.HasPackageClause = len(tokens) > 0 && tokens[0].kind == token.PACKAGE
	fs.mu.Lock()
	fs.cells = append(fs.cells, c)
	fs.mu.Unlock()

	top, problems := parseAt(file.Base(), declarations)
	for _, decl := range top.Decls {
		c.addDeclaration(decl)
	}
	body, more := parseAt(file.Base(), statements)
	if len(body.Decls) > 0 {
		c.Statements = append(c.Statements, body.Decls[0].(*ast.FuncDecl).Body.List...)
	}
	c.Statements = slices.DeleteFunc(c.Statements, func(s ast.Stmt) bool { _, empty := s.(*ast.EmptyStmt); return empty })
	slices.SortFunc(c.Statements, func(a, b ast.Stmt) int { return cmp.Compare(a.Pos(), b.Pos()) })

	return c, c.firstProblem(append(problems, more...))
}

func parseAt(base int, text string) (*ast.File, []Problem) {
	scratch := token.NewFileSet()
	if base > scratch.Base() {
		scratch.AddFile("", base-1, 0)
	}
	file, err := parser.ParseFile(scratch, "", text, parser.ParseComments|parser.SkipObjectResolution|parser.AllErrors)
	var list scanner.ErrorList
	var problems []Problem
	if errors.As(err, &list) {
		for _, e := range list {
			if e.Msg == "imports must appear before other declarations" {
				continue
			}
			problems = append(problems, Problem{Pos: token.Pos(base + e.Pos.Offset), Message: "syntax error: " + e.Msg})
		}
	}
	return file, problems
}

func (c *Cell) addDeclaration(decl ast.Decl) {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		c.Declarations = append(c.Declarations, decl)
	case *ast.GenDecl:
		if decl.Tok == token.CONST {
			c.Declarations = append(c.Declarations, decl)
			return
		}
		for _, spec := range decl.Specs {
			single := &ast.GenDecl{Doc: decl.Doc, TokPos: spec.Pos(), Tok: decl.Tok, Specs: []ast.Spec{spec}}
			switch spec := spec.(type) {
			case *ast.ImportSpec:
				c.Imports = append(c.Imports, spec)
			case *ast.TypeSpec:
				c.Declarations = append(c.Declarations, single)
			case *ast.ValueSpec:
				c.Statements = append(c.Statements, &ast.DeclStmt{Decl: single})
			}
		}
	}
}

// separate returns two copies of text: one with only its declarations, and one
// with only its statements. A package clause is in neither.
func separate(text string, tokens []lexeme) (declarations, statements string) {
	decl, stmt := []byte(text), []byte(text)
	blank := func(b []byte) {
		for i := range b {
			if b[i] != '\n' {
				b[i] = ' '
			}
		}
	}
	if strings.HasPrefix(text, byteOrderMark) {
		blank(decl[:len(byteOrderMark)])
		blank(stmt[:len(byteOrderMark)])
	}
	for len(tokens) > 0 {
		n := slices.IndexFunc(tokens, func(t lexeme) bool { return t.kind == token.SEMICOLON && t.depth == 0 }) + 1
		if n == 0 {
			n = len(tokens)
		}
		start, end := tokens[0].offset, min(tokens[n-1].offset+1, len(text))
		if tokens[n-1].kind != token.SEMICOLON || tokens[n-1].depth > 0 {
			end = len(text)
		} else if n > 1 && tokens[n-1].text == "\n" {
			end = max(tokens[n-1].offset, start)
		}
		if tokens[0].kind == token.PACKAGE || !isDeclaration(tokens[:n]) {
			blank(decl[start:end])
		}
		if tokens[0].kind == token.PACKAGE || isDeclaration(tokens[:n]) {
			blank(stmt[start:end])
		}
		tokens = tokens[n:]
	}
	return string(decl), string(stmt)
}

const byteOrderMark = "\ufeff"

func isDeclaration(tokens []lexeme) bool {
	kind := func(i int) token.Token {
		if i >= len(tokens) {
			return token.EOF
		}
		return tokens[i].kind
	}
	switch kind(0) {
	case token.IMPORT, token.CONST, token.TYPE, token.VAR:
		return true
	case token.FUNC:
		// A method has a name and parameters after its first parentheses; a literal does not.
		closing := slices.IndexFunc(tokens, func(t lexeme) bool { return t.kind == token.RPAREN && t.depth == 0 })
		return kind(1) == token.IDENT || kind(closing+1) == token.IDENT && kind(closing+2) == token.LPAREN
	}
	return false
}

// IsExpression reports whether text is one Go expression.
func IsExpression(text string) bool {
	_, err := parser.ParseExpr(text)
	return err == nil
}
