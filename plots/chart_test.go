package plots_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/phylonb/phylonb/plots"
)

// slack is how far a mark may be from its right place, in points: less than a pixel.
const slack = 0.4

// A ruler is an axis as its ticks describe it.
type ruler struct {
	title  string
	labels []string
	places []float64
}

// scale returns the function under which the ticks' values are evenly spread, and its inverse.
func (r ruler) scale() (to, from func(float64) float64) {
	same := func(x float64) float64 { return x }
	last := len(r.labels) - 1
	byValue := (valueOf(r.labels[1]) - valueOf(r.labels[0])) / (valueOf(r.labels[last]) - valueOf(r.labels[0]))
	if math.Abs(byValue-(r.places[1]-r.places[0])/(r.places[last]-r.places[0])) > 0.01 {
		return math.Log, math.Exp
	}
	return same, same
}

func (r ruler) place(value float64) float64 {
	to, _ := r.scale()
	last := len(r.labels) - 1
	low, high := to(valueOf(r.labels[0])), to(valueOf(r.labels[last]))
	return r.places[0] + (r.places[last]-r.places[0])*(to(value)-low)/(high-low)
}

func (r ruler) value(place float64) float64 {
	to, from := r.scale()
	last := len(r.labels) - 1
	low, high := to(valueOf(r.labels[0])), to(valueOf(r.labels[last]))
	return from(low + (high-low)*(place-r.places[0])/(r.places[last]-r.places[0]))
}

// A chart is what lies within one pair of axes.
type chart struct {
	picture
	above picture // its title and key
	x, y  ruler
	frame mark
}

// lookAtChart reads a figure that has one pair of axes.
func lookAtChart(t *testing.T, f *plots.Figure) chart {
	t.Helper()
	return look(t, f).charts(1)[0]
}

// charts finds the n pairs of axes. Each axis is drawn as its title, its labels, its ticks and its line.
func (p picture) charts(n int) []chart {
	p.t.Helper()
	var charts []chart
	var c chart
	start := 0
	for i, m := range p.marks {
		first := i
		for first > 0 && isSegment(p.marks[first-1]) && p.marks[first-1].size().distance(xy{}) < 9 {
			first--
		}
		if !isSegment(m) || m.size().distance(xy{}) < 30 || i-first < 2 {
			continue
		}
		if m.size().y == 0 {
			c = chart{above: picture{p.t, p.marks[start:first]}, frame: m}
			c.x = p.ruler(first, i, func(at xy) float64 { return at.x })
			continue
		}
		c.y = p.ruler(first, i, func(at xy) float64 { return at.y })
		c.frame.at = slices.Concat(c.frame.at, m.at)
		c.picture = picture{p.t, p.marks[i+1:]}.where(func(m mark) bool {
			low, high := c.frame.bounds()
			return mark{at: []xy{{low.x - 1, low.y - 1}, {high.x + 1, high.y + 1}}}.holds(m.centre())
		})
		charts, start = append(charts, c), i+1+len(c.marks)
	}
	if len(charts) != n {
		p.t.Fatalf("there are %d pairs of axes, not %d", len(charts), n)
	}
	return charts
}

// ruler reads the axis whose ticks are the marks from first to before end.
func (p picture) ruler(first, end int, along func(xy) float64) (r ruler) {
	ticks, longest := p.marks[first:end], 0.0
	for _, tick := range ticks {
		longest = max(longest, tick.size().distance(xy{}))
	}
	for _, tick := range ticks {
		if tick.size().distance(xy{}) > 0.9*longest { // The others have no label.
			r.places = append(r.places, along(tick.at[0]))
		}
	}
	for _, label := range p.marks[first-len(r.places) : first] {
		r.labels = append(r.labels, label.text)
	}
	r.title = p.marks[first-len(r.places)-1].text
	return r
}

func (c chart) page(p xy) xy { return xy{c.x.place(p.x), c.y.place(p.y)} }
func (c chart) data(p xy) xy { return xy{c.x.value(p.x), c.y.value(p.y)} }

// The first colour of every figure, and that of its guides.
const firstColour, guideColour = "#0072b2", "#606060"

// like returns the marks that look like a swatch of the key.
func (c chart) like(swatch mark) picture {
	return c.where(func(m mark) bool {
		return m.colour == swatch.colour && m.filled == swatch.filled && m.dashes == swatch.dashes && !isText(m)
	})
}

// named returns the marks that the key gives a label.
func (c chart) named(label string) picture {
	c.t.Helper()
	return c.like(c.above.key(label))
}

// wantPoints checks that the symbols stand at the given data, in any order.
func (c chart) wantPoints(what string, symbols picture, want ...xy) {
	c.t.Helper()
	symbols = symbols.where(func(m mark) bool { return m.filled && m.size().distance(xy{}) < 13 })
	wantEqual(c.t, what+": the number of points", len(symbols.marks), len(want))
	for _, point := range want {
		if got := symbols.nearest(c.page(point)).centre(); !(got.distance(c.page(point)) < slack) {
			c.t.Errorf("%s: the nearest point to %v is at %v", what, point, c.data(got))
		}
	}
}

// wantLine checks that the strokes go through the given data, in order.
func (c chart) wantLine(what string, lines picture, want ...xy) {
	c.t.Helper()
	corners := lines.where(isStroke).corners()
	if !slices.EqualFunc(corners, want, func(at, p xy) bool { return at.distance(c.page(p)) < slack }) {
		for i, at := range corners {
			corners[i] = c.data(at)
		}
		c.t.Errorf("%s goes through %.4g, not %.4g", what, corners, want)
	}
}

func (p picture) corners() []xy {
	var all []xy
	for _, m := range p.marks {
		all = append(all, m.at...)
	}
	return all
}

// wantCurve checks that the strokes follow f, at least from x = from to x = to.
func (c chart) wantCurve(what string, lines picture, from, to float64, f func(float64) float64) {
	c.t.Helper()
	curve := mark{at: lines.where(isStroke).corners()}
	if len(curve.at) < 10 {
		c.t.Fatalf("%s has only %d points", what, len(curve.at))
	}
	if low, high := curve.bounds(); low.x > c.x.place(from)+slack || high.x < c.x.place(to)-slack {
		c.t.Errorf("%s runs only from %v to %v", what, c.x.value(low.x), c.x.value(high.x))
	}
	for _, at := range curve.at {
		// The page rounds x, which matters where the curve is steep.
		x := max(c.x.value(at.x-0.03), min(from, c.x.value(at.x+0.03)))
		left, right := c.y.place(f(x)), c.y.place(f(c.x.value(at.x+0.03)))
		if !(at.y > min(left, right)-slack && at.y < max(left, right)+slack) {
			c.t.Errorf("%s goes through %v, where it should be %v", what, c.data(at), f(c.data(at).x))
			return
		}
	}
}

// wantUprights checks that the lines are vertical, at the given x.
func (c chart) wantUprights(what string, lines picture, want ...float64) {
	c.t.Helper()
	c.wantRules(what, lines, c.x, want, func(p xy) float64 { return p.x })
}

// wantLevels checks that the lines are horizontal, at the given y.
func (c chart) wantLevels(what string, lines picture, want ...float64) {
	c.t.Helper()
	c.wantRules(what, lines, c.y, want, func(p xy) float64 { return p.y })
}

func (c chart) wantRules(what string, lines picture, r ruler, want []float64, along func(xy) float64) {
	c.t.Helper()
	if len(lines.marks) != len(want) {
		c.t.Fatalf("%s: there are %d lines, not %d", what, len(lines.marks), len(want))
	}
	for i, line := range lines.marks {
		for _, end := range line.at {
			if !(math.Abs(along(end)-r.place(want[i])) < slack) {
				c.t.Errorf("%s is at %v, not %v", what, r.value(along(end)), want[i])
			}
		}
	}
}

// wantSpan checks where a shape begins and ends along the x axis.
func (c chart) wantSpan(what string, m mark, from, to float64) {
	c.t.Helper()
	const gap = 0.4 // between the bars of a histogram
	low, high := m.bounds()
	if !(math.Abs(low.x-c.x.place(from)) < slack+gap && math.Abs(high.x-c.x.place(to)) < slack+gap) {
		c.t.Errorf("%s runs from %v to %v, not %v to %v", what, c.x.value(low.x), c.x.value(high.x), from, to)
	}
}

// wantRowBar checks the bar in the row of a name. There is none if from is to.
func (c chart) wantRowBar(name string, bars picture, from, to float64) {
	c.t.Helper()
	y := c.y.places[slices.Index(c.y.labels, name)]
	row := bars.where(func(m mark) bool { return m.filled && math.Abs(m.centre().y-y) < slack }).marks
	switch {
	case len(row) == 1:
		c.wantSpan("the bar of "+name, row[0], from, to)
	case len(row) > 1 || from != to:
		c.t.Errorf("%s has %d bars, in place of one from %v to %v", name, len(row), from, to)
	}
}

// A bin is a bar of a histogram.
type bin struct{ from, to, count float64 }

func (c chart) wantBins(what string, bars picture, want ...bin) {
	c.t.Helper()
	got := bars.where(isFilled).marks
	if len(got) != len(want) {
		c.t.Fatalf("%s has %d bars, not %d", what, len(got), len(want))
	}
	slices.SortFunc(got, func(a, b mark) int { return cmp.Compare(a.centre().x, b.centre().x) })
	for i, bar := range got {
		c.wantSpan("a bar of "+what, bar, want[i].from, want[i].to)
		top, bottom := bar.bounds()
		wantNear(c.t, "the top of a bar of "+what, c.y.value(top.y), want[i].count, 0.01)
		wantNear(c.t, "the foot of a bar of "+what, c.y.value(bottom.y), 0, 0.01)
	}
}
