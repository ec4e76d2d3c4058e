package notebook

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"
)

const savedByJupyter = "testdata/saved-by-jupyter.ipynb"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func script(text string) *Notebook { return must(Parse("test.go", []byte(text))) }

func TestJupytersFileIsWrittenBackByteForByte(t *testing.T) {
	want := must(os.ReadFile(savedByJupyter))
	if got := must(must(Read(savedByJupyter)).JSON()); !bytes.Equal(got, want) {
		t.Errorf("got\n%s", got)
	}
}

func TestUnknownFieldsAreKept(t *testing.T) {
	text := `{"nbformat":4,"nbformat_minor":4,"metadata":{},"later":1,"cells":[{"cell_type":"future","metadata":{},"source":[],"also":[2]}]}`
	var got, want any
	if json.Unmarshal(must(must(Parse("a.ipynb", []byte(text))).JSON()), &got) != nil || json.Unmarshal([]byte(text), &want) != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestBadFiles(t *testing.T) {
	for _, c := range [][3]string{
		{"a.ipynb", "", "line 1: not a notebook"},
		{"a.ipynb", "{\n\"cells\": [\n<<<<<<< HEAD", "line 3"},
		{"a.ipynb", `[]`, "not a notebook"},
		{"a.ipynb", `null`, "nbformat"},
		{"a.ipynb", `{"nbformat":3}`, "format 3"},
		{"a.ipynb", `{"nbformat":4,"cells":[null]}`, "entry 1"},
		{"a.ipynb", `{"nbformat":4,"cells":[{"cell_type":"code","source":7}]}`, `"source"`},
		{"a.go", "x := 1\n// %% tags=[parameters]", "line 2"},
		{"a.go", "\xff\xfex\x00", "UTF-8"},
	} {
		if _, err := Parse(c[0], []byte(c[1])); err == nil || !strings.Contains(err.Error(), c[2]) || !strings.HasPrefix(err.Error(), c[0]) {
			t.Errorf("%q: got %v, want %q", c[1], err, c[2])
		}
	}
}

func TestScriptCells(t *testing.T) {
	nb := script(strings.ReplaceAll(`#!/usr/bin/env phylonb
// ---
// jupyter:
//   jupytext:
//     formats: ipynb,go:percent
// ---
first := 1

//%% Inputs tags=["parameters", "b"] week={"n": 2}

text := ~
// %% is text here
~
// %% [markdown]
// # Title
//
//     indented
// %% Fit with kappa=high
url := "http://x/*" // a ~ in a comment
!echo ~
// %%
`, "~", "`"))
	want := []struct {
		kind     Kind
		line     int
		source   string
		metadata string
	}{
		{Code, 7, "first := 1", "{}"},
		{Code, 11, "text := `\n// %% is text here\n`", `{"tags":["parameters","b"],"title":"Inputs","week":{"n":2}}`},
		{Markdown, 15, "# Title\n\n    indented", "{}"},
		{Code, 19, "url := \"http://x/*\" // a ` in a comment\n!echo `", `{"title":"Fit with kappa=high"}`},
		{Code, 23, "", "{}"},
	}
	if len(nb.Cells) != len(want) {
		t.Fatalf("%d cells", len(nb.Cells))
	}
	for i, c := range nb.Cells {
		if w := want[i]; c.Kind != w.kind || c.line != w.line || c.Source != w.source || string(orEmpty(c.Metadata)) != w.metadata {
			t.Errorf("cell %d: %s at line %d, %q, %s", i, c.Kind, c.line, c.Source, orEmpty(c.Metadata))
		}
	}
	if got := string(nb.Metadata["jupytext"]); got != `{"formats":"ipynb,go:percent"}` {
		t.Errorf("header: %s", got)
	}
	if back := must(must(Parse("a.ipynb", must(nb.JSON()))).Script()); !bytes.HasPrefix(back, []byte("#!/usr/bin/env phylonb\n")) {
		t.Errorf("the first line was lost:\n%s", back)
	}
}

func sameCells(t *testing.T, got, want *Notebook) {
	t.Helper()
	if len(got.Cells) != len(want.Cells) {
		t.Fatalf("%d cells became %d by way of\n%s", len(want.Cells), len(got.Cells), must(want.Script()))
	}
	for i, w := range want.Cells {
		g := got.Cells[i]
		if g.Kind != w.Kind || g.Source != w.Source || !bytes.Equal(orEmpty(g.Metadata), orEmpty(w.Metadata)) || !bytes.Equal(orEmpty(g.rest), orEmpty(w.rest)) {
			t.Errorf("%+v became %+v", w, g)
		}
	}
}

func TestNotebookSurvivesBeingAScript(t *testing.T) {
	nb := must(Read(savedByJupyter))
	back := script(string(must(nb.Script())))
	sameCells(t, back, nb)
	if got, want := compact(back.Metadata["course"]), compact(nb.Metadata["course"]); got != want {
		t.Errorf("metadata %s became %s", want, got)
	}
}

func TestAwkwardCellsSurviveBeingAScript(t *testing.T) {
	lines := []string{"x := 1", "// %%", "%% y", "// // %% [markdown]", "//%%", "// note", "a\n\nb", "  hard break  ", "s := `\n// %%\n// // %%\n`", "/*\n// %%\n*/", "// ---", "%time",
		"// %%% sub", "%%% y", "\t// %% indented", "func f() {\n\n\t// %%\n}", "!ls", "// !ls", "//%who", "s := `\n%d\n`"}
	random := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		nb := &Notebook{Metadata: []object{nil, {"jupytext": []byte("{}")}}[random.IntN(2)]}
		for range 1 + random.IntN(4) {
			source := lines[random.IntN(len(lines))] + "\n" + lines[random.IntN(len(lines))]
			nb.Cells = append(nb.Cells, &Cell{Kind: []Kind{Code, Markdown, Raw}[random.IntN(3)], Source: source})
		}
		sameCells(t, script(strings.ReplaceAll(string(must(nb.Script())), "\n", "\r\n")), nb)
		sameCells(t, script(strings.ReplaceAll(string(must(nb.Script())), "\n", "\r")), nb)
	}
}

func TestCellsGetDistinctAndStableIDs(t *testing.T) {
	const text = "// %%\nx\n// %%\nx\n"
	ids := script(text).cellIDs()
	if ids[0] == "" || ids[0] == ids[1] || !reflect.DeepEqual(ids, script(text).cellIDs()) {
		t.Error(ids)
	}
}

func TestPage(t *testing.T) {
	page := string(must(must(Read(savedByJupyter)).HTML()))
	for _, want := range []string{
		"<title>Rates &amp; ratios</title>", `<img src="data:image/png;base64,iVBOR`, `width="10" alt="a &#34;dot&#34;"`,
		"<mi>κ</mi>", "@font-face", `<pre class="output">&lt;script&gt;</pre>`, `<span class="ansi-31">&lt;oops&gt;</span>`,
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	for _, unwanted := range []string{"<script", "attachment:", "http:", "https:"} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page has %s", unwanted)
		}
	}
	if plain := must(script("x := 1").HTML()); len(plain) > 20_000 {
		t.Errorf("a page without mathematics has %d bytes", len(plain))
	}
}

func TestParameters(t *testing.T) {
	const text = `// %% tags=["parameters"]
import "os"
file, n, rate := "a.fasta", 100, 0.5
const scale, quiet = 1.5, false
const limit int64 = 3
var model = phylo.K80
// %%
n`
	nb := script(text)
	if err := nb.SetParameters("n=1"); err != nil {
		t.Fatal(err)
	}
	if err := nb.SetParameters(`file=C:\a "b"=c.fasta`, "n=010", "rate=1e-3", "scale=2", "quiet=True", "limit=4", "model=phylo.HKY85"); err != nil {
		t.Fatal(err)
	}
	want := `// Parameters of this run
file = "C:\\a \"b\"=c.fasta"
n = 10
rate = 1e-3
const scale = 2.0
const quiet = true
const limit int64 = 4
model = phylo.HKY85`
	if len(nb.Cells) != 3 || nb.Cells[1].Source != want || !nb.Cells[1].HasTag("injected-parameters") {
		t.Errorf("%d cells, the second being\n%s", len(nb.Cells), nb.Cells[1].Source)
	}
	for setting, want := range map[string]string{
		"m=1": "it has: file, limit, model, n, quiet, rate, scale", "n": "needs a value", "n=": "not a Go expression",
		"n=1; os.Exit(1)": "not a Go expression", "quiet=perhaps": "neither true nor false",
	} {
		if err := script(text).SetParameters(setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", setting, err, want)
		}
	}
	for _, around := range []string{"func f(x int) int { return x }", "type T struct{}", strings.Repeat("x := := )\n", 20)} {
		if err := script("// %% tags=[\"parameters\"]\nn := 1\n" + around).SetParameters("n=2"); err != nil {
			t.Errorf("beside %.30q: %v", around, err)
		}
	}
	if err := script("// %% tags=[\"parameters\"]\nfunc f(x int) int { return x }\nn := 1").SetParameters("n=2"); err != nil {
		t.Errorf("after a function: %v", err)
	}
	if err := script("n := 1").SetParameters("n=2"); err == nil || !strings.Contains(err.Error(), `// %% tags=["parameters"]`) {
		t.Error(err)
	}
}
