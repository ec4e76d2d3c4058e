package cells

import (
	"fmt"
	"go/types"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/export"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// Export returns one Go program that does what the cells do when they run in
// order. It prints their results as text. Nothing is run, but the files named
// by %load are read and become part of the program.
//
// If a cell does not compile, the error is an [*Error].
func Export(cells []Cell) ([]byte, error) {
	var whole strings.Builder
	for _, cell := range cells {
		whole.WriteString(cell.Source + "\n")
	}
	x, failure := exported(cells, export.New(whole.String(), nil))
	if failure == nil && len(x.changed) > 0 {
		x, failure = exported(cells, export.New(whole.String(), x.changed))
	}
	if failure != nil {
		return nil, failure
	}
	source, err := x.program.Source()
	if err == nil {
		if _, failure := checked(check.NewScope(), syntax.Source{Name: "the exported program", Line: 1, Text: string(source)}); failure != nil {
			err = failure
		}
	}
	if err != nil {
		return nil, fmt.Errorf("exporting these cells is not supported (%w); try declaring each name only once", err)
	}
	return source, nil
}

type exporter struct {
	scope   *check.Scope
	program *export.Program
	changed []*types.Var // the project's variables, such as models, that the cells assign to
}

func exported(cells []Cell, program *export.Program) (*exporter, *Error) {
	x := &exporter{scope: check.NewScope(), program: program}
	for _, cell := range cells {
		if failure := x.add(cell.source(), 0); failure != nil {
			return nil, failure
		}
	}
	return x, nil
}

func (x *exporter) add(source syntax.Source, depth int) (failure *Error) {
	for _, p := range split(x.scope, source) {
		switch p.command {
		case "":
			failure = x.addGo(p.Source)
		case "!":
			x.program.AddShell(p.Name, p.argument)
		case "%reset":
			x.scope = check.NewScope()
			x.program.Reset()
		case "%forget":
			plan, err := forget(x.scope, p.argument)
			if err != nil {
				return commandError(p, err)
			}
			failure = x.addPlan(p.Name, plan)
		case "%load":
			loaded, err := load(p.argument, depth)
			if err != nil {
				return commandError(p, err)
			}
			failure = x.add(loaded, depth+1)
		}
		if failure != nil {
			return failure
		}
	}
	return nil
}

func (x *exporter) addGo(source syntax.Source) *Error {
	plan, failure := checked(x.scope, source)
	if failure != nil {
		return failure
	}
	x.changed = append(x.changed, plan.ChangedBuiltIns()...)
	return x.addPlan(source.Name, plan)
}

func (x *exporter) addPlan(title string, plan *check.Plan) *Error {
	x.scope.Commit(plan, func(*types.Var) bool { return true })
	if problem := x.program.Add(title, x.scope.Files, plan); problem != nil {
		return compileError(x.scope.Files, *problem)
	}
	return nil
}
