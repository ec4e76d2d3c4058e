package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/phylonb/phylonb/kernel/notebook"
	"github.com/phylonb/phylonb/phylo/atomicfile"
)

// interruptible returns a context that ends at Ctrl-C and, if there is something to
// save, at the signals with which a scheduler or a closed terminal ends a job. Once
// it has ended, status gives the exit status with which shells report that signal.
func interruptible(parent context.Context, saves bool) (_ context.Context, status func() error) {
	interrupts, endings := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	for _, ending := range []os.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		if saves && !signal.Ignored(ending) { // as it is under nohup
			signal.Notify(endings, ending)
		}
	}
	ctx, cancel := context.WithCancel(parent)
	var first os.Signal
	go func() {
		select {
		case first = <-interrupts:
		case first = <-endings:
		}
		cancel()
		// A signal may come twice, since timeout and others send it to the process and
		// then to its group. Only a later Ctrl-C is the user's, and ends the process at once.
		time.Sleep(time.Second / 2)
		signal.Stop(interrupts)
	}()
	return ctx, func() error {
		if number, ok := first.(syscall.Signal); ok {
			return exitStatus(128 + int(number))
		}
		return ctx.Err()
	}
}

// A storer stores a notebook after a run that ended with failure.
type storer func(failure error) error

// openInPlace returns a notebook with its parameters set, to be stored in its own file.
func openInPlace(ctx context.Context, path string, parameters []string) (*notebook.Notebook, storer, error) {
	if _, isExample := exampleFor(path); isExample || isScript(path) {
		return nil, nil, fmt.Errorf("%s: --in-place needs a notebook file", path)
	}
	original, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	nb, err := notebook.Parse(path, original)
	if err != nil {
		return nil, nil, err
	}
	if err := errors.Join(checkWritable(path), nb.SetParameters(parameters...)); err != nil {
		return nil, nil, err
	}
	var before []notebook.Cell
	for _, c := range nb.Cells {
		before = append(before, *c)
	}
	return nb, func(failure error) error {
		switch {
		case failure != nil && ctx.Err() != nil:
			return rescue(nb, path, fmt.Errorf("the run was stopped, and %s has been left as it is", path))
		case failure != nil:
			return nil // The later cells would lose their outputs.
		}
		if restoreUnreached(nb, before) {
			fmt.Fprintf(os.Stderr, "phylonb: %s: os.Exit ended the run, so the later cells keep their old outputs\n", path)
		}
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			return rescue(nb, path, fmt.Errorf("%s was moved or deleted during the run", path))
		}
		return save(nb, path, original)
	}, nil
}

// openForOutput returns a notebook with its parameters set, to be stored in output unless that is "".
func openForOutput(path, output string, parameters []string) (*notebook.Notebook, storer, error) {
	nb, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	original := contents(output)
	return nb, func(failure error) error {
		// A failed run is written too, to show how far it got.
		_, cellFailed := errors.AsType[*notebook.CellError](failure)
		_, differs := errors.AsType[exitStatus](failure)
		if output == "" || failure != nil && !cellFailed && !differs {
			return nil
		}
		return save(nb, output, original)
	}, nb.SetParameters(parameters...)
}

// restoreUnreached gives back their outputs to the cells that did not run, and reports whether any had one.
func restoreUnreached(nb *notebook.Notebook, before []notebook.Cell) (kept bool) {
	for i, c := range nb.Cells {
		if c.Count > 0 || len(c.Outputs) > 0 || strings.TrimSpace(c.Source) == "" {
			continue
		}
		c.Count, c.Outputs = before[i].Count, before[i].Outputs
		kept = kept || len(c.Outputs) > 0
	}
	return kept
}

// contents returns what writing to path would destroy, which is nothing for a pipe or a missing file.
func contents(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	text, _ := os.ReadFile(path) // what cannot be read cannot be compared
	return text
}

// save writes a run to path, unless someone has saved there since it held original.
func save(nb *notebook.Notebook, path string, original []byte) error {
	format := nb.HTML
	if notebook.IsNotebookName(path) {
		format = nb.JSON
	}
	text, err := format() // first, to leave an editor the least time between the look and the write
	if err != nil {
		return rescue(nb, path, err)
	}
	if now := contents(path); now != nil && !bytes.Equal(now, original) && !bytes.Equal(now, text) {
		return rescue(nb, path, fmt.Errorf("%s was changed during the run, and has been left as it is", path))
	}
	if err := atomicfile.WriteFile(path, text); err != nil {
		return rescue(nb, path, err)
	}
	fmt.Fprintln(os.Stderr, "Wrote", path)
	return nil
}

// rescue keeps a run that could not be written to path, as a notebook under a new
// name beside it or else among the temporary files. It returns why, and where.
func rescue(nb *notebook.Notebook, path string, why error) error {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + ".run-*.ipynb"
	for _, folder := range []string{filepath.Dir(path), os.TempDir()} {
		file, err := os.CreateTemp(folder, name)
		if err != nil {
			continue
		}
		if file.Close() == nil && nb.Write(file.Name()) == nil {
			return fmt.Errorf("%w; the outputs of the run are in %s", why, file.Name())
		}
		_ = os.Remove(file.Name()) // it is empty
	}
	return why
}
