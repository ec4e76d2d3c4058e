package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/tree"
)

func (p *treeProblem) nestedIn(alt likelihoodProblem) ([]string, error) {
	other, ok := alt.(*treeProblem)
	switch {
	case !ok:
		return nil, errors.New("only one of them is a fit to a tree")
	case other.clock && !p.clock:
		return nil, errors.New("only the second assumes a clock")
	}
	models, err := p.modelsNestedIn(other.treeModels)
	if err != nil {
		return nil, err
	}
	branches, err := p.treeNestedIn(other)
	if err == nil {
		err = p.branchesNestedIn(other)
	}
	return append(models, branches...), err
}

// treeNestedIn returns the branches of alt that must have length 0 to give p's tree.
func (p *treeProblem) treeNestedIn(alt *treeProblem) (collapsed []string, err error) {
	rooted := p.needsRoot() && alt.needsRoot()
	own, others := p.clades(rooted), alt.clades(rooted)
	for _, clade := range own {
		if !slices.Contains(others, clade) {
			return nil, errors.New("their trees differ in shape or root; a chi-square test cannot compare trees")
		}
	}
	for v, clade := range others {
		if !slices.Contains(own, clade) && slices.Index(others, clade) == v {
			collapsed = append(collapsed, alt.tree.nodeName(v))
		}
	}
	return collapsed, nil
}

// clades returns the key of the tips below each node or, unless rooted is set, of
// each branch's split. Keys do not depend on the order of the sequences.
func (p *treeProblem) clades(rooted bool) []tree.Key {
	sorted := p.alignment.Names()
	for i, name := range sorted {
		sorted[i] = nameKey(name)
	}
	slices.Sort(sorted)
	matched := tree.Matched{Tree: p.tree.nodes, Row: slices.Clone(p.shape.Row)}
	for _, v := range matched.Tips {
		matched.Row[v], _ = slices.BinarySearch(sorted, nameKey(p.alignment.names[matched.Row[v]]))
	}
	if rooted {
		return matched.Clades()
	}
	return matched.Splits()
}

// modelsNestedIn checks that each part of alt lies within one of t, that parts
// which share a model in alt do so in t, and that alt leaves room for t's rates.
func (t *treeModels) modelsNestedIn(alt *treeModels) (onBoundary []string, err error) {
	owner := make([]int, t.alignment.Sites())
	for part := range t.parts {
		t.eachSite(part, func(site, _ int) { owner[site] = part })
	}
	within := make([]int, len(alt.parts))
	for part := range alt.parts {
		var owners []int
		alt.eachSite(part, func(site, _ int) { owners = append(owners, owner[site]) })
		within[part] = owners[0]
		if slices.Max(owners) != slices.Min(owners) {
			return nil, errors.New("the first keeps apart sites that the second treats alike")
		}
	}
	for _, use := range alt.uses {
		own := t.useOf(within[use.parts[0]])
		if slices.ContainsFunc(use.parts, func(part int) bool { return t.useOf(within[part]) != own }) {
			return nil, errors.New("the first has separate models for parts that share one in the second")
		}
		data := alt.alignment.alphabet
		names, err := t.uses[own].asGiven.inOrderOf(data).nestedIn(use.asGiven.inOrderOf(data), true)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			onBoundary = append(onBoundary, use.prefix+name)
		}
	}
	anchor := slices.IndexFunc(alt.rates, func(rate float64) bool { return rate > 0 })
	for part, rate := range alt.rates {
		ratio := t.rates[within[part]] / t.rates[within[anchor]]
		if within[part] == within[anchor] {
			ratio = 1
		}
		if rate > 0 && !(math.Abs(ratio*alt.rates[anchor]/rate-1) < 1e-9) {
			return nil, fmt.Errorf("the second fixes the rate of the part %q, and the first does not fix it alike",
				alt.parts[part].Name)
		}
	}
	return onBoundary, nil
}
