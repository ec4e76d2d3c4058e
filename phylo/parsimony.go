package phylo

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/parsimony"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// Parsimony is the least change that explains an alignment on a tree.
type Parsimony struct {
	Score float64   // the number of changes, or their cost, over all sites
	Sites []float64 // the score of each site, the first at index 0
	// Tree has as its lengths the changes on each branch in one cheapest
	// history, so they add up to Score. Other histories may be as cheap.
	Tree *Tree

	problem  *parsimony.Sankoff
	patterns *sitePatterns
}

// Fitch counts the fewest substitutions that explain an alignment on a tree.
// The root and the branch lengths play no part, and a gap or an ambiguous base
// takes whichever state is cheapest. A node with more than two children counts
// as one ancestor, not as the best way of resolving it.
func Fitch(a *Alignment, t *Tree, opts ...Option) (*Parsimony, error) {
	return scoreParsimony("Fitch", a, t, parsimony.UnitCosts(a.States()), opts)
}

// Sankoff is weighted parsimony: costs[i][j] is the cost of a change from
// order[i] to order[j], and may be infinite. This makes a transversion cost as
// much as two transitions:
//
//	phylo.Sankoff(aln, tree, "AGCT", [][]float64{
//		{0, 1, 2, 2}, {1, 0, 2, 2}, {2, 2, 0, 1}, {2, 2, 1, 0}})
//
// It is the pruning algorithm of [LogLikelihood] with a sum for each product
// and a minimum for each sum. The root matters if the costs are not symmetric,
// or if two changes can be cheaper than the one that they replace. For codons,
// the order has spaces between them, as in "AAA AAC AAG".
func Sankoff(a *Alignment, t *Tree, order string, costs [][]float64, opts ...Option) (*Parsimony, error) {
	if err := a.usable(); err != nil {
		return nil, fmt.Errorf("Sankoff: %w", err)
	}
	cost, err := stepCosts(a.alphabet, order, costs)
	if err != nil {
		return nil, fmt.Errorf("Sankoff: %w", err)
	}
	return scoreParsimony("Sankoff", a, t, cost, opts)
}

// stepCosts returns the costs, row after row, with the states in their own order.
func stepCosts(states *alphabet.Alphabet, order string, costs [][]float64) ([]float64, error) {
	n := states.Len()
	var place []int
	var seen alphabet.Set
	letters := states.ReadAll(order)
	for _, letter := range letters {
		if allowed := states.Allows(letter); allowed.Len() == 1 {
			place = append(place, allowed.First())
			seen |= allowed
		}
	}
	if len(letters) != n || seen != states.All() {
		return nil, fmt.Errorf("the order must have the letters %s, each once, not %q", states, order)
	}
	data := make([]float64, n*n)
	if readSquareRows(data, costs, n) != nil {
		return nil, fmt.Errorf("the costs must be %d rows of %[1]d", n)
	}
	for at, c := range data {
		if i, j := at/n, at%n; !(c >= 0) || i == j && c != 0 {
			return nil, fmt.Errorf("the cost from %s to %s is %v; none can be negative, and no change costs 0",
				states.Label(place[i]), states.Label(place[j]), c)
		}
	}
	return rearranged(data, place), nil
}

func scoreParsimony(call string, a *Alignment, t *Tree, costs []float64, opts []Option) (*Parsimony, error) {
	s, err := newSettings(call, opts)
	if err != nil {
		return nil, err
	}
	if err := a.usable(); err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	matched, err := t.matchTips(a.names)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	p := &Parsimony{Tree: t, patterns: a.patterns()}
	p.problem = &parsimony.Sankoff{Tree: matched, Alphabet: a.alphabet, Codes: p.patterns.codes, Costs: costs}
	if err := p.score(s); err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	return p, nil
}

func (p *Parsimony) score(s *settings) error {
	const chunk = 512 // patterns; fixed, so that sums do not depend on the workers
	weights, nodes := p.patterns.weights, p.problem.Tree.Len()
	scores := make([]float64, len(weights))
	changes := make([][]float64, (len(weights)+chunk-1)/chunk) // by chunk and branch
	err := s.each("parsimony", len(changes), func(_, c int) error {
		var solution parsimony.Solution
		changes[c] = make([]float64, nodes)
		for k := c * chunk; k < min((c+1)*chunk, len(weights)); k++ {
			p.problem.Solve(&solution, k)
			scores[k] = solution.Score
			if math.IsInf(solution.Score, 0) {
				return fmt.Errorf("site %d needs a change of infinite cost", p.patterns.first[k]+1)
			}
			for v := 1; v < nodes; v++ {
				changes[c][v] += weights[k] * p.problem.BranchCost(&solution, v)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	length := make([]float64, nodes)
	for _, part := range changes {
		floats.Add(length, part)
	}
	unit := "changes"
	if slices.ContainsFunc(p.problem.Costs, func(cost float64) bool { return cost != 0 && cost != 1 }) {
		unit = "cost of changes"
	}
	p.Tree = p.Tree.withLengths(length).inUnit(unit)
	for _, k := range p.patterns.ofSite {
		p.Sites = append(p.Sites, scores[k])
		p.Score += scores[k]
	}
	return nil
}

// How many orders of adding the sequences a search tries.
const (
	parsimonyStarts          = 10
	replicateParsimonyStarts = 3
)

// SearchParsimony looks for the unrooted tree with the lowest [Fitch] score.
// Ten times over, it adds the sequences in random order, each where it costs
// least, and then moves subtrees (SPR) while that helps. Where several trees
// share the best score it returns one of them; another [Seed] may give another.
func SearchParsimony(a *Alignment, opts ...Option) (*Parsimony, error) {
	return searchParsimony(a, parsimonyStarts, opts)
}

func searchParsimony(a *Alignment, starts int, opts []Option) (*Parsimony, error) {
	s, err := newSettings("SearchParsimony", opts)
	if err != nil {
		return nil, err
	}
	if a.Len() < 3 {
		return nil, fmt.Errorf("SearchParsimony: need at least 3 sequences, not %d", a.Len())
	}
	patterns := a.patterns()
	if err := a.requirePlaces(patterns); err != nil {
		return nil, fmt.Errorf("SearchParsimony: %w", err)
	}
	data := parsimony.NewData(a.alphabet, patterns.codes, patterns.weights)
	trees, scores := make([]*tree.Tree, starts), make([]int, starts)
	err = s.each("parsimony search", starts, func(_, i int) (err error) {
		trees[i], scores[i], err = data.Search(s.ctx, s.random(i), a.names)
		return err
	})
	if err != nil {
		return nil, err
	}
	best := trees[slices.Index(scores, slices.Min(scores))]
	return Fitch(a, &Tree{nodes: best}, opts...)
}
