package phylo

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/parallel"
	"github.com/phylonb/phylonb/phylo/internal/random"
)

// An Option changes how a call works. Options follow the call's other
// arguments, and a later one overrides an earlier one of the same name:
//
//	phylo.SearchTree(aln, phylo.GTR, phylo.Seed(7), phylo.Workers(2))
//
// Every call with options accepts [Context], [OnProgress], [Seed] and
// [Workers]. Any other option that means nothing to the call is an error.
type Option struct {
	name  string
	apply func(*settings) error
}

// String returns the name of the function that made the option.
func (o Option) String() string { return o.name }

// settings is what the options of one call ask for. The zero value of each
// embedded group is its default.
type settings struct {
	ctx      context.Context
	progress func(Progress)
	seed     uint64
	workers  int
	onStep   func() // see counting
	rooted   bool

	readSettings
	distanceSettings
	fitSettings
	pruningSettings
	replicateSettings
}

var commonOptions = []string{"Context", "OnProgress", "Seed", "Workers"}

// newSettings applies opts for the named call, which understands the common
// options and those in accepted.
func newSettings(call string, opts []Option, accepted ...string) (*settings, error) {
	s := &settings{ctx: context.Background(), seed: 1, workers: runtime.GOMAXPROCS(0)}
	for _, o := range opts {
		if o.apply == nil {
			continue
		}
		if !slices.Contains(commonOptions, o.name) && !slices.Contains(accepted, o.name) {
			return nil, fmt.Errorf("%s: the option %s does not apply here", call, o.name)
		}
		if err := o.apply(s); err != nil {
			return nil, fmt.Errorf("%s: option %s: %w", call, o.name, err)
		}
	}
	return s, nil
}

// random returns the generator for replicate i, which depends only on the seed and i.
func (s *settings) random(i int) *rand.Rand { return random.Stream(s.seed, i) }

// report tells the progress callback, if there is one, how far a task has come.
func (s *settings) report(task string, done, total int) {
	if s.progress != nil {
		s.progress(Progress{Task: task, Done: done, Total: total})
	}
}

// counting returns settings under which [settings.countStep] reports a task of unknown
// length. They are for one goroutine.
func (s *settings) counting(task string) *settings {
	counted, steps := *s, 0
	counted.onStep = func() {
		steps++
		s.report(task, steps, 0)
	}
	return &counted
}

// countStep marks one step of a task, if the settings are counting one.
func (s *settings) countStep() {
	if s.onStep != nil {
		s.onStep()
	}
}

// each runs work for 0 to n-1 on the call's workers and reports progress.
func (s *settings) each(task string, n int, work func(worker, i int) error) error {
	return parallel.Each(s.ctx, s.workers, n, work, func(done int) { s.report(task, done, n) })
}

// Context stops a long call when ctx ends; the call then returns ctx's error.
// A notebook supplies this itself, so that the stop button works.
func Context(ctx context.Context) Option {
	return Option{"Context", func(s *settings) error {
		if ctx == nil {
			return errors.New("the context is nil")
		}
		s.ctx = ctx
		return nil
	}}
}

// Progress says how far a long call has come.
type Progress struct {
	Task  string // what is being done, such as "bootstrap"
	Done  int    // steps finished
	Total int    // steps in all, or 0 when that is not known beforehand
}

// OnProgress has report called as a long call advances, never twice at once.
// A notebook supplies this itself, and draws a progress bar.
func OnProgress(report func(Progress)) Option {
	return Option{"OnProgress", func(s *settings) error {
		s.progress = report
		return nil
	}}
}

// Seed chooses the random numbers of a simulation, bootstrap or search. The
// same seed gives the same result on any number of workers. The default is 1.
func Seed(seed int) Option {
	return Option{"Seed", func(s *settings) error {
		s.seed = uint64(seed)
		return nil
	}}
}

// Workers limits a call to n processor cores. The default is all of them.
func Workers(n int) Option {
	return Option{"Workers", func(s *settings) error {
		if n < 1 {
			return fmt.Errorf("need at least 1 worker, not %d", n)
		}
		s.workers = n
		return nil
	}}
}
