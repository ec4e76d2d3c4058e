package notebook

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// notebookOf returns a script's cells as they would be read from a notebook file.
func notebookOf(text string) *Notebook {
	return must(Parse("test.ipynb", must(script(text).JSON())))
}

func summary(nb *Notebook) string {
	var cells []string
	for _, c := range nb.Cells {
		text := fmt.Sprint(c.Count)
		for _, o := range c.Outputs {
			text += fmt.Sprintf(" %s:%s%s", o.Kind, o.Name, o.Data["text/plain"])
			if o.Kind == Stream {
				text += fmt.Sprintf("%q", o.Text)
			}
		}
		cells = append(cells, text)
	}
	return strings.Join(cells, "; ")
}

func TestRunStoresOutputsAndStopsAtAFailure(t *testing.T) {
	nb := notebookOf(`// %% [markdown]
// text
// %%
fmt.Print("a"); fmt.Println("b"); fmt.Fprint(os.Stderr, "c")
display.Show(1)
6 * 7
// %% tags=["raises-exception"]
panic("meant")
// %% tags=["skip-execution"]
panic("skipped")
// %%
undefined
// %%
"not reached"`)
	nb.Cells[5].Count, nb.Cells[5].Outputs = 9, []Output{{Kind: Stream, Name: "stdout", Text: "stale"}}
	err := nb.Run(t.Context(), Options{})
	if failure, ok := errors.AsType[*CellError](err); !ok || failure.Cell != 3 || !strings.Contains(err.Error(), "test.ipynb: cell 3 failed") {
		t.Errorf("got %v", err)
	}
	want := `0; 1 stream:stdout"ab\n" stream:stderr"c" display_data:1 execute_result:42; 2 error:Panic; 0; 3 error:CompileError; 0`
	if got := summary(nb); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestScriptOwnsItsStandardOutput(t *testing.T) {
	var stdout, stderr bytes.Buffer
	err := script(`var n int
fmt.Scan(&n)
fmt.Println(os.Args, 2*n)
n
// %%
os.Exit(3)`).Run(t.Context(), Options{Stdout: &stdout, Stderr: &stderr, Stdin: strings.NewReader("21"), Args: []string{"-v"}, Discard: true})
	if code, exited := ExitCode(err); !exited || code != 3 || stdout.String() != "[test.go -v] 42\n" || stderr.String() != "21\n" {
		t.Errorf("stdout %q, stderr %q, error %v", &stdout, &stderr, err)
	}
	if err := script("os.Exit(0)\n// %%\npanic(1)").Run(t.Context(), Options{}); err != nil {
		t.Errorf("os.Exit(0): %v", err)
	}
}

func TestInterruptEndsARunWhateverTheTags(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	nb := notebookOf("// %% tags=[\"raises-exception\"]\nfmt.Println()\nfor {}\n// %%\n1")
	if err := nb.Run(ctx, Options{Stdout: cancelling(cancel), KeepGoing: true}); err == nil || nb.Cells[1].Count != 0 {
		t.Errorf("%s, %v", summary(nb), err)
	}
}

type cancelling func()

func (c cancelling) Write(p []byte) (int, error) { c(); return len(p), nil }

func TestOtherLanguagesAreRefused(t *testing.T) {
	nb := must(Parse("a.ipynb", []byte(`{"nbformat":4,"metadata":{"kernelspec":{"language":"python"}}}`)))
	if err := nb.Run(t.Context(), Options{}); err == nil || !strings.Contains(err.Error(), "in python") {
		t.Error(err)
	}
}

func TestWhatWasRemovedLeavesNoTrace(t *testing.T) {
	plain := func(text string) screen.Bundle {
		return screen.Bundle{Data: map[string][]byte{"text/plain": []byte(text)}}
	}
	nb := &Notebook{Cells: []*Cell{{}, {}}}
	r := newRecorder(Options{})
	print := func(text string) { must(io.WriteString(r.config(nil).Stdout, text)) }
	r.begin(nb.Cells[0])
	print("\xce")
	r.Show(plain("1 of 2"), "bar")
	print("\xba")
	r.Update(screen.Bundle{}, "bar")
	r.Show(plain("old"), "live")
	r.Clear(true)
	r.begin(nb.Cells[1])
	print("cleared")
	r.Clear(true)
	print("kept")
	r.Update(plain("new"), "live")
	r.store()
	if got, want := summary(nb), `0 stream:stdout"κ" display_data:new; 0 stream:stdout"kept"`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestCheck(t *testing.T) {
	nb := notebookOf(`// %% tags=["parameters"]
x := 1.0
// %%
x / 3
// %% tags=["output-varies"]
time.Now().UnixNano()
// %%
fmt.Println("steady")
// %%
if x > 2 { panic("too large") }
// %%
if x > 2 { fmt.Println("more") }
// %% tags=["raises-exception"]
panic("meant")`)
	if differences := must(nb.Check(t.Context(), Options{})); len(differences) != 3 || !strings.Contains(differences[0].Detail, "no stored output") {
		t.Errorf("before any run: %v", differences)
	}
	stored := must(nb.JSON())
	for x, want := range map[string][]string{
		"1.0":             nil,
		"1.0000000000001": nil,
		"1.001":           {"cell 2 (x / 3): the text/plain differs at line 1"},
		"3.0":             {"cell 2", "cell 5 (if x > 2", `cell 6 (if x > 2 { fmt.Println("more") }): it now also gives "more" on stdout`},
	} {
		nb := must(Parse("test.ipynb", stored))
		nb.Cells[0].Source = "x := " + x
		got := must(nb.Check(t.Context(), Options{}))
		for i := range max(len(got), len(want)) {
			if len(got) != len(want) || !strings.HasPrefix(got[i].String(), want[i]) {
				t.Fatalf("with x = %s: %v", x, got)
			}
		}
	}
	if _, err := script("1").Check(t.Context(), Options{}); err == nil {
		t.Error("a script was checked")
	}
}

func TestParametersReachTheCells(t *testing.T) {
	nb := notebookOf("// %% tags=[\"parameters\"]\nname, rate := \"a\", 0.5\nconst scale = 1.5\n// %%\nfmt.Println(name, rate/2, 1/scale)")
	if err := errors.Join(nb.SetParameters("name=1+1", "rate=1", "scale=4"), nb.Run(t.Context(), Options{})); err != nil {
		t.Fatal(err)
	}
	if got, want := summary(nb), `1; 2; 3 stream:stdout"1+1 0.5 0.25\n"`; got != want {
		t.Errorf("got %s", got)
	}
}
