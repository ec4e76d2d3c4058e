package main

import (
	"embed"
	"errors"
	"fmt"
	"os"
	"strings"
)

// loops holds each program twice: as a cell, and in Python.
//
//go:embed loops
var loops embed.FS

// loop compares whole runs of a program of the kind that students write.
func loop(name string) func(*bench) (outcome, error) {
	return func(b *bench) (o outcome, err error) {
		version, err := b.output(b.python, "--version")
		if err = errors.Join(err, b.build(), b.unpack(name+".cell"), b.unpack(name+".py")); err != nil {
			return o, err
		}
		var ours, theirs string
		o.theirs, err = b.timed(func() (err error) {
			theirs, err = b.output(b.python, name+".py")
			return err
		})
		if err != nil {
			return o, err
		}
		o.ours, err = b.timed(func() (err error) {
			ours, err = b.output(b.phylonb, "run", name+".cell")
			return err
		})
		o.peer, o.results, o.resultsAgree = strings.TrimSpace(version), "the same output", ours == theirs
		if !o.resultsAgree {
			o.results = fmt.Sprintf("%q against %q", ours, theirs)
		}
		return o, err
	}
}

func (b *bench) unpack(file string) error {
	text, err := loops.ReadFile("loops/" + file)
	if err != nil {
		return err
	}
	return os.WriteFile(b.path(file), text, 0o666)
}
