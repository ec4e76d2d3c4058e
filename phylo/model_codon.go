package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// GY94 is the codon model of Goldman and Yang (1994), for data from
// [Alignment.Codons]. One base changes at a time, at a rate in proportion to the
// frequency of the new codon, times kappa for a transition, and times omega if the
// amino acid changes. So omega is dN/dS: under 1 for purifying selection, and over
// 1 for positive selection. Lengths are substitutions per codon.
//
// The frequencies are counted at the three positions (+F3X4), unless a spec says
// +F1X4, +F or +FQ. See [Model.WithSiteModel] and [Foreground] for an omega that varies.
var GY94 = newCodonModel(false)

// MG94 is the codon model of Muse and Gaut (1994), with kappa. It is like [GY94],
// but a rate is in proportion to the frequency of the new base, not of the new codon.
var MG94 = newCodonModel(true)

const readAsCodonsAdvice = "read them as codons with Alignment.Codons(1), where 1 is the standard genetic code"

func newCodonModel(museGaut bool) Model {
	m := newModel(model.Codon{MuseGaut: museGaut, Sites: model.M0, Rule: model.F3X4}.Family())
	m.counted = true
	return m
}

// codon returns nil unless m is a codon model.
func (m Model) codon() *model.Codon {
	if m.family == nil {
		return nil
	}
	return m.family.Codon
}

func (m Model) hasSiteModel() bool { return m.codon() != nil && m.codon().Sites != model.M0 }

// listsCodons reports whether each codon has a frequency of its own.
func (m Model) listsCodons() bool { return m.codon() != nil && m.codon().Rule == model.F61 }

// changeCodon gives m another description. The parameters that it had before keep their values.
func (m *Model) changeCodon(change func(*model.Codon)) {
	before, c := m.family, *m.codon()
	change(&c)
	m.family = c.Family()
	values := unsetValues(len(m.family.Params))
	for i, p := range m.family.Params {
		if old := slices.Index(before.Params, p); old >= 0 {
			values[i] = m.values[old]
		}
	}
	m.values, m.counted = values, c.Frequencies == nil && c.Rule != model.FQ
}

// editCodon is edit for what only a codon model can have.
func (m Model) editCodon(what string, change func(*Model) error) Model {
	return m.edit(func(m *Model) error {
		if m.codon() == nil {
			return fmt.Errorf("only the codon models, GY94 and MG94, can have %s", what)
		}
		return change(m)
	})
}

// WithSiteModel returns a codon model in which omega varies among sites. The
// names are those of codeml, and "+M2a" and so on in a spec:
//
//	M0    omega                    one omega for all sites
//	M1a   p0 omega0                a share p0 has omega0 < 1, and the rest have 1
//	M2a   p0 p1 p2 omega0 omega2   M1a, and a share p2 with omega2 > 1
//	M3    p0 p1 p2 omega0 omega1 omega2   three classes with any omega
//	M7    p q                      omega follows a beta distribution, in ten classes
//	M8    p0 p q omegaS            a share p0 follows M7, and the rest have omegaS > 1
//	M8a   p0 p q                   M8 with omegaS = 1
//	MA    p0 p1 p2 omega0 omega2   M1a, but a share p2 has omega2 > 1 on the foreground
//	MA1   p0 p1 p2 omega0          MA with omega2 = 1
//
// To test for positive selection, compare M1a with M2a, M7 or M8a with M8, or MA1
// with MA by [LRT]. MA and MA1, the branch-site models, need a [Foreground].
func (m Model) WithSiteModel(name string) Model {
	return m.editCodon("a site model", func(m *Model) error {
		sites, err := siteModelNamed(name)
		if err != nil {
			return err
		}
		if m.codon().Sites == model.M0 && sites != model.M0 && !allUnset(m.values[1:]) {
			return fmt.Errorf("omega has a value, but under %s it varies among sites; give kappa alone, as in "+
				"\"%s{2}+%[1]s\", or free omega first", sites.Name, m.Name())
		}
		m.changeCodon(func(c *model.Codon) {
			if c.Sites != sites {
				c.Sites, c.Marks = sites, 0
			}
		})
		return nil
	})
}

func siteModelNamed(name string) (*model.SiteModel, error) {
	var known []string
	for _, sites := range model.SiteModels {
		if strings.EqualFold(sites.Name, strings.TrimPrefix(name, "+")) {
			return sites, nil
		}
		known = append(known, sites.Name)
	}
	return nil, fmt.Errorf("unknown site model %.40q; the site models are %s", name, strings.Join(known, ", "))
}

// WithGeneticCode returns a codon model under the code with NCBI's table number. It is
// "+CODE2" in a spec. Only a simulation needs it: otherwise the model takes the
// code of the data. The default is the standard code.
func (m Model) WithGeneticCode(number int) Model {
	return m.editCodon("a genetic code", func(m *Model) error {
		code, err := alphabet.NewGeneticCode(number)
		if err != nil {
			return err
		}
		return m.setGeneticCode(code)
	})
}

func (m *Model) setGeneticCode(code *alphabet.GeneticCode) error {
	if m.listsCodons() && !m.counted && !slices.Equal(m.Alphabet(), code.Codons().Labels()) {
		return fmt.Errorf("its frequencies are for the codons of %v, not of %v", m.alphabet().GeneticCode(), code)
	}
	m.changeCodon(func(c *model.Codon) { c.Code = code })
	return nil
}

// withCodeOf returns a codon model under the genetic code of some data. Any other
// model, and any model with other data, is returned as it is.
func (m Model) withCodeOf(data *alphabet.Alphabet) Model {
	c, code := m.codon(), data.GeneticCode()
	if c == nil || code == nil || c.Code == code {
		return m
	}
	return m.edit(func(m *Model) error {
		if c.Code != nil && !data.Equal(c.Alphabet()) {
			return fmt.Errorf("it is for %v, but the data were read under %v", c.Code, code)
		}
		return m.setGeneticCode(code)
	})
}

// checkCodonAdditions refuses what a codon model cannot be combined with.
func (m Model) checkCodonAdditions() error {
	switch c := m.codon(); {
	case c == nil:
	case m.hidden.Present():
		return errors.New("a codon model cannot switch between hidden rates")
	case c.Sites != model.M0 && m.rates.Vary():
		return fmt.Errorf("under %s the sites differ in omega, so it cannot also have +G, +I or +R", c.Sites.Name)
	}
	return nil
}

// setCodonFrequencies sets the rule, and its frequencies unless they are nil, to be counted.
func (m *Model) setCodonFrequencies(rule model.CodonRule, given []float64) error {
	sets, size := rule.Shape(m.alphabet())
	if given != nil && len(given) != sets*size {
		return fmt.Errorf("+%v takes %d frequencies under %v, not %d",
			rule, sets*size, m.alphabet().GeneticCode(), len(given))
	}
	var frequencies []float64
	for set := range slices.Chunk(given, size) {
		part := Model{freqs: slices.Clone(set)}
		if !(slices.Min(set) >= 0) {
			return errors.New("every frequency of a codon model needs a value from 0 up")
		}
		if err := part.settleFrequencies(); err != nil {
			return err
		}
		frequencies = append(frequencies, part.freqs...)
	}
	m.changeCodon(func(c *model.Codon) { c.Rule, c.Frequencies = rule, frequencies })
	if given != nil && math.IsNaN(m.codon().Stationary()[0]) {
		return errors.New("these frequencies allow only stop codons")
	}
	return nil
}

// codonRuleFor returns the rule that has so many frequencies.
func codonRuleFor(frequencies int) model.CodonRule {
	switch frequencies {
	case dnaStates:
		return model.F1X4
	case dnaStates * alphabet.CodonLength:
		return model.F3X4
	}
	return model.F61
}

// addMarkedOmega gives a branch model the parameter with a name such as "omega#2", if it lacks that.
func (m *Model) addMarkedOmega(name string) {
	const mostMarks = 10_000
	number, isMarked := strings.CutPrefix(strings.ToLower(name), "omega#")
	mark, _ := strconv.Atoi(number)
	if c := m.codon(); isMarked && c != nil && c.Sites == model.M0 && mark > c.Marks && mark <= mostMarks {
		m.changeCodon(func(c *model.Codon) { c.Marks = mark })
	}
}

// isClassShare reports whether a parameter is one of the shares p0, p1 and p2.
func isClassShare(p parameter) bool { return p.Group == model.SiteClassGroup }

// divideClassShares gives the free shares of the classes of sites what the fixed
// ones leave, as their limit and as their starts. It returns that, and the free ones.
func divideClassShares(slots []modelSlot) (left float64, free []*modelSlot) {
	left = 1
	starts := 0.0
	for i, s := range slots {
		if isClassShare(s.parameter) && math.IsNaN(*s.value) {
			free, starts = append(free, &slots[i]), starts+s.Start
		} else if isClassShare(s.parameter) {
			left -= *s.value
		}
	}
	for _, s := range free {
		s.High, s.Start = max(left, 0), s.Start*max(left, 0)/starts
	}
	return left, free
}

func (m *Model) freeClassShares() {
	for i, p := range m.family.Params {
		if isClassShare(p) {
			m.values[i] = math.NaN()
		}
	}
}

// settleClassShares checks the sum of the shares, forgiving their rounding, and fills in the last free one.
func (m *Model) settleClassShares() error {
	const rounding = 0.002
	slots := m.slots()
	switch left, free := divideClassShares(slots); {
	case left < -rounding || free == nil && left > rounding:
		return fmt.Errorf("p0, p1 and p2 are shares of the sites, but they sum to %.6g, not 1; "+
			"Free(\"p0\") frees all three", 1-left)
	case len(free) == 1:
		*free[0].value = max(left, 0)
	case free == nil && math.Abs(left) > 1e-14:
		for _, s := range slots {
			if isClassShare(s.parameter) {
				*s.value /= 1 - left
			}
		}
	}
	return nil
}

// completeCodon is complete for a codon model.
func (m Model) completeCodon() error {
	if slices.ContainsFunc(m.values, math.IsNaN) {
		hint := `give values, as in "GY94{2,0.3}" or "GY94{2}+M1a{0.8,0.1}", or use the Model of a fit`
		if m.codon().Marks > 0 {
			hint = `give a value for each class of branch, as in "GY94{2,0.3,4}", or the option Foreground() ` +
				"to ignore the tree's marks"
		}
		return fmt.Errorf("the model %s has no value for %s: %s", m.outline(), parameterNames(m.freeParameters()), hint)
	}
	if m.counted {
		return fmt.Errorf("the model %s counts its frequencies in data, and here there are none: "+
			"use +FQ, WithFrequencies or the Model of a fit", m.outline())
	}
	if m.rates.Unset() {
		return fmt.Errorf("the model %s has no value for %s", m.outline(), parameterNames(m.freeParameters()))
	}
	return nil
}

// siteClasses returns the classes of sites of a codon model whose parameters have values.
func (m Model) siteClasses() []model.SiteClass { return m.codon().Sites.Classes(m.values[1:]) }

// kappa returns that of a codon model.
func (m Model) kappa() float64 { return m.values[0] }

// codonChain is chain for a complete codon model.
func (m Model) codonChain() (*model.Chain, error) {
	if err := m.requireOneOmega(); err != nil {
		return nil, err
	}
	chain := m.codon().Chain(m.kappa(), m.siteClasses()[0].Omega)
	chain.Rates = m.rates.MGF()
	return chain, nil
}

// requireOneOmega returns an error if m is a site model or a branch model.
func (m Model) requireOneOmega() error {
	switch c := m.codon(); {
	case c == nil:
	case c.Sites != model.M0:
		return fmt.Errorf("%s has a rate matrix for each class of sites, so it serves only on a tree; "+
			"for a pair or a single matrix, leave out +%s", m.outline(), c.Sites.Name)
	case c.Marks > 0:
		return fmt.Errorf("%s has a rate matrix for each class of branch, so it serves only on a tree", m.outline())
	}
	return nil
}
