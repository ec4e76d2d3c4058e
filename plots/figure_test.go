package plots_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

func TestFiguresSayWhatTheyShow(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	saturated := must(phylo.NewAlignment([]string{"a", "b", "c"}, []string{"ACGTACGTACGT", "ACGTACGTACGA", "CATGCATGCATG"}))
	for _, c := range []struct {
		figure *plots.Figure
		want   []string
	}{
		// Yang's examples give d = 0.1046, its interval (0.0836, 0.1293), and log L = -1637.905.
		{must(plots.LikelihoodCurve(rRNA(), "d")), []string{"peak at 0.1046", "95% interval 0.0836", "to 0.129", "1.92 below", "substitutions per site"}},
		{must(plots.LikelihoodCurve(rRNA(), "d", plots.Confidence(0.99), plots.Label("mine"))), []string{"mine: peak at 0.1046, 99%", "3.32 below"}},
		{must(plots.LikelihoodContour(rRNA(), "d", "kappa")), []string{"κ = 30.8", "within 3.00", "−1637.905"}},
		{must(plots.TransitionProbabilities(phylo.JC69, "u")), []string{"T → A, T → C, T → G"}},
		{must(plots.Points([]float64{1, 2, nan, 4}, []float64{1, inf, 3, 4})), []string{"Left out: 2 of 4 points (NaN or infinite)"}},
		{must(plots.Lines([]float64{1, 2, 3}, []float64{0, 1, 2}, plots.LogY())), []string{"Left out: 1 of 3 points (not positive"}},
		{must(plots.Histogram([]float64{1, 2, 50, nan}, plots.XRange(0, 5))), []string{"1 of 4 values (NaN", "1 of 4 values (outside"}},
		{must(plots.Saturation(saturated, phylo.JC69)), []string{"Left out: 2 of 3 pairs"}},
		{must(plots.Saturation(primates(), phylo.K80, plots.ByCodonPosition(), plots.MarkY("limit", 0.25))), []string{"codon position 3", "limit"}},
		{must(plots.DistanceHeatMap(must(phylo.Distances(saturated, phylo.JC69)))), []string{"Grey: 4 cells"}},
		{must(plots.Tree(must(phylo.ParseTree("((a:1,b:-1)97:1,c:1,'<i>&':1);")))), []string{"<i>&", "97", "Unrooted", "1 negative branch", "0.5"}},
		{must(plots.Tree(must(phylo.ParseTree("((a:1,b):1,c:1);")))), []string{"Not to scale"}},
		{must(plots.Alignment(primates(), plots.Sites(101, 130))), []string{"Sites 101 to 130 of 888", "110"}},
		{must(plots.Composition(awkwardAlignment())), awkwardNames[1:]},
	} {
		look(t, c.figure).says(c.want...)
	}
}

func second[T any](_ T, err error) error { return err }

func TestBadInputIsAnErrorThatSaysWhy(t *testing.T) {
	x := []float64{1, 2}
	line, tree := must(plots.Lines(x, x)), must(phylo.ParseTree("(a,b);"))
	for want, err := range map[string]error{
		"2 values of x but 1":     second(plots.Points(x, x[:1])),
		"Lines: there are no":     second(plots.Lines(nil, nil)),
		"Histogram: there are no": second(plots.Histogram(nil)),
		"the function is nil":     second(plots.Function(nil, 0, 1)),
		"finite range":            second(plots.Function(math.Sin, 1, math.NaN())),
		"1 names and 2 values":    second(plots.Bars([]string{"a"}, x)),
		"Bins does not apply":     second(plots.Lines(x, x, plots.Bins(3))),
		"LogX does not apply":     second(plots.Tree(tree, plots.LogX())),
		"must be above 0":         second(plots.Lines(x, x, plots.LogX(), plots.XRange(0, 1))),
		"below the high end":      second(plots.Lines(x, x, plots.YRange(2, 1))),
		"in pixels":               second(plots.Lines(x, x, plots.Size(6, 4))),
		"option AddLine":          second(line.Apply(plots.AddLine("", x, nil))),
		"Columns does not apply":  second(line.Apply(plots.Columns(2))),
		"figure 2: the figure is": second(plots.Panels(line, nil)),
		"try Panels":              second(plots.Overlay(line, must(plots.Tree(tree)))),
		"option Highlight":        second(plots.Tree(tree, plots.Highlight("c"))),
		"no site 900":             second(plots.Alignment(primates(), plots.Sites(1, 900))),
		"kappa":                   second(plots.Differences([]phylo.Model{phylo.K80})),
		"no state \"X\"":          second(plots.TransitionProbabilities(phylo.JC69, "X")),
		"omega":                   second(plots.LikelihoodCurve(rRNA(), "omega")),
		"use RateHeatMap":         second(plots.RateDiagram(phylo.JC69.WithCovarion(1, 1))),
		"unknown format":          second(line.Encode("jpg")),
		"too large for a PNG":     second(must(plots.Lines(x, x, plots.Size(9000, 9000))).Encode("png")),
		"at k = 2: boom": second(plots.Slider("k", x, func(k float64) (*plots.Figure, error) {
			if k == 2 {
				return nil, errors.New("boom")
			}
			return line, nil
		})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestNilAndZeroValuesAreErrors(t *testing.T) {
	var none *plots.Figure
	for i, err := range []error{
		second(plots.Saturation(nil, phylo.K80)), second(plots.Saturation(primates(), nil)), second(plots.Saturation(&phylo.Alignment{}, phylo.K80)),
		second(plots.LikelihoodCurve(nil, "d")), second(plots.LikelihoodCurve(&phylo.Fit{}, "d")), second(plots.LikelihoodContour(nil, "d", "kappa")),
		second(plots.Curves(nil)), second(plots.Curves([]*phylo.Curve{nil})), second(plots.Surface(nil)), second(plots.Surface(&phylo.Surface{})),
		second(plots.Differences(nil)), second(plots.TransitionRatio([]phylo.Model{{}})), second(plots.StandardError(phylo.Model{}, 10, nil)),
		second(plots.StandardError(phylo.JC69, 10, []phylo.Method{nil})), second(plots.TransitionProbabilities(phylo.Model{}, "")),
		second(plots.RateDiagram(phylo.Model{})), second(plots.RateHeatMap(phylo.Model{})), second(plots.GammaRates(nil, 4)),
		second(plots.HeatMap(nil)), second(plots.HeatMap((*mat.Dense)(nil))), second(plots.HeatMap(&mat.Dense{})),
		second(plots.DistanceHeatMap(nil)), second(plots.DistanceHeatMap(&phylo.DistanceMatrix{})),
		second(plots.Alignment(nil)), second(plots.Alignment(&phylo.Alignment{})), second(plots.Composition(nil)),
		second(plots.History(nil)), second(plots.History(&phylo.History{})), second(plots.Tree(nil)), second(plots.Tree(&phylo.Tree{})),
		second(plots.Pruning(nil)), second(plots.Pruning(&phylo.PruningTrace{})), second(plots.SiteRates(nil)), second(plots.Recovery(nil)),
		second(plots.Bootstrap(nil, "d")), second(plots.Bootstrap(&phylo.Samples{}, "d")),
		second(plots.FromPlot(nil)), second(plots.Panels()), second(plots.Overlay()), second(plots.Slider("", nil, nil)),
		second(none.Apply()), second(none.Encode("png")), second(none.MIME()), second((&plots.Figure{}).MIME()), second((&plots.Frames{}).MIME()),
	} {
		if err == nil {
			t.Errorf("case %d gave no error", i)
		}
	}
}

func TestEveryKindOfModelCanBeDrawn(t *testing.T) {
	for _, m := range []phylo.Model{
		phylo.CFN, phylo.JC69.WithCovarion(1, 2), hky.WithInvariant(0.3).WithDiscreteGamma(4, 0.5),
		phylo.UNREST.WithRates(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11),
	} {
		for _, f := range []*plots.Figure{
			must(plots.Differences([]phylo.Model{m})), must(plots.TransitionProbabilities(m, "", plots.LogX())), must(plots.RateHeatMap(m)),
		} {
			if text := look(t, f).String(); !strings.Contains(text, m.Name()) || strings.Contains(text, "NaN") {
				t.Errorf("%v of %v says %s", f, m, text)
			}
		}
	}
}

func TestAwkwardNumbersCanBeDrawn(t *testing.T) {
	awkward := []float64{0, 1, -1, 0.1, 1 + 1e-15, 1e-300, 5e-324, 1e300, -1e300, math.MaxFloat64, -math.MaxFloat64, 1 << 53, 1<<53 + 2, math.NaN(), math.Inf(1)}
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		x, y := make([]float64, 1+random.IntN(3)), []float64(nil)
		for i := range x {
			x[i], y = awkward[random.IntN(len(awkward))], append(y, awkward[random.IntN(len(awkward))])
		}
		opts := [][]plots.Option{nil, {plots.LogX(), plots.LogY()}, {plots.XRange(0, 1)}, {plots.YRange(math.Inf(-1), 0), plots.Size(120, 120)}}[random.IntN(4)]
		for _, f := range []*plots.Figure{
			must(plots.Lines(x, y, opts...)), must(plots.Points(x, y, opts...)), must(plots.Histogram(x, opts...)), must(plots.HeatMap(mat.NewDense(1, len(x), x))),
		} {
			if svg, err := f.Encode("svg"); err != nil || bytes.Contains(svg, []byte(`="NaN`)) {
				t.Fatalf("%v of %v and %v with %v: %v", f, x, y, opts, err)
			}
		}
	}
}

func TestUsingAddsUpAndReachesPhylo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	stop, more := plots.Using(phylo.Context(ctx)), plots.Using(phylo.Workers(1))
	for i, err := range []error{
		second(plots.Saturation(primates(), phylo.K80, stop, more)),
		second(plots.LikelihoodContour(rRNA(), "d", "kappa", stop, more)),
		second(plots.Slider("k", []float64{1}, func(float64) (*plots.Figure, error) { return plots.RateDiagram(phylo.JC69) }, stop, more)),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("case %d: got %v, want the context's error", i, err)
		}
	}
}

func TestAFigureKeepsItsOwnCopyOfTheData(t *testing.T) {
	x, m := []float64{1, 2, 3, 4}, mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	f := must(plots.Panels(must(plots.Lines(x, x, plots.AddPoints("", x, x))), must(plots.HeatMap(m))))
	before := must(f.Encode("svg"))
	slices.Reverse(x[:2])
	m.Zero()
	if !bytes.Equal(before, must(f.Encode("svg"))) {
		t.Error("the figure changed with the user's slice")
	}
}

func TestChangesToThePlotAreDrawn(t *testing.T) {
	f := must(plots.Function(math.Sin, 0, 1))
	f.Plot.Title.Text, f.Plot.X.Max = "by hand", 700
	look(t, must(f.Apply(plots.YLabel("sine")))).says("by hand", "700", "sine")
}

func TestSaveWritesEachFormatAndSparesTheOldFileOnFailure(t *testing.T) {
	folder, f := t.TempDir(), must(plots.Function(math.Sin, 0, 1))
	for name, start := range map[string]string{"a.png": "\x89PNG", "a.SVG": "<svg", "a.pdf": "%PDF"} {
		path := filepath.Join(folder, name)
		if err := f.Save(path); err != nil {
			t.Fatal(err)
		}
		broken := plot.New()
		broken.X.Scale, broken.X.Tick.Marker = plot.LogScale{}, plot.LogTicks{}
		if err := must(plots.FromPlot(broken)).Save(path); err == nil || !strings.Contains(err.Error(), "log scale") {
			t.Errorf("saving a plot that cannot be drawn gave %v", err)
		}
		if data := must(os.ReadFile(path)); !bytes.HasPrefix(data, []byte(start)) {
			t.Errorf("%s starts with %q", name, data[:4])
		}
	}
	if err := f.Save(filepath.Join(folder, "a")); err == nil || len(must(os.ReadDir(folder))) != 3 {
		t.Errorf("a name with no format gave %v, or left a file", err)
	}
}

func TestALetterInNoFontAddsAnSVG(t *testing.T) {
	for title, want := range map[string]bool{"κ ≈ 2 → Лошадь, جمل": false, "\U000E0FFF\U00050000": true} {
		if forms := must(must(plots.Function(math.Sin, 0, 1, plots.Title(title))).MIME()); (forms["image/svg+xml"] != nil) != want {
			t.Errorf("%q: has an SVG is not %v", title, want)
		}
	}
}

func TestWhatIsAddedIsInView(t *testing.T) {
	far := plots.AddPoints("", []float64{9}, []float64{-2000})
	for _, f := range []*plots.Figure{
		must(plots.Saturation(primates(), phylo.K80, far)), must(plots.LikelihoodCurve(rRNA(), "d", far)),
		must(plots.TransitionProbabilities(phylo.JC69, "A", plots.MarkX("", 9), plots.MarkY("", -2000))),
		must(plots.Overlay(must(plots.GammaRates([]float64{0.1}, 0)), must(plots.Points([]float64{9}, []float64{-2000})))),
	} {
		if x, y := f.Plot.X, f.Plot.Y; x.Max < 9 || x.Max > 11 || y.Min > -2000 || y.Max > 150 {
			t.Errorf("%v reaches to x = %v, and from y = %v to %v", f, x.Max, y.Min, y.Max)
		}
	}
}
