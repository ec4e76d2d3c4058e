package plots_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

// valueOfColour reads a colour off a heat map's bar, and says how finely that can be done.
func (p picture) valueOfColour(colour string) (value, precision float64) {
	var bar ruler
	for i, m := range p.marks {
		if isSegment(m) && math.Abs(m.size().x-2) < 0.1 {
			bar.labels, bar.places = append(bar.labels, p.marks[i+1].text), append(bar.places, m.at[0].y)
		}
	}
	slabs := p.where(func(m mark) bool { return m.filled && math.Abs(m.size().x-9) < 0.1 && m.size().y < 3 }).marks
	unlike := func(m mark) float64 {
		a, b := channelsOf(m.colour), channelsOf(colour)
		return floats.Distance(a[:], b[:], 2)
	}
	top, bottom := slices.MinFunc(slabs, func(a, b mark) int { return cmp.Compare(unlike(a), unlike(b)) }).bounds()
	return bar.value((top.y + bottom.y) / 2), 2 * (bar.value(top.y) - bar.value(bottom.y))
}

// cell returns the text and colour where a row, named at the left, meets a column, named above.
func (p picture) cell(row, column string) (text, colour string) {
	p.t.Helper()
	written := func(name string) []mark { return p.where(func(m mark) bool { return m.text == name }).marks }
	left := slices.MinFunc(written(row), func(a, b mark) int { return cmp.Compare(a.centre().x, b.centre().x) })
	top := slices.MinFunc(written(column), func(a, b mark) int { return cmp.Compare(a.centre().y, b.centre().y) })
	at := xy{top.centre().x, left.centre().y}
	return p.where(isText).nearest(at).text, p.ground(at).colour
}

func (p picture) wantCell(row, column string, want float64) {
	p.t.Helper()
	text, colour := p.cell(row, column)
	value, precision := p.valueOfColour(colour)
	wantNear(p.t, "the text in row "+row+", column "+column, valueOf(text), want, 0.0051)
	wantNear(p.t, "the colour in row "+row+", column "+column, value, want, precision)
}

func TestHeatMapDraws(t *testing.T) {
	p := look(t, must(plots.HeatMap(mat.NewDense(2, 3, []float64{0.15, 0.25, 0.7, 0.35, -0.4, 0.95}))))
	for row, values := range map[string][]float64{"0": {0.15, 0.25, 0.7}, "1": {0.35, -0.4, 0.95}} {
		for j, column := range []string{"0", "1", "2"} {
			p.wantCell(row, column, values[j])
		}
	}

	p = look(t, must(plots.HeatMap(must(phylo.NewMatrix("xy", [][]float64{{0.9, 0.1}, {0.3, 0.7}})))))
	p.wantCell("x", "y", 0.1)
	p.wantCell("y", "x", 0.3)

	large := mat.NewDense(120, 90, nil)
	large.Apply(func(i, j int, _ float64) float64 { return float64(3*i + j) }, large)
	p = look(t, must(plots.HeatMap(large)))
	for _, at := range [][2]int{{0, 0}, {0, 89}, {119, 0}, {70, 20}} {
		value, precision := p.valueOfColour(hexOf(p.image().image.At(at[1], at[0])))
		wantNear(t, "a cell of a large matrix", value, float64(3*at[0]+at[1]), precision)
	}
}

func TestRateHeatMapDraws(t *testing.T) {
	p := look(t, must(plots.RateHeatMap(hky)))
	for from := range hkyFrequencies {
		leaving := 0.0
		for to := range hkyFrequencies {
			if from != to {
				p.wantCell(from, to, hkyRate(from, to))
				leaving += hkyRate(from, to)
			}
		}
		text, colour := p.cell(from, from)
		wantNear(t, "the diagonal at "+from, valueOf(text), -leaving, 0.0051)
		wantEqual(t, "the colour of the diagonal", colour, "#ffffff")
	}
}

func TestDistanceHeatMapDraws(t *testing.T) {
	names := []string{"cow", "ape", "dog", "bat"}
	rows := [][]float64{{0, 0.11, 0.52, 0.33}, {0.11, 0, 0.24, 0.95}, {0.52, 0.24, 0, 0.76}, {0.33, 0.95, 0.76, 0}}
	p := look(t, must(plots.DistanceHeatMap(must(phylo.NewDistanceMatrix(names, rows)))))
	for i, row := range names {
		for j, column := range names {
			if i != j {
				p.wantCell(row, column, rows[i][j])
			}
		}
	}
}
