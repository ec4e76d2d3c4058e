package phylo

import (
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// SaturationData is what a saturation plot shows: the observed transitions and
// transversions of every pair of sequences, against a corrected distance.
type SaturationData struct {
	Method string           // of the distances
	Names  []string         // of the sequences
	Parts  []SaturationPart // all the sites, or each codon position
}

// A SaturationPart holds one value for each pair of sequences, in the order of
// [DistanceMatrix.Values]. A value that does not exist is NaN.
type SaturationPart struct {
	Label         string // which sites were used
	Distances     []float64
	Transitions   []float64 // as proportions of the compared sites
	Transversions []float64

	// Model is the method's model, with its parameters estimated from all the
	// pairs, for drawing the expected curves. If there is none, its Err is not nil.
	Model Model
}

// Saturation compares observed differences with corrected distances. Where the
// transitions level off, and the transversions catch up with them, the sites
// have changed so often that they say little about ancestry.
//
// Options: [ByCodonPosition], and those of [Distances].
func Saturation(a *Alignment, m Method, opts ...Option) (*SaturationData, error) {
	s, err := newSettings("Saturation", opts, slices.Concat(distanceOptions, []string{"ByCodonPosition"})...)
	if err != nil {
		return nil, err
	}
	data, err := saturationOf(a, m, s)
	if err != nil {
		return nil, fmt.Errorf("Saturation: %w", err)
	}
	return data, nil
}

func saturationOf(a *Alignment, m Method, s *settings) (*SaturationData, error) {
	plan, err := newSitePlan(a, s)
	if err != nil {
		return nil, err
	}
	if plan.alphabet != alphabet.DNA {
		return nil, fmt.Errorf("transitions and transversions need DNA, but these data are %s; "+
			"plots.Saturation draws their differences against the distance", kindOfData(plan.alphabet))
	}
	labels := []string{"all sites"}
	if s.byCodonPosition {
		labels = []string{"codon position 1", "codon position 2", "codon position 3"}
		if a.Sites() < len(labels) {
			return nil, fmt.Errorf("%d sites are less than a codon", a.Sites())
		}
	}
	if err := roomForDistances(a.Len(), 3*len(labels)); err != nil {
		return nil, err
	}
	data := &SaturationData{Names: a.Names()}
	for position, label := range labels {
		narrowed := *s
		if s.byCodonPosition {
			narrowed.distanceWeights = weightsOnly(s.distanceWeights, a.Sites(), func(site int) bool {
				return site%3 == position
			})
		}
		job, e, err := prepareDistances(a, m, &narrowed)
		if err != nil {
			return nil, err
		}
		part, err := job.saturation(e, m)
		if err != nil {
			return nil, err
		}
		part.Label, data.Method = label, e.name
		data.Parts = append(data.Parts, part)
	}
	return data, nil
}

func (job *distanceJob) saturation(e *estimator, m Method) (SaturationPart, error) {
	distances, err := job.matrix(e, "distances", e.distance)
	if err != nil {
		return SaturationPart{}, err
	}
	part := SaturationPart{Distances: distances.triangle, Model: e.shared}
	part.Transitions, part.Transversions = make([]float64, len(part.Distances)), make([]float64, len(part.Distances))

	plan := *job.plan
	plan.rates, plan.tableOf = nil, nil
	counter, err := newPairCounter(&plan, sitecount.Classes, job.settings)
	if err != nil {
		return part, err
	}
	err = counter.each(job.settings, "differences", false, func(_, i, j int, p *pairSample) error {
		p.countSites()
		ac, ag, at, cg, ct, gt := differencesBetween(p)
		part.Transitions[triangleIndex(i, j)], part.Transversions[triangleIndex(i, j)] = ag+ct, ac+at+cg+gt
		return nil
	})
	if model := modelBehind(m); err == nil && model.Err() == nil && part.Model.Err() != nil {
		const poolsEnoughForACurve = 100
		part.Model, _, err = job.sharedModel(model, poolsEnoughForACurve)
		if isNoEstimate(err) {
			return part, nil
		}
	}
	return part, err
}

// modelBehind returns the zero Model if the method has none.
func modelBehind(m Method) Model {
	switch m := m.(type) {
	case Model:
		return m
	case likelihoodMethod:
		return m.model
	case momentMethod:
		return m.model
	}
	return Model{}
}
