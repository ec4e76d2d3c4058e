package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo"
)

// LikelihoodContour draws the log-likelihood of two parameters of a fit as
// contours, with the peak and the joint 95% confidence region. Any other
// parameters are optimised at each point. It accepts [Confidence], and
// [XRange] and [YRange] set the values tried.
func LikelihoodContour(f *phylo.Fit, xParam, yParam string, opts ...Option) (*Figure, error) {
	return build("LikelihoodContour", opts, func(s *settings) (*Figure, error) {
		if f == nil {
			return nil, errNoFit
		}
		surface, err := f.Surface(xParam, yParam, slices.Concat(s.using, s.x.between(xParam), s.y.between(yParam))...)
		if err != nil {
			return nil, err
		}
		figure, err := contourFigure(surface)
		if err == nil {
			figure.Plot.X.Label.Text = parameterLabel(f, xParam)
			figure.Plot.Y.Label.Text = parameterLabel(f, yParam)
		}
		return figure, err
	}, "Confidence", "Using")
}

// Surface draws a log-likelihood surface that is already computed, as
// [LikelihoodContour] does. The axes have only the names of the parameters.
func Surface(surface *phylo.Surface, opts ...Option) (*Figure, error) {
	return build("Surface", opts, func(*settings) (*Figure, error) { return contourFigure(surface) })
}

func contourFigure(s *phylo.Surface) (*Figure, error) {
	if s == nil || len(s.X) < 2 || len(s.Y) < 2 || len(s.LogL) != len(s.X) ||
		slices.ContainsFunc(s.LogL, func(column []float64) bool { return len(column) != len(s.Y) }) {
		return nil, errors.New("the surface is empty, or its LogL does not match its X and Y")
	}
	f := newFigure("likelihood contours of "+s.XParam+" and "+s.YParam, symbol(s.XParam), symbol(s.YParam))
	f.width, f.height = 560, 420
	f.x.usual, f.y.usual = finiteSpan(s.X), finiteSpan(s.Y)
	g := newGrid(s)
	region, edge := g.trace(s.Cutoff)
	region.label = fmt.Sprintf("%s region: within %.2f of the peak", percent(s.Level), s.PeakLogL-s.Cutoff)
	peak := series{kind: spot, x: []float64{s.PeakX}, y: []float64{s.PeakY}, guide: true}
	peak.label = fmt.Sprintf("peak: %s = %s, %s = %s", symbol(s.XParam), number(s.PeakX), symbol(s.YParam), number(s.PeakY))
	peak.label = strings.ReplaceAll(peak.label, "= NaN", "not determined")
	f.add(region, edge, peak)

	tagged := [][2]float64{f.share(s.PeakX, s.PeakY)}
	for _, drop := range []float64{1, 6, 10, 15, 25, 50, 100, 250, 1000} {
		if math.Abs(drop/(s.PeakLogL-s.Cutoff)-1) < 0.3 {
			continue
		}
		_, contour := g.trace(s.PeakLogL - drop)
		contour.hue, contour.thin = neutral, true
		f.add(contour)
		if i := f.tagPlace(contour, tagged); i >= 0 {
			tagged = append(tagged, f.share(contour.x[i], contour.y[i]))
			f.add(series{kind: tag, hue: neutral, text: number(-drop), x: contour.x[i : i+1], y: contour.y[i : i+1], guide: true})
		}
	}
	f.note("%s. Contours are measured from the peak, where the log-likelihood is %s.", s.Title, typeset(fmt.Sprintf("%.3f", s.PeakLogL)))
	return f, nil
}

// share returns where a point lies in the figure's usual ranges, from 0 to 1.
func (f *Figure) share(x, y float64) [2]float64 {
	return [2]float64{
		min((x-f.x.usual.low)/(f.x.usual.high-f.x.usual.low), 1),
		min((y-f.y.usual.low)/(f.y.usual.high-f.y.usual.low), 1),
	}
}

// tagPlace returns the point of a contour that lies most nearly up and right of
// the peak, which is taken[0], and clear of the edges and other tags; or -1.
func (f *Figure) tagPlace(contour series, taken [][2]float64) int {
	best, bestScore := -1, math.Inf(-1)
	for i := range contour.x {
		p := f.share(contour.x[i], contour.y[i])
		near := func(q [2]float64) bool { return math.Abs(p[0]-q[0]) < 0.07 && math.Abs(p[1]-q[1]) < 0.05 }
		if p[0] > 0.035 && p[0] < 0.965 && p[1] > 0.025 && p[1] < 0.975 && !slices.ContainsFunc(taken, near) {
			dx, dy := p[0]-taken[0][0], p[1]-taken[0][1]
			if score := (dx + dy) / math.Hypot(dx, dy); score > bestScore {
				best, bestScore = i, score
			}
		}
	}
	return best
}

// A grid holds heights z[i][j] at (x[i], y[j]).
type grid struct {
	x, y []float64
	z    [][]float64
}

func newGrid(s *phylo.Surface) grid {
	across, up := smoothing(len(s.X)), smoothing(len(s.Y))
	g := grid{x: refined(s.X, across), y: refined(s.Y, up)}
	var columns [][]float64
	for _, column := range s.LogL {
		columns = append(columns, refined(column, up))
	}
	g.z = make([][]float64, len(g.x))
	row := make([]float64, len(columns))
	for j := range g.y {
		for i := range columns {
			row[i] = columns[i][j]
		}
		for i, z := range refined(row, across) {
			if !finite(z) {
				z = -1e300
			}
			g.z[i] = append(g.z[i], z)
		}
	}
	return g
}

// trace returns the ground at or above level, and its edge, by marching squares.
func (g grid) trace(level float64) (region, edge series) {
	region, edge = series{kind: area, guide: true}, series{kind: line, guide: true}
	for i := range len(g.x) - 1 {
		whole := func(j int) bool { return min(g.z[i][j], g.z[i+1][j], g.z[i][j+1], g.z[i+1][j+1]) >= level }
		for j := 0; j < len(g.y)-1; {
			top := j + 1
			for whole(j) && top < len(g.y)-1 && whole(top) { // A column of whole cells is one box.
				top++
			}
			g.traceCell([4][2]int{{i, j}, {i + 1, j}, {i + 1, top}, {i, top}}, level, &region, &edge)
			j = top
		}
	}
	return region, edge
}

func (g grid) traceCell(corners [4][2]int, level float64, region, edge *series) {
	before, crossings := len(region.x), 0
	for k, p := range corners {
		q := corners[(k+1)%4]
		from, to := g.z[p[0]][p[1]], g.z[q[0]][q[1]]
		if from >= level {
			region.addPoint(g.x[p[0]], g.y[p[1]])
		}
		if (from >= level) != (to >= level) {
			t := (level - from) / (to - from)
			x, y := g.x[p[0]]+t*(g.x[q[0]]-g.x[p[0]]), g.y[p[1]]+t*(g.y[q[1]]-g.y[p[1]])
			region.addPoint(x, y)
			edge.addPoint(x, y)
			if crossings++; crossings%2 == 0 {
				edge.addPoint(math.NaN(), math.NaN())
			}
		}
	}
	if len(region.x) > before {
		region.addPoint(math.NaN(), math.NaN())
	}
}

func (s *series) addPoint(x, y float64) { s.x, s.y = append(s.x, x), append(s.y, y) }
