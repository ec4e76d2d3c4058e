package parsimony

import (
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// Sankoff scores site patterns on a tree of any shape, with any cost for each change
// (Sankoff 1975). The least cost under a node that has state i is
//
//	C(i) = Σ over children of  min over j of  Costs(i,j) + C(j)
type Sankoff struct {
	Tree     tree.Matched
	Alphabet *alphabet.Alphabet
	Codes    [][]alphabet.Code // [sequence][pattern]
	Costs    []float64         // of state j in a child whose parent has state i, row after row
}

// UnitCosts returns the costs with which Sankoff's score is Fitch's.
func UnitCosts(states int) []float64 {
	costs := slices.Repeat([]float64{1}, states*states)
	for i := range states {
		costs[i*states+i] = 0
	}
	return costs
}

// A Solution is what the algorithm finds for one pattern. It can be used again for another.
type Solution struct {
	Score float64
	State []int // of each node in one cheapest history, with changes as late as they can be

	least  []float64 // C, node after node
	states int
}

// Least returns the least cost under a node for each state that it may have.
func (s *Solution) Least(node int) []float64 { return s.least[node*s.states:][:s.states] }

// Solve sets s to the solution for a pattern.
func (p *Sankoff) Solve(s *Solution, pattern int) {
	n, nodes := p.Alphabet.Len(), p.Tree.Len()
	if s.State == nil {
		*s = Solution{State: make([]int, nodes), least: make([]float64, nodes*n), states: n}
	}
	clear(s.least)
	for _, v := range p.Tree.Tips {
		allowed := p.Alphabet.Set(p.Codes[p.Tree.Row[v]][pattern])
		for state := range (p.Alphabet.All() &^ allowed).States() {
			s.least[v*n+state] = math.Inf(1)
		}
	}
	for v := nodes - 1; v > 0; v-- {
		above, below := s.Least(p.Tree.Parent[v]), s.Least(v)
		for i := range above {
			_, least := cheapest(p.Costs[i*n:], below, i)
			above[i] += least
		}
	}
	s.Score = slices.Min(s.Least(0))
	s.State[0] = slices.Index(s.Least(0), s.Score)
	for v := 1; v < nodes; v++ {
		above := s.State[p.Tree.Parent[v]]
		s.State[v], _ = cheapest(p.Costs[above*n:], s.Least(v), above)
	}
}

// BranchCost returns the cost of the change on the branch above v in a solution's history.
func (p *Sankoff) BranchCost(s *Solution, v int) float64 {
	return p.Costs[s.State[p.Tree.Parent[v]]*s.states+s.State[v]]
}

// cheapest returns the child's state with the least step + below, and the preferred one in a tie.
func cheapest(step, below []float64, preferred int) (state int, least float64) {
	step = step[:len(below)]
	state, least = preferred, step[preferred]+below[preferred]
	for j, cost := range below {
		if x := step[j] + cost; x < least {
			state, least = j, x
		}
	}
	return state, least
}
