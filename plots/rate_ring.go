package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/phylonb/phylonb/phylo"
)

const (
	mostArrowStates = 4
	mostRingStates  = 20
	mostRingLines   = 45 // every pair of ten states
)

const rateRingSize vg.Length = 330

// A rateRing is a rate diagram for more states than arrows can join: they stand on
// a circle, with a line between each two that exchange most readily.
type rateRing struct {
	states      []string
	frequencies []float64
	at          []vg.Point
	lines       []exchange // from the most ready
}

// An exchange is two states and their exchangeability: the rate from one to the
// other over the frequency of the new state, averaged over both directions.
type exchange struct {
	from, to int
	value    float64
}

func rateRingFigure(q *phylo.Matrix, frequencies []float64) *Figure {
	r := rateRing{states: q.Labels(), frequencies: frequencies, at: make([]vg.Point, len(frequencies))}
	for k, state := range drawingOrder(r.states) {
		const centre, radius = rateRingSize / 2, rateRingSize/2 - 22
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(len(r.states)))
		r.at[state] = vg.Point{X: centre + radius*vg.Length(sin), Y: centre + radius*vg.Length(cos)}
	}
	all := exchanges(q, frequencies)
	r.lines = all
	if len(all) > mostRingLines { // Ties with the last stay, so that none is dropped by chance.
		least := all[mostRingLines-1].value * (1 - 1e-9)
		r.lines = slices.DeleteFunc(slices.Clone(all), func(e exchange) bool { return e.value < least })
	}
	f := scaledDiagram("rate diagram", rateRingSize, rateRingSize, r.draw)
	if areAminoAcids(r.states) {
		f.addAminoAcidKey()
	}
	f.note("A circle's area is the state's frequency. A line's width is how readily two states exchange: " +
		"the rate, divided by the frequency of the new state.")
	if len(r.lines) < len(all) {
		f.note("The strongest %s of %s are shown; RateHeatMap has every rate.", count(len(r.lines)), counted(len(all), "exchange"))
	}
	return f
}

// exchanges lists those that can happen, from the most ready.
func exchanges(q *phylo.Matrix, frequencies []float64) (all []exchange) {
	for i := range frequencies {
		for j := range i {
			if value := (q.At(i, j)/frequencies[j] + q.At(j, i)/frequencies[i]) / 2; value > 0 && finite(value) {
				all = append(all, exchange{i, j, value})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b exchange) int { return cmp.Compare(b.value, a.value) })
	return all
}

// bowedLine bends towards the centre of the ring, and so clears the states that lie between its ends.
func bowedLine(from, to vg.Point) []vg.Point {
	const steps, bend = 16, 0.2
	points := make([]vg.Point, steps+1)
	inwards := vg.Point{X: rateRingSize / 2, Y: rateRingSize / 2}.Sub(from.Add(to).Scale(0.5))
	for k := range points {
		t := vg.Length(k) / steps
		points[k] = from.Scale(1 - t).Add(to.Scale(t)).Add(inwards.Scale(4 * bend * t * (1 - t)))
	}
	return points
}

func (r rateRing) draw(c draw.Canvas) {
	total := 0.0
	for _, e := range r.lines {
		total += e.value
	}
	for _, e := range r.lines {
		const widest, allWidths = 7, 110 // or many equal lines would fill the ring
		width := e.value * min(widest/r.lines[0].value, allWidths/total)
		c.StrokeLines(stroke(translucent(grey, 0.6), vg.Length(width)), bowedLine(r.at[e.from], r.at[e.to]))
	}
	hues, commonest := huesOf(r.states), slices.Max(r.frequencies)
	for i, state := range r.states {
		hues.drawDisc(c, state, r.at[i], vg.Length(max(5, 18*math.Sqrt(r.frequencies[i]/commonest))))
	}
}
