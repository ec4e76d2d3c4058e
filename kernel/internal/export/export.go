// Package export turns the cells of a notebook into one Go program.
//
// Top-level variables move to the package level and each cell becomes a
// function. A name that is declared again with another type gets a new name. A
// function that is declared again becomes a variable, set where each version
// took effect.
package export

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/kernel/display"
	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// A Program is a Go program being written.
type Program struct {
	files *syntax.Files
	plan  *check.Plan
	names

	declarations []string
	functions    []*function
	steps        []*step
	helpers      map[string]string
	changed      []*types.Var
	problem      *syntax.Problem
}

// A step is the function that one cell becomes.
type step struct {
	title string
	lines []string
}

// New returns an empty program for a notebook whose whole text is source, and
// which changes the given variables of the project's packages.
func New(source string, changed []*types.Var) *Program {
	return &Program{names: newNames(source), helpers: map[string]string{}, changed: changed}
}

// Add appends a cell that has been checked and committed.
func (p *Program) Add(title string, files *syntax.Files, plan *check.Plan) *syntax.Problem {
	p.files, p.plan = files, plan
	s := &step{title: title}
	p.steps = append(p.steps, s)
	for _, decl := range plan.Definitions {
		p.nameDefinitions(decl)
	}
	for _, decl := range plan.Definitions {
		if text := p.comment(decl) + p.definition(decl); !slices.ContainsFunc(p.declarations, func(d string) bool { return withoutComment(d) == withoutComment(text) }) {
			p.declarations = append(p.declarations, text)
		}
	}
	for _, statement := range plan.Statements {
		s.lines = append(s.lines, p.statement(statement))
	}
	if plan.Result != nil {
		s.lines = append(s.lines, p.comment(plan.Result)+p.result(plan.Result))
	}
	for _, decl := range plan.Functions {
		p.addFunction(decl, s)
	}
	return p.problem
}

// AddShell appends a line for the system's shell.
func (p *Program) AddShell(title, line string) {
	shell := p.helper("shell", `(line string) {
	command := %[1]s.Command("/bin/sh", "-c", line)
	if %[2]s.GOOS == "windows" {
		command = %[1]s.Command("cmd", "/C", line)
	}
	command.Stdout, command.Stderr = %[3]s.Stdout, %[3]s.Stderr
	%[4]s(command.Run())
}`, p.imported("os/exec", "exec"), p.imported("runtime", "runtime"), p.imported("os", "os"), p.stopOn())
	p.steps = append(p.steps, &step{title, []string{fmt.Sprintf("%s(%q)", shell, line)}})
}

// Reset makes the names of later cells new ones.
func (p *Program) Reset() { p.era++ }

func (p *Program) helper(name, definition string, args ...any) string {
	name = p.allocate("helper "+name, name, true)
	p.helpers[name] = "func " + name + fmt.Sprintf(definition, args...)
	return name
}

func (p *Program) stopOn() string {
	return p.helper("stopOn", `(err error) {
	if err != nil {
		%s.Fprintln(%[2]s.Stderr, "error:", err)
		%[2]s.Exit(1)
	}
}`, p.imported("fmt", "fmt"), p.imported("os", "os"))
}

func (p *Program) refuse(pos token.Pos, format string, args ...any) {
	if p.problem == nil {
		p.problem = &syntax.Problem{Pos: pos, Message: fmt.Sprintf(format, args...)}
	}
}

func (p *Program) definition(decl *ast.GenDecl) string {
	if decl.Tok == token.TYPE {
		return "type " + p.text(decl.Specs[0])
	}
	return p.text(decl)
}

func (p *Program) statement(s ast.Stmt) string {
	text := ""
	switch s := s.(type) {
	case *ast.DeclStmt:
		text = p.initialisation(s.Decl.(*ast.GenDecl).Specs[0].(*ast.ValueSpec))
	case *ast.ExprStmt:
		// The calls of init and main were never written, so they have no text.
		if call, ok := s.X.(*ast.CallExpr); ok && call.Lparen == call.Rparen {
			if literal, ok := call.Fun.(*ast.FuncLit); ok {
				return "func() " + p.text(literal.Body) + "()"
			}
			return p.text(call.Fun) + "()"
		}
		text = p.text(s)
	default:
		text = p.text(s)
	}
	if err := p.plan.Unread[s]; err != nil {
		text += fmt.Sprintf("\n%s(%s)", p.stopOn(), p.nameOf(err))
	}
	return p.comment(s) + text
}

func (p *Program) initialisation(spec *ast.ValueSpec) string {
	var targets, values []string
	for _, value := range spec.Values {
		values = append(values, p.text(value))
	}
	for _, name := range spec.Names {
		targets = append(targets, p.text(name))
		if len(spec.Values) == 0 {
			values = append(values, "*new("+p.typeText(p.plan.Info.Defs[name].Type(), name.Pos())+")")
		}
	}
	return strings.Join(targets, ", ") + " = " + strings.Join(values, ", ")
}

// result shows the last expression as text, and stops at its error.
func (p *Program) result(e ast.Expr) string {
	text, results := p.text(e), []types.Type{p.plan.Info.TypeOf(e)}
	if tuple, ok := results[0].(*types.Tuple); ok {
		results = nil
		for v := range tuple.Variables() {
			results = append(results, v.Type())
		}
	}
	fails := types.Identical(results[len(results)-1], types.Universe.Lookup("error").Type())
	show := func(values string) string {
		return fmt.Sprintf("%s(%s.Show(%s))", p.stopOn(), p.imported(reflect.TypeFor[display.Output]().PkgPath(), "display"), values)
	}
	switch {
	case p.plan.Quiet && (!fails || strings.HasPrefix(text, "fmt.")):
		return text
	case !fails:
		return show(text)
	case len(results) == 1:
		return p.stopOn() + "(" + text + ")"
	}
	values := slices.Repeat([]string{"_"}, len(results)-1)
	for i := range values {
		if !p.plan.Quiet {
			values[i] = p.allocate("result "+strconv.Itoa(i), "result", true)
		}
	}
	failure, list := p.allocate("failure", "failure", true), strings.Join(values, ", ")
	text = fmt.Sprintf("%s, %s := %s\n%s(%[2]s)", list, failure, text, p.stopOn())
	if !p.plan.Quiet {
		text += "\n" + show(list)
	}
	return text
}

// Source returns the finished program.
func (p *Program) Source() ([]byte, error) {
	var main, steps []string
	functions := p.functionTexts()
	for _, s := range p.steps {
		if len(s.lines) > 0 {
			name := p.allocate(fmt.Sprint("step ", len(main)), fmt.Sprint("step", len(main)+1), true)
			main = append(main, name+"()")
			steps = append(steps, fmt.Sprintf("// %s is %s.\nfunc %[1]s() {\n%[3]s\n}", name, strings.Join(strings.Fields(s.title), " "), strings.Join(s.lines, "\n")))
		}
	}
	sections := []string{"// This program was exported from a phylonb notebook.\npackage main", group("import", p.imports)}
	sections = append(sections, "func main() {\n"+strings.Join(main, "\n")+"\n}", group("var", p.variables))
	sections = slices.Concat(sections, steps, p.declarations, functions)
	for _, name := range slices.Sorted(maps.Keys(p.helpers)) {
		sections = append(sections, p.helpers[name])
	}
	source := []byte(strings.Join(sections, "\n\n") + "\n")
	formatted, err := format.Source(source)
	if _, again := format.Source(formatted); err == nil && again != nil {
		return source, nil // gofmt drops brackets that a generic literal in a header needs
	}
	return formatted, err
}

func group(keyword string, specs []string) string {
	if len(specs) == 0 {
		return ""
	}
	return keyword + " (\n" + strings.Join(specs, "\n") + "\n)"
}
