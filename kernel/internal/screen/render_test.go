package screen_test

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/phylonb/phylonb/kernel/internal/screen"
	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

func form(t *testing.T, mime string, values ...any) string {
	t.Helper()
	b, err := screen.Render(values...)
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := b.Data["text/plain"]; !ok {
		t.Fatalf("%T has no plain form", values[0])
	}
	return string(b.Data[mime])
}

type celsius float64

func (c celsius) String() string { return fmt.Sprintf("%.1f°C", float64(c)) }

func TestPlainValuesAreWhatPrintlnPrints(t *testing.T) {
	type inner struct {
		t    celsius
		T    celsius
		m    map[any]int
		p, q *int
		e    error
		f    func()
	}
	n := 3
	for _, values := range [][]any{
		{12}, {"a \"b\"\n"}, {""}, {nil}, {1e21}, {float32(0.1)}, {2i}, {'x'}, {[]byte("hi")}, {[]int(nil)}, {[2]bool{}}, {&n}, {&[]int{1}},
		{celsius(2)}, {[]celsius{1, 2}}, {errors.New("e")}, {time.Second}, {[]time.Time{{}}}, {[][]int{{1}, {}}}, {[]any{nil, 1, "a"}},
		{map[string]int{}}, {[]map[float64]string{{2: "b", -1: "a"}}}, {[]map[[2]int]bool{{{2, 1}: true, {1, 9}: false}}},
		{inner{1, 2, map[any]int{2: 1, 1: 2}, &n, nil, errors.New("x"), nil}}, {&inner{}}, {make(chan int)}, {1, "a", 2.5, true}, {},
	} {
		if got, want := form(t, "text/plain", values...), strings.TrimSuffix(fmt.Sprintln(values...), "\n"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestHugeAndCyclicValuesAreCutShort(t *testing.T) {
	list, dictionary := make([]any, 50), map[string]any{}
	for i := range list {
		list[i] = list
	}
	dictionary["self"] = dictionary
	wide := []any{1}
	for range 30 {
		wide = []any{wide, wide, wide}
	}
	for _, value := range []any{
		list, dictionary, wide, make([]int, 1e6), strings.Repeat("κ", 1e6), make([]struct{ A int }, 1e5), mat.NewDense(500, 500, nil),
	} {
		if text := form(t, "text/plain", value); len(text) > 70000 || !strings.Contains(text, "cut short") && !strings.Contains(form(t, "text/html", value), "Cut short") {
			t.Errorf("%T gave %d bytes: %.80s", value, len(text), text)
		}
	}
}

func TestTables(t *testing.T) {
	type row struct {
		name string
		D    float64
	}
	for _, c := range []struct {
		value any
		want  string
	}{
		{[]row{{"大熊猫", 0.5}, {"b", 0}}, "name         D\n大熊猫  0.5000\nb            0"},
		{[]*row{{"a", 1}, nil}, "name       D\na          1\n<nil>  <nil>"},
		{map[int]int64{10: math.MaxInt64, 9: 1}, "key                value\n9                      1\n10   9223372036854775807"},
		{map[string]row{"k": {"a", 2}}, "key  name  D\nk    a     2"},
		{[][]float64{{1, math.NaN()}, {3}}, "   0    1\n0  1  NaN\n1  3"},
		{mat.NewVecDense(2, []float64{7, 8}), "   0\n0  7\n1  8"},
	} {
		if got := form(t, "text/plain", c.value); got != c.want || !strings.Contains(form(t, "text/html", c.value), "<table") {
			t.Errorf("%T: got\n%s\nwant\n%s", c.value, got, c.want)
		}
	}
}

func TestTextStaysTextInHTML(t *testing.T) {
	const nasty = `<img src=x>$a$\(b\)`
	table := phylo.NewTable(nasty, []string{nasty}, 1, func(int, int) phylo.Entry { return phylo.Entry{Text: nasty} })
	table.Notes = []string{nasty}
	page := form(t, "text/html", table)
	if strings.Contains(page, "<img") || strings.Contains(page, "$a$") || strings.Contains(page, `\(`) || strings.Count(page, "&lt;img") != 4 {
		t.Error(page)
	}
	if page := form(t, "text/html", nasty, table); strings.Contains(page, "<img") {
		t.Error(page)
	}
}

func TestPicturesAreTwiceTheirSizeOnThePage(t *testing.T) {
	tree := phylo.Must(phylo.ParseTree("(a:1,b:2);"))
	for _, value := range []any{plot.New(), phylo.Must(plots.Function(math.Sin, 0, 1)), tree, image.NewGray(image.Rect(5, 5, 35, 25))} {
		b := phylo.Must(screen.Render(value))
		config, err := png.DecodeConfig(bytes.NewReader(b.Data["image/png"]))
		if err != nil || config.Width != 2*b.Width || config.Height != 2*b.Height {
			t.Errorf("%T: %v; %d × %d pixels for %d × %d", value, err, config.Width, config.Height, b.Width, b.Height)
		}
	}
	if text := form(t, "text/plain", tree); text != tree.Newick() {
		t.Errorf("a tree's plain form is %q", text)
	}
	slider := phylo.Must(plots.Slider("x", []float64{1}, func(float64) (*plots.Figure, error) { return plots.Tree(tree) }))
	if !strings.Contains(form(t, "text/html", slider), "phylonb-slider") {
		t.Error("a slider has no control")
	}
}

func TestAModelShowsItsMatrix(t *testing.T) {
	for want, m := range map[string]phylo.Model{"-1": phylo.JC69, "0.6667": phylo.K80.WithKappa(4), "kappa × piG": phylo.HKY85.WithGamma()} {
		if text := form(t, "text/plain", m); !strings.Contains(text, want) || !strings.Contains(text, "\nT ") {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestNilPointersAndZeroValuesAreSafe(t *testing.T) {
	for _, value := range []any{(*phylo.Tree)(nil), (*phylo.Table)(nil), (*phylo.Fit)(nil), (*plots.Figure)(nil), (*plot.Plot)(nil), (*mat.Dense)(nil), (*image.RGBA)(nil)} {
		if text := form(t, "text/plain", value); text != "<nil>" {
			t.Errorf("%T gave %q", value, text)
		}
	}
	for _, value := range []any{&phylo.Tree{}, &phylo.Table{}, &phylo.Fit{}, &mat.Dense{}, phylo.Pair{}, &phylo.Alignment{}, screen.Bundle{}} {
		form(t, "text/plain", value)
	}
}

type (
	viaDisplay  struct{ shown any }
	viaHTML     struct{}
	viaLaTeX    struct{}
	viaMarkdown struct{}
	failing     struct{}
	panicking   struct{}
	circular    struct{}
)

func (v viaDisplay) Display() any               { return v.shown }
func (viaHTML) HTML() string                    { return "<i>x</i>" }
func (viaLaTeX) LaTeX() string                  { return `\pi` }
func (viaMarkdown) Markdown() string            { return "*x*" }
func (failing) Display() (*plots.Figure, error) { return nil, errors.New("no data") }
func (panicking) Table() *phylo.Table           { panic("oops") }
func (c circular) Display() circular            { return c }

func TestATypeChoosesItsDisplay(t *testing.T) {
	for _, c := range []struct {
		value      any
		mime, want string
	}{
		{viaDisplay{42}, "text/plain", "42"}, {viaDisplay{viaHTML{}}, "text/html", "<i>x</i>"},
		{viaLaTeX{}, "text/latex", `$$\pi$$`}, {&viaMarkdown{}, "text/markdown", "*x*"},
	} {
		if got := form(t, c.mime, c.value); got != c.want {
			t.Errorf("%T: got %q, want %q", c.value, got, c.want)
		}
	}
	for want, value := range map[string]any{"no data": failing{}, "oops": panicking{}, "back to itself": circular{}} {
		if _, err := screen.Render(value); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%T: got the error %v", value, err)
		}
	}
}

func TestSequencesHaveAFixedWidth(t *testing.T) {
	a := phylo.Must(phylo.Example("primates"))
	if n := strings.Count(form(t, "text/html", a), "<samp>"); n != a.Len() {
		t.Errorf("%d cells have a fixed width, want one for each of %d sequences", n, a.Len())
	}
}

func TestAnEmptyMatrixSaysSo(t *testing.T) {
	if b, err := screen.Render(mat.Dense{}); err != nil || string(b.Data["text/plain"]) != "(an empty matrix)" {
		t.Errorf("got %q, %v", b.Data["text/plain"], err)
	}
}
