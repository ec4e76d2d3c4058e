package phylo

import (
	"errors"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

func (t *treeModels) hasSiteModel() bool {
	return slices.ContainsFunc(t.uses, func(use modelUse) bool { return use.model.hasSiteModel() })
}

func usualCodonModels(marked bool) (models []Model) {
	names := "M0 M1a M2a M7 M8a M8"
	if marked {
		names = "M0 M1a MA1 MA"
	}
	for name := range strings.FieldsSeq(names) {
		models = append(models, GY94.WithSiteModel(name))
	}
	return models
}

// siteModelPeak finds the highest peak under site models, which have several.
func (p *treeProblem) siteModelPeak(s *settings, start []float64, tolerance float64) (optim.Result, error) {
	held := make([]bool, len(start))
	starts, err := p.siteModelStarts(s, start, held)
	if err != nil {
		return optim.Result{}, err
	}
	best, err := p.localMaximum(s, starts[0], nil, tolerance)
	if err != nil {
		return best, err
	}
	return p.tryStarts(s, best, starts[1:], held, tolerance)
}

// exploreSiteModels looks for peaks higher than best.
func (k peakSearch) exploreSiteModels(s *settings, best optim.Result, tolerance float64) (optim.Result, error) {
	starts, err := k.siteModelStarts(s, best.X, k.held)
	if err != nil {
		return best, err
	}
	return k.tryStarts(s, best, starts, k.held, tolerance)
}

// siteModelStarts returns a start for each promising peak, the best first. A fit with
// one omega gives kappa and the lengths cheaply, and at those the peaks are sought.
func (p *treeProblem) siteModelStarts(s *settings, from []float64, held []bool) ([][]float64, error) {
	x, omegas, err := p.fitOneOmega(s, from)
	if err != nil {
		return nil, err
	}
	for i := range x {
		if held[i] {
			x[i] = from[i]
		}
	}
	var others [][]float64
	for u, use := range p.uses {
		if !use.model.hasSiteModel() {
			continue
		}
		starts, err := p.newSiteSearch(x, u, omegas[u], held).promising(s)
		if err != nil {
			return nil, err
		}
		x, others = starts[0], append(others, starts[1:]...)
	}
	return append([][]float64{x}, others...), nil
}

// tryStarts maximises roughly from each start, and exactly if that comes near the best so far.
func (p *treeProblem) tryStarts(
	s *settings, best optim.Result, starts [][]float64, held []bool, tolerance float64,
) (optim.Result, error) {
	const rough, near = 1e-3, 0.1
	for _, start := range starts {
		found, err := p.localMaximum(s, start, held, max(rough, tolerance))
		if err == nil && found.LogL > best.LogL-near && !optim.Near(found.X, best.X) {
			found, err = p.localMaximum(s, found.X, held, tolerance)
		}
		if errors.Is(err, optim.ErrImpossible) {
			continue
		}
		if err != nil {
			return best, err
		}
		best = best.With(found, 10*tolerance)
	}
	for u := range p.uses {
		p.tidyClasses(best.X, u, held)
	}
	return best, nil
}

// fitOneOmega makes a rough fit with M0 in the place of each site model. It returns start
// with that fit's lengths and the parameters that it shares, and the omega of each use.
func (p *treeProblem) fitOneOmega(s *settings, start []float64) (x, omegas []float64, err error) {
	simplified := func(m Model) Model {
		if m.codon() == nil {
			return m
		}
		return m.edit(func(m *Model) error {
			m.changeCodon(func(c *model.Codon) { c.Sites, c.Marks = model.M0, 0 })
			return nil
		})
	}
	data := *p.treeData
	data.marked, data.parts = nil, slices.Clone(p.parts)
	for i, part := range data.parts {
		data.parts[i].Model = simplified(part.Model)
	}
	simple, err := data.withModel(simplified(p.uses[0].asGiven), p.clock)
	if err != nil {
		return nil, nil, err
	}
	_, tree := p.outcome(start)
	fit, err := simple.roughFit(s, tree, simple.start, false)
	if err != nil {
		return nil, nil, err
	}
	x = p.startFrom(start, fit.tree().nodes.Length)
	for i, param := range simple.params {
		if j := slices.Index(p.params, param); j >= 0 {
			x[j] = fit.X[i]
		}
	}
	models, _ := simple.at(fit.X)
	omegas = make([]float64, len(models))
	for u, m := range models {
		omegas[u], _ = m.Param("omega") // 0 unless it is a codon model
	}
	return x, omegas, nil
}

// sitePlaces returns the place in x of each parameter of a use's site model, or -1 if the model fixes it.
func (p *treeProblem) sitePlaces(u int) (places []int) {
	for _, own := range p.uses[u].model.codon().Sites.Params {
		name := p.uses[u].prefix + own.Name
		places = append(places, slices.IndexFunc(p.params, func(p parameter) bool { return p.Name == name }))
	}
	return places
}

// tidyClasses chooses the plainest of the values of a site model that all mean the same.
func (p *treeProblem) tidyClasses(x []float64, u int, held []bool) {
	if !p.uses[u].model.hasSiteModel() {
		return
	}
	places := p.sitePlaces(u)
	if slices.ContainsFunc(places, func(i int) bool { return i < 0 || held[i] }) {
		return
	}
	p.uses[u].model.codon().Sites.Tidy(x[places[0]:][:len(places)])
}
