package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// A Parameter describes a parameter of your own model or likelihood.
//
//	phylo.Parameter{Name: "p", High: 1}                 // a proportion
//	phylo.Parameter{Name: "rate", Start: 5}             // any number from 0 up
//	phylo.Parameter{Name: "mean", Low: math.Inf(-1), High: math.Inf(1)}
type Parameter struct {
	Name  string
	Start float64 // where the search begins; if left at 0, a value within the range
	Low   float64 // the lowest value allowed
	High  float64 // the highest; if left at 0 while Low is not negative, there is no limit
}

func (p Parameter) forSearch() (parameter, error) {
	out := parameter{Name: p.Name, Low: p.Low, High: p.High, Start: p.Start}
	if p.High == 0 && p.Low >= 0 {
		out.High = math.Inf(1)
	}
	if !(out.Low < out.High) {
		return out, fmt.Errorf("%s has no range: it runs from %v to %v", p.Name, out.Low, out.High)
	}
	if p.Start == 0 && (out.Low >= 0 || out.High <= 0) {
		out.Start = (out.Low + out.High) / 2
		switch {
		case out.High-out.Low > 20 && !math.IsInf(out.Low, -1):
			out.Start = out.Low + 1
		case math.IsInf(out.Low, -1):
			out.Start = out.High - 1
		}
	}
	if err := checkLimits(out, out.Start); err != nil {
		return out, fmt.Errorf("the start of %w", err)
	}
	if math.IsInf(out.High, 1) && !math.IsInf(out.Low, -1) {
		out.High, out.Unbounded = out.Start+1e12*max(1, out.Start-out.Low), true
	}
	return out, nil
}

func ownParameters(params []Parameter, reserved ...string) ([]parameter, error) {
	out := make([]parameter, len(params))
	for i, p := range params {
		if p.Name == "" {
			return nil, fmt.Errorf("parameter %d has no name", i+1)
		}
		if slices.Contains(reserved, p.Name) {
			return nil, fmt.Errorf("the parameter name %q is already taken", p.Name)
		}
		reserved = append(reserved, p.Name)
		var err error
		if out[i], err = p.forSearch(); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// FitLikelihood maximises a log-likelihood that you write. logL receives the
// values of the parameters in the order of params, and may return NaN or -Inf
// for impossible ones. It may be called from several goroutines at once. The fit
// has the same intervals, curves and tests as any other:
//
//	coin := func(p []float64) float64 { return 7*math.Log(p[0]) + 3*math.Log(1-p[0]) }
//	phylo.FitLikelihood("coin", coin, []phylo.Parameter{{Name: "p", High: 1}})
//
// It searches from each Start and from points spread over the ranges, and returns the
// highest peak that it finds. It accepts [Observations].
func FitLikelihood(name string, logL func(values []float64) float64, params []Parameter, opts ...Option) (*Fit, error) {
	s, err := newSettings("FitLikelihood", opts, "Observations")
	if err != nil {
		return nil, err
	}
	if logL == nil {
		return nil, errors.New("FitLikelihood: the function is nil")
	}
	problem := &ownProblem{
		logL: logL,
		info: problemInfo{label: name, data: fmt.Sprint("own", s.observations), sites: float64(s.observations)},
	}
	if problem.info.params, err = ownParameters(params); err != nil {
		return nil, fmt.Errorf("FitLikelihood: %w", err)
	}
	if s.observations > 0 {
		problem.info.subject = fmt.Sprintf("%d observations", s.observations)
	}
	start := optim.Starts(problem.info.params)
	best, err := problem.maximize(s, start, nil)
	if errors.Is(err, optim.ErrImpossible) {
		err = fmt.Errorf("%w: it is %v at {%s} = %v; give each Parameter a Start",
			err, logL(start), parameterNames(problem.info.params), start)
	}
	if err != nil {
		return nil, fmt.Errorf("FitLikelihood: %w", err)
	}
	highest, err := problem.explore(s, best, nil)
	if err != nil {
		return nil, fmt.Errorf("FitLikelihood: %w", err)
	}
	if highest.LogL > best.LogL+samePeak {
		problem.info.notes = []string{fmt.Sprintf("The search from the starting values ended on a lower peak, "+
			"with log L = %.4f at {%s} = %.6g.", best.LogL, parameterNames(problem.info.params), best.X)}
	}
	return newFit(problem, highest), nil
}

type ownProblem struct {
	logL func([]float64) float64
	info problemInfo
}

func (p *ownProblem) describe() problemInfo { return p.info }

func (p *ownProblem) logLikelihood(_ *settings, x []float64) (float64, error) {
	return p.logL(slices.Clone(x)), nil
}

func (p *ownProblem) maximize(s *settings, start []float64, held []bool) (optim.Result, error) {
	return optim.Maximize(s.ctx, logLikelihoodOf(s, p), p.info.params, start, held)
}

// explore searches again from points spread over the ranges. Only a peak that converged
// counts, since a likelihood of the user's may rise without limit, as a normal mixture's does.
func (p *ownProblem) explore(s *settings, best optim.Result, held []bool) (optim.Result, error) {
	const tie = 1e-6
	starts, err := promisingStarts(s, p, keepingHeld(p.info.params, optim.Starts(p.info.params), best.X, held), held)
	if err != nil {
		return best, err
	}
	for _, start := range starts {
		other, err := p.maximize(s, start, held)
		if err != nil && !errors.Is(err, optim.ErrImpossible) {
			return best, err
		}
		if other.Converged {
			best = best.With(other, tie)
		}
	}
	return best, nil
}

func (p *ownProblem) outcome([]float64) (Model, *Tree) { return Model{}, nil }

// nestedIn cannot see inside the functions; LRT says that it trusts them.
func (p *ownProblem) nestedIn(likelihoodProblem) ([]string, error) { return nil, nil }
