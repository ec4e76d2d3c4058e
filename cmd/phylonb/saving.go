package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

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
		// A second Ctrl-C ends the process at once. A second SIGTERM does not, since
		// timeout and others send it to the process and then to its group.
		signal.Stop(interrupts)
		cancel()
	}()
	return ctx, func() error {
		if number, ok := first.(syscall.Signal); ok {
			return exitStatus(128 + int(number))
		}
		return ctx.Err()
	}
}

// openInPlace is openForRun for a notebook that is to be written over.
func openInPlace(path string, parameters []string) (*notebook.Notebook, func(failure error) error, error) {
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
		if failure != nil {
			return nil // The later cells would lose their outputs.
		}
		if restoreUnreached(nb, before) {
			fmt.Fprintf(os.Stderr, "phylonb: %s: os.Exit ended the run, so the later cells keep their old outputs\n", path)
		}
		text, err := nb.JSON() // first, to leave an editor the least time between the look and the write
		if err != nil {
			return err
		}
		if now, err := os.ReadFile(path); err != nil || !bytes.Equal(now, original) {
			return rescue(nb, path, fmt.Errorf("%s was changed during the run, and has been left as it is", path))
		}
		return saved(nb, path, atomicfile.WriteFile(path, text))
	}, nil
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

func save(nb *notebook.Notebook, path string) error { return saved(nb, path, nb.Write(path)) }

// saved reports how the writing of a run to path has ended.
func saved(nb *notebook.Notebook, path string, err error) error {
	if err != nil {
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
