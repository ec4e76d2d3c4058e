package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
)

// codonNestedIn is the part of nestedIn for the substitutions of two codon models.
// The omegas of branch models are left to [treeProblem.branchesNestedIn].
func (m Model) codonNestedIn(alt Model) (onBoundary []string, err error) {
	c, wide := m.codon(), alt.codon()
	if c == nil || wide == nil {
		return nil, errors.New("only one of them is a codon model")
	}
	if !m.codonFrequenciesNestedIn(alt) {
		return nil, errors.New("the second cannot have the codon frequencies of the first, " +
			"or weighs its rates by them in another way")
	}
	if !math.IsNaN(alt.kappa()) && m.kappa() != alt.kappa() {
		return nil, errFixedOnlyInSecond("kappa")
	}
	if c.Sites == model.M0 && wide.Sites == model.M0 && c.Marks+wide.Marks > 0 {
		return nil, nil
	}
	if c.Marks > 0 {
		return nil, fmt.Errorf("omega differs among all the sites of some branches in the first, which %s cannot have",
			wide.Sites.Name)
	}
	return m.sitesNestedIn(alt)
}

func errFixedOnlyInSecond(name string) error {
	return fmt.Errorf("the second fixes %s, and the first does not fix it alike", name)
}

// codonFrequenciesNestedIn treats counted frequencies as estimated ones, as is the custom.
func (m Model) codonFrequenciesNestedIn(alt Model) bool {
	c, wide := m.codon(), alt.codon()
	switch {
	case c.Rule == model.FQ && wide.Rule == model.FQ:
		return true
	case c.Rule == model.FQ && alt.counted:
		return !wide.MuseGaut || wide.Rule != model.F61
	case c.MuseGaut != wide.MuseGaut:
		return false
	case !alt.counted:
		return c.Rule == wide.Rule && slices.Equal(c.Frequencies, wide.Frequencies)
	}
	return c.Rule == wide.Rule || c.Rule < wide.Rule && (!c.MuseGaut || wide.Rule != model.F61)
}

// sitesNestedIn compares the distributions of omega. It names a boundary only for
// models of one form: see [siteModelCautions] for the others.
func (m Model) sitesNestedIn(alt Model) (onBoundary []string, err error) {
	form, values := m.codon().Sites.AsGeneral(m.values[1:])
	wideForm, wideValues := alt.codon().Sites.AsGeneral(alt.values[1:])
	if form != wideForm && !slices.Contains(wideForm.SpecialCases(), form) {
		return nil, fmt.Errorf("%s is no special case of %s; Compare ranks such models by AIC",
			m.codon().Sites.Name, alt.codon().Sites.Name)
	}
	for i, p := range wideForm.Params {
		value := math.NaN()
		if own := slices.Index(form.Params, p); own >= 0 {
			value = values[own]
		}
		switch {
		case math.IsNaN(wideValues[i]):
			if form == wideForm && (value == p.Low || value == p.High) {
				onBoundary = append(onBoundary, p.Name)
			}
		case value == wideValues[i]:
		case form != wideForm && p.Low == 1: // the first has no selected sites, so their omega does not matter
		default:
			return nil, errFixedOnlyInSecond(p.Name)
		}
	}
	return onBoundary, nil
}

// branchesNestedIn checks that alt can give every branch the omega that it has in p.
func (p *treeProblem) branchesNestedIn(alt *treeProblem) error {
	if !p.hasMarkedBranches() && !alt.hasMarkedBranches() {
		return nil
	}
	pairs := p.markPairs(alt)
	for _, use := range alt.uses {
		site := 0
		alt.eachSite(use.parts[0], func(column, _ int) { site = column + 1 })
		part := slices.IndexFunc(p.parts, func(part treePart) bool { return slices.Contains(part.Sites, site) })
		if err := p.uses[p.useOf(max(part, 0))].asGiven.marksNestedIn(use.asGiven, pairs); err != nil {
			return err
		}
	}
	return nil
}

// markPairs returns the marks that each branch has in p and in alt.
func (p *treeProblem) markPairs(alt *treeProblem) (pairs [][2]int) {
	rooted := p.needsRoot() && alt.needsRoot()
	own, others := p.clades(rooted), alt.clades(rooted)
	for v := 1; v < len(own); v++ {
		for w := 1; w < len(others); w++ {
			if own[v] == others[w] {
				pairs = append(pairs, [2]int{p.markOf(v), alt.markOf(w)})
			}
		}
	}
	return pairs
}

func (m Model) marksNestedIn(alt Model, pairs [][2]int) error {
	differ := func(marks [2]int) bool { return marks[0] != marks[1] }
	switch {
	case !m.readsMarks() || !alt.readsMarks():
		return nil
	case m.codon().Sites.Foreground && slices.ContainsFunc(pairs, differ):
		return errors.New("their foreground branches differ")
	case alt.hasSiteModel():
		return nil
	}
	within := map[int]int{} // by mark of alt, one of m
	for _, marks := range pairs {
		own, wide := m.values[1+marks[0]], alt.values[1+marks[1]]
		if !math.IsNaN(wide) && own != wide {
			return errFixedOnlyInSecond(alt.family.Params[1+marks[1]].Name)
		}
		if other, seen := within[marks[1]]; seen && other != marks[0] && m.values[1+other] != own {
			return errors.New("the first gives different omegas to branches that share one in the second")
		}
		within[marks[1]] = marks[0]
	}
	return nil
}

// checkSiteNull refuses M1a in disguise, which would be tested with too few degrees of freedom.
func checkSiteNull(null, alt *Fit) error {
	if c := null.Model.codon(); c != nil && c.Sites == model.M2a && null.holds("omega2", 1) && !alt.holds("omega2", 1) {
		return errors.New("M2a with omega2 = 1 is M1a, which has two parameters fewer and not one; fit M1a as the null")
	}
	return nil
}

// siteModelCautions says what is irregular about a test of two site models, and what it shows.
func siteModelCautions(null, alt *Fit) (notes []string) {
	if null.Model.codon() == nil || !alt.Model.hasSiteModel() {
		return nil
	}
	form, _ := null.Model.codon().Sites.AsGeneral(nil)
	wideForm, _ := alt.Model.codon().Sites.AsGeneral(nil)
	if form == wideForm {
		for _, share := range []string{"p0", "p1", "p2"} {
			if null.holds(share, 0) && !alt.holds(share, 0) || null.holds(share, 1) && !alt.holds(share, 1) {
				return []string{"the null empties a class of sites, so P is only a guide; see BootstrapLRT"}
			}
		}
		return nil
	}
	notes = append(notes, "the null lies on the boundary, where it leaves some parameters without meaning, "+
		"so no exact distribution is known; the chi-square is the customary one, and is usually conservative")
	switch {
	case form == model.M0:
		notes = append(notes, "a small P shows that omega varies among sites, not that it exceeds 1")
	case form == model.M7 && alt.Model.codon().Sites == model.M8:
		notes = append(notes, "neutral sites alone can reject M7, so check that omegaS is well over 1, or test M8a")
	case wideForm == model.MA && alt.Model.codon().Sites == model.MA:
		notes = append(notes, "relaxed constraint on the foreground also rejects M1a; "+
			"MA1 is the null for positive selection")
	}
	return notes
}
