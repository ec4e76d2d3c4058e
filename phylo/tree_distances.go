package phylo

import (
	"fmt"
	"slices"
)

// Distances returns the patristic distances: for every two tips, the sum of
// the branch lengths on the path between them. The rows follow [Tree.Tips].
func (t *Tree) Distances() (*DistanceMatrix, error) {
	if err := t.requireSomeLengths(); err != nil {
		return nil, fmt.Errorf("Tree.Distances: %w", err)
	}
	if err := roomForDistances(len(t.nodes.Tips), 1); err != nil {
		return nil, fmt.Errorf("Tree.Distances: %w", err)
	}
	d := emptyDistanceMatrix(t.Tips())
	d.method, d.unit = "patristic", t.LengthUnit()
	before := t.nodes.TipsBefore()
	up := make([]float64, len(t.nodes.Tips)) // from each tip to the highest node reached
	for v := t.nodes.Len() - 1; v > 0; v-- {
		// The later siblings of v have been raised to their parent already.
		from, to, limit := before[v], before[t.nodes.End[v]], before[t.nodes.End[t.nodes.Parent[v]]]
		for j := from; j < to; j++ {
			up[j] += t.nodes.Length[v]
		}
		for i := to; i < limit; i++ {
			row := d.row(i)
			for j := from; j < to; j++ {
				row[j] = up[i] + up[j]
			}
		}
	}
	return d, nil
}

// requireSomeLengths is requireLengths for calls that can use negative lengths.
func (t *Tree) requireSomeLengths() error {
	if t.HasLengths() {
		return nil
	}
	return t.NonNegative().requireLengths()
}

// A LeastSquaresFit is a tree whose branch lengths best match some distances.
type LeastSquaresFit struct {
	Tree         *Tree   // unrooted
	SumOfSquares float64 // of the differences between distances and path lengths

	observed, fitted *DistanceMatrix
	row              []int // in observed, of each row of fitted
}

// LeastSquares gives a tree the branch lengths that minimise
//
//	Σ (distance - path length)²
//
// over all pairs of tips: ordinary least squares, with no weights and no
// constraint, so a length can be negative. Distances say nothing of where the
// root is, so the fitted tree is unrooted. The time is quadratic in the tips.
func LeastSquares(d *DistanceMatrix, t *Tree, opts ...Option) (*LeastSquaresFit, error) {
	s, err := newSettings("LeastSquares", opts)
	if err != nil {
		return nil, err
	}
	if err := requireDistances(d, 3); err != nil {
		return nil, fmt.Errorf("LeastSquares: %w", err)
	}
	t = t.Unrooted()
	matched, err := t.matchTipsIn("the distance matrix", d.names)
	if err != nil {
		return nil, fmt.Errorf("LeastSquares: %w", err)
	}
	if err := roomForDistances(d.Len(), 1); err != nil {
		return nil, fmt.Errorf("LeastSquares: %w", err)
	}
	fit := &LeastSquaresFit{observed: d, row: slices.DeleteFunc(matched.Row, func(i int) bool { return i < 0 })}
	fit.Tree = t.withLengths(t.leastSquaresLengths(t.sumsAcross(d, fit.row))).inUnit(d.unit)
	if err := s.ctx.Err(); err != nil {
		return nil, err
	}
	if fit.fitted, err = fit.Tree.Distances(); err != nil {
		return nil, err
	}
	for i := range fit.row {
		for j, path := range fit.fitted.row(i) {
			residual := d.At(fit.row[i], fit.row[j]) - path
			fit.SumOfSquares += residual * residual
		}
	}
	return fit, nil
}

// sumsAcross returns, for each branch, the sum of the distances whose paths use it.
func (t *Tree) sumsAcross(d *DistanceMatrix, row []int) []float64 {
	before, across := t.nodes.TipsBefore(), make([]float64, t.nodes.Len())
	for v := t.nodes.Len() - 1; v > 0; v-- {
		p := t.nodes.Parent[v]
		for i := before[t.nodes.End[v]]; i < before[t.nodes.End[p]]; i++ {
			for j := before[v]; j < before[t.nodes.End[v]]; j++ {
				x := d.At(row[i], row[j])
				across[t.nodes.Tips[i]] += x
				across[t.nodes.Tips[j]] += x
				across[p] -= 2 * x // the path turns back at p
			}
		}
	}
	for v := t.nodes.Len() - 1; v > 0; v-- {
		across[t.nodes.Parent[v]] += across[v]
	}
	return across
}

// leastSquaresLengths solves the normal equations, which say that the fitted
// and the observed distances have the same sum across every branch. A branch's
// length is then the mean path from each of its ends to the tips beyond the
// other, less the mean path across it.
func (t *Tree) leastSquaresLengths(across []float64) []float64 {
	before, tips := t.nodes.TipsBefore(), float64(len(t.nodes.Tips))
	under := func(v int) float64 { return float64(before[t.nodes.End[v]] - before[v]) }
	length := make([]float64, t.nodes.Len())
	for v := range t.nodes.Parent {
		if t.nodes.IsTip(v) {
			continue
		}
		branches := t.nodes.Children(v)
		var size, sum []float64
		for _, c := range branches {
			size, sum = append(size, under(c)), append(sum, across[c])
		}
		if v > 0 {
			branches, size, sum = append(branches, v), append(size, tips-under(v)), append(sum, across[v])
			length[v] -= across[v] / (under(v) * (tips - under(v)))
		}
		for i, mean := range meanPathsFromNode(tips, size, sum) {
			length[branches[i]] += mean
		}
	}
	return length
}

// meanPathsFromNode returns the mean path a[i] from a node to the size[i] tips
// in each direction. With S = Σ size·a, the sum across branch i is
// size[i]·((tips - 2·size[i])·a[i] + S).
func meanPathsFromNode(tips float64, size, across []float64) []float64 {
	half := slices.Index(size, tips/2)
	var total float64 // S
	if half >= 0 {
		total = across[half] / size[half]
	} else {
		divisor := 1.0
		for i, n := range size {
			total += across[i] / (tips - 2*n)
			divisor += n / (tips - 2*n)
		}
		total /= divisor
	}
	mean, rest := make([]float64, len(size)), total
	for i, n := range size {
		if i != half {
			mean[i] = (across[i]/n - total) / (tips - 2*n)
			rest -= n * mean[i]
		}
	}
	if half >= 0 {
		mean[half] = rest / size[half]
	}
	return mean
}
