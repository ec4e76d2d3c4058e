package plots

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"reflect"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/phylonb/phylonb/phylo"
)

// HeatMap draws a matrix as coloured cells, with the values if there is room:
// a gonum matrix, or a labelled one such as a model's P(t).
func HeatMap(m mat.Matrix, opts ...Option) (*Figure, error) {
	return build("HeatMap", opts, func(*settings) (*Figure, error) {
		if isNil(m) {
			return nil, errors.New("the matrix is nil")
		}
		rows, columns := m.Dims()
		h := &heatMap{rows: numbering(rows), columns: numbering(columns), at: m.At}
		if labelled, ok := m.(*phylo.Matrix); ok {
			h.rows, h.columns = labelled.Labels(), labelled.Labels()
		}
		return h.figure("heat map")
	})
}

// RateHeatMap draws a model's rate matrix Q as coloured cells, with similar amino
// acids side by side. See also [RateDiagram].
func RateHeatMap(m phylo.Model, opts ...Option) (*Figure, error) {
	return build("RateHeatMap", opts, func(*settings) (*Figure, error) {
		q, err := m.Q()
		if err != nil {
			return nil, err
		}
		states, order := q.Labels(), drawingOrder(q.Labels())
		h := &heatMap{unit: "rate", plainDiagonal: true, at: func(i, j int) float64 { return q.At(order[i], order[j]) }}
		for _, k := range order {
			h.rows, h.columns = append(h.rows, states[k]), append(h.columns, states[k])
		}
		f, err := h.figure("rate matrix")
		if err == nil {
			f.Plot.Title.Text = m.ShortString()
			f.note("From the row's state to the column's. Each row sums to 0.")
		}
		return f, err
	})
}

// DistanceHeatMap draws a distance matrix as coloured cells, with the values if
// there is room. Pairs that have no distance are grey.
func DistanceHeatMap(d *phylo.DistanceMatrix, opts ...Option) (*Figure, error) {
	return build("DistanceHeatMap", opts, func(*settings) (*Figure, error) {
		if d == nil {
			return nil, errors.New("the matrix is nil")
		}
		h := &heatMap{rows: d.Names(), columns: d.Names(), at: d.At, unit: "distance", plainDiagonal: true}
		return h.figure("distance heat map")
	})
}

func numbering(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}

type heatMap struct {
	rows, columns []string
	at            func(i, j int) float64
	unit          string
	plainDiagonal bool // the diagonal takes no colour, and has no say in the scale

	scale span
	cells *image.NRGBA // one pixel for each cell, or for a sample of the cells of a huge matrix
	texts []string     // row by row; nil if there are too many
}

const (
	maxHeatPixels           = 1000
	maxHeatTexts            = 400
	barRoom       vg.Length = 66
)

var noValue = color.NRGBA{0xb0, 0xb0, 0xb0, 0xff}

// heat runs from pale to dark, so that it reads the same to every eye and in grey.
func heat(t float64) color.NRGBA {
	stops := [...]color.NRGBA{{0xfb, 0xf8, 0xd5, 0xff}, {0xa9, 0xdb, 0xb8, 0xff}, {0x45, 0xb0, 0xc2, 0xff}, {0x22, 0x68, 0xab, 0xff}, {0x14, 0x24, 0x62, 0xff}}
	t = math.Round(96*min(max(t, 0), 1)) / 96 * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	return mix(stops[i], stops[i+1], t-float64(i))
}

func (h *heatMap) figure(about string) (*Figure, error) {
	if len(h.rows) == 0 || len(h.columns) == 0 {
		return nil, errors.New("the matrix is empty")
	}
	undefined := h.measure()
	h.paint()
	cell := min(40, max(8, 300/vg.Length(max(len(h.rows), len(h.columns)))))
	if h.texts != nil && max(len(h.rows), len(h.columns)) <= 20 { // room for the values
		cell = max(cell, 24)
	}
	if max(len(h.rows), len(h.columns)) > 80 {
		cell = 0
	}
	left, top := h.nameRoom(lettering{size: min(smallSize, 0.85*cell)}, cell, 130)
	width, height := cell*vg.Length(len(h.columns)), cell*vg.Length(len(h.rows))
	if cell == 0 {
		width, height = 400, 400
	}
	f := newDiagram(about, left+width+barRoom, top+max(height, 80), h.draw)
	if undefined > 0 {
		f.note("Grey: %s without a finite value.", counted(undefined, "cell"))
	}
	if cell == 0 {
		f.note("%s and %s.", counted(len(h.rows), "row"), counted(len(h.columns), "column"))
	}
	if size := h.cells.Rect.Max; size.X < len(h.columns) || size.Y < len(h.rows) {
		f.note("An evenly spaced %s × %s of them are shown.", count(size.Y), count(size.X))
	}
	return f, nil
}

// measure finds the scale, and counts the cells that are NaN or infinite.
func (h *heatMap) measure() (undefined int) {
	h.scale = openSpan()
	for i := range h.rows {
		for j := range h.columns {
			if v := h.at(i, j); !finite(v) {
				undefined++
			} else if i != j || !h.plainDiagonal {
				h.scale.include(v)
			}
		}
	}
	if h.scale = h.scale.or(span{0, 1}); h.scale.high-h.scale.low <= 1e-9*math.Abs(h.scale.high)+tiny {
		half := math.Abs(h.scale.high) // One value throughout goes in the middle of the scale.
		if half < tiny {
			half = 1
		}
		h.scale = span{h.scale.high - half, h.scale.high + half}
	}
	return undefined
}

// paint copies what is needed of the matrix, which may change later.
func (h *heatMap) paint() {
	size := image.Pt(min(len(h.columns), maxHeatPixels), min(len(h.rows), maxHeatPixels))
	h.cells = image.NewNRGBA(image.Rectangle{Max: size})
	decimals := min(max(2-int(math.Floor(math.Log10(max(-h.scale.low, h.scale.high)))), 0), 20)
	for y := range size.Y {
		for x := range size.X {
			i, j := y*len(h.rows)/size.Y, x*len(h.columns)/size.X
			v, colour := h.at(i, j), noValue
			if i == j && h.plainDiagonal {
				colour = white
			} else if finite(v) {
				colour = heat((v - h.scale.low) / (h.scale.high - h.scale.low))
			}
			if h.cells.SetNRGBA(x, y, colour); size.X*size.Y <= maxHeatTexts {
				h.texts = append(h.texts, cellText(v, decimals))
			}
		}
	}
	h.at = nil
}

func cellText(v float64, decimals int) string {
	if v == 0 || !finite(v) || decimals > 5 || math.Abs(v) > 1e6 {
		return rounded(v, 2)
	}
	return typeset(fmt.Sprintf("%.*f", decimals, v))
}

// nameRoom returns the room that names take left of the cells and above them.
func (h *heatMap) nameRoom(style lettering, cell, most vg.Length) (left, top vg.Length) {
	if style.size < leastSize {
		return 0, 0
	}
	if top = min(style.widest(h.columns), most); top < cell-2 {
		top = style.size
	}
	return min(style.widest(h.rows), most) + 5, top + 5
}

func (h *heatMap) draw(c draw.Canvas) {
	rows, columns := vg.Length(len(h.rows)), vg.Length(len(h.columns))
	most := min(130, 0.35*min(c.Size().X, c.Size().Y))
	var left, top, cell vg.Length
	names := lettering{size: smallSize, colour: ink}
	for cell = 40; ; names.size -= 0.25 { // The names shrink until they fit the cells that they leave room for.
		left, top = h.nameRoom(names, min(cell, (c.Size().X-barRoom)/columns), most)
		if cell = min((c.Size().X-left-barRoom)/columns, (c.Size().Y-top)/rows); names.size <= 0.87*cell || names.size < leastSize {
			break
		}
	}
	grid := vg.Rectangle{Min: vg.Point{X: c.Min.X + left, Y: c.Max.Y - top - cell*rows}, Max: vg.Point{X: c.Min.X + left + cell*columns, Y: c.Max.Y - top}}
	if names.size < leastSize {
		grid = draw.Crop(c, 0, -barRoom, 0, 0).Rectangle
		c.DrawImage(grid, h.cells)
	} else {
		h.drawCells(c, grid, cell)
		h.drawNames(c, names, grid, cell, most, top > names.size+5)
	}
	c.SetLineStyle(stroke(noValue, thinWidth))
	c.Stroke(grid.Path())
	h.drawBar(c, grid.Max.X+10, grid.Max.Y-min(max(grid.Size().Y, 76), 200), grid.Max.Y)
}

func (h *heatMap) drawCells(c draw.Canvas, grid vg.Rectangle, cell vg.Length) {
	style := lettering{size: smallSize, align: 0.5}
	style.size = min(smallSize, smallSize*(cell-4)/style.widest(h.texts))
	size := h.cells.Rect.Max
	if size.X*size.Y > 100*100 {
		c.DrawImage(grid, h.cells)
		return
	}
	for i := range size.Y {
		for j := range size.X {
			x, y, colour := grid.Min.X+cell*vg.Length(j), grid.Max.Y-cell*vg.Length(i), h.cells.NRGBAAt(j, i)
			fillBox(c, colour, x, y-cell, x+cell, y)
			if h.texts != nil && style.size >= leastSize+0.5 {
				style.colour = legibleOn(colour)
				style.draw(c, x+cell/2, y-cell/2, h.texts[i*size.X+j])
			}
		}
	}
}

func (h *heatMap) drawNames(c draw.Canvas, style lettering, grid vg.Rectangle, cell, most vg.Length, turned bool) {
	style.align = 1
	for i, name := range h.rows {
		style.draw(c, grid.Min.X-5, grid.Max.Y-cell*(vg.Length(i)+0.5), style.shortened(name, most))
	}
	y := grid.Max.Y + 4
	if style.align, style.turned = 0, turned; !turned {
		style.align, y = 0.5, y+style.size/2
	}
	for j, name := range h.columns {
		style.draw(c, grid.Min.X+cell*(vg.Length(j)+0.5), y, style.shortened(name, most))
	}
}

func (h *heatMap) drawBar(c draw.Canvas, x, bottom, top vg.Length) {
	const width, slabs = 9, 96
	height := top - bottom
	for i := range slabs {
		fillBox(c, heat((float64(i)+0.5)/slabs), x, bottom+height*vg.Length(i)/slabs, x+width, bottom+height*vg.Length(i+1)/slabs)
	}
	var labels []string
	for _, t := range (ticker{upright: true, length: height}).Ticks(h.scale.low, h.scale.high) {
		y := bottom + height*vg.Length((t.Value-h.scale.low)/(h.scale.high-h.scale.low))
		c.StrokeLine2(stroke(grey, thinWidth), x+width, y, x+width+2, y)
		keyText.draw(c, x+width+4, y, t.Label)
		labels = append(labels, t.Label)
	}
	lettering{size: smallSize, colour: ink, align: 0.5, turned: true}.draw(c, x+width+13+keyText.widest(labels), bottom+height/2, h.unit)
}

func isNil(m mat.Matrix) bool {
	v := reflect.ValueOf(m)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}
