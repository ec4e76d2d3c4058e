package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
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

func TestAnOutputThatIsEditedDuringTheRunIsKept(t *testing.T) {
	d := newDesk(t)
	d.write("out.ipynb", "an earlier run")
	d.write("s.go", `os.WriteFile("out.ipynb", []byte("an hour's work"), 0o644); 6 * 7`)
	d.refuses("changed during the run", "run", "s.go", "-o", "out.ipynb")
	d.equal(d.read("out.ipynb"), "an hour's work")
	d.finds(d.rescued("out"), `"42"`)
}

func TestInPlaceSaysThatTheNotebookIsGone(t *testing.T) {
	d := newDesk(t)
	d.notebookFrom("n.ipynb", `os.Remove("n.ipynb"); 6 * 7`)
	d.refuses("moved or deleted", "run", "--in-place", "n.ipynb")
	d.finds(d.rescued("n"), `"42"`)
	d.refuses("open n.ipynb", "run", "--in-place", "n.ipynb")
}

func TestARunFollowsItsRenamedFolder(t *testing.T) {
	unixOnly(t)
	d := newDesk(t)
	d.write("old/s.go", `os.Rename("../old", "../new"); 6 * 7`)
	d.exits(0, "/bin/sh", "-c", `cd old; exec "$0" run s.go -o out.ipynb`, program)
	d.finds(d.read("new/out.ipynb"), `"42"`)
}

// endedBy runs a command whose cell creates the file "started", and then signals it twice, as timeout does.
func (d *desk) endedBy(signal syscall.Signal, args ...string) {
	d.Helper()
	cmd := d.command(program, args...)
	need(d.T, cmd.Start())
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if os.Remove(filepath.Join(d.dir, "started")) == nil {
			break
		}
	}
	need(d.T, cmd.Process.Signal(signal))
	time.Sleep(5 * time.Millisecond)
	_ = cmd.Process.Signal(signal) // it may have ended by now
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 128+int(signal) {
		d.Errorf("after %v: %v", signal, err)
	}
}

func TestASignalWritesWhatHasRun(t *testing.T) {
	unixOnly(t)
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT} {
		d := newDesk(t)
		d.notebookFrom("n.ipynb", `6 * 7
// %%
var never sync.WaitGroup
never.Add(1)
fmt.Println("half" + "way")
os.WriteFile("started", nil, 0o644)
never.Wait()`)
		original := d.read("n.ipynb")
		d.endedBy(signal, "run", "n.ipynb", "-o", "out.ipynb")
		d.finds(d.read("out.ipynb"), `"42"`, "halfway", "Interrupt")
		d.endedBy(signal, "run", "--in-place", "n.ipynb")
		d.equal(d.read("n.ipynb"), original)
		d.finds(d.rescued("n"), `"42"`, "halfway")
	}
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
for { more = append(more, make([]byte, 1<<20)) }
// %%
more = nil
// %% tags=["raises-exception"]
make([]float64, 1e9)
// %% tags=["raises-exception"]
for s := "x"; ; s += s {}
// %% tags=["raises-exception"]
for s := []int{1}; ; s = append(s, s...) {}
// %% tags=["raises-exception"]
var copies []string
for text := make([]byte, 80<<20); ; copies = append(copies, string(text)) {}
// %%
copies = nil
// %%
fmt.Println(len(kept), len(make([]byte, 20<<20)))`)
	stdout, _ := d.exits(0, "/bin/sh", "-c", `ulimit -d 750000; exec "$0" run s.go -o out.ipynb`, program)
	d.equal(stdout, "garbage does no harm\n400 20971520\n")
	d.finds(d.read("out.ipynb"), "out of memory", "ulimit -d allows 732 MB", "7.5 GB more was asked for")
	if strings.Contains(d.read("out.ipynb"), "panic") {
		t.Error("running out of memory is called a panic")
	}
}

func TestWhatFitsIsNotRefused(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("limits on memory are read on Linux only")
	}
	d := newDesk(t)
	d.write("s.go", `var b bytes.Buffer
block := make([]byte, 1<<20)
for range 120 { b.Write(block); time.Sleep(time.Millisecond) }
fmt.Println(b.Len() >> 20)`)
	stdout, _ := d.exits(0, "/bin/sh", "-c", `ulimit -d 600000; exec "$0" run s.go`, program)
	d.equal(stdout, "120\n")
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
