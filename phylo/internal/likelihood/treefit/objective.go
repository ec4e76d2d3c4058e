package treefit

import (
	"context"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// Models gives the mixture of each part as a function of coordinates in which a step
// of 1 is a large one. Mixtures is called from one goroutine.
type Models struct {
	optim.Box
	Mixtures func(z []float64) ([]model.Mixture, error)
}

// A Layout gives the branch lengths as a function of coordinates.
type Layout interface {
	Box() optim.Box
	// Lengths returns the length of the branch above each node.
	Lengths(y []float64) []float64
	// chainRule turns the slopes and information of the lengths into the gradient
	// and curvature of the coordinates.
	chainRule(y, slopes, information, gradient, curvature []float64)
	// reach returns the range to which one step may take a coordinate.
	reach(i int, y float64) (low, high float64)
}

// A Result is the best point that a search reached.
type Result struct {
	Models, Layout []float64 // coordinates
	LogL           float64
	Converged      bool
}

// Maximize finds a local maximum, and ends when steps gain less than tolerance. It
// calls report, if not nil, after each step.
func (e *Evaluator) Maximize(
	ctx context.Context, models Models, layout Layout, tolerance float64, report func(),
) (Result, error) {
	const (
		mostSteps  = 3000
		quietSteps = 3
		nearEnough = 0.01 // a gain that rounding may put out of reach
	)
	if _, err := models.Mixtures(models.Origin); err != nil {
		return Result{}, err
	}
	branches := layout.Box()
	o := &objective{evaluator: e, ctx: ctx, models: models, layout: layout, box: optim.Box{
		Origin: slices.Concat(models.Origin, branches.Origin),
		Low:    slices.Concat(models.Low, branches.Low),
		High:   slices.Concat(models.High, branches.High),
	}}
	search := optim.QuasiNewton{
		Objective: o, Box: o.box, Hessian: optim.LimitedHessian(),
		Tolerance: tolerance, QuietSteps: quietSteps, MostSteps: mostSteps, Report: report,
	}
	end, err := search.Run()
	if err != nil {
		return Result{}, err
	}
	k := len(models.Origin)
	converged := end.Remaining < max(tolerance, nearEnough)
	return Result{Models: end.Z[:k], Layout: end.Z[k:], LogL: end.LogL, Converged: converged}, nil
}

// An objective has the coordinates of the models, and then those of the layout.
type objective struct {
	evaluator *Evaluator
	ctx       context.Context
	models    Models
	layout    Layout
	box       optim.Box
}

// LogL also makes the backward pass, since nearly every point that is tried is taken.
func (o *objective) LogL(z []float64) (float64, error) {
	k := len(o.models.Origin)
	mixtures, invalid := o.models.Mixtures(z[:k])
	if invalid != nil {
		return math.Inf(-1), o.ctx.Err()
	}
	logL, err := o.evaluator.Differentiate(o.ctx, mixtures, o.layout.Lengths(z[k:]))
	if math.IsNaN(logL) {
		return math.Inf(-1), err
	}
	return logL, err
}

func (o *objective) Differentiate(p *optim.Point) error {
	const leastCurvature = 1e-6
	k := len(o.models.Origin)
	p.Gradient = make([]float64, len(p.Z))
	p.Curvature = make([]float64, len(p.Z))
	nearby, steps := make([][]model.Mixture, k), make([]float64, k)
	for i := range k {
		nearby[i], steps[i] = o.nearby(p.Z[:k], i)
	}
	lengths, changes, err := o.evaluator.Slopes(o.ctx, nearby)
	if err != nil {
		return err
	}
	for i, step := range steps {
		p.Gradient[i] = changes.Slope[i] / step
		p.Curvature[i] = changes.Information[i] / (step * step)
	}
	o.layout.chainRule(p.Z[k:], lengths.Slope, lengths.Information, p.Gradient[k:], p.Curvature[k:])
	for i, c := range p.Curvature {
		if !(c > leastCurvature) {
			p.Curvature[i] = leastCurvature
		}
	}
	return nil
}

// nearby returns the mixtures a small step along coordinate i, to whichever side is
// valid, or none if neither is.
func (o *objective) nearby(z []float64, i int) (mixtures []model.Mixture, step float64) {
	const h = 1e-6
	for _, step := range [...]float64{h, -h} {
		moved := slices.Clone(z)
		moved[i] += step
		if moved[i] != o.box.Project(i, moved[i]) {
			continue
		}
		if mixtures, invalid := o.models.Mixtures(moved); invalid == nil {
			return mixtures, step
		}
	}
	return nil, h
}

func (o *objective) Reach(i int, z float64) (low, high float64) {
	const modelStride = 1.5
	low, high = z-modelStride, z+modelStride
	if k := len(o.models.Origin); i >= k {
		low, high = o.layout.reach(i-k, z)
	}
	return max(low, o.box.Low[i]), min(high, o.box.High[i])
}
