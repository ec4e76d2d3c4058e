package phylo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Under a codon model, a pair's t, kappa and omega give dN and dS (Goldman and Yang 1994).
// With ρ(ω) the share of the substitutions that are synonymous, ρ(1) is the share of the
// sites that are, so dS = t ρ(ω) / 3ρ(1) and dN = ω dS.

func (job *distanceJob) likelihoodMeasure(method Method) (dndsMeasure, string, error) {
	given := modelBehind(method)
	if given.err != nil {
		return nil, "", given.err
	}
	if _, byMoments := method.(momentMethod); byMoments || given.codon() == nil {
		return nil, "", fmt.Errorf("dN and dS come from NG86 or from a codon model such as GY94, not from %v", method)
	}
	m, _, err := given.forDistances(job, job.alignmentFrequencies)
	if err != nil {
		return nil, "", err
	}
	return func(p *pairSample, withErrors bool) ([]Estimate, map[string]error, error) {
		pair := Pair{names: p.names, alphabet: p.alphabet, counts: slices.Clone(p.counts)}
		fit, err := FitPair(pair, m, Context(job.ctx), Workers(1))
		if _, isImpossible := errors.AsType[impossibleData](err); isImpossible {
			all, missing := allMissing(&noEstimate{ErrUndefined, "the model forbids a change that they show" + rareCodonsAdvice})
			return all, missing, nil
		}
		if err != nil {
			return nil, nil, err
		}
		return codonPairFit{fit, job.ctx, withErrors}.quantities(p.differences() == 0)
	}, given.outline(), nil
}

func allMissing(reason error) (all []Estimate, missing map[string]error) {
	missing = map[string]error{}
	for _, name := range []string{"dN", "dS", "omega", "t", "N", "S", "kappa"} {
		all, missing[name] = append(all, missingEstimate(name, reason)), reason
	}
	return all, missing
}

// synonymousDistance returns dS at t substitutions per codon, under a codon model's frequencies.
func (m Model) synonymousDistance(t, kappa, omega float64) float64 {
	return t / codonLength * m.codon().SynonymousShare(kappa, omega) / m.codon().SynonymousShare(kappa, 1)
}

// trueDistance returns what a method estimates when a complete model has run for the distance d.
func trueDistance(m Model, d float64, method Method) float64 {
	part, isPart := method.(dndsMethod)
	if !isPart || m.codon() == nil {
		return d
	}
	omega := m.siteClasses()[0].Omega
	if part.quantity == "dN" {
		return omega * m.synonymousDistance(d, m.kappa(), omega)
	}
	return m.synonymousDistance(d, m.kappa(), omega)
}

// A codonPairFit is a fit to a pair under a codon model.
type codonPairFit struct {
	*Fit
	ctx        context.Context
	withErrors bool
}

// A fittedQuantity is a function of the substitutions per codon and of the model's parameters.
type fittedQuantity struct {
	name string
	of   func(t, kappa, omega float64) float64
}

func (f codonPairFit) formulae() []fittedQuantity {
	share, bases := f.Model.codon().SynonymousShare, codonLength*f.info.sites
	dS := f.Model.synonymousDistance
	return []fittedQuantity{
		{"dN", func(t, kappa, omega float64) float64 { return omega * dS(t, kappa, omega) }},
		{"dS", dS},
		{"omega", func(_, _, omega float64) float64 { return omega }},
		{"t", func(t, _, _ float64) float64 { return t }},
		{"N", func(_, kappa, _ float64) float64 { return bases * (1 - share(kappa, 1)) }},
		{"S", func(_, kappa, _ float64) float64 { return bases * share(kappa, 1) }},
		{"kappa", func(_, kappa, _ float64) float64 { return kappa }},
	}
}

func (f codonPairFit) quantities(identical bool) (all []Estimate, missing map[string]error, err error) {
	missing = map[string]error{}
	for _, q := range f.formulae() {
		e := Estimate{Name: q.name, Value: q.of(f.x[0], f.Model.kappa(), f.Model.siteClasses()[0].Omega), SE: math.NaN()}
		if reason := f.whyMissing(e, identical); reason != nil {
			all, missing[q.name] = append(all, missingEstimate(q.name, reason)), reason
			continue
		}
		e, err = f.qualified(e, q)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, e)
	}
	return all, missing, nil
}

// estimateOf returns a parameter with its note, and whether it was estimated at all.
func (f codonPairFit) estimateOf(name string) (e Estimate, free bool) {
	i := slices.Index(f.ParamNames(), name)
	if i < 0 {
		return Estimate{}, false
	}
	return f.located(i), true
}

// saturatedPerSite is a number of substitutions at which a site has all but forgotten its ancestor.
const saturatedPerSite = 3

var (
	errIdenticalCodons = &noEstimate{ErrUndefined, "the sequences do not differ"}
	errOneKindOfChange = &noEstimate{ErrUndefined, "these codons allow only one kind of change"}
	errRisingForEver   = &noEstimate{ErrSaturated, "the likelihood keeps rising with the distance"}
)

func (f codonPairFit) whyMissing(e Estimate, identical bool) error {
	_, freeKappa := f.estimateOf("kappa")
	_, freeOmega := f.estimateOf("omega")
	needsKappa := e.Name == "kappa" || e.Name == "N" || e.Name == "S"
	neutral := f.Model.codon().SynonymousShare(f.Model.kappa(), 1)
	switch {
	case identical && (needsKappa && freeKappa || e.Name == "omega" && freeOmega):
		return errIdenticalCodons
	case identical || needsKappa:
	case !(neutral > 0 && neutral < 1) && e.Name != "t":
		return errOneKindOfChange
	case math.IsInf(f.located(0).Value, 1) && (e.Name != "dN" || e.Value > saturatedPerSite):
		return errRisingForEver // synonymous sites saturate long before the others
	}
	return nil
}

// qualified gives an estimate its note, its limit if that is where it lies, and its standard error.
func (f codonPairFit) qualified(e Estimate, q fittedQuantity) (Estimate, error) {
	omega, _ := f.estimateOf("omega")
	own, isParameter := f.estimateOf(e.Name)
	isDistance := e.Name == "dN" || e.Name == "dS" || e.Name == "t"
	switch {
	case isParameter && own.Note != "":
		return own, nil
	case isDistance && (f.x[0] == 0 || e.Value == 0), e.Name == "dS" && math.IsInf(omega.Value, 1):
		e.Value, e.Note = 0, "on the boundary: no such change was seen"
		return e, nil
	}
	if f.withErrors {
		s := defaultFitSettings()
		s.ctx = f.ctx
		derived, err := f.derive(s, e.Name, func(p map[string]float64) float64 {
			return q.of(p["d"], p["kappa"], p["omega"])
		})
		switch {
		case errors.Is(err, ErrUndefined):
			e.Note = "only roughly determined: other values fit these data about as well"
		case err != nil:
			return e, err
		default:
			e.SE, e.Note = derived.SE, derived.Note
		}
	}
	if e.Name == "dS" && e.Value > saturatedPerSite {
		e.Note = "the synonymous sites are nearly saturated, so neither dS nor omega is reliable"
	}
	return e, nil
}
