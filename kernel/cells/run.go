package cells

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"maps"
	"reflect"
	"strings"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/lower"
	"github.com/phylonb/phylonb/kernel/internal/screen"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// runGo takes a piece of Go through the four steps.
func (e *Engine) runGo(ctx context.Context, source syntax.Source) (Result, *Error) {
	plan, failure := checked(e.scope, source)
	if failure != nil {
		e.noteFailure(source)
		return Result{}, failure
	}
	program, err := e.compiler.Compile(plan)
	if unsupported, ok := errors.AsType[*lower.Unsupported](err); ok {
		e.noteFailure(source)
		return Result{}, compileError(e.scope.Files, syntax.Problem{Pos: unsupported.Pos, Message: unsupported.Message})
	}
	e.host.warnings.all(plan.Warnings)
	redefined := e.host.redefine(plan)

	o := &outcome{plan: plan, reached: map[*types.Var]bool{}}
	program.OnDeclare, program.OnResult = o.declare, o.finish
	stopped := e.host.machine.Run(ctx, program.Run)
	o.mu.Lock()
	result, err, reached := o.result, o.err, maps.Clone(o.reached)
	o.mu.Unlock()
	declared := e.commit(plan, reached)
	e.host.warnOfStored(e.scope, append(declared, redefined...), plan.Info)
	switch {
	case stopped != nil:
		if len(stopped.Stack) > 0 {
			e.scope.NoteStop(plan, stopped.Stack[0].Pos)
		}
		return Result{}, runError(e.scope.Files, stopped)
	case err != nil:
		return Result{}, ordinaryError(err.Error(), excerpt(e.scope.Files, plan.Result.Pos(), "")...)
	}
	return result, nil
}

func checked(scope *check.Scope, source syntax.Source) (*check.Plan, *Error) {
	cell, problem := scope.Files.Parse(source)
	if problem != nil {
		return nil, compileError(scope.Files, *problem)
	}
	plan, problems := scope.Check(cell)
	if len(problems) > 0 {
		return nil, compileError(scope.Files, problems...)
	}
	return plan, nil
}

// noteFailure remembers what source would have declared, for the hints of later cells.
func (e *Engine) noteFailure(source syntax.Source) {
	cell, _ := e.scope.Files.Parse(source) // as much as can be parsed will do
	e.scope.NoteFailure(cell)
}

// forget carries out %forget.
func (e *Engine) forget(argument string) error {
	plan, err := forget(e.scope, argument)
	if err != nil {
		return err
	}
	if _, err := e.compiler.Compile(plan); err != nil {
		return err
	}
	e.scope.Commit(plan, nil)
	e.host.warnings.all(plan.Warnings)
	names := namesIn(argument)
	for _, name := range names {
		e.compiler.Release(name, nil)
	}
	e.host.warnOfStored(e.scope, append(names, e.host.redefine(plan)...), plan.Info)
	return nil
}

func forget(scope *check.Scope, argument string) (*check.Plan, error) {
	names := namesIn(argument)
	if len(names) == 0 {
		return nil, errors.New("%forget needs a name, as in %forget len; %reset forgets them all")
	}
	return scope.Forget(names)
}

func namesIn(argument string) []string { return strings.Fields(strings.ReplaceAll(argument, ",", " ")) }

// commit keeps what a cell declared, and returns the names. Where it stopped short of a variable, the
// functions that were compiled for that variable go back to the earlier one.
func (e *Engine) commit(plan *check.Plan, reached map[*types.Var]bool) []string {
	declared, skipped := e.scope.Commit(plan, func(v *types.Var) bool { return reached[v] })
	if len(skipped) > 0 {
		refresh := e.scope.Refresh(skipped)
		if _, err := e.compiler.Compile(refresh); err == nil {
			e.scope.Commit(refresh, nil)
		}
	}
	for _, name := range declared {
		e.compiler.Release(name, e.scope.Lookup(name))
	}
	return declared
}

// An outcome collects what a running cell reports. It has a lock because an
// interrupted cell may still be blocked in compiled code when Run returns.
type outcome struct {
	plan *check.Plan

	mu      sync.Mutex
	reached map[*types.Var]bool
	result  Result
	err     error
}

func (o *outcome) declare(v *types.Var) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.reached[v] = true
}

// finish runs within the cell, since showing a value may call the user's methods.
func (o *outcome) finish(values []reflect.Value) {
	result, err := o.present(values)
	if err != nil {
		err = fmt.Errorf("%v", err)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.result, o.err = result, err
}

func (o *outcome) present(values []reflect.Value) (result Result, err error) {
	if last := values[len(values)-1]; last.Type() == reflect.TypeFor[error]() {
		if !last.IsNil() {
			return Result{}, last.Interface().(error)
		}
		values = values[:len(values)-1]
	}
	if o.plan.Quiet || len(values) == 0 {
		return Result{}, nil
	}
	for _, v := range values {
		result.Values = append(result.Values, v.Interface())
	}
	result.Shown, err = screen.Render(result.Values...)
	return result, err
}
