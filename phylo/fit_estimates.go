package phylo

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// mostCovarianceParams bounds the covariance matrix, whose cost grows with the
// square of its order. Larger fits get standard errors from profiles.
const mostCovarianceParams = 500

// information returns the observed information, measuring it on first use.
func (f *Fit) information(s *settings) (*optim.Information, error) {
	if n := len(f.x); n > mostCovarianceParams {
		return nil, fmt.Errorf("the fit has %d parameters, and a covariance matrix is limited to %d",
			n, mostCovarianceParams)
	}
	f.observed.Lock()
	defer f.observed.Unlock()
	if f.observed.Information != nil {
		return f.observed.Information, nil
	}
	if err := f.checkUnchanged(); err != nil {
		return nil, err
	}
	var gradient optim.Gradient
	if p, ok := f.problem.(gradientProblem); ok {
		gradient = func(x []float64) ([]float64, error) {
			s.countStep()
			return p.gradient(s, x)
		}
	}
	logL := func(x []float64) (float64, error) {
		s.countStep()
		return f.problem.logLikelihood(s, x)
	}
	info, err := optim.Observe(s.ctx, logL, gradient, f.info.params, f.x, f.held)
	if err == nil {
		f.observed.Information = info
	}
	return info, err
}

func logLikelihoodOf(s *settings, p likelihoodProblem) optim.Function {
	return func(x []float64) (float64, error) { return p.logLikelihood(s, x) }
}

func defaultFitSettings() *settings {
	s, _ := newSettings("", nil) // without options there is no error
	return s
}

// infiniteEstimate reports whether x[i] only stands in for infinity. When the
// rate that is fixed at 1 is best at 0, all the ratios to it grow together.
func infiniteEstimate(params []parameter, x []float64, i int) bool {
	p := params[i]
	atTop := func(j int) bool { return x[j] >= params[j].High*(1-1e-6) }
	if p.Kind == optim.Ratio && x[i] > math.Sqrt(p.High) {
		for j, other := range params {
			if other.Kind == p.Kind && other.Group == p.Group && atTop(j) {
				return true
			}
		}
	}
	return p.Unbounded && atTop(i)
}

// located returns the estimate of parameter i without its standard error, and
// with a note if it is fixed or on a boundary.
func (f *Fit) located(i int) Estimate {
	p := f.limits(i)
	e := Estimate{Name: p.Name, Value: f.x[i], SE: math.NaN()}
	switch {
	case f.held[i]:
		e.SE, e.Note = 0, "fixed"
	case infiniteEstimate(f.info.params, f.x, i):
		e.Value, e.Note = math.Inf(1), risingNote
	case e.Value <= p.Low+1e-12*math.Abs(p.Low):
		e.Note = "on the boundary: the lowest value allowed fits best"
	case e.Value >= p.High-1e-12*math.Abs(p.High):
		e.Note = "on the boundary: the highest value allowed fits best"
	}
	return e
}

const (
	risingNote       = "on the boundary: the likelihood keeps rising towards infinity"
	undeterminedNote = "not determined: other values fit these data equally well"
)

// locatedIfDetermined is located, with a Value of NaN if the parameter makes no
// difference to the likelihood. That takes one evaluation if it does.
func (f *Fit) locatedIfDetermined(s *settings, i int) (Estimate, error) {
	e, p := f.located(i), f.limits(i)
	if f.held[i] || f.dimension(f.holding(i)) == f.dimension(f.held) {
		return e, nil
	}
	for _, x := range []float64{p.Low + (p.Start-p.Low)/7, min(7*p.Start, (p.Start+p.High)/2)} {
		logL, err := f.evaluateAt(s, []int{i}, []float64{x})
		if err != nil || !(math.Abs(logL-f.LogL) < 1e-7+1e-13*math.Abs(f.LogL)) {
			return e, err
		}
	}
	e.Value, e.Note = math.NaN(), undeterminedNote
	return e, nil
}

// tabulated returns parameter i as the fit's table shows it. On a tree with many
// patterns that is without the search for ridges, which is slow and then needless.
func (f *Fit) tabulated(i int) (Estimate, error) {
	const fewPatterns = 64
	p := f.treeProblem()
	if p != nil && (len(p.patterns.weights) > fewPatterns || f.prefersProfileErrors()) {
		return f.locatedIfDetermined(defaultFitSettings(), i)
	}
	if len(f.x) > mostCovarianceParams {
		return f.located(i), nil
	}
	return f.estimate(defaultFitSettings(), i)
}

// estimate returns parameter i with its standard error. Its Value is NaN if the
// data do not determine it.
func (f *Fit) estimate(s *settings, i int) (Estimate, error) {
	e := f.located(i)
	if f.held[i] {
		return e, nil
	}
	if f.info.branches > 0 {
		var err error
		if e, err = f.locatedIfDetermined(s, i); err != nil || e.Note != "" {
			return e, err
		}
	}
	if len(f.x) > mostCovarianceParams || f.prefersProfileErrors() {
		return f.withProfileError(s, i, e)
	}
	info, err := f.information(s)
	if err != nil {
		return e, err
	}
	loadings, onRidge := info.Loadings(func(x []float64) float64 { return x[i] })
	if size := floats.Norm(loadings, 2); e.Note == "" && size > 0 {
		e.SE = size
	}
	determined := loadings != nil
	if determined && onRidge && !math.IsNaN(e.SE) {
		determined, err = f.profileFalls(s, i, 3*e.SE)
		e.Note = "only roughly determined: values close by fit these data equally well"
	}
	if determined && !onRidge && e.SE > 10*max(math.Abs(e.Value), math.Abs(f.limits(i).Start)) {
		determined, err = f.profileBends(s, i) // the information misses a ridge that curves
	}
	if !determined && !math.IsInf(e.Value, 1) {
		e.Value, e.SE, e.Note = math.NaN(), math.NaN(), undeterminedNote
	}
	return e, err
}

// profileFalls reports whether the profile of parameter i is clearly lower a step
// to either side, which it is unless a ridge carries the parameter that far.
func (f *Fit) profileFalls(s *settings, i int, step float64) (bool, error) {
	p, profile := f.limits(i), f.profiler(s, i)
	for _, x := range []float64{min(f.x[i]+step, p.High), max(f.x[i]-step, p.Low)} {
		if v, err := profile(x); err != nil || v > f.LogL-0.5 {
			return false, err
		}
	}
	return true, nil
}

// profileBends reports whether the profile of parameter i is at all lower at twice its estimate.
func (f *Fit) profileBends(s *settings, i int) (bool, error) {
	p := f.limits(i)
	v, err := f.profiler(s, i)(min(f.x[i]+max(math.Abs(f.x[i]), math.Abs(p.Start)), p.High))
	return v < f.LogL-10*treeTolerance, err
}

// withProfileError gives e the standard error from the curvature of the profile,
// which equals that from the whole covariance matrix.
func (f *Fit) withProfileError(s *settings, i int, e Estimate) (Estimate, error) {
	p := f.limits(i)
	width, err := f.halfWidth(s, i)
	if err = errors.Join(err, f.checkUnchanged()); err != nil {
		return e, err
	}
	step := min(width/2, (f.x[i]-p.Low)/4, (p.High-f.x[i])/4)
	profile, drop := f.profiler(s, i), 0.0
	for _, x := range []float64{f.x[i] - step, f.x[i] + step} {
		v, err := profile(x)
		if err != nil {
			return e, err
		}
		drop += f.LogL - v
	}
	switch {
	case drop < 10*treeTolerance && step > width/10: // a ridge
		e.Value, e.Note = math.NaN(), undeterminedNote
	case drop > 0:
		e.SE = step / math.Sqrt(drop)
	}
	return e, nil
}

// Param returns the estimate of a parameter, such as "d", "kappa", "piA" or
// "alpha", with its standard error from the observed information.
//
// An estimate on a boundary has a Note and no standard error; use
// [Fit.Interval] for it. A ratio whose likelihood keeps rising is +Inf. A
// distance that does so is [ErrSaturated], and a parameter that the data do not
// determine is [ErrUndefined].
//
// On a large tree that takes a while; [Fit.ParamWith] shows progress and can be stopped.
func (f *Fit) Param(name string) (Estimate, error) { return f.ParamWith(name) }

// ParamWith is [Fit.Param] with the options that every long call takes, such as
// [Context] and [OnProgress]. In a notebook it shows its progress, and the stop button ends it.
func (f *Fit) ParamWith(name string, opts ...Option) (Estimate, error) {
	s, err := newSettings("ParamWith", opts)
	if err != nil {
		return Estimate{}, err
	}
	f, name = f.about(name)
	i, err := f.find(name)
	if err != nil {
		if value, set := f.inModel(name); set {
			return Estimate{Name: name, Value: value, SE: math.NaN(), Note: "set by the model, not estimated"}, nil
		}
		return Estimate{}, err
	}
	if err := s.ctx.Err(); err != nil {
		return Estimate{}, err
	}
	e, err := f.estimate(s.counting("standard error of "+name), i)
	pair, isPair := f.problem.(*pairProblem)
	switch {
	case err != nil:
		return Estimate{}, err
	case isPair && pair.estimatesSiteRates() && (math.IsNaN(e.Value) || math.IsInf(e.Value, 1) && i == 0):
		return Estimate{}, fmt.Errorf("%s under %s: %w: a pair cannot tell it apart from the rates among sites; %s",
			e.Name, f.label(), ErrUndefined, fixSiteRatesAdvice)
	case math.IsNaN(e.Value):
		return Estimate{}, fmt.Errorf("%s under %s: %w: other values fit these data equally well",
			e.Name, f.label(), ErrUndefined)
	case math.IsInf(e.Value, 1) && isPair && i == 0:
		return Estimate{}, fmt.Errorf("d under %s: %w: the likelihood keeps rising with the distance",
			f.label(), ErrSaturated)
	case !f.Converged && e.Note == "":
		e.Note = "the search did not converge"
	}
	return e, nil
}

// Covariance returns the covariance matrix of the estimates: the inverse of the
// observed information, which is minus the matrix of second derivatives of the
// log-likelihood. It is NaN for parameters that have no standard error.
func (f *Fit) Covariance(opts ...Option) (*Matrix, error) {
	s, err := newSettings("Covariance", opts)
	if err = errors.Join(err, f.usable()); err != nil {
		return nil, err
	}
	info, err := f.information(s)
	if err != nil {
		return nil, err
	}
	m := &Matrix{title: "Covariance of the estimates under " + f.label()}
	var loadings [][]float64
	for i, p := range f.info.params {
		if f.held[i] {
			continue
		}
		l, onRidge := info.Loadings(func(x []float64) float64 { return x[i] })
		e := f.located(i)
		if onRidge {
			if e, err = f.estimate(s, i); err != nil {
				return nil, err
			}
		}
		if e.Note != "" && math.IsNaN(e.SE) {
			l = nil
		}
		m.labels, loadings = append(m.labels, p.Name), append(loadings, l)
	}
	for _, a := range loadings {
		for _, b := range loadings {
			if a == nil || b == nil {
				m.data = append(m.data, math.NaN())
			} else {
				m.data = append(m.data, floats.Dot(a, b))
			}
		}
	}
	return m, nil
}

func (f *Fit) estimateWithInterval(s *settings, name string) (e Estimate, iv Interval, err error) {
	f, name = f.about(name)
	i, err := f.find(name)
	if err != nil {
		return e, iv, err
	}
	e, err = f.estimate(s, i)
	if err == nil {
		err = f.checkUnchanged()
	}
	if _, notFree := f.findFree(name); err != nil || notFree != nil {
		return e, Interval{Low: f.x[i], High: f.x[i]}, err
	}
	iv, err = f.profileInterval(s, i, s.confidenceLevel())
	if iv.hasSecondPeak() {
		e.Note = cmp.Or(e.Note, "in doubt: "+iv.Note)
	}
	return e, iv, err
}
