// Package joining builds trees from distances by joining two clusters at a
// time: neighbour joining, BIONJ and UPGMA.
//
// Each step joins the pair that minimises d(i,j) - u(i) - u(j), where u is a
// cluster's total distance to the others over n-2 (and 0 for UPGMA). Looking at
// every pair in every step takes cubic time. Instead each row of the triangle
// remembers its least d(i,j) - u(j). A join leaves the other distances alone,
// so that minimum can have fallen by no more than the largest rise in any u.
// This bounds the row from below, and only rows whose bound beats the best pair
// so far are read: a handful a step on real data. The result is exact, up to rounding.
package joining

import (
	"math"
	"slices"
)

// A Rule says which clusters to join and how to merge their distances.
type Rule int

// The rules.
const (
	NeighborJoining Rule = iota
	BIONJ
	UPGMA
)

// Join returns the parent and branch length of each node of the tree for n
// taxa, which are nodes 0 to n-1. The root comes last, with parent -1. The
// distances are finite and lie below the diagonal, by rows. Now and then Join
// calls tick with the number of joins made, and stops if that fails.
func Join(rule Rule, n int, triangle []float64, tick func(done int) error) (parent []int, length []float64, err error) {
	j := newJoiner(rule, n, triangle)
	left := 3
	if rule == UPGMA {
		left = 1
	}
	for j.n > left {
		if done := n - j.n; done%32 == 0 {
			if err := tick(done); err != nil {
				return nil, nil, err
			}
		}
		j.join(j.closest())
	}
	j.finish()
	return j.parent, j.length, nil
}

// joiner keeps its n clusters in slots 0 to n-1.
type joiner struct {
	rule     Rule
	n        int
	d        triangle
	variance triangle  // BIONJ only
	total    []float64 // each slot's distance to all the others
	u        []float64
	least    []float64 // least[i] - drift is at most d(i,j) - u(j), for all j < i
	drift    float64   // the sum over all steps of the largest rise in u
	node     []int     // the tree node in each slot

	rowA, rowB []float64 // scratch, as are the next two
	varA, varB []float64

	parent       []int
	length       []float64
	size, height []float64 // of each node; UPGMA only
}

func newJoiner(rule Rule, n int, distances []float64) *joiner {
	vector := func() []float64 { return make([]float64, n) }
	j := &joiner{
		rule: rule, n: n, d: newTriangle(distances),
		total: vector(), u: vector(), least: vector(), rowA: vector(), rowB: vector(), node: make([]int, n),
		parent: slices.Repeat([]int{-1}, n), length: vector(),
	}
	switch rule {
	case BIONJ:
		j.variance, j.varA, j.varB = newTriangle(distances), vector(), vector()
	case UPGMA:
		j.size, j.height = slices.Repeat([]float64{1}, n), vector()
	}
	for i := range n {
		sum := 0.0
		for k, x := range j.d.row(i) {
			sum += x
			j.total[k] += x
		}
		j.total[i], j.node[i] = sum, i
	}
	scale := j.scale()
	for i := range n {
		j.u[i] = j.total[i] * scale
		j.scan(i)
	}
	return j
}

// scale turns a slot's total into its u.
func (j *joiner) scale() float64 {
	if j.rule == UPGMA || j.n <= 2 {
		return 0
	}
	return 1 / float64(j.n-2)
}

// scan reads row i, renews its bound and returns its best criterion.
func (j *joiner) scan(i int) float64 {
	least := leastDifference(j.d.row(i), j.u)
	j.least[i] = least + j.drift
	return least - j.u[i]
}

// closest returns the slots a < b to join next.
func (j *joiner) closest() (a, b int) {
	least, u := j.least[:j.n], j.u[:j.n]
	b = 1 + placeOfLeastDifference(least[1:], u[1:])
	best := j.scan(b)
	// Identical sequences tie but for rounding, and reading all their rows gains nothing.
	slack := j.drift - 1e-12*math.Abs(best)
	for i := 1; i < len(least); i++ {
		if least[i]-u[i] < best+slack && i != b {
			if criterion := j.scan(i); criterion < best {
				b, best = i, criterion
			}
		}
	}
	return placeOfLeastDifference(j.d.row(b), u), b
}

// join puts the parent of a and b in slot a, and the last cluster in slot b.
func (j *joiner) join(a, b int) {
	rowA, rowB := j.rowA[:j.n], j.rowB[:j.n]
	j.d.gather(a, rowA)
	j.d.gather(b, rowB)
	weight, shift := j.addParent(a, b, rowA[b])
	sum := 0.0
	rowA[b], rowB[a], rowA[a], rowB[b] = shift, shift, shift, shift
	for k, x := range rowA {
		merged := weight*x + (1-weight)*rowB[k] - shift
		j.total[k] += merged - x - rowB[k]
		rowA[k] = merged
		sum += merged
	}
	j.total[a] = sum

	j.n--
	last := j.n
	j.total[b], j.u[b], j.node[b] = j.total[last], j.u[last], j.node[last]
	j.d.replace(a, b, rowA, rowB)
	if j.rule == BIONJ {
		j.variance.replace(a, b, j.varA[:last+1], j.varB[:last+1])
	}
	j.updateU(a)
	j.admit(a, rowA)
	if b < last {
		j.admit(b, rowB)
	}
}

// addParent joins the nodes in slots a and b. Their parent's distance to any k
// will be weight·d(a,k) + (1-weight)·d(b,k) - shift.
func (j *joiner) addParent(a, b int, between float64) (weight, shift float64) {
	x, y, parent := j.node[a], j.node[b], len(j.parent)
	j.parent, j.length = append(j.parent, -1), append(j.length, 0)
	j.parent[x], j.parent[y], j.node[a] = parent, parent, parent
	if j.rule == UPGMA {
		height := max(between/2, j.height[x], j.height[y]) // against rounding
		j.size, j.height = append(j.size, j.size[x]+j.size[y]), append(j.height, height)
		j.length[x], j.length[y] = height-j.height[x], height-j.height[y]
		return j.size[x] / j.size[parent], 0
	}
	j.length[x] = (between + j.u[a] - j.u[b]) / 2
	j.length[y] = between - j.length[x]
	weight = 0.5
	if j.rule == BIONJ {
		weight = j.mergeVariances(a, b)
	}
	return weight, weight*j.length[x] + (1-weight)*j.length[y]
}

// mergeVariances returns the weight that gives the merged distances the least
// variance (Gascuel 1997), and leaves their variances in varA.
func (j *joiner) mergeVariances(a, b int) float64 {
	varA, varB := j.varA[:j.n], j.varB[:j.n]
	j.variance.gather(a, varA)
	j.variance.gather(b, varB)
	between, weight := varA[b], 0.5
	if between != 0 {
		sum := 0.0
		for k, v := range varA {
			sum += varB[k] - v
		}
		weight = min(1, max(0, 0.5+sum/(2*float64(j.n-2)*between)))
	}
	for k, v := range varA {
		varA[k] = weight*v + (1-weight)*varB[k] - weight*(1-weight)*between
	}
	return weight
}

// updateU renews u, and adds to the drift its largest rise outside the new slot.
func (j *joiner) updateU(fresh int) {
	scale, rise := j.scale(), 0.0
	u := j.u[:j.n]
	u[fresh] = math.Inf(1)
	for k, total := range j.total[:j.n] {
		now := total * scale
		if now-u[k] > rise {
			rise = now - u[k]
		}
		u[k] = now
	}
	j.drift += rise
}

// admit brings the bounds up to date with the new distances of a slot.
func (j *joiner) admit(slot int, distances []float64) {
	j.scan(slot)
	offset := j.drift - j.u[slot]
	for i := slot + 1; i < j.n; i++ {
		if x := distances[i] + offset; x < j.least[i] {
			j.least[i] = x
		}
	}
}

// finish joins the last two or three clusters at the root.
func (j *joiner) finish() {
	if j.n < 2 {
		return
	}
	lengths := []float64{j.d[0] / 2, j.d[0] / 2}
	if j.n == 3 {
		ab, ac, bc := j.d[0], j.d[1], j.d[2]
		lengths = []float64{(ab + ac - bc) / 2, (ab + bc - ac) / 2, (ac + bc - ab) / 2}
	}
	for slot, length := range lengths {
		j.parent[j.node[slot]], j.length[j.node[slot]] = len(j.parent), length
	}
	j.parent, j.length = append(j.parent, -1), append(j.length, 0)
}
