// Package simulation evolves sequences down a tree. Each site draws a component of
// the mixture and a state for the root, and then, for each branch, a state from the row
// of P(t) of the state above (Rambaut and Grassly 1997).
//
// Seeded results are promised to users, so the order in which random numbers are drawn
// must not change.
package simulation

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/random"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// Sites draws the component and the rate of a site.
type Sites struct {
	model.Mixture // with the invariant component as the last of the others
	weights       []float64
	gammaShape    float64
}

// NewSites returns the sites of a mixture. Unless gammaShape is 0, each site's rate
// is also multiplied by a gamma variate of that shape and mean 1.
func NewSites(m model.Mixture, gammaShape float64) Sites {
	s := Sites{Mixture: m, gammaShape: gammaShape}
	s.Components = append(slices.Clone(m.Components), m.Invariant)
	for _, c := range s.Components {
		s.weights = append(s.weights, c.Weight)
	}
	return s
}

// Draw returns the number of a site's component, and its rate.
func (s Sites) Draw(rng *rand.Rand) (component int, rate float64) {
	component, factor := s.draw(rng)
	return component, s.Components[component].Rate * factor
}

// draw returns the number of a site's component, and the factor of its own on that component's rates.
func (s Sites) draw(rng *rand.Rand) (component int, factor float64) {
	component = random.Index(rng.Float64(), s.weights)
	if s.gammaShape > 0 && !math.IsInf(s.gammaShape, 1) && s.changes(component) {
		return component, distuv.Gamma{Alpha: s.gammaShape, Beta: s.gammaShape, Src: rng}.Rand()
	}
	return component, 1
}

// changes reports whether the sites of a component can change on some branch.
func (s Sites) changes(component int) bool {
	c := s.Components[component]
	return c.Rate > 0 || c.Marked != nil
}

// A Simulator can be shared among goroutines.
type Simulator struct {
	tree     tree.Matched
	sites    Sites
	matrices [][]float64
	// buffer says which of a few buffers holds a node's sequence. A last child
	// overwrites its parent's.
	buffer []int
}

// New returns a simulator that writes the sequence of each node that has a Row. The
// matrices, by node, are nil or else take the place of P(t) on a branch.
func New(t tree.Matched, sites Sites, matrices [][]float64) *Simulator {
	s := &Simulator{tree: t, sites: sites, matrices: matrices, buffer: make([]int, t.Len())}
	for v := 1; v < t.Len(); v++ {
		parent := t.Parent[v]
		s.buffer[v] = s.buffer[parent]
		if isLastChild := t.End[v] == t.End[parent]; !isLastChild {
			s.buffer[v]++
		}
	}
	return s
}

// A group is the sites that share their transition matrices.
type group struct {
	component int
	factor    float64 // on its rates
	sites     []int
}

// Evolve fills the sites of rows from first to before end.
func (s *Simulator) Evolve(rng *rand.Rand, rows [][]byte, first, end int) {
	sites := end - first
	buffers := slices.Collect(slices.Chunk(make([]uint16, (slices.Max(s.buffer)+1)*sites), sites))
	groups := s.drawRoot(rng, buffers[0])
	chain := s.sites.Components[0].Chain
	letters := make([]byte, chain.N)
	for state := range letters {
		letters[state] = chain.Alphabet.Letters()[chain.Observed(state)]
	}
	p := make([]float64, chain.N*chain.N)
	for v, parent := range s.tree.Parent {
		states := buffers[s.buffer[v]]
		if v > 0 {
			copy(states, buffers[s.buffer[parent]])
			for _, g := range groups {
				if s.matrices[v] != nil {
					copy(p, s.matrices[v])
				} else {
					process := s.sites.On(v, g.component)
					process.Transition(p, process.Rate*g.factor*s.tree.Length[v])
				}
				substitute(rng, states, g.sites, p, chain.N)
			}
		}
		if row := s.tree.Row[v]; row != tree.None {
			sequence := rows[row][first:end]
			for site, state := range states {
				sequence[site] = letters[state]
			}
		}
	}
}

// drawRoot draws the components of all the sites and then their states at the root.
// It returns the groups of the sites that can change.
func (s *Simulator) drawRoot(rng *rand.Rand, states []uint16) []group {
	groups := make([]group, len(s.sites.Components))
	roots := make([][]float64, len(states))
	for site := range states {
		component, factor := s.sites.draw(rng)
		roots[site] = s.sites.Components[component].Root
		i := component
		if s.sites.gammaShape > 0 { // no other site has this rate
			i = len(groups)
			groups = append(groups, group{})
		}
		groups[i] = group{component, factor, append(groups[i].sites, site)}
	}
	for site, root := range roots {
		states[site] = uint16(random.Index(rng.Float64(), root))
	}
	return slices.DeleteFunc(groups, func(g group) bool { return g.factor == 0 || !s.sites.changes(g.component) })
}

// substitute draws new states from the n by n transition matrix p, which it spoils. It
// tries no change first, since that is the usual outcome.
func substitute(rng *rand.Rand, states []uint16, sites []int, p []float64, n int) {
	stay := make([]float64, 0, 8)
	for i := range n {
		stay = append(stay, p[i*n+i])
		p[i*n+i] = 0
	}
	for _, site := range sites {
		i := int(states[site])
		if u := rng.Float64() - stay[i]; u >= 0 {
			states[site] = uint16(random.Index(u, p[i*n:][:n]))
		}
	}
}
