package phylo

import (
	"fmt"
	"slices"
)

// A Quartet is the four-point method applied to four sequences w, x, y and z.
type Quartet struct {
	Names [4]string
	// Sums holds d(w,x)+d(y,z), d(w,y)+d(x,z) and d(w,z)+d(x,y). If the
	// distances fit a tree, the two largest are equal and the smallest pairs
	// the neighbours.
	Sums [3]float64
	Tree *Tree // the tree of the smallest sum; a star if two tie for it
}

// quartetPairings gives the order of the four names in each of the three sums.
var quartetPairings = [3][4]int{{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}}

// FourPoint chooses among the three unrooted trees of four sequences: it takes
// the tree wx|yz for which d(w,x) + d(y,z) is smallest, with its least-squares
// branch lengths. The names can be left out if the matrix has only four.
func FourPoint(d *DistanceMatrix, names ...string) (Quartet, error) {
	if len(names) == 0 {
		names = d.Names()
	}
	if len(names) != 4 {
		return Quartet{}, fmt.Errorf("FourPoint: name four sequences, not %d", len(names))
	}
	var rows [4]int
	index := newNameIndex(d.Names())
	for i, name := range names {
		var err error
		if rows[i], err = index.lookup(name, "sequence"); err != nil {
			return Quartet{}, fmt.Errorf("FourPoint: %w", err)
		}
		if slices.Contains(rows[:i], rows[i]) {
			return Quartet{}, fmt.Errorf("FourPoint: %q is named twice", name)
		}
	}
	q := quartetOf(d, rows)
	four := emptyDistanceMatrix(slices.Clone(q.Names[:]))
	for i := range rows {
		for j := range i {
			four.row(i)[j] = d.At(rows[i], rows[j])
		}
	}
	if err := requireDistances(four, 4); err != nil {
		return Quartet{}, fmt.Errorf("FourPoint: %w", err)
	}
	fit, err := LeastSquares(four, q.topology())
	if err != nil {
		return Quartet{}, err
	}
	q.Tree = fit.Tree
	return q, nil
}

func quartetOf(d *DistanceMatrix, rows [4]int) Quartet {
	var q Quartet
	for i, row := range rows {
		q.Names[i] = d.names[row]
	}
	for k, p := range quartetPairings {
		q.Sums[k] = d.At(rows[p[0]], rows[p[1]]) + d.At(rows[p[2]], rows[p[3]])
	}
	return q
}

// best returns the index of the smallest sum, or -1 for a tie.
func (q Quartet) best() int {
	sorted := q.Sums
	slices.Sort(sorted[:])
	if sorted[1]-sorted[0] <= 1e-12*sorted[2] {
		return -1
	}
	return slices.Index(q.Sums[:], sorted[0])
}

func (q Quartet) topology() *Tree {
	parent := []int{4, 4, 4, 4, -1}
	if best := q.best(); best >= 0 {
		p := quartetPairings[best]
		parent = append(parent, 4)
		parent[p[2]], parent[p[3]] = 5, 5
	}
	return newTree(parent, nil, q.Names[:])
}

// Additivity says how nearly some distances fit a tree.
type Additivity struct {
	Additive    bool    // they are the path lengths of a tree with no negative branch
	Ultrametric bool    // and that tree can be rooted to obey a molecular clock
	Gap         float64 // the most by which a quartet's two largest sums differ
	// Worst is the quartet with that gap, without a Tree. A name that occurs
	// twice in it means that three distances break the triangle inequality.
	Worst Quartet

	sampled bool
}

// everyQuartetUpTo is the most sequences for which all quartets are examined.
const everyQuartetUpTo = 200

// CheckAdditivity tests the four-point condition: distances fit a tree exactly
// when, for every four sequences, the two largest of the three [Quartet] sums
// are equal. Differences below 1e-9 of the largest distance count as rounding.
//
// Above 200 sequences it examines only the quartets that include the first
// one. That still decides the question, and finds at least half the largest gap.
func CheckAdditivity(d *DistanceMatrix, opts ...Option) (Additivity, error) {
	s, err := newSettings("CheckAdditivity", opts)
	if err != nil {
		return Additivity{}, err
	}
	if err := requireDistances(d, 2); err != nil {
		return Additivity{}, fmt.Errorf("CheckAdditivity: %w", err)
	}
	result := Additivity{sampled: d.Len() > everyQuartetUpTo}
	gaps := make([]quartetGap, d.Len())
	err = s.each("quartets", d.Len(), func(_, last int) error {
		gaps[last] = worstQuartetEndingAt(d, last, result.sampled)
		return nil
	})
	if err != nil {
		return Additivity{}, err
	}
	worst, clockGap := gaps[0], 0.0
	for _, g := range gaps {
		clockGap = max(clockGap, g.clock)
		if g.gap > worst.gap {
			worst = g
		}
	}
	rounding := 1e-9 * slices.Max(d.triangle)
	result.Gap, result.Worst = worst.gap, quartetOf(d, worst.rows)
	result.Additive, result.Ultrametric = worst.gap <= rounding, clockGap <= rounding
	return result, nil
}

type quartetGap struct {
	rows  [4]int
	gap   float64
	clock float64 // the largest gap among the three distances of a triple
}

// worstQuartetEndingAt examines the quartets w ≤ x ≤ y ≤ z, or those with w = 0.
func worstQuartetEndingAt(d *DistanceMatrix, z int, sampled bool) quartetGap {
	var worst quartetGap
	for y := range z + 1 {
		yz := d.At(y, z)
		for x := range y + 1 {
			xy, xz := d.At(x, y), d.At(x, z)
			worst.clock = max(worst.clock, gapAboveMiddle(xy, xz, yz))
			for w := 0; w <= x && (w == 0 || !sampled); w++ {
				if gap := gapAboveMiddle(d.At(w, x)+yz, d.At(w, y)+xz, d.At(w, z)+xy); gap > worst.gap {
					worst.gap, worst.rows = gap, [4]int{w, x, y, z}
				}
			}
		}
	}
	return worst
}

// gapAboveMiddle returns the largest of three numbers less the second largest.
func gapAboveMiddle(a, b, c float64) float64 {
	return max(a, b, c) - max(min(a, b), min(max(a, b), c))
}
