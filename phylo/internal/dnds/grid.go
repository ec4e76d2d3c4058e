package dnds

import (
	"gonum.org/v1/gonum/mathext"

	"github.com/phylonb/phylonb/phylo/internal/model"
)

// The priors are those of Yang, Wong and Nielsen (2005) and of codeml. Each is uniform, and
// is cut into ten slices that stand at their midpoints: ω0 from 0 to 1, a selected ω from 1 to
// 11, and the beta's p and q from 0 to 2. Three shares are uniform on their triangle, which
// is cut into 100 small ones that stand at their centres.
const (
	slicesOfPrior = 10
	// HighestOmega is the top of the prior of a selected ω.
	HighestOmega = 11
	highestShape = 2
)

// PointGrid returns the grid of one distribution, for naive empirical Bayes.
func PointGrid(classes []model.SiteClass) *Grid {
	var b gridBuilder
	b.add(classes)
	return &b.Grid
}

// PriorGrid returns the grid for Bayes empirical Bayes, or nil if the model has none.
func PriorGrid(sites *model.SiteModel) *Grid {
	var b gridBuilder
	selected := midpoints(1, HighestOmega)
	switch sites {
	case model.M2a, model.MA:
		for _, omega0 := range midpoints(0, 1) {
			for _, omega2 := range selected {
				for _, p := range triangleCentres() {
					b.add(sites.Classes([]float64{p[0], p[1], 1 - p[0] - p[1], omega0, omega2}))
				}
			}
		}
	case model.M8:
		for _, p := range midpoints(0, highestShape) {
			for _, q := range midpoints(0, highestShape) {
				b.addBetaWithEach(selected, betaInSlices(p, q))
			}
		}
	default:
		return nil
	}
	return &b.Grid
}

type gridBuilder struct {
	Grid
	place map[Kind]int
}

func (b *gridBuilder) add(classes []model.SiteClass) {
	if b.place == nil {
		b.place = map[Kind]int{}
	}
	point := make([]share, len(classes))
	for i, class := range classes {
		kind := Kind{Class: i, Background: class.Omega, Foreground: class.On(len(class.Marked))}
		if _, known := b.place[kind]; !known {
			b.place[kind], b.Kinds = len(b.Kinds), append(b.Kinds, kind)
		}
		point[i] = share{b.place[kind], class.Weight}
	}
	b.points = append(b.points, point)
}

// addBetaWithEach adds the points of M8 that have one beta distribution.
func (b *gridBuilder) addBetaWithEach(selected []float64, beta []model.SiteClass) {
	classes := make([]model.SiteClass, len(beta)+1)
	for _, p0 := range midpoints(0, 1) {
		for i, class := range beta {
			classes[i] = model.SiteClass{Weight: p0 * class.Weight, Omega: class.Omega}
		}
		for _, omega := range selected {
			classes[len(beta)] = model.SiteClass{Weight: 1 - p0, Omega: omega}
			b.add(classes)
		}
	}
}

// betaInSlices cuts a beta distribution into slices of equal width, not of equal weight as
// a fit does, so that every p and q has the same ten values of ω.
func betaInSlices(p, q float64) (classes []model.SiteClass) {
	below := 0.0
	for i, omega := range midpoints(0, 1) {
		upTo := mathext.RegIncBeta(p, q, float64(i+1)/slicesOfPrior)
		classes, below = append(classes, model.SiteClass{Weight: upTo - below, Omega: omega}), upTo
	}
	return classes
}

func midpoints(low, high float64) []float64 {
	points := make([]float64, slicesOfPrior)
	for i := range points {
		points[i] = low + (high-low)*(float64(i)+0.5)/slicesOfPrior
	}
	return points
}

// triangleCentres returns p0 and p1 for both halves of each square of their grid, where p0 + p1 < 1.
func triangleCentres() (centres [][2]float64) {
	for i := range slicesOfPrior {
		for j := range slicesOfPrior {
			for _, offset := range []float64{1.0 / 3, 2.0 / 3} {
				p0, p1 := (float64(i)+offset)/slicesOfPrior, (float64(j)+offset)/slicesOfPrior
				if p0+p1 < 1 {
					centres = append(centres, [2]float64{p0, p1})
				}
			}
		}
	}
	return centres
}
