package phylo

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// Distance estimates the distance between the sequences of a pair, in
// substitutions per site, with its standard error:
//
//	d, err := phylo.Distance(pair, phylo.K80)
//	kappa, err := d.Param("kappa")
//
// If there is no estimate, the error says why and matches [ErrSaturated],
// [ErrNoSites] or [ErrUndefined].
//
// Options: [BootstrapSE] and, for a pair made from sequences, those of [Distances].
func Distance(p Pair, m Method, opts ...Option) (Estimate, error) {
	s, err := newSettings("Distance", opts, slices.Concat(distanceOptions, []string{"BootstrapSE"})...)
	if err != nil {
		return Estimate{}, err
	}
	job, sample, err := newPairJob(p, s)
	if err != nil {
		return Estimate{}, fmt.Errorf("Distance: %w", err)
	}
	e, err := job.prepare(m)
	if err != nil {
		return Estimate{}, fmt.Errorf("Distance: %w", err)
	}
	estimate, err := e.estimate(sample, s, true)
	estimate.Note = cmp.Or(estimate.Note, p.caution)
	return estimate, e.blame(sample, err)
}

// Distances estimates the distance between every two sequences of an
// alignment. A pair with no estimate gets NaN, and the matrix lists it when shown.
//
// By default each pair uses the sites where both sequences have a plain base,
// and its own base frequencies. Options: [CompleteDeletion],
// [AlignmentFrequencies], [AverageAmbiguous], [ResolveAmbiguous], [SiteWeights]
// and [KnownRates].
func Distances(a *Alignment, m Method, opts ...Option) (*DistanceMatrix, error) {
	s, err := newSettings("Distances", opts, distanceOptions...)
	if err != nil {
		return nil, err
	}
	d, err := distanceMatrixOf(a, m, s)
	if err != nil {
		return nil, fmt.Errorf("Distances: %w", err)
	}
	return d, nil
}

func distanceMatrixOf(a *Alignment, m Method, s *settings) (*DistanceMatrix, error) {
	job, e, err := prepareDistances(a, m, s)
	if err != nil {
		return nil, err
	}
	d, err := job.matrix(e, "distances", e.distance)
	if err == nil {
		d.unit = distanceUnit(m, a)
	}
	return d, err
}

// distanceUnit says what a method's distances measure, or "" if that is not known.
func distanceUnit(m Method, a *Alignment) string {
	switch m := m.(type) {
	case observedMethod:
		if m == proportionDiffering {
			return "differences per site"
		}
		return m.String()
	case dndsMethod:
		return m.quantity
	case *ownMethod:
		return ""
	}
	switch {
	case m.String() == PlainLogDet.String():
		return ""
	case a.alphabet.IsCodons():
		return perCodon
	}
	return perSite
}

// StandardErrors returns the standard error of each of the [Distances], laid
// out as they are. It takes the same options, and [BootstrapSE].
func StandardErrors(a *Alignment, m Method, opts ...Option) (*DistanceMatrix, error) {
	s, err := newSettings("StandardErrors", opts, slices.Concat(distanceOptions, []string{"BootstrapSE"})...)
	if err != nil {
		return nil, err
	}
	job, e, err := prepareDistances(a, m, s)
	if err != nil {
		return nil, fmt.Errorf("StandardErrors: %w", err)
	}
	if s.seReplicates > 0 {
		e.detail, e.slow = sitecount.Full, true
	}
	within := *s
	within.workers, within.progress = 1, nil
	d, err := job.matrix(e, "standard errors", func(p *pairSample) (float64, error) {
		estimate, err := e.estimate(p, &within, false)
		return estimate.SE, err
	})
	if err != nil {
		return nil, fmt.Errorf("StandardErrors: %w", err)
	}
	d.standardErrors = true
	return d, nil
}

// A distanceJob is the data and the options for which a method is prepared.
type distanceJob struct {
	*settings
	alphabet *alphabet.Alphabet
	plan     *sitePlan // nil for a pair made from counts
	only     Pair      // that pair
}

func prepareDistances(a *Alignment, m Method, s *settings) (*distanceJob, *estimator, error) {
	if err := roomForDistances(a.Len(), 1); err != nil {
		return nil, nil, err
	}
	plan, err := newSitePlan(a, s)
	if err != nil {
		return nil, nil, err
	}
	job := &distanceJob{settings: s, alphabet: plan.alphabet, plan: plan}
	e, err := job.prepare(m)
	return job, e, err
}

// newPairJob counts the pair again if the options call for that.
func newPairJob(p Pair, s *settings) (*distanceJob, *pairSample, error) {
	job, sample := &distanceJob{settings: s, alphabet: p.alphabet, only: p}, &pairSample{Pair: p}
	recount := s.completeDeletion || s.ambiguity != skipAmbiguous || s.distanceWeights != nil || s.knownRates != nil
	switch {
	case p.alphabet == nil:
		return nil, nil, errors.New("the pair is empty: get one from Alignment.Pair, NewPair or PairFromCounts")
	case p.source == nil && (recount || s.alignmentFrequencies):
		return nil, nil, errors.New("options about sites or the alignment need sequences, " +
			"but this pair was made from counts")
	case p.source == nil:
		return job, sample, nil
	}
	var err error
	job.plan, err = newSitePlan(p.source, s)
	if err == nil && recount {
		sample.counts = job.plan.pair(p.rows[0], p.rows[1]).counts
	}
	return job, sample, err
}

func (job *distanceJob) prepare(m Method) (*estimator, error) {
	if m == nil {
		return nil, errors.New("the method is nil")
	}
	if model, ok := m.(*Model); ok && model == nil {
		return nil, errors.New("the method is nil")
	}
	e, err := m.estimator(job)
	if err != nil {
		return nil, err
	}
	if e.name == "" {
		e.name = m.String()
	}
	if job.knownRates != nil && !e.readsKnownRates {
		return nil, fmt.Errorf("KnownRates needs a model whose rates are fixed, such as JC69 or K80{4}, "+
			"or Simultaneous(model); %s is neither", e.name)
	}
	return e, job.ctx.Err()
}

// overallFrequencies returns the frequencies of the states in all the data.
func (job *distanceJob) overallFrequencies() []float64 {
	if job.plan == nil {
		return job.only.Frequencies()
	}
	return weightedFrequencies(job.plan.aln, job.distanceWeights)
}

// matrix measures every pair. One that has no estimate gets NaN.
func (job *distanceJob) matrix(
	e *estimator, task string, measure func(*pairSample) (float64, error),
) (*DistanceMatrix, error) {
	counter, err := newPairCounter(job.plan, e.detail, job.settings)
	if err != nil {
		return nil, err
	}
	d := emptyDistanceMatrix(job.plan.aln.names)
	d.method, d.directed, d.shared = e.name, e.directed, e.shared
	err = counter.each(job.settings, task, e.slow, func(_, i, j int, p *pairSample) error {
		x, err := measure(p)
		if err != nil {
			if !isNoEstimate(err) {
				return e.blame(p, err)
			}
			x = math.NaN()
		}
		d.triangle[triangleIndex(i, j)] = x
		return nil
	})
	for _, group := range counter.groups {
		group.planes.Release()
	}
	return d, err
}

// dnaStates is the number of states for which the formulae are unrolled, and allocate nothing.
const dnaStates = 4

// A pairSample is a pair as an estimator sees it. Under KnownRates its counts
// hold one table for each rate.
type pairSample struct {
	Pair
	sites float64
	freqs []float64 // of the states, if the estimator uses any
	own   [dnaStates]float64

	// between is where a formula leaves the substitutions per site between A and
	// C, A and G, A and T, C and G, C and T, and G and T.
	between [6]float64
}

func (p *pairSample) differences() float64 {
	if len(p.counts) == 16 && p.alphabet.Len() == dnaStates {
		n := (*[16]float64)(p.counts)
		return (n[1] + n[2] + n[3] + n[4]) + (n[6] + n[7] + n[8] + n[9]) + (n[11] + n[12] + n[13] + n[14])
	}
	sum, r := 0.0, p.alphabet.Len()
	for table := range slices.Chunk(p.counts, r*r) {
		for diagonal := 0; diagonal < len(table)-1; diagonal += r + 1 {
			sum += floats.Sum(table[diagonal+1:][:r]) // up to the next cell of the diagonal
		}
	}
	return sum
}

func (p *pairSample) countSites() {
	if len(p.counts) != 16 {
		p.sites = floats.Sum(p.counts)
		return
	}
	n := (*[16]float64)(p.counts)
	a, c := n[0]+n[1]+n[2]+n[3], n[4]+n[5]+n[6]+n[7]
	g, t := n[8]+n[9]+n[10]+n[11], n[12]+n[13]+n[14]+n[15]
	p.sites = (a + c) + (g + t)
}

// ownFrequencies is Frequencies, without allocating for DNA.
func (p *pairSample) ownFrequencies() []float64 {
	if len(p.counts) != 16 || p.alphabet.Len() != dnaStates {
		return p.Frequencies()
	}
	n, half := (*[16]float64)(p.counts), 0.5/p.sites
	ac, ag, at, cg, ct, gt := n[1]+n[4], n[2]+n[8], n[3]+n[12], n[6]+n[9], n[7]+n[13], n[11]+n[14]
	p.own[0], p.own[1] = (2*n[0]+ac+ag+at)*half, (2*n[5]+ac+cg+ct)*half
	p.own[2], p.own[3] = (2*n[10]+ag+cg+gt)*half, (2*n[15]+at+ct+gt)*half
	return p.own[:]
}

// An estimator is a method made ready for some data. It is safe to share among goroutines.
type estimator struct {
	name            string
	quantity        string           // what the estimates are called, if not "d"
	detail          sitecount.Detail // how much of the counts it reads
	slow            bool             // whether a pair takes microseconds or more
	directed        bool
	readsKnownRates bool
	shared          Model
	curve           *model.PairCurve // if all the pairs are solved on one

	// frequencies may be nil. The delta method takes them as known, as the published variances do.
	frequencies func(p *pairSample) []float64
	value       func(p *pairSample) (float64, error)
	// parts, if not nil, returns the other quantities that come with a value.
	parts func(p *pairSample) []Estimate
	// standardError, if not nil, may give the value's by the delta method, sooner than finite differences do.
	standardError func(p *pairSample) (se float64, ok bool)
	// fit, if not nil, finds the value, the parts and their standard errors at once.
	fit func(p *pairSample) (Estimate, error)
}

func (e *estimator) distance(p *pairSample) (float64, error) {
	p.countSites()
	if p.sites == 0 {
		return 0, errNothingShared
	}
	if e.frequencies != nil {
		p.freqs = e.frequencies(p)
	}
	return e.value(p)
}

// blame names the pair and the method in an error.
func (e *estimator) blame(p *pairSample, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("no %s distance between %q and %q: %w", e.name, p.names[0], p.names[1], err)
}

// A noEstimate is one of the reasons why an estimate does not exist, with its detail.
type noEstimate struct {
	reason error
	detail string
}

func (e *noEstimate) Error() string { return e.reason.Error() + ": " + e.detail }
func (e *noEstimate) Unwrap() error { return e.reason }

var (
	errNothingShared = &noEstimate{ErrNoSites, "wherever one sequence has a plain state, the other has none"}
	errTooDifferent  = &noEstimate{ErrSaturated,
		"they differ at least as much as the model expects of unrelated sequences"}
)

func isNoEstimate(err error) bool {
	return errors.Is(err, ErrSaturated) || errors.Is(err, ErrNoSites) || errors.Is(err, ErrUndefined)
}
