package notebook

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
)

func jupytextHeader(format, settings string) string {
	return `// -*- coding: utf-8 -*-
// ---
// jupyter:
//   jupytext:
` + settings + `//     text_representation:
//       extension: .go
//       format_name: ` + format + `
//   kernelspec:
//     display_name: Go (phylonb)
//     language: go
//     name: phylonb
// ---

`
}

func outline(nb *Notebook) string {
	var cells []string
	for _, c := range nb.Cells {
		cells = append(cells, fmt.Sprintf("%s%s %s", c.Kind, strings.TrimPrefix(string(orEmpty(c.Metadata)), "{}"), c.Source))
	}
	return strings.Join(cells, " | ")
}

func TestScriptsAsJupytextWritesThem(t *testing.T) {
	percent := jupytextHeader("percent", "")
	for _, c := range []struct{ name, text, want string }{
		{"commands", percent + "// %%\n// %time\n// !ls\n// // !rm x\n// ! spaced\nκ := 2 // %d\n?phylo\n",
			"code %time\n!ls\n// !rm x\n// ! spaced\nκ := 2 // %d\n?phylo"},
		{"a raw string", percent + "// %%\ns := `\n// %d\n`\n", "code s := `\n%d\n`"},
		{"Markdown", percent + "// %% [markdown]\n// %time is a command\n", "markdown %time is a command"},
		{"no header", "// -*- coding: utf-8 -*-\n// %%\n// %who\n", "code %who"},
		{"after #!", "#!/usr/bin/env phylonb\n" + percent + "// %%\n1\n", "code 1"},
		{"the user's own comments", "// %%\n// !rm x\n// %load old.go\n", "code // !rm x\n// %load old.go"},
		{"written by the first release", "// ---\n// jupyter:\n//   jupytext: {}\n// ---\n\n// %%\n// !rm x\n", "code // !rm x"},
		{"commands left bare", jupytextHeader("percent", "//     comment_magics: false\n") + "// %%\n// !rm x\n", "code // !rm x"},
		{"hydrogen", jupytextHeader("hydrogen", "") + "// %%\n!ls\n// !rm x\n", "code !ls\n// !rm x"},
		{"subcells", "// %%\n1\n// %%% Inner\n2\n\n// %%%% [markdown]\n// %%% text\n",
			`code 1 | code{"cell_depth":1,"title":"Inner"} 2 | markdown{"cell_depth":2} %%% text`},
		{"indented", "// %% [markdown]\n// a\n\n  // %% tags=[\"b\"]\n  x := 1\n", `markdown a | code{"tags":["b"]}   x := 1`},
		{"inside a function", "func f() {\n\t// %% step\n}\n", "code func f() {\n\t// %% step\n}"},
		{"inside a statement", "x := 1 + /* a */ // b\n  // %% step\n2\nx++\n  // %%\nx\n",
			"code x := 1 + /* a */ // b\n  // %% step\n2\nx++ | code x"},
		{"a comment on a verb", percent + "// %%\n// %d is for counts\n// // %v too\n",
			"code // %d is for counts\n// %v too"},
		{"raw in the light format", jupytextHeader("light", "") + "// + active=\"\"\n// Some text\n", "raw Some text"},
		{"Python's literals", `// %% It's tags=['parameters', "b",] hide=True note='a "b" it\'s' pair=(1, None)`,
			`code{"hide":true,"note":"a \"b\" it's","pair":[1,null],"tags":["parameters","b"],"title":"It's"} `},
		{"one object", `// %% Title [markdown] {"tags": ["a=b"]}`, `markdown{"tags":["a=b"],"title":"Title"} `},
		{"a title with signs", `// %% Fit {k} at k = high tags=["a"]`, `code{"tags":["a"],"title":"Fit {k} at k = high"} `},
		{"front matter", "// ---\n// title: Rates\n// jupyter:\n//   a: 1\n// ---\n\n// %%\n1\n", "raw ---\ntitle: Rates\n--- | code 1"},
		{"for the notebook only", percent + "// %% tags=[\"active-ipynb\"]\n// x := 1\n//\n// %who\n",
			"code{\"tags\":[\"active-ipynb\"]} x := 1\n\n%who"},
		{"light", jupytextHeader("light", "") + "// # Title\n//\n// Text\n\nfunc f() {\n\n\treturn\n}\n\n// %who\n\n" +
			"// + tags=[\"parameters\"]\na := 1\n\nb := 2\n// -\n\nc := 3\n",
			"markdown # Title\n\nText | code func f() {\n\n\treturn\n} | code %who | " +
				"code{\"tags\":[\"parameters\"]} a := 1\n\nb := 2 | code c := 3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			nb := script(c.text)
			if got := outline(nb); got != c.want {
				t.Errorf("got  %q\nwant %q", got, c.want)
			}
			sameCells(t, script(string(must(nb.Script()))), nb)
		})
	}
}

func TestACellForTheNotebookOnlyRunsThereOnly(t *testing.T) {
	text := jupytextHeader("percent", "") + "// %% active=\"ipynb\"\n// 1\n"
	for want, nb := range map[string]*Notebook{"0": script(text), "1 execute_result:1": notebookOf(text)} {
		if err := nb.Run(t.Context(), Options{}); err != nil || summary(nb) != want {
			t.Errorf("got %q, %v; want %q", summary(nb), err, want)
		}
	}
}

func TestAPairedScriptNamesItsKernel(t *testing.T) {
	text := string(must(script(jupytextHeader("percent", "")).Script()))
	if !strings.Contains(text, `"name":"phylonb"`) {
		t.Error(text)
	}
}

func TestATagWithoutBracketsCounts(t *testing.T) {
	nb := notebookOf(`// %% tags="skip-execution, b"`)
	if got := outline(nb); got != `code{"tags":["skip-execution","b"]} ` || !script(`// %% tags='b'`).Cells[0].HasTag("b") {
		t.Error(got)
	}
}

func TestTheLanguageIsFoundWhereverItIsSaid(t *testing.T) {
	for metadata, want := range map[string]string{
		`{"kernelspec":{"name":"py"},"language_info":{"name":"python","codemirror_mode":{"version":3}}}`: "python",
		`{"kernelspec":{"name":"python3"}}`:                                   "python",
		`{"kernelspec":{"name":"ir"}}`:                                        "R",
		`{"kernelspec":{"name":"phylonb"},"language_info":{"name":"python"}}`: "",
		`{"kernelspec":{"name":"gonb"}}`:                                      "",
	} {
		if got := must(Parse("a.ipynb", []byte(`{"nbformat":4,"metadata":`+metadata+`}`))).language(); got != want {
			t.Errorf("%s is in %q, want %q", metadata, got, want)
		}
	}
}

func TestAttachedSVG(t *testing.T) {
	const svg = `<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>`
	encoded := base64.StdEncoding.EncodeToString([]byte(svg))
	for _, stored := range []string{`"` + encoded + `"`, `["` + encoded[:8] + `\n","` + encoded[8:] + `"]`, `"` + svg + `"`} {
		nb := must(Parse("a.ipynb", []byte(`{"nbformat":4,"cells":[{"cell_type":"markdown",
			"source":"![tree](attachment:a%20b.svg)","attachments":{"a b.svg":{"image/svg+xml":`+stored+`}}}]}`)))
		if !strings.Contains(string(must(nb.HTML())), `src="data:image/svg+xml;base64,`+encoded+`"`) {
			t.Errorf("the page lacks the picture stored as %s", stored)
		}
	}
}

func TestControlsWithoutAFrontEnd(t *testing.T) {
	const cell = `display.Interact(func(n int) int { return n * n }, display.Slider("n", 1, 5))`
	nb := notebookOf(cell)
	if err := nb.Run(t.Context(), Options{}); err != nil || summary(nb) != "1 display_data:n = 3 display_data:9" {
		t.Errorf("got %s, %v", summary(nb), err)
	}
	nb.Cells[0].Outputs = []Output{
		{Kind: Display, Data: map[string][]byte{"application/vnd.jupyter.widget-view+json": []byte("{}"), "text/plain": []byte("[To change")}},
		{Kind: Display, Data: map[string][]byte{"text/plain": []byte("n = 5\n25")}},
	}
	if page := string(must(nb.HTML())); !strings.Contains(page, "n = 5") || strings.Contains(page, "To change") {
		t.Error("the page does not show the still alone")
	}
	if differences := must(nb.Check(t.Context(), Options{})); differences != nil {
		t.Errorf("a moved slider is reported: %v", differences)
	}
}
