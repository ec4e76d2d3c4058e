package cells

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"os"
	"strings"
	"time"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/assist"
	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/screen"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/phylo"
)

// A part is a stretch of Go, or one line that is a command.
type part struct {
	syntax.Source
	command, argument string // such as "%load" and its file; "!" and "?" are commands too
}

// scriptMark is the command for the first line of a script and the lines between its cells.
const scriptMark = "// %%"

var commandNames = []string{"%forget", "%help", "%load", "%reset", "%time", "%who"}

var (
	magicLine   = lazy.Regexp(`^\s*%(%?\w*)`)
	helpLine    = lazy.Regexp(`^\s*(?:\?+\s*(.*?)|([\pL_][\pL\pN_.]*)\?+)\s*$`)
	negatedName = lazy.Regexp(`^\s*!+\s*([\pL_][\pL\pN_]*|\()?(\.?)`)
)

// split cuts a cell at its commands, which are lines where a statement could start.
func split(scope *check.Scope, source syntax.Source) []part {
	source.Text = syntax.WithNewlines(source.Text)
	var parts []part
	pending := syntax.Source{Name: source.Name, Line: source.Line}
	start, offset, number := 0, 0, source.Line
	flush := func() {
		if pending.Text = source.Text[start:offset]; strings.TrimSpace(pending.Text) != "" {
			parts = append(parts, part{Source: pending})
		}
	}
	for line := range strings.Lines(source.Text) {
		command, argument, length := recognise(scope, line, source.Text[:offset])
		if command != "" {
			if unfinished, _ := syntax.Unfinished(source.Text[start:offset]); !unfinished {
				flush()
				parts = append(parts, part{syntax.Source{Name: source.Name, Line: number, Text: line}, command, argument})
				start, pending.Line = offset+length, number+strings.Count(line[:length], "\n")
			}
		}
		offset, number = offset+len(line), number+1
	}
	flush()
	return parts
}

// recognise returns the command on a line, if any, and how much of the line it takes.
func recognise(scope *check.Scope, line, before string) (command, argument string, length int) {
	if !strings.ContainsAny(line, "%?!") {
		return "", "", 0
	}
	if m := magicLine().FindStringSubmatch(line); m != nil {
		if command = "%" + strings.TrimPrefix(m[1], "%"); command == "%time" {
			return command, "", len(m[0])
		}
		return command, strings.TrimSpace(line[len(m[0]):]), len(line)
	}
	if m := helpLine().FindStringSubmatch(line); m != nil {
		return "?", m[1] + m[2], len(line)
	}
	if before == "" && strings.HasPrefix(line, "#!") || strings.HasPrefix(line, "// %%") {
		return scriptMark, "", len(line)
	}
	m := negatedName().FindStringSubmatch(line)
	if m == nil {
		return "", "", 0
	}
	// !done is Go if done can be a bool, and !ls is not.
	name := m[1]
	_, isPackage := catalog.Preloaded(name)
	if name == "(" || name == "true" || name == "false" || isPackage && m[2] == "." || startsCondition(scope, name, line, before) {
		return "", "", 0
	}
	return "!", strings.TrimSpace(strings.TrimSpace(line)[1:]), len(line)
}

func startsCondition(scope *check.Scope, name, line, before string) bool {
	if name == "" || scope.Lookup(name) == nil && !syntax.Mentions(before, name) {
		return false
	}
	return syntax.IsExpression(line)
}

// maxLoadDepth stops files that load each other.
const maxLoadDepth = 20

// runParts runs the parts of a cell. The result is that of the last.
func (e *Engine) runParts(ctx context.Context, parts []part, depth int) (result Result, failure *Error) {
	for i, p := range parts {
		if result.Shown.Data != nil {
			e.host.frontend.Show(result.Shown, "")
		}
		var err error
		result = Result{Help: result.Help}
		switch p.command {
		case "":
			help := result.Help
			result, failure = e.runGo(ctx, p.Source)
			result.Help = help
		case "%time":
			start := time.Now()
			result, failure = e.runParts(ctx, parts[i+1:], depth)
			e.host.warn([]string{fmt.Sprint("time: ", roundedDuration(time.Since(start)))})
			return result, failure
		case "%load":
			var loaded syntax.Source
			if loaded, err = load(p.argument, depth); err == nil {
				result, failure = e.runParts(ctx, split(e.scope, loaded), depth+1)
			}
		default:
			err = e.runCommand(ctx, p, &result)
		}
		switch {
		case err != nil && ctx.Err() != nil:
			failure = p.located(runError(e.scope.Files, machine.Interruption(ctx)))
		case err != nil:
			failure = commandError(p, err)
		}
		if failure != nil {
			for _, skipped := range parts[i+1:] {
				if skipped.command == "" {
					e.noteFailure(skipped.Source)
				}
			}
			return Result{}, failure
		}
	}
	return result, nil
}

func roundedDuration(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}

func load(path string, depth int) (syntax.Source, error) {
	switch path = strings.Trim(path, `"`); {
	case path == "":
		return syntax.Source{}, errors.New("%load needs the name of a Go file")
	case depth == maxLoadDepth:
		return syntax.Source{}, fmt.Errorf("%s goes on loading itself", path)
	}
	text, err := os.ReadFile(path)
	return syntax.Source{Name: path, Line: 1, Text: string(text)}, err
}

func (e *Engine) runCommand(ctx context.Context, p part, result *Result) (err error) {
	switch p.command {
	case scriptMark:
	case "!":
		return runShell(ctx, p.argument, e.host.process.Stdout(), e.host.process.Stderr())
	case "%help", "?":
		if p.argument == "" {
			result.Shown = Bundle{Data: map[string][]byte{"text/plain": []byte(helpText)}}
			return nil
		}
		text, found := assist.Help(e.scope, p.argument)
		if !found {
			return fmt.Errorf("there is no help for %s: no name or page of the manual mentions it", p.argument)
		}
		result.Help = helpBundle(text)
	case "%who":
		result.Shown, err = screen.Render(e.declaredNames())
	case "%forget":
		return e.forget(p.argument)
	case "%reset":
		err = e.stop()
		e.start()
	default:
		return fmt.Errorf("%s is not a command; the commands are %s, ?name and !program", p.command, strings.Join(commandNames, ", "))
	}
	return err
}

func commandError(p part, err error) *Error {
	return p.located(ordinaryError(err.Error()))
}

// located adds the command's line to the traceback of its failure.
func (p part) located(failure *Error) *Error {
	place := syntax.Place{Name: p.Name, Line: p.Line, Text: strings.TrimSpace(p.Text)}
	failure.Traceback = append(failure.Traceback, placeLines(place, "")...)
	return failure
}

func (e *Engine) declaredNames() *phylo.Table {
	var rows [][3]string
	for name, obj := range e.scope.All() {
		if _, isImport := obj.(*types.PkgName); !isImport {
			rows = append(rows, [3]string{name, assist.Kind(obj), assist.TypeText(obj)})
		}
	}
	return phylo.NewTable("Declared names", []string{"name", "kind", "type"}, len(rows), func(row, column int) phylo.Entry {
		return phylo.Entry{Text: rows[row][column]}
	})
}

const helpText = `A cell is Go: imports, declarations and statements in any order.
The last expression is shown. An error that the cell does not look at stops it.
phylo, plots, display, mat, plot and the standard packages need no import.

    aln := phylo.Example("primates")
    phylo.NeighborJoining(phylo.Distances(aln, phylo.K80))

Tab completes a name, and Shift-Tab explains it.

?name         explain a name, such as ?phylo.FitPair
?words        search the names and the manual, as in ?bootstrap
%who          list what has been declared
%time         time the rest of the cell
%load FILE    run a Go file here, keeping what it declares
%forget NAME  forget a name, and bring back any built-in that it hid
%reset        forget all that has been declared
!program      run a line in the system's shell
%help         show this text`
