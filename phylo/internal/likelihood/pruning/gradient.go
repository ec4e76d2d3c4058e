package pruning

import "github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"

// gradientSums are the derivatives by the terms, summed over some tiles, with the
// matrices of each component in the order in which they are pruned. With many states,
// all is in the order of [Terms] instead.
type gradientSums struct {
	engine *Engine
	all    []float64 // steps, tips, and the terms that belong to no branch
	steps  []float64 // [component][step]
	tips   []float64 // [component][tip]
}

func (e *Engine) newGradientSums() gradientSums {
	if e.manyStates() {
		return gradientSums{engine: e, all: e.NewTerms().All}
	}
	perBranch := e.Components * e.States * e.States
	steps, tips := len(e.steps)*perBranch, len(e.tips)*perBranch
	all := lanes.Aligned(steps + tips + e.Symbols + e.Components)
	return gradientSums{engine: e, all: all, steps: all[:steps], tips: all[steps:][:tips]}
}

// shared returns terms that have no matrices, unless there are many states.
func (g *gradientSums) shared() Terms {
	return Terms{Shape: g.engine.Shape, All: g.all[len(g.steps)+len(g.tips):]}
}

func (g *gradientSums) ofStep(step, component int) []float64 {
	e := g.engine
	if e.manyStates() {
		return g.shared().Matrix(e.steps[step].node, component)
	}
	size := e.States * e.States
	return g.steps[(component*len(e.steps)+step)*size:][:size]
}

func (g *gradientSums) ofTip(node, component int) []float64 {
	e := g.engine
	if e.manyStates() {
		return g.shared().Matrix(node, component)
	}
	size := e.States * e.States
	return g.tips[(component*len(e.tips)+e.tipPlace[node])*size:][:size]
}

func (g *gradientSums) copyTo(gradient Terms) {
	clear(gradient.All)
	copy(gradient.All, g.shared().All)
	for c := range gradient.Components {
		for i, step := range g.engine.steps {
			if step.node >= 0 {
				copy(gradient.Matrix(step.node, c), g.ofStep(i, c))
			}
		}
		for _, v := range g.engine.tips {
			copy(gradient.Matrix(v, c), g.ofTip(v, c))
		}
	}
}
