package model

import (
	"math"
	"sync/atomic"
)

// A PairTable finds maximum-likelihood distances under a reversible chain of many
// states, for which a [PairCurve] takes thousands of operations at each distance.
//
// A pair's log-likelihood is Σ n log F(d) over the cells of its table of counts. So
// log F and its derivative by log d, the score, are tabulated for all pairs to share,
// on a grid that is even in log d. A cubic through the total score at four grid points
// then places the root to about 8 digits. It is safe to share among goroutines.
type PairTable struct {
	curve  *PairCurve
	points [gridPoints]atomic.Pointer[gridPoint] // each made on first use
}

// The grid runs from about 1e-5 to 1e4.
const (
	gridStep   = 1.0 / 32
	gridFirst  = -11.5 // log d
	gridPoints = 664
)

// A gridPoint has a value for each cell on or below the diagonal, row after row.
type gridPoint struct{ logF, score []float64 }

// NewPairTable returns the table of a curve, whose chain must be reversible.
func NewPairTable(curve *PairCurve) *PairTable { return &PairTable{curve: curve} }

// point returns grid point k. The last stands for an infinite distance.
func (t *PairTable) point(k int) *gridPoint {
	if p := t.points[k].Load(); p != nil {
		return p
	}
	d, n := math.Exp(gridFirst+gridStep*float64(k)), t.curve.Chain.Alphabet.Len()
	if k == gridPoints-1 {
		d = math.Inf(1)
	}
	chances, slopes := t.curve.At(d, nil), t.curve.Slopes(d, nil)
	p := &gridPoint{make([]float64, 0, n*(n+1)/2), make([]float64, 0, n*(n+1)/2)}
	for i := range n {
		for at := i * n; at <= i*n+i; at++ {
			p.logF, p.score = append(p.logF, math.Log(chances[at])), append(p.score, slopes[at]/chances[at])
		}
	}
	t.points[k].Store(p) // another goroutine may have stored the same
	return p
}

// A cell is a place in a gridPoint, and a pair's count there.
type cell struct {
	at    int
	count float64
}

type cells []cell

// foldCounts appends the cells that have a count, adding together i to j and j to i.
func foldCounts(room cells, counts []float64, n int) cells {
	if all := n * (n + 1) / 2; cap(room) < all {
		room = make(cells, all)
	}
	room = room[:cap(room)]
	used, at := 0, 0
	for i := range n {
		for j, count := range counts[i*n:][:i+1] {
			if j < i {
				count += counts[j*n+i]
			}
			room[used] = cell{at, count}
			at++
			if math.Float64bits(count) != 0 { // compiled without a branch, which would often be guessed wrong
				used++
			}
		}
	}
	return room[:used]
}

// sum returns Σ count × value.
func (c cells) sum(values []float64) float64 {
	var s0, s1, s2, s3 float64 // so that the additions need not wait for each other
	for ; len(c) >= 4; c = c[4:] {
		s0 += c[0].count * values[c[0].at]
		s1 += c[1].count * values[c[1].at]
		s2 += c[2].count * values[c[2].at]
		s3 += c[3].count * values[c[3].at]
	}
	for _, x := range c {
		s0 += x.count * values[x.at]
	}
	return (s0 + s1) + (s2 + s3)
}

// A PairPeak is a pair's maximum-likelihood distance.
type PairPeak struct {
	Distance float64
	SE       float64 // by the delta method, if it was asked for
}

// Peak returns the best distance for a table of counts, given the proportion p > 0 of
// differing sites. It gives up, for the caller to search the curve itself, if the peak
// is off the grid, if the chain forbids a site, or if a farther distance fits as well.
func (t *PairTable) Peak(counts []float64, p float64, withSE bool) (peak PairPeak, ok bool) {
	var room [210]cell // enough for amino acids
	c := foldCounts(room[:0], counts, t.curve.Chain.Alphabet.Len())
	k, scores, ok := t.bracket(c, -math.Log1p(-min(p, 0.9)))
	if !ok || !t.fallsBeyond(c, k) {
		return peak, false
	}
	x, slope := cubicRoot(scores)
	if !(x > -1e-6 && x < 1+1e-6) {
		return peak, false
	}
	peak.Distance = math.Exp(gridFirst + gridStep*(float64(k)+x))
	if withSE {
		peak.SE = peak.Distance * math.Sqrt(t.scoreVariance(c, k, x)) * gridStep / -slope
	}
	return peak, true
}

// bracket finds the k at which the score falls through 0 before k+1, and returns the scores from k-1 to k+2.
func (t *PairTable) bracket(c cells, guess float64) (k int, scores [4]float64, ok bool) {
	const lowest, highest = 1, gridPoints - 3
	score := func(k int) float64 { return c.sum(t.point(k).score) }
	low := min(max(int((math.Log(guess)-gridFirst)/gridStep), lowest), highest)
	high := low
	atLow := score(low)
	atHigh := atLow
	for stride := 8; atHigh > 0 && high < highest; stride *= 2 {
		low, atLow, high = high, atHigh, min(high+stride, highest)
		atHigh = score(high)
	}
	for stride := 8; atLow <= 0 && low > lowest; stride *= 2 {
		high, atHigh, low = low, atLow, max(low-stride, lowest)
		atLow = score(low)
	}
	for atLow > 0 && atHigh <= 0 && high > low+1 { // false position
		middle := low + int(float64(high-low)*atLow/(atLow-atHigh)+0.5)
		middle = min(max(middle, low+1), high-1)
		if s := score(middle); s > 0 {
			low, atLow = middle, s
		} else {
			high, atHigh = middle, s
		}
	}
	if !(atLow > 0 && atHigh <= 0) {
		return 0, scores, false
	}
	return low, [4]float64{score(low - 1), atLow, atHigh, score(high + 1)}, true
}

// fallsBeyond reports whether distances beyond grid point k, each about 1.6 times the last, all fit worse.
func (t *PairTable) fallsBeyond(c cells, k int) bool {
	const stride = 16
	logL := c.sum(t.point(k).logF)
	limit := c.sum(t.point(gridPoints - 1).logF)
	rounding := 1e-9 * math.Abs(logL)
	if !(limit < logL-rounding) {
		return false
	}
	for probe := (k/stride + 2) * stride; probe < gridPoints; probe += stride {
		there := c.sum(t.point(probe).logF)
		if there > logL {
			return false
		}
		if math.Abs(there-limit) < 0.01*(logL-limit) { // it has all but levelled off
			break
		}
	}
	return true
}

// cubicRoot returns the root in [0, 1], and the slope there, of the cubic with the values y at -1, 0, 1 and 2.
func cubicRoot(y [4]float64) (x, slope float64) {
	c2 := (y[0]+y[2])/2 - y[1]
	c3 := (y[3]-y[0])/6 + (y[1]-y[2])/2
	c1 := y[2] - y[1] - c2 - c3
	x = y[1] / (y[1] - y[2])
	for range 3 { // Newton's method; the cubic is nearly straight
		slope = c1 + x*(2*c2+3*c3*x)
		x -= (y[1] + x*(c1+x*(c2+c3*x))) / slope
	}
	return x, slope
}

// scoreVariance returns Σ count × score² at the fraction x of the way from grid point k to the next.
func (t *PairTable) scoreVariance(c cells, k int, x float64) (variance float64) {
	lagrange := [4]float64{
		-x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2, -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6,
	}
	scores := [4][]float64{t.point(k - 1).score, t.point(k).score, t.point(k + 1).score, t.point(k + 2).score}
	for _, cell := range c {
		score := 0.0
		for i, weight := range lagrange {
			score += weight * scores[i][cell.at]
		}
		variance += cell.count * score * score
	}
	return variance
}
