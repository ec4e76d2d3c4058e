package plots

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/phylonb/phylonb/phylo"
)

// RateDiagram draws a model as its states joined by arrows. An arrow's width is
// its rate, and a circle's area is the state's frequency. Five to twenty states,
// such as the amino acids, stand in a ring, with lines between those that exchange
// most readily. See also [RateHeatMap].
func RateDiagram(m phylo.Model, opts ...Option) (*Figure, error) {
	return build("RateDiagram", opts, func(*settings) (*Figure, error) {
		q, err := m.Q()
		if err != nil {
			return nil, err
		}
		frequencies, err := m.Stationary()
		if err != nil {
			return nil, err
		}
		if n, _ := q.Dims(); n != len(frequencies) || n > mostRingStates {
			return nil, fmt.Errorf("%d states are too many for arrows; use RateHeatMap", n)
		}
		if len(frequencies) > mostArrowStates {
			f := rateRingFigure(q, frequencies)
			f.Plot.Title.Text = m.ShortString()
			return f, nil
		}
		d := rateDiagram{states: q.Labels(), q: q, frequencies: frequencies}
		height := d.place()
		f := scaledDiagram("rate diagram", rateDiagramSize, height, d.draw)
		f.Plot.Title.Text = m.ShortString()
		if slices.Equal(d.states, bases) {
			f.add(series{kind: line, label: "transition", hue: blue}, series{kind: line, label: "transversion", hue: vermilion})
		}
		return f, nil
	})
}

const rateDiagramSize vg.Length = 216

type rateDiagram struct {
	states      []string
	q           *phylo.Matrix
	frequencies []float64
	at          []vg.Point
}

// place puts the purines above the pyrimidines, and returns the diagram's height.
func (d *rateDiagram) place() vg.Length {
	const near, far = 34, rateDiagramSize - 34
	switch len(d.states) {
	case 4:
		d.at = []vg.Point{{X: near, Y: far}, {X: near, Y: near}, {X: far, Y: far}, {X: far, Y: near}}
	case 3:
		d.at = []vg.Point{{X: rateDiagramSize / 2, Y: far}, {X: near, Y: near}, {X: far, Y: near}}
	default:
		d.at = []vg.Point{{X: near, Y: 42}, {X: far, Y: 42}}
		return 76
	}
	return rateDiagramSize
}

func (d *rateDiagram) radius(state int) vg.Length {
	return vg.Length(max(7, 32*math.Sqrt(min(d.frequencies[state], 0.6))))
}

func (d *rateDiagram) draw(c draw.Canvas) {
	fastest := 1.0
	for i := range d.states {
		for j := range d.states {
			fastest = max(fastest, d.q.At(i, j))
		}
	}
	for i := range len(d.states) {
		for j := range len(d.states) {
			if rate := d.q.At(i, j); i != j && rate > 0 {
				d.drawArrow(c, i, j, vg.Length(max(0.4, 5*rate/fastest)))
			}
		}
		huesOf(d.states).drawDisc(c, d.states[i], d.at[i], d.radius(i))
		y := d.at[i].Y - d.radius(i) - 7
		if d.at[i].Y > rateDiagramSize/2 {
			y = d.at[i].Y + d.radius(i) + 7
		}
		lettering{size: 8, colour: ink, align: 0.5}.draw(c, d.at[i].X, y, "π = "+rounded(d.frequencies[i], 3))
	}
}

// drawArrow keeps to the left of the line between the states, with its rate
// beside it. On a diagonal the rate stands near the start, clear of the crossing.
func (d *rateDiagram) drawArrow(c draw.Canvas, from, to int, width vg.Length) {
	colour := grey
	if slices.Equal(d.states, bases) {
		colour = vermilion.colour()
		if from^2 == to { // A and G, or C and T
			colour = blue.colour()
		}
	}
	gap := d.at[to].Sub(d.at[from])
	length := vg.Length(math.Hypot(float64(gap.X), float64(gap.Y)))
	along := gap.Scale(1 / length)
	point := func(forward, left vg.Length) vg.Point {
		return d.at[from].Add(along.Scale(forward)).Add(vg.Point{X: -along.Y, Y: along.X}.Scale(left + 4.5))
	}
	diagonal := len(d.states) == 4 && gap.X != 0 && gap.Y != 0
	start, end := d.radius(from)+3, length-d.radius(to)-3
	if diagonal {
		start, end = max(start, 24), min(end, length-24)
	}
	neck, barb := end-5-1.2*width, 2+0.65*width
	c.FillPolygon(colour, []vg.Point{
		point(start, width/2), point(neck, width/2), point(neck, barb), point(end, 0),
		point(neck, -barb), point(neck, -width/2), point(start, -width/2),
	})
	style, text := lettering{size: 8, colour: colour, align: 0.5}, cellText(d.q.At(from, to), 2)
	if d.q.At(from, to) < 0.1 {
		text = rounded(d.q.At(from, to), 2)
	}
	clearance := width/2 + 2 + vg.Length(math.Abs(float64(along.Y)))*style.width(text)/2 + vg.Length(math.Abs(float64(along.X)))*3.5
	at := point(length/2, clearance)
	if diagonal {
		at = point(0.345*length, clearance)
	}
	style.draw(c, at.X, at.Y, text)
}
