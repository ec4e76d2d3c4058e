package notebook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/phylonb/phylonb/kernel/cells"
	"github.com/phylonb/phylonb/kernel/internal/memory"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// Options are the surroundings of a run. The zero value runs quietly and
// stores each cell's outputs in the notebook.
type Options struct {
	// Stdout and Stderr get what cells print, as they print it. The values of
	// last expressions go to Stdout from a notebook, and to Stderr from a script,
	// whose standard output is its own.
	Stdout, Stderr io.Writer
	Stdin          io.Reader // nil is empty
	Args           []string  // os.Args, after the name of the file

	Discard   bool // store no outputs, so that memory does not grow with them
	KeepGoing bool // run the cells after one that fails
}

// A CellError is the failure of a cell.
type CellError struct {
	Path string
	Cell int // counted as Jupyter's "In [n]" is in a run from the top, or 0 if not known
	Err  error
}

func (e *CellError) Error() string {
	detail := e.Err.Error()
	if failure, ok := errors.AsType[*cells.Error](e.Err); ok && len(failure.Traceback) > 0 {
		detail = strings.Join(failure.Traceback, "\n")
	}
	if e.Cell == 0 {
		return fmt.Sprintf("%s: %s", e.Path, detail)
	}
	return fmt.Sprintf("%s: cell %d failed\n%s", e.Path, e.Cell, detail)
}

func (e *CellError) Unwrap() error { return e.Err }

// ExitCode reports the argument of the os.Exit that ended a run with err, if one did.
func ExitCode(err error) (code int, exited bool) {
	if failure, ok := errors.AsType[*cells.Error](err); ok && failure.Name == "Exit" {
		return failure.ExitCode, true
	}
	return 0, false
}

// Run runs the code cells from the top on a fresh engine, in the current
// directory, and replaces their outputs. It returns a [*CellError] for the first
// that fails, unless that is tagged "raises-exception". A call of os.Exit(0)
// ends the run with no error.
//
// On Linux it lowers the Go runtime's memory limit to what the system allows the
// process, and a cell that is about to exceed that fails.
func (nb *Notebook) Run(ctx context.Context, opts Options) (err error) {
	if err := nb.checkLanguage(); err != nil {
		return err
	}
	nb.claim()
	for _, c := range nb.Cells {
		if !c.HasTag(tagSkip) {
			c.Count, c.Outputs = 0, nil
		}
	}
	r := newRecorder(opts)
	values := screen.Terminal(r.stdout, nil)
	if nb.script {
		values = screen.Terminal(r.stderr, nil)
	}
	engine := cells.New(r.config(append([]string{nb.path}, opts.Args...)))
	defer func() {
		err = errors.Join(err, engine.Close())
		r.store()
	}()

	for i, c := range nb.runnable() {
		c.Count = i + 1
		r.begin(c)
		guard := memory.Guard
		if opts.Discard && !opts.KeepGoing && !c.HasTag(tagFails) {
			guard = memory.GuardLoosely
		}
		guarded, release := guard(ctx)
		result, failure := engine.Run(guarded, nb.engineCell(c, c.Count))
		release()
		code, exited := ExitCode(failure)
		switch {
		case failure == nil:
			r.add(richOutput(Display, result.Help), "")
			r.add(richOutput(Result, result.Shown), "")
			values.Show(result.Help, "")
			values.Show(result.Shown, "")
			continue
		case exited && code == 0:
			return err
		}
		r.add(failureOutput(failure), "")
		if c.HasTag(tagFails) && ctx.Err() == nil {
			continue
		}
		if err == nil {
			err = &CellError{Path: nb.path, Cell: c.Count, Err: failure}
		}
		if !opts.KeepGoing || ctx.Err() != nil {
			break
		}
	}
	return err
}
