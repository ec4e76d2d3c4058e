package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

// notebookFrom writes a script's cells as a notebook.
func (d *desk) notebookFrom(name, script string) {
	d.write("source.go", script)
	d.phylonb("convert", "source.go", "-o", name)
}

func (d *desk) rescued(name string) string {
	d.Helper()
	found, _ := filepath.Glob(filepath.Join(d.dir, name+".run-*.ipynb"))
	if len(found) != 1 {
		d.Fatalf("the run was kept in %q", found)
	}
	return d.read(filepath.Base(found[0]))
}

func TestInPlaceKeepsAnEditAndTheRun(t *testing.T) {
	d := newDesk(t)
	d.notebookFrom("n.ipynb", `os.WriteFile("n.ipynb", []byte("an hour's work"), 0o644); 6 * 7`)
	d.refuses("changed during the run", "run", "--in-place", "n.ipynb")
	d.equal(d.read("n.ipynb"), "an hour's work")
	d.finds(d.rescued("n"), `"42"`)
}

func TestExitKeepsLaterOutputsInPlace(t *testing.T) {
	d := newDesk(t)
	d.notebookFrom("n.ipynb", "// %% tags=[\"parameters\"]\nstop := false\n// %%\nif stop { os.Exit(0) }\n// %%\n6 * 7")
	d.phylonb("run", "--in-place", "n.ipynb")
	_, stderr := d.exits(0, program, "run", "--in-place", "n.ipynb", "-p", "stop=true")
	d.finds(stderr, "keep their old outputs")
	d.finds(d.read("n.ipynb"), `"42"`, "stop = true")
}

func TestAnUnwritableDestinationIsFoundBeforeTheRun(t *testing.T) {
	d := newDesk(t)
	d.notebookFrom("n.ipynb", `os.WriteFile("ran", nil, 0o644)`)
	d.write("folder.html/inside", "")
	d.write("locked.html", "")
	for _, name := range []string{"locked.html", "n.ipynb"} {
		need(t, os.Chmod(filepath.Join(d.dir, name), 0o444))
	}
	d.refuses("is a folder", "run", "n.ipynb", "-o", "folder.html")
	d.refuses("read-only", "run", "n.ipynb", "-o", "locked.html")
	d.refuses("cannot write", "run", "n.ipynb", "-o", "source.go/out.html")
	d.refuses("read-only", "run", "--in-place", "n.ipynb")
	if left, _ := os.ReadDir(d.dir); len(left) != 4 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestARunOutlivesItsDestination(t *testing.T) {
	d := newDesk(t)
	d.write("s.go", `os.Mkdir("out.html", 0o755); 6 * 7`)
	d.refuses("the outputs of the run are in", "run", "s.go", "-o", "out.html")
	d.finds(d.rescued("out"), `"42"`)
}

func TestASignalWritesWhatHasRun(t *testing.T) {
	unixOnly(t)
	d := newDesk(t)
	d.write("s.go", "6 * 7\n// %%\nfmt.Println(\"half\" + \"way\")\nfor {}")
	cmd := d.command(program, "run", "s.go", "-o", "out.ipynb")
	stdout, err := cmd.StdoutPipe()
	need(t, err)
	need(t, cmd.Start())
	_, err = bufio.NewReader(stdout).ReadString('\n')
	need(t, err)
	need(t, cmd.Process.Signal(syscall.SIGTERM))
	_ = cmd.Process.Signal(syscall.SIGTERM) // as timeout does; it may have ended by now
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 143 {
		t.Error(err)
	}
	d.finds(d.read("out.ipynb"), `"42"`, "halfway", "Interrupt")
}

func TestMemoryLimits(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("limits on memory are read on Linux only")
	}
	d := newDesk(t)
	d.write("s.go", `var kept, more [][]byte
block := func() []byte { time.Sleep(time.Millisecond); return make([]byte, 1<<20) }
for range 400 { kept = append(kept, block()) }
for range 1000 { _ = block() }
fmt.Println("garbage does no harm")
// %% tags=["raises-exception"]
for { more = append(more, block()) }
// %%
more = nil
// %% tags=["raises-exception"]
make([]float64, 1e9)
// %% tags=["raises-exception"]
for s := "x"; ; s += s {}
// %% tags=["raises-exception"]
for s := []int{1}; ; s = append(s, s...) {}
// %%
fmt.Println(len(kept), len(make([]byte, 20<<20)))`)
	stdout, _ := d.exits(0, "/bin/sh", "-c", `ulimit -d 750000; exec "$0" run s.go -o out.ipynb`, program)
	d.equal(stdout, "garbage does no harm\n400 20971520\n")
	d.finds(d.read("out.ipynb"), "out of memory", "ulimit -d allows 732 MB", "7.5 GB more was asked for")
}

func TestWhateverAScriptSaysTheNotebookIsValid(t *testing.T) {
	d, python := jupyterDesk(t, "nbformat")
	values := []string{`"a"`, `""`, `"a,b"`, `3`, `-1`, `true`, `null`, `[]`, `["a","a",1]`, `[["a"]]`, `{}`, `{"name":1}`,
		`{"display_name":[]}`, `{"codemirror_mode":2}`, `{"a":{"image/png":"AA=="}}`, `{"a":{"image/png":7}}`}
	random := rand.New(rand.NewPCG(1, 2))
	for i, value := range values {
		var script strings.Builder
		script.WriteString("// ---\n// jupyter:\n")
		for _, key := range []string{"kernelspec", "language_info", "title", "authors", "orig_nbformat"} {
			fmt.Fprintf(&script, "//   %s: %s\n", key, value)
		}
		script.WriteString("// ---\n")
		for _, kind := range []string{"", "[markdown]", "[raw]"} {
			for _, key := range strings.Fields("tags name jupyter format collapsed scrolled execution attachments") {
				fmt.Fprintf(&script, "// %%%% %s %s=%s x=%s\n", kind, key, value, values[random.IntN(len(values))])
			}
		}
		d.notebookFrom(fmt.Sprint("out", i, ".ipynb"), script.String())
	}
	d.write("ids.json.ipynb", `{"nbformat":4,"nbformat_minor":2,"cells":[{"cell_type":"code","id":"a b"},
		{"cell_type":"raw","id":"x"},{"cell_type":"markdown","id":"x"}]}`)
	d.phylonb("run", "ids.json.ipynb", "-o", "out-ids.ipynb")
	stdout, _ := d.exits(0, python, "-W", "error", "-c", `import glob, json, pathlib, nbformat
names = glob.glob("out*.ipynb")
for name in names: nbformat.validate(json.loads(pathlib.Path(name).read_text()))
print(len(names))`)
	d.equal(stdout, fmt.Sprintln(len(values)+1))
}
