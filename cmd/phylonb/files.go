package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/phylonb/phylonb/kernel/notebook"
	"github.com/phylonb/phylonb/notebooks"
	"github.com/phylonb/phylonb/phylo/atomicfile"
)

// open reads a file or, if there is none of that name, the worked example that it names.
func open(path string) (*notebook.Notebook, error) {
	if name, ok := exampleFor(path); ok {
		text, err := notebooks.FS.ReadFile(name)
		if err != nil {
			return nil, err
		}
		return notebook.Parse(name, text)
	}
	nb, err := notebook.Read(path)
	if errors.Is(err, fs.ErrNotExist) && filepath.Ext(path) == "" {
		return nil, fmt.Errorf("%s is neither a file nor a worked example; those are:\n  %s", path, strings.Join(notebooks.Names(), "\n  "))
	}
	return nb, err
}

func exampleFor(path string) (name string, ok bool) {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return "", false
	}
	return notebooks.Find(path)
}

// checkOutput refuses, before any work is done, to write over the input or where nothing can be written.
func checkOutput(input, output string) error {
	in, errIn := os.Stat(input)
	out, errOut := os.Stat(output)
	if errIn == nil && errOut == nil && os.SameFile(in, out) {
		return fmt.Errorf("%s is the input; give -o another name, or use \"run --in-place\" to store a notebook's outputs in it", output)
	}
	return checkWritable(output)
}

// checkWritable begins to save a file, and gives up at the point where all is well.
func checkWritable(path string) error {
	if info, err := os.Stat(path); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		return nil // To open and close a pipe would tell its reader that all has been written.
	}
	errWritable := errors.New("writable")
	if err := atomicfile.Write(path, func(io.Writer) error { return errWritable }); !errors.Is(err, errWritable) {
		return err
	}
	return nil
}

func convertCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "convert FILE -o OUTPUT",
		Short: "Turn a notebook into a script or a web page, or a script into a notebook",
		Long: `Write FILE in another form, chosen by the ending of OUTPUT. Nothing is run.

  .go      a script whose cells are split by "// %%", with Markdown and tags
  .ipynb   a notebook
  .html    one self-contained page, with the outputs that are stored in FILE`,
		Example: `  phylonb convert lesson.ipynb -o lesson.go
  phylonb convert lesson.go -o lesson.ipynb`,
		Args:                  expect(cobra.ExactArgs(1)),
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" {
				return usageError(cmd, errors.New("name the file to write with -o"))
			}
			if err := checkOutput(args[0], output); err != nil {
				return err
			}
			nb, err := open(args[0])
			if err != nil {
				return err
			}
			return nb.Write(output)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `file` to write: .go, .ipynb or .html")
	return cmd
}

func exportCommand() *cobra.Command {
	var output string
	var parameters []string
	cmd := &cobra.Command{
		Use:   "export FILE",
		Short: "Turn a notebook or script into a Go program",
		Long: `Write an ordinary Go program that prints what the cells of FILE print, to be
compiled with the Go toolchain in a module that requires phylonb.`,
		Example: "  phylonb export analysis.ipynb -o main.go",
		Args:    expect(cobra.ExactArgs(1)),
		RunE: func(_ *cobra.Command, args []string) error {
			nb, err := open(args[0])
			if err != nil {
				return err
			}
			if err := nb.SetParameters(parameters...); err != nil {
				return err
			}
			program, err := nb.Program()
			if err != nil {
				return err
			}
			if output == "" {
				_, err := os.Stdout.Write(program)
				return err
			}
			if err := checkOutput(args[0], output); err != nil {
				return err
			}
			return atomicfile.WriteFile(output, program)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `file` to write, in place of standard output")
	addParameterFlag(cmd, &parameters)
	return cmd
}

func addParameterFlag(cmd *cobra.Command, parameters *[]string) {
	cmd.Flags().StringArrayVarP(parameters, "parameter", "p", nil, "set `name=value` in the cell tagged \"parameters\"; may be repeated")
}
