package cells_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/phylonb/phylonb/kernel/cells"
)

const declarations = `aln := phylo.Must(phylo.Example("primates"))
estimate := phylo.Estimate{}
type Inner struct{ depth int }
// Site is one column.
type Site struct{ Inner; Weight float64 }
// Scaled multiplies the weight.
func (s *Site) Scaled(by float64) float64 { return s.Weight * by }
sites := []Site{{}}`

// atCursor takes the mark § out of source and returns its place in code points.
func atCursor(source string) (string, int) {
	before, after, _ := strings.Cut(source, "§")
	return before + after, utf8.RuneCountInString(before)
}

func TestComplete(t *testing.T) {
	n := newNotebook(t)
	n.shown(t, declarations)
	for _, c := range []struct{ source, typed, want, not string }{
		{"phylo.ReadAl§", "ReadAl", "ReadAlignment", "ReadTree"},
		{"phylo.readal§", "readal", "ReadAlignment", ""},
		{`s := "κ😀"; estim§`, "estim", "estimate", "sites"},
		{"estimate.§", "", "SE", ""},
		{"aln.§\nx := 1", "", "Names", "names"},
		{"sites[0].§", "", "depth", ""},
		{"sites[0].Sc§", "Sc", "Scaled", ""},
		{"fmt.Println(1, phylo.Must(aln.Pair(`a`, `b`)).§", "", "Table", ""},
		{"phylo.Example(`primates`).Pair(`a`, `b`).Tr§", "Tr", "Transitions", ""},
		{"t := phylo.UPGMA(phylo.Distances(aln, phylo.K80))\nt.RootOn(`a`).Ti§", "Ti", "Tips", ""},
		{"for _, t := range phylo.ReadTrees(`f`) {\n\tt.§", "", "Tips", ""},
		{"t := phylo.ReadTree(`f`)\n§", "", "t", "ǂphylo"},
		{"fresh := strings.Builder{}\nfresh.Wr§", "Wr", "WriteString", ""},
		{"for _, site := range sites {\n\tif site.W§", "W", "Weight", ""},
		{"func f(alpha float64) {\n\talso := 1\n\tal§\n\talter := 2\n}", "al", "alpha", "alter"},
		{"Site{We§", "We", "Weight", ""},
		{"strc§", "strc", "strconv", ""},
		{"fo§", "fo", "for", ""},
		{"%time math.Sq§", "Sq", "Sqrt", ""},
		{"?phylo.Fit§", "Fit", "FitPair", ""},
		{"%wh§", "%wh", "%who", "%time"},
		{`"est§"`, "est", "", "estimate"},
		{"// est§", "est", "", "estimate"},
	} {
		source, cursor := atCursor(c.source)
		got := n.Complete(source, cursor)
		has := func(text string) bool {
			return slices.ContainsFunc(got.Matches, func(m cells.Match) bool { return m.Text == text })
		}
		if c.want != "" && !has(c.want) || has(c.not) || got.End != cursor || got.Start != cursor-len(c.typed) {
			t.Errorf("%q: got %+v", c.source, got)
		}
	}
}

func TestInspect(t *testing.T) {
	n := newNotebook(t)
	n.shown(t, declarations)
	for source, want := range map[string]string{
		"phylo.Dist§ance":           "func Distance(p Pair, m Method",
		"phylo.Must(§":              "Must returns v",
		"math.Pow(2, len(sites), §": "Pow returns x**y",
		"aln.Sites()§":              "func (*Alignment).Sites() int",
		"phylo.Tree.RootOn§":        "RootOn(",
		"Site.Scaled§":              "Scaled multiplies the weight.",
		"aln.Drop(`a`).Pair(§":      "func (*Alignment).Pair(",
		"t := aln§.Drop(`a`)":       "Names() []string",
		"t := phylo.Exam§ple(`a`)":  "func Example(",
		"aln§":                      "Names() []string",
		"sites[0].Scaled§(2)":       "Scaled multiplies the weight.",
		"Site§{}":                   "Site is one column.",
		"strings§":                  "Package strings",
		"append§":                   "added at its end",
		"phylo.Progress{}.Done§":    "steps finished",
		"math.Pi§":                  "= 3.14159",
	} {
		got, found := n.Inspect(atCursor(source))
		if text := string(got.Data["text/plain"]); !found || !strings.Contains(text, want) {
			t.Errorf("%q: got %q, want %q in it", source, text, want)
		}
	}
	if got, found := n.Inspect("nothing", 3); found {
		t.Errorf("an undeclared name gave %s", got.Data)
	}
}

func TestIsComplete(t *testing.T) {
	for source, want := range map[string]string{
		"x := 1": "complete", "": "complete", "%who": "complete", "!ls -l": "complete", "func f() {}\nf()": "complete",
		"for {": "incomplete", "x := 1 +": "incomplete", "s := `a": "incomplete", "f(1,": "incomplete",
		"x := := 1": "invalid", "}": "invalid", `"open`: "invalid",
	} {
		if got, _ := cells.IsComplete(source); got != want {
			t.Errorf("%q: got %s, want %s", source, got, want)
		}
	}
}

// Half-written cells reach the checker on every Tab, so no text may crash it.
func FuzzEditing(f *testing.F) {
	for _, seed := range []string{
		declarations, "x, y := f(", "func (", "type T[", "a.b.c{d: ", "%time\n!x\n?y",
		"var (\nx = x\n)\nx := x", "import .", "type T Site",
		"x := aln.Drop(`a`).Pair(aln.Index(", "return aln.Drop()", "xs := [1,\n{", "if x\n{",
	} {
		f.Add(seed, len(seed))
	}
	n := newNotebook(f)
	n.shown(f, declarations)
	f.Fuzz(func(t *testing.T, source string, cursor int) {
		if got := n.Complete(source, cursor); got.Start < 0 || got.End > utf8.RuneCountInString(source) {
			t.Errorf("completion from %d to %d", got.Start, got.End)
		}
		n.Inspect(source, cursor)
		cells.IsComplete(source)
		if !strings.Contains(source, "%load") {
			_, _ = cells.Export([]cells.Cell{{Source: source}}) // it may fail, but not panic
		}
	})
}
