package plots_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"math"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/phylonb/phylonb/plots"
)

var (
	someX, someY = []float64{1, 4, 2, 9}, []float64{30, 5, 700, 80}
	somePoints   = []xy{{1, 30}, {4, 5}, {2, 700}, {9, 80}}
)

func TestLinesDraws(t *testing.T) {
	for _, opts := range [][]plots.Option{nil, {plots.LogY(), plots.YRange(1, 1000)}, {plots.LogX()}} {
		c := lookAtChart(t, must(plots.Lines(someX, someY, opts...)))
		c.wantLine("the line", c.coloured(firstColour), somePoints...)
	}
	c := lookAtChart(t, must(plots.Lines([]float64{1, 2, 3, 4, 5}, []float64{3, 1, math.NaN(), 4, 2})))
	wantEqual(t, "the pieces of a line with a gap", len(c.coloured(firstColour).marks), 2)
	c.wantLine("a line with a gap", c.coloured(firstColour), xy{1, 3}, xy{2, 1}, xy{4, 4}, xy{5, 2})
}

func TestPointsDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.Points(someX, someY, plots.XLabel("across"), plots.YLabel("up"))))
	c.wantPoints("the points", c.coloured(firstColour), somePoints...)
	wantEqual(t, "the axes", [2]string{c.x.title, c.y.title}, [2]string{"across", "up"})

	c = lookAtChart(t, must(plots.Points(slices.Repeat(someX, 1000), slices.Repeat(someY, 1000))))
	cloud := c.image()
	inked := func(p xy) bool {
		corner, _ := cloud.bounds()
		at, pixels := c.page(p), float64(cloud.image.Bounds().Dx())/cloud.size().x
		_, _, _, alpha := cloud.image.At(int((at.x-corner.x)*pixels), int((at.y-corner.y)*pixels)).RGBA()
		return alpha > 0
	}
	for _, p := range somePoints {
		wantEqual(t, fmt.Sprint("ink in a crowd at ", p), inked(p), true)
		wantEqual(t, fmt.Sprint("ink in a crowd beside ", p), inked(xy{p.x + 0.1, p.y}), false)
	}
}

func TestFunctionDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.Function(math.Sin, -1, 5)))
	c.wantCurve("the sine", c.coloured(firstColour), -1, 5, math.Sin)
}

func TestAdditionsAreDrawnUnderTheirLabels(t *testing.T) {
	square := func(x float64) float64 { return x * x }
	f := must(plots.Function(math.Exp, 0, 6, plots.Label("first"), plots.AddFunction("square", square)))
	c := lookAtChart(t, must(f.Apply(plots.AddLine("line", someX, someY), plots.AddPoints("points", someX, someY),
		plots.MarkX("upright", 3.5), plots.MarkY("level", 250))))
	c.wantCurve("the first curve", c.named("first"), 0, 6, math.Exp)
	c.wantCurve("AddFunction", c.named("square"), 0, 6, square)
	c.wantLine("AddLine", c.named("line"), somePoints...)
	c.wantPoints("AddPoints", c.named("points"), somePoints...)
	c.wantUprights("MarkX", c.named("upright"), 3.5)
	c.wantLevels("MarkY", c.named("level"), 250)
}

func TestBarsDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.Bars([]string{"JC69", "K80", "F81", "GTR"}, []float64{12, -3, math.NaN(), 40})))
	c.wantRowBar("JC69", c.picture, 0, 12)
	c.wantRowBar("K80", c.picture, -3, 0)
	c.wantRowBar("F81", c.picture, 0, 0)
	c.wantRowBar("GTR", c.picture, 0, 40)
}

func TestHistogramDraws(t *testing.T) {
	for what, c := range map[string]struct {
		figure *plots.Figure
		want   []bin
	}{
		"whole numbers": {must(plots.Histogram([]float64{1, 2, 2, 5})), []bin{{0.5, 1.5, 1}, {1.5, 2.5, 2}, {4.5, 5.5, 1}}},
		"values on the edges": {
			must(plots.Histogram([]float64{0.1, 0.2, 0.3, 0.3, 0.5}, plots.Bins(4))),
			[]bin{{0.1, 0.2, 1}, {0.2, 0.3, 1}, {0.3, 0.4, 2}, {0.4, 0.5, 1}},
		},
		"a log scale": {
			must(plots.Histogram([]float64{1, 5, 20, 1000}, plots.Bins(3), plots.LogX())),
			[]bin{{1, 10, 2}, {10, 100, 1}, {100, 1000, 1}},
		},
		"one value": {must(plots.Histogram([]float64{0.7, 0.7})), []bin{{0.63, 0.77, 2}}},
	} {
		chart := lookAtChart(t, c.figure)
		chart.wantBins(what, chart.picture, c.want...)
	}
}

func TestOverlayDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.Overlay(
		must(plots.Function(math.Exp, 0, 6, plots.Title("curve"))), must(plots.Lines(someX, someY, plots.Title("line"))))))
	c.wantCurve("the curve", c.named("curve"), 0, 6, math.Exp)
	c.wantLine("the line", c.named("line"), somePoints...)

	c = lookAtChart(t, must(plots.Overlay(
		must(plots.Histogram([]float64{1, 2, 2}, plots.Label("low"))),
		must(plots.Histogram([]float64{4}, plots.Label("high"))))))
	c.wantBins("the first histogram", c.named("low"), bin{0.5, 1.5, 1}, bin{1.5, 2.5, 2})
	c.wantBins("the second histogram", c.named("high"), bin{3.5, 4.5, 1})
}

func TestPanelsDraws(t *testing.T) {
	var figures []*plots.Figure
	for k := range 3 {
		title := plots.Title(fmt.Sprint("k = ", k))
		figures = append(figures, must(plots.Points([]float64{1, 2}, []float64{float64(k), 5}, title)))
	}
	charts := look(t, must(must(plots.Panels(figures...)).Apply(plots.Columns(2)))).charts(3)
	for k, c := range charts {
		c.above.says(fmt.Sprint("k = ", k))
		c.wantPoints("a panel", c.coloured(firstColour), xy{1, float64(k)}, xy{2, 5})
	}
	first, second, third := charts[0].frame.centre(), charts[1].frame.centre(), charts[2].frame.centre()
	if second.x < first.x+100 || second.y != first.y || third.y < first.y+100 || math.Abs(third.x-first.x) > 10 {
		t.Errorf("the panels are at %v, %v and %v", first, second, third)
	}
}

func TestFromPlotDraws(t *testing.T) {
	line := must(plotter.NewLine(plotter.XYs{{X: 1, Y: 30}, {X: 4, Y: 5}, {X: 2, Y: 700}, {X: 9, Y: 80}}))
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "x", "y"
	p.Add(line)
	c := lookAtChart(t, must(plots.FromPlot(p)))
	c.wantLine("gonum's line", c.picture, somePoints...)
}

func TestSliderDraws(t *testing.T) {
	heights := []float64{2, 5, 1}
	var figures []*plots.Figure
	frames := must(plots.Slider("h", heights, func(h float64) (*plots.Figure, error) {
		f, err := plots.Function(func(x float64) float64 { return h * math.Sin(x) }, 0, 7, plots.Size(300, 200))
		figures = append(figures, f)
		return f, err
	}))
	frame := regexp.MustCompile(`alt="([^"]*)"[^\n]*?base64,([^"]*)"`)
	shown := frame.FindAllStringSubmatch(string(must(frames.MIME())["text/html"]), -1)
	if len(shown) != len(heights) {
		t.Fatalf("the slider has %d frames", len(shown))
	}
	for i, h := range heights {
		c := lookAtChart(t, figures[i])
		c.wantCurve("a frame", c.coloured(firstColour), 0, 7, func(x float64) float64 { return h * math.Sin(x) })
		wantEqual(t, "the caption", shown[i][1], fmt.Sprint("h = ", h))
		if !bytes.Equal(must(base64.StdEncoding.DecodeString(shown[i][2])), must(figures[i].Encode("png"))) {
			t.Errorf("the frame for h = %v shows another figure", h)
		}
	}
}
