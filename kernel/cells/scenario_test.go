package cells_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/phylonb/phylonb/kernel/cells"
)

// A step is a cell of a scenario in testdata, and the sections that follow it.
// stdout, result and traceback are exact; stderr, shows and error list phrases,
// place those of the traceback, and never those that it must not have. warnings
// has a line for each warning, in order: its line number and a phrase.
// A cell without a section prints nothing to that stream, and does not fail.
type step struct {
	cell cells.Cell
	want map[string]string
}

func readScenario(t *testing.T, path string) []step {
	t.Helper()
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var steps []step
	for _, section := range archive.Files {
		text := strings.TrimSuffix(string(section.Data), "\n")
		if section.Name == "cell" {
			steps = append(steps, step{cells.Cell{Source: text, Name: fmt.Sprint("cell ", len(steps)+1)}, map[string]string{}})
		} else {
			steps[len(steps)-1].want[section.Name] = text
		}
	}
	return steps
}

// A recorder is a stream that can be read while goroutines write to it.
type recorder struct {
	mu      sync.Mutex
	text    strings.Builder
	written chan struct{}
}

func newRecorder() *recorder { return &recorder{written: make(chan struct{}, 1)} }

func (r *recorder) Write(b []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	select {
	case r.written <- struct{}{}:
	default:
	}
	return r.text.Write(b)
}

func (r *recorder) take() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.text.Reset()
	select {
	case <-r.written:
	default:
	}
	return strings.TrimRight(r.text.String(), "\r\n")
}

type notebook struct {
	*cells.Engine
	stdout, stderr *recorder
}

func newNotebook(t testing.TB) notebook {
	n := notebook{stdout: newRecorder(), stderr: newRecorder()}
	n.Engine = cells.New(cells.Config{Stdout: n.stdout, Stderr: n.stderr})
	t.Cleanup(func() {
		if err := n.Close(); err != nil {
			t.Error(err)
		}
	})
	return n
}

// shown runs a cell that must succeed and returns its result as text.
func (n notebook) shown(t testing.TB, source string) string {
	t.Helper()
	result, err := n.Run(context.Background(), cells.Cell{Source: source})
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return string(result.Shown.Data["text/plain"])
}

// bothWays runs a test with the fast executor, and then with yaegi alone.
func bothWays(t *testing.T, test func(*testing.T)) {
	t.Run("fast", test)
	t.Setenv("PHYLONB_FAST", "0")
	t.Run("yaegi", test)
}

func TestScenarios(t *testing.T) { bothWays(t, testScenarios) }

func testScenarios(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*/*.txtar")
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			n := newNotebook(t)
			for _, s := range readScenario(t, path) {
				s.check(t, n)
			}
		})
	}
}

func (s step) check(t *testing.T, n notebook) {
	result, err := n.Run(context.Background(), s.cell)
	text := string(result.Shown.Data["text/plain"])
	got := map[string]string{"stdout": n.stdout.take(), "stderr": n.stderr.take(), "result": text, "shows": text + string(result.Help.Data["text/plain"])}
	if failure, ok := errors.AsType[*cells.Error](err); ok {
		got["error"], got["traceback"] = failure.Message, strings.Join(failure.Traceback, "\n")
		if s.want["error"]+s.want["traceback"] == "" {
			t.Fatalf("%s failed:\n%s", s.cell.Name, got["traceback"])
		}
	}
	if never := s.want["never"]; never != "" && strings.Contains(got["traceback"], never) {
		t.Errorf("%s mentions %s:\n%s", s.cell.Name, never, got["traceback"])
	}
	got["place"] = got["traceback"]
	for _, section := range []string{"stdout", "stderr", "result", "shows", "error", "place", "traceback"} {
		want, given := s.want[section]
		if section == "stderr" && s.want["warnings"] != "" {
			s.checkWarnings(t, got["stderr"])
			given = true
		}
		matches := got[section] == want || !given && section != "stdout" && section != "stderr"
		if given && (section == "stderr" || section == "shows" || section == "error" || section == "place") {
			matches = true
			for phrase := range strings.SplitSeq(want, "\n") {
				matches = matches && strings.Contains(got[section], phrase)
			}
		}
		if !matches {
			t.Errorf("%s, %s:\ngot\n%s\nwant\n%s", s.cell.Name, section, got[section], want)
		}
	}
}

var warningStart = regexp.MustCompile(`(?m)^warning: (.*)\n.*(line \d+)`)

func (s step) checkWarnings(t *testing.T, stderr string) {
	got, want := warningStart.FindAllStringSubmatch(stderr, -1), strings.Split(s.want["warnings"], "\n")
	matches := slices.EqualFunc(got, want, func(warning []string, want string) bool {
		line, phrase, _ := strings.Cut(want, ": ")
		return warning[2] == line && strings.Contains(warning[1], phrase)
	})
	if !matches {
		t.Errorf("%s, warnings:\ngot\n%s\nwant\n%s", s.cell.Name, stderr, s.want["warnings"])
	}
}

// The scenarios in which no cell fails must print the same as a compiled program.
func TestExportedProgramPrintsTheSame(t *testing.T) {
	paths, _ := filepath.Glob("testdata/valid/*.txtar")
	var all []cells.Cell
	var want strings.Builder
	for _, path := range paths {
		all = append(all, cells.Cell{Source: "%reset"})
		for _, s := range readScenario(t, path) {
			all = append(all, s.cell)
			for _, section := range []string{"stdout", "result"} {
				if s.want[section] != "" {
					want.WriteString(s.want[section] + "\n")
				}
			}
		}
	}
	source, err := cells.Export(all)
	if err != nil {
		t.Fatal(err)
	}
	program := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(program, source, 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := exec.Command("go", "run", program).CombinedOutput()
	if err != nil || string(got) != want.String() {
		t.Errorf("%v\ngot\n%s\nwant\n%s\nfrom\n%s", err, got, &want, source)
	}
}

func TestExportNamesTheFailingCell(t *testing.T) {
	_, err := cells.Export([]cells.Cell{{Source: "x := 1"}, {Source: "\nx + y", Name: "cell 2"}})
	if failure, ok := errors.AsType[*cells.Error](err); !ok || failure.Traceback[1] != "  cell 2, line 2:" {
		t.Errorf("got %#v", err)
	}
}
