package phylo

import (
	"slices"
	"strings"
	"testing"
)

// nexusWith returns a file of three taxa, the first of which has the given label in each place that names it.
func nexusWith(label string) string {
	return strings.ReplaceAll(`#NEXUS
begin taxa; dimensions ntax=3; taxlabels LABEL b c; end;
begin characters; dimensions nchar=2; format datatype=dna; matrix
LABEL AC
b AG
c AT
; end;
begin trees; tree byName = (LABEL,b,c); tree byNumber = (1,2,3); end;
begin trees; translate x LABEL, y b, z c; tree translated = (x,y,z); end;
`, "LABEL", label)
}

// wantOneReading checks that the alignment and every tree of a text have these names.
func wantOneReading(t *testing.T, text string, trees int, names ...string) {
	t.Helper()
	if a, err := ParseAlignment(text); err != nil || !slices.Equal(a.Names(), names) {
		t.Errorf("the alignment has %q, %v; want %q in\n%s", a.Names(), err, names, text)
	}
	found, err := ParseTrees(text)
	if err != nil || len(found) != trees {
		t.Errorf("got %d trees, %v; want %d in\n%s", len(found), err, trees, text)
	}
	for _, tree := range found {
		if !slices.Equal(tree.Tips(), names) {
			t.Errorf("a tree has %q; want %q in\n%s", tree.Tips(), names, text)
		}
	}
}

func TestNEXUSMatrixAndTreesAgreeOnNames(t *testing.T) {
	long := strings.Repeat("long ", 1000) + "name"
	for label, want := range map[string]string{
		"'field vole  '":  "field vole",
		"' field\tvole'":  "field vole",
		"'O''Brien'":      "O'Brien",
		"‘O’’Brien’":      "O'Brien",
		"‘field vole ‘":   "field vole", // as a word processor curls a quote after a space
		"„field vole“":    "field vole",
		`"field vole"`:    "field vole",
		"'vole [1'":       "vole [1",
		"'vole; end; (a'": "vole; end; (a",
		"5'UTR":           "5'UTR",
		"vole=1":          "vole=1",
		"vole[&x='1]":     "vole",
		"'" + long + "'":  long,
	} {
		wantOneReading(t, nexusWith(label), 3, want, "b", "c")
	}
}

func TestNEXUSMatrixAndTreesAgreeOnCommands(t *testing.T) {
	const (
		taxa   = "begin taxa; dimensions ntax=3; taxlabels a b c; end;\n"
		matrix = "begin characters; dimensions nchar=2; format nolabels; matrix\nAC\nAG\nAT\n; end;\n"
		trees  = "begin trees; tree t = (1,2,3); end;\n"
	)
	for _, c := range []struct{ about, old, new string }{
		{"a header with a space", "#NEXUS", "# NEXUS"},
		{"a header that touches the first block", "#NEXUS\n", "#NEXUS"},
		{"no header, and wide spaces", "#NEXUS\nbegin ", "BEGIN\t "},
		{"no header, and a comment", "#NEXUS\nbegin taxa", "begin taxa [three]"},
		{"BEGIN without its semicolon", "taxa;", "taxa\n"},
		{"END without its semicolon", "end;", "end"},
		{"commas between the taxa", "a b c", "a, b,c"},
		{"an apostrophe in a remark", "end;\n", "end;\n'tis a remark\n"},
		{"an apostrophe before a semicolon", "taxa;", "taxa; title 'tis; "},
		{"a quoted value", "end;\n", `set label="x; [y"; end;` + "\n"},
		{"a value of several lines", "end;\n", "text text='see [1;\nend; it''s here'; end;\n"},
		{"a quoted name after a parenthesis", "end;\n", "taxset s = ('x[y',z); end;\n"},
		{"a star that touches its command", "tree t", "tree*t"},
	} {
		t.Run(c.about, func(t *testing.T) {
			wantOneReading(t, strings.ReplaceAll("#NEXUS\n"+taxa+matrix+trees, c.old, c.new), 1, "a", "b", "c")
		})
	}
	for _, first := range []string{"a(x)", "Smith,1990", "'Amakihi"} {
		text := strings.Replace(taxa, "a b c", first+" b c", 1) + matrix + trees
		wantOneReading(t, text, 1, first, "b", "c")
	}
	wantOneReading(t, "begin data; matrix\na AC\nb AG\n; end;\nbegin trees; tree t = (1,2); end;", 1, "a", "b")

	for text, want := range map[string]string{
		strings.Replace(taxa, "a b c", "'a x b c", 1): "line 1, column 42: this quote is not closed",
		taxa + "[[]\n": "line 2, column 1: this [ opens a comment that is never closed",
	} {
		_, err := ParseAlignment(text + matrix + trees)
		wantRefusal(t, err, want)
		_, err = ParseTree(text + matrix + trees)
		wantRefusal(t, err, want)
	}
}
