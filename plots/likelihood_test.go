package plots_test

import (
	"math"
	"slices"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

// rRNALogL is the K80 log-likelihood of the 948 sites of rRNA, 84 with a transition and 6 with a transversion.
func rRNALogL(d, kappa float64) float64 {
	s, v := kimura(d, kappa)
	return 858*math.Log((1-s-v)/4) + 84*math.Log(s/4) + 6*math.Log(v/8)
}

// The maximum that Yang gives.
const rRNAD, rRNAKappa, rRNAPeak = 0.10458, 30.83, -1637.905

func TestLikelihoodCurveDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.LikelihoodCurve(rRNA(), "d")))
	c.wantCurve("the profile", c.named("Profile likelihood, K80*"), 0.08, 0.135, func(d float64) float64 {
		best := math.Inf(-1)
		for kappa := 20.0; kappa < 45; kappa += 0.1 {
			best = max(best, rRNALogL(d, kappa))
		}
		return best
	})
	c.wantPoints("the peak", c.coloured(firstColour), xy{rRNAD, rRNAPeak})
	c.wantLevels("the cut-off", c.named("cut-off*"), rRNAPeak-3.8415/2)
	c.wantSpan("the interval", c.ground(c.page(xy{rRNAD, rRNAPeak - 3})), 0.0836, 0.1293)

	c = lookAtChart(t, must(plots.LikelihoodCurve(rRNA(), "d", plots.Confidence(0.99))))
	c.wantLevels("the cut-off at 99%", c.named("cut-off*"), rRNAPeak-6.6349/2)
}

func TestCurvesDraws(t *testing.T) {
	parabola := func(title string, peak, height, spread float64) (*phylo.Curve, func(float64) float64) {
		relative := func(x float64) float64 { return -(x - peak) * (x - peak) / (2 * spread * spread) }
		c := &phylo.Curve{Title: title, Param: "kappa", X: plots.Steps(0, 10, 21), Peak: peak, PeakLogL: height}
		c.Cutoff, c.Interval = height-2, phylo.Interval{Low: peak - 2*spread, High: peak + 2*spread, Level: 0.95}
		for _, x := range c.X {
			c.LogL = append(c.LogL, height+relative(x))
		}
		return c, relative
	}
	narrow, narrowShape := parabola("narrow", 3, -50, 1)
	wide, wideShape := parabola("wide", 6, -70, 1.5)
	c := lookAtChart(t, must(plots.Curves([]*phylo.Curve{narrow, wide})))
	for _, want := range []struct {
		label string
		peak  float64
		shape func(float64) float64
	}{
		{"narrow: peak at 3, 95% interval 1 to 5", 3, narrowShape},
		{"wide: peak at 6, 95% interval 3 to 9", 6, wideShape},
	} {
		own := c.coloured(c.above.key(want.label).colour)
		curve := picture{t, own.where(isStroke).marks[:1]} // The sides of the interval follow it.
		c.wantCurve(want.label, curve, want.peak-2, want.peak+2, want.shape)
		c.wantPoints("the peak", own, xy{want.peak, 0})
	}
	c.wantLevels("the cut-offs", c.named("cut-off*"), -2, -2)
}

// wantContours checks a plot of the function logL, which is measured from its peak.
func wantContours(c chart, peak xy, cutoff float64, logL func(xy) float64) {
	t := c.t
	t.Helper()
	own := c.coloured(c.above.key("95% region*").colour)
	c.wantPoints("the peak", own, peak)
	edge := own.where(isStroke).corners()
	for _, at := range edge {
		wantNear(t, "the height of the region's edge", logL(c.data(at)), cutoff, 0.03)
	}
	low, high := mark{at: edge}.bounds()
	c.wantSpan("the shaded region", own.where(isFilled).marks[0], c.x.value(low.x), c.x.value(high.x))

	tags, contours := c.where(isText).marks, c.coloured(guideColour).where(isStroke)
	if len(tags) < 2 {
		t.Fatalf("only %d contours are labelled", len(tags))
	}
	for _, tag := range tags {
		onLine := contours.nearest(tag.centre()).at[0]
		wantNear(t, "a label's distance from its contour", onLine.distance(tag.centre()), 0, 5)
		wantNear(t, "the height of a contour", logL(c.data(onLine))/valueOf(tag.text), 1, 0.02)
	}
}

func TestLikelihoodContourDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.LikelihoodContour(rRNA(), "d", "kappa")))
	wantContours(c, xy{rRNAD, rRNAKappa}, -5.9915/2, func(p xy) float64 { return rRNALogL(p.x, p.y) - rRNAPeak })
	wantEqual(t, "the x axis", c.x.title, "distance d (substitutions per site)")
	wantEqual(t, "the y axis", c.y.title, "transition/transversion rate ratio κ")
}

func TestSurfaceDraws(t *testing.T) {
	bowl := func(p xy) float64 { return -2*(p.x-1)*(p.x-1) - (p.x-1)*(p.y-2) - (p.y-2)*(p.y-2)/2 }
	s := &phylo.Surface{XParam: "first", YParam: "second", X: plots.Steps(-2, 3, 11), Y: plots.Steps(-2, 7, 13)}
	s.PeakX, s.PeakY, s.PeakLogL, s.Level, s.Cutoff = 1, 2, -40, 0.95, -43
	for i, x := range s.X {
		s.LogL = append(s.LogL, nil)
		for _, y := range s.Y {
			s.LogL[i] = append(s.LogL[i], bowl(xy{x, y})-40)
		}
	}
	c := lookAtChart(t, must(plots.Surface(s)))
	wantContours(c, xy{1, 2}, -3, bowl)
	wantEqual(t, "the axes", [2]string{c.x.title, c.y.title}, [2]string{"first", "second"})
	c.above.says("peak: first = 1, second = 2")
}

func TestAnAxisSaysWhatItsParameterMeans(t *testing.T) {
	pair := must(primates().Pair("human", "gibbon"))
	coin := func(p []float64) float64 { return 7*math.Log(p[0]) + 3*math.Log(1-p[0]) }
	bias := func(p []float64) [][]float64 { return slices.Repeat([][]float64{{p[0], 1, 1, p[0]}}, 4) }
	own := must(phylo.NewModel("like K80", "ACGT", bias, []phylo.Parameter{{Name: "kappa", Start: 1}}))
	four := alignmentOf("a", "ACGTACGTAC", "b", "ACGTACGTGC", "c", "ACGCACATAC", "d", "GCGCACATTC")
	onTree := must(phylo.FitTree(four, must(phylo.ParseTree("((a,b),c,d);")), phylo.JC69))
	for _, c := range []struct {
		fit         *phylo.Fit
		param, want string
	}{
		{must(phylo.FitLikelihood("JC69 by hand", coin, []phylo.Parameter{{Name: "d", High: 1}})), "d", "d"},
		{must(phylo.FitPair(pair, own)), "kappa", "κ"},
		{must(phylo.FitPair(pair, own)), "d", "distance d (substitutions per site)"},
		{must(phylo.FitPair(pair, phylo.F84)), "kappa", "κ"},
		{must(phylo.FitPair(pair, phylo.F81)), "piG", "frequency π(G)"},
		{must(phylo.FitPair(pair, phylo.K80.WithKappa(20).WithGamma())), "alpha", "gamma shape α"},
		{must(phylo.FitPair(pair, phylo.K80.WithKappa(20).WithInvariant())), "pinv", "proportion of invariant sites"},
		{onTree, "d", "length of the branch to d (substitutions per site)"},
		{onTree, "a+b", "length of the branch to a+b (substitutions per site)"},
	} {
		f := must(plots.LikelihoodCurve(c.fit, c.param, plots.Using(phylo.Points(5))))
		wantEqual(t, "the axis of "+c.param, f.Plot.X.Label.Text, c.want)
	}
}
