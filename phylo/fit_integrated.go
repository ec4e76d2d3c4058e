package phylo

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// Integrated returns the integrated log-likelihood of one parameter: the
// likelihood is averaged over others, weighted by their priors.
//
//	fit.Integrated("d", phylo.UniformPrior("kappa", 0, 99))
//
// Give one or two priors, with [Prior] or [UniformPrior]. Parameters without one
// stay at their estimates, and the curve's title says so. It also accepts
// [Between], [Points] and [Confidence].
func (f *Fit) Integrated(name string, opts ...Option) (*Curve, error) {
	f, name = f.about(name)
	s, i, err := f.curveSettings("Integrated", name, opts, "Prior")
	if err != nil {
		return nil, err
	}
	params, rules, err := f.priorRules(s, i)
	if err != nil {
		return nil, fmt.Errorf("Integrated: %w", err)
	}
	curve := func(x float64) (float64, error) { return f.integrate(s, params, []float64{x}, rules) }
	p := f.limits(i)
	peak, err := optim.Maximize(s.ctx, func(x []float64) (float64, error) { return curve(x[0]) },
		[]parameter{{Low: p.Low, High: p.High, Start: p.Start}}, []float64{f.x[i]}, nil)
	if err != nil {
		return nil, fmt.Errorf("Integrated: %w", err)
	}
	iv, err := f.intervalOn(s, curve, i, peak.X[0], peak.LogL, s.confidenceLevel())
	if err != nil {
		return nil, err
	}
	c, err := f.trace(s, "Integrated likelihood", curve, i, peak.X[0], peak.LogL, iv)
	if err == nil && f.dimension(f.holding(params...)) > 0 {
		c.Title += " (parameters without a prior at their estimates)"
	}
	return c, err
}

// A priorRule is a quadrature rule whose weights include a prior density.
type priorRule struct{ nodes, logWeights []float64 }

// priorRules returns i followed by the parameters that have priors, and a rule for each of those.
func (f *Fit) priorRules(s *settings, i int) (params []int, rules []priorRule, err error) {
	if n := len(s.priors); n < 1 || n > 2 {
		return nil, nil, fmt.Errorf("need a prior for one or two other parameters, such as UniformPrior(\"kappa\", "+
			"0, 99), not for %d; the parameters are %s",
			n, strings.Join(f.ParamNames()[:min(len(f.x), 24)], ", "))
	}
	params = []int{i}
	for _, prior := range s.priors {
		_, name := f.about(prior.name)
		j, err := f.findFree(name)
		if err != nil {
			return nil, nil, err
		}
		if slices.Contains(params, j) {
			return nil, nil, fmt.Errorf("%s is on the axis, or has two priors", prior.name)
		}
		if err := cmp.Or(f.checkValue(j, prior.low), f.checkValue(j, prior.high)); err != nil {
			return nil, nil, err
		}
		rule, err := f.priorRule(s, j, prior, 12/len(s.priors)-1)
		if err != nil {
			return nil, nil, fmt.Errorf("the prior of %s: %w", prior.name, err)
		}
		params, rules = append(params, j), append(rules, rule)
	}
	return params, rules, nil
}

// priorRule uses Gauss-Legendre panels that are narrow wherever the likelihood
// or the prior has its weight.
func (f *Fit) priorRule(s *settings, j int, prior parameterPrior, order int) (priorRule, error) {
	width, err := f.halfWidth(s, j)
	if err != nil {
		return priorRule{}, err
	}
	cuts, err := prior.quantiles()
	if err != nil {
		return priorRule{}, err
	}
	centre := min(max(f.x[j], prior.low), prior.high)
	for reach := max(width, 1e-9*(prior.high-prior.low)); reach < prior.high-prior.low; reach *= 1.7 {
		cuts = append(cuts, max(centre-reach, prior.low), min(centre+reach, prior.high))
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	var rule priorRule
	nodes, weights := make([]float64, order), make([]float64, order)
	for k := range len(cuts) - 1 {
		quad.Legendre{}.FixedLocations(nodes, weights, cuts[k], cuts[k+1])
		for n, x := range nodes {
			if w := weights[n] * prior.density(x); w > 0 {
				rule.nodes, rule.logWeights = append(rule.nodes, x), append(rule.logWeights, math.Log(w))
			}
		}
	}
	if len(rule.nodes) == 0 {
		return rule, errors.New("the density is 0 nearly everywhere; narrow the range")
	}
	floats.AddConst(-floats.LogSumExp(rule.logWeights), rule.logWeights)
	return rule, nil
}

// quantiles returns the ends of the prior's range and rough quantiles between them.
func (p parameterPrior) quantiles() ([]float64, error) {
	const cells = 4000
	step := (p.high - p.low) / cells
	mass := make([]float64, cells)
	for k := range mass {
		x := p.low + (float64(k)+0.5)*step
		mass[k] = p.density(x)
		if !isFiniteNonNegative(mass[k]) {
			return nil, fmt.Errorf("the density at %v is %v", x, mass[k])
		}
	}
	floats.CumSum(mass, mass)
	cuts := []float64{p.low, p.high}
	for _, share := range []float64{1e-6, 1e-3, 0.05, 0.5, 0.95, 1 - 1e-3, 1 - 1e-6} {
		k, _ := slices.BinarySearch(mass, share*mass[cells-1])
		if share > 0.5 {
			k++
		}
		cuts = append(cuts, min(p.low+float64(k)*step, p.high))
	}
	return cuts, nil
}

// integrate returns the log of the likelihood averaged by the rules, with the
// first parameters set to values.
func (f *Fit) integrate(s *settings, params []int, values []float64, rules []priorRule) (float64, error) {
	if len(rules) == 0 {
		return f.evaluateAt(s, params, values)
	}
	terms := slices.Clone(rules[0].logWeights)
	for k, x := range rules[0].nodes {
		v, err := f.integrate(s, params, append(slices.Clip(values), x), rules[1:])
		if err != nil {
			return 0, err
		}
		terms[k] += v
	}
	return floats.LogSumExp(terms), nil
}
