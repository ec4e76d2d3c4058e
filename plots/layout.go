package plots

import (
	"image/color"
	"slices"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A frame is the space in which a figure is drawn.
type frame struct {
	width, height int       // in page pixels
	above, below  vg.Length // the least room kept for the title and key, and for the notes
}

func (f *Figure) frame() frame {
	width, height := f.Size()
	return frame{width: width, height: height}
}

// A surround is what stands round a plot. It has room of its own, so it never
// covers the data.
type surround struct {
	titleStyle lettering
	title      []string
	key        [][]series // in rows
	notes      []string
}

var (
	keyText  = lettering{size: smallSize, colour: ink}
	noteText = lettering{size: 8.5, colour: grey}
)

const (
	swatchWidth vg.Length = 18
	keyGap      vg.Length = 12
	maxKeyItems           = 28
)

func (f *Figure) surround(width vg.Length) surround {
	room := width - 2*margin
	var s surround
	if style := f.Plot.Title.TextStyle; !f.foreign {
		s.titleStyle = lettering{size: style.Font.Size, colour: ink, bold: style.Font.Weight >= xfont.WeightBold}
		if style.Color != nil {
			s.titleStyle.colour = color.NRGBAModel.Convert(style.Color).(color.NRGBA)
		}
		s.title = s.titleStyle.wrapped(f.Plot.Title.Text, room)
	}
	items, notes := f.keyItems(), slices.Concat(f.notes, f.leftOut())
	if len(items) > maxKeyItems {
		items, notes = items[:maxKeyItems], append(notes, "The key names the first "+count(maxKeyItems)+" of "+count(len(items))+".")
	}
	used := room
	for _, item := range items {
		item.label = item.keyLabel(room - item.keyIndent())
		w := item.keyIndent() + keyText.width(item.label)
		if used+w > room {
			s.key, used = append(s.key, nil), 0
		}
		s.key[len(s.key)-1], used = append(s.key[len(s.key)-1], item), used+w+keyGap
	}
	s.notes = noteText.wrapped(strings.Join(notes, " "), room)
	return s
}

// keyItems returns the labelled series, without repeats.
func (f *Figure) keyItems() []series {
	var items []series
	for _, s := range f.series {
		same := func(t series) bool { return t.label == s.label && t.hue == s.hue && t.kind == s.kind }
		if s.label != "" && !slices.ContainsFunc(items, same) {
			items = append(items, s)
		}
	}
	// The grey guides follow what they are guides to.
	slices.SortStableFunc(items, func(a, b series) int { return int(min(b.hue, 0) - min(a.hue, 0)) })
	return items
}

// keyLabel shortens a label to fit. It spares the numbers at the end, if that leaves room for some words.
func (s series) keyLabel(room vg.Length) string {
	name, hasDetail := strings.CutSuffix(s.label, s.detail)
	if left := room - keyText.width(s.detail); hasDetail && left > room/4 {
		return keyText.shortened(name, left) + s.detail
	}
	return keyText.shortened(s.label, room)
}

func (s surround) heights() (above, below vg.Length) {
	above = vg.Length(len(s.title))*s.titleStyle.lineHeight() + vg.Length(len(s.key))*keyText.lineHeight()
	if len(s.title) > 0 {
		above += 3
	}
	if len(s.key) > 0 {
		above += 4
	}
	if above > 0 {
		above += 3
	}
	if len(s.notes) > 0 {
		below = vg.Length(len(s.notes))*noteText.lineHeight() + 4
	}
	return above, below
}

// draw writes the title and the key at the top of c, and the notes from notesTop down.
func (s surround) draw(c draw.Canvas, notesTop vg.Length) {
	lines := func(style lettering, texts []string, top vg.Length) vg.Length {
		for _, text := range texts {
			style.draw(c, c.Min.X, top-style.lineHeight()/2, text)
			top -= style.lineHeight()
		}
		return top
	}
	y := lines(s.titleStyle, s.title, c.Max.Y+1)
	if len(s.title) > 0 {
		y -= 3
	}
	for _, row := range s.key {
		x, middle := c.Min.X, y-keyText.lineHeight()/2
		for _, item := range row {
			item.drawSwatch(c, x, middle)
			x += item.keyIndent()
			keyText.draw(c, x, middle, item.label)
			x += keyText.width(item.label) + keyGap
		}
		y -= keyText.lineHeight()
	}
	lines(noteText, s.notes, notesTop-6)
}

// draw fills c with the figure. It changes nothing in f.
func (f *Figure) draw(c draw.Canvas, leastAbove, leastBelow vg.Length) {
	s := f.surround(c.Size().X)
	above, below := s.heights()
	above, below = max(above, leastAbove), max(below, leastBelow)
	if excess := above + below - 0.7*c.Size().Y; excess > 0 && f.sized {
		// Better to shrink the whole figure than to leave no room for the data.
		f.drawShrunk(c, 0.8)
		return
	}
	inner := draw.Crop(c, margin, -margin, margin, -margin)
	s.draw(inner, inner.Min.Y+below)
	if f.panels != nil {
		f.drawPanels(draw.Crop(c, 0, 0, below, -above))
		return
	}
	f.drawPlot(draw.Crop(inner, 0, 0, below, -above))
}

func (f *Figure) drawShrunk(c draw.Canvas, scale vg.Length) {
	c.Push()
	defer c.Pop()
	c.Translate(c.Min)
	c.Scale(float64(scale), float64(scale))
	f.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Max: c.Size().Scale(1 / scale)}}, 0, 0)
}

func (f *Figure) drawPlot(c draw.Canvas) {
	p := *f.Plot
	if !f.foreign {
		p.Title.Text = ""
	}
	if f.hasAxes() {
		size := c.Size()
		fitAxis(&p.X, size.X-40, 0)
		fitAxis(&p.Y, size.Y-35, 0.4*size.X)
		c.Max.X -= 4
		if f.y.names != nil { // The names take room from the other axis.
			data := p.DataCanvas(c)
			fitAxis(&p.X, data.Size().X, 0)
		}
	}
	p.Draw(c)
}

// fitAxis suits the label and the ticks of a to its length.
func fitAxis(a *plot.Axis, length, across vg.Length) {
	label := lettering{size: a.Label.TextStyle.Font.Size}
	a.Label.Text = strings.Join(label.wrapped(a.Label.Text, length), "\n")
	if t, ours := a.Tick.Marker.(ticker); ours {
		t.length, t.across = length, across
		a.Tick.Marker = t
		if a.Min < a.Max { // gonum asks for the ticks many times.
			a.Tick.Marker = plot.ConstantTicks(t.Ticks(a.Min, a.Max))
		}
	}
}

// contents is the plotter that draws what a figure holds.
type contents struct{ figure *Figure }

// Plot implements plot.Plotter.
func (k contents) Plot(c draw.Canvas, p *plot.Plot) {
	f := k.figure
	if f.diagram != nil {
		f.diagram(c)
		return
	}
	x, y := p.Transforms(&c)
	for _, t := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if at := x(t.Value); !t.IsMinor() && at > c.Min.X+1 && c.ContainsX(at) {
			c.StrokeLine2(stroke(faint, thinWidth), at, c.Min.Y+1, at, c.Max.Y)
		}
	}
	for _, t := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if at := y(t.Value); !t.IsMinor() && at > c.Min.Y+1 && c.ContainsY(at) && f.y.names == nil {
			c.StrokeLine2(stroke(faint, thinWidth), c.Min.X+1, at, c.Max.X, at)
		}
	}
	v := view{Canvas: c, plot: p, xAxis: &f.x, yAxis: &f.y}
	for _, s := range slices.SortedStableFunc(slices.Values(f.series), func(a, b series) int { return int(a.layer() - b.layer()) }) {
		s.draw(v)
	}
}
