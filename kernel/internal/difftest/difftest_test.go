package difftest

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/phylonb/phylonb/kernel/cells"
)

var (
	programCount = flag.Int("programs", 10, "how many programs to generate")
	firstSeed    = flag.Uint64("seed", 0, "the seed of the first generated program")
	reducing     = flag.Bool("reduce", false, "cut down generated programs that differ")
)

// A notebook is an engine and what it has printed.
type notebook struct {
	engine  *cells.Engine
	printed strings.Builder
}

func newNotebook() *notebook {
	n := new(notebook)
	n.engine = cells.New(cells.Config{Stdout: &n.printed})
	return n
}

func (n *notebook) close() { _ = n.engine.Close() }

// run returns what the cells print, up to the first failure.
func (n *notebook) run(ctx context.Context, sources ...string) string {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	defer cancel()
	n.printed.Reset()
	for i, source := range sources {
		_, err := n.engine.Run(ctx, cells.Cell{Source: source, Name: fmt.Sprint("cell ", i+1)})
		if failure, ok := errors.AsType[*cells.Error](err); ok {
			return n.printed.String() + strings.Join(failure.Traceback, "\n")
		}
	}
	return n.printed.String()
}

func interpret(ctx context.Context, sources ...string) string {
	n := newNotebook()
	defer n.close()
	return n.run(ctx, sources...)
}

// firstDifference returns "" if there is none.
func firstDifference(got, want string) string {
	if got == want {
		return ""
	}
	gotLines, wantLines := strings.SplitAfter(got, "\n"), strings.SplitAfter(want, "\n")
	i := 0
	for i < min(len(gotLines), len(wantLines))-1 && gotLines[i] == wantLines[i] {
		i++
	}
	return fmt.Sprintf("line %d of the output\n  go run: %q\n  engine: %q\n%.600s", i+1, wantLines[i], gotLines[i],
		strings.Join(gotLines[i+1:min(i+5, len(gotLines))], ""))
}

// difference runs a program whole in the given notebook, and cell by cell in a new one.
func difference(ctx context.Context, used *notebook, program Program, want string) string {
	whole, err := program.Whole()
	if err != nil {
		return err.Error()
	}
	if d := firstDifference(used.run(ctx, whole), want); d != "" {
		if interpret(ctx, whole) == want {
			return "only after the programs before it, " + d
		}
		return "as one cell, " + d
	}
	if split := program.Cells(); split != nil {
		if d := firstDifference(interpret(ctx, split...), want); d != "" {
			return "cell by cell, " + d
		}
	}
	return ""
}

func compare(t *testing.T, programs []Program, differs func(t *testing.T, program Program)) {
	t.Helper()
	outputs, err := Compiled(t.Context(), t.TempDir(), programs)
	if err != nil {
		t.Fatal(err)
	}
	bothWays(t, func(t *testing.T) {
		used := newNotebook() // in which the programs declare each other's names again
		defer used.close()
		for i, program := range programs {
			t.Run(program.Name, func(t *testing.T) {
				if outputs[i] == "" || failed(outputs[i]) {
					t.Fatalf("the program must print something and must not fail; compiled, it prints:\n%s", outputs[i])
				}
				d := difference(t.Context(), used, program, outputs[i])
				if refused := strings.HasPrefix(program.Name, "limits/") && strings.Contains(d, "not supported"); d != "" && !refused {
					t.Error(d)
					differs(t, program)
				}
			})
		}
	})
}

// bothWays runs a test with the fast executor, and then with yaegi alone.
func bothWays(t *testing.T, test func(*testing.T)) {
	for _, way := range []struct{ name, setting string }{{"fast", "1"}, {"yaegi", "0"}} {
		t.Run(way.name, func(t *testing.T) {
			t.Setenv("PHYLONB_FAST", way.setting)
			test(t)
		})
	}
}

func archives(t *testing.T, folder string) map[string]*txtar.Archive {
	t.Helper()
	names, _ := filepath.Glob(filepath.Join("testdata", folder, "*.txtar"))
	if len(names) == 0 {
		t.Fatal("no cases in", folder)
	}
	found := map[string]*txtar.Archive{}
	for _, name := range names {
		archive, err := txtar.ParseFile(name)
		if err != nil {
			t.Fatal(err)
		}
		found[strings.TrimSuffix(filepath.Base(name), ".txtar")] = archive
	}
	return found
}

func TestCorpus(t *testing.T) {
	var programs []Program
	topics := archives(t, "programs")
	for _, topic := range slices.Sorted(maps.Keys(topics)) {
		for _, file := range topics[topic].Files {
			programs = append(programs, Program{topic + "/" + file.Name, string(file.Data)})
		}
	}
	compare(t, programs, func(*testing.T, Program) {})
}

// Sequences of cells are not programs, so each case holds its output.
func TestCellSequences(t *testing.T) { bothWays(t, testCellSequences) }

func testCellSequences(t *testing.T) {
	for name, archive := range archives(t, "cells") {
		t.Run(name, func(t *testing.T) {
			var sources []string
			want := ""
			for _, file := range archive.Files {
				if file.Name == "cell" {
					sources = append(sources, string(file.Data))
				} else {
					want += string(file.Data)
				}
			}
			if d := firstDifference(interpret(t.Context(), sources...), want); d != "" {
				t.Errorf("%s%s", archive.Comment, d)
			}
		})
	}
}

func TestGenerated(t *testing.T) {
	const batchSize = 100
	for done := 0; done < *programCount; done += batchSize {
		batch := make([]Program, min(batchSize, *programCount-done))
		for i := range batch {
			batch[i] = Generate(*firstSeed + uint64(done+i))
		}
		compare(t, batch, func(t *testing.T, program Program) {
			if *reducing {
				program = reduce(t, program)
			}
			if *reducing || testing.Verbose() {
				t.Log("\n" + program.Text)
			}
		})
	}
}

func TestSeedsRepeat(t *testing.T) {
	if one, again, other := Generate(1), Generate(1), Generate(2); one != again || one.Text == other.Text {
		t.Error("a program does not follow from its seed")
	}
}
