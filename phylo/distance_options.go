package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

type distanceSettings struct {
	completeDeletion     bool
	alignmentFrequencies bool
	ambiguity            ambiguityRule
	distanceWeights      []float64
	knownRates           []float64
	seReplicates         int
	byCodonPosition      bool
}

type ambiguityRule int

const (
	skipAmbiguous ambiguityRule = iota
	averageAmbiguous
	resolveAmbiguous
)

// distanceOptions are the options of every call that estimates distances.
var distanceOptions = []string{
	"CompleteDeletion", "AlignmentFrequencies", "AverageAmbiguous", "ResolveAmbiguous", "SiteWeights", "KnownRates",
}

// CompleteDeletion leaves a site out of every distance if any sequence of the
// alignment has a gap or an unknown base there, so that all pairs are compared
// on the same sites. The default, pairwise deletion, leaves a site out only for
// the pairs that lack it.
func CompleteDeletion() Option {
	return Option{"CompleteDeletion", func(s *settings) error {
		s.completeDeletion = true
		return nil
	}}
}

// AlignmentFrequencies makes distances use the base frequencies of the whole
// alignment, as ape and dnadist do. The default is each pair's own frequencies.
// It changes nothing for a model whose frequencies are equal or fixed.
func AlignmentFrequencies() Option {
	return Option{"AlignmentFrequencies", func(s *settings) error {
		s.alignmentFrequencies = true
		return nil
	}}
}

// AverageAmbiguous makes distances share a site with an ambiguous base equally
// among its readings: R against A is half a match and half a transition. The
// default is to skip such sites. Sites with N, ? or a gap are always skipped.
func AverageAmbiguous() Option {
	return Option{"AverageAmbiguous", func(s *settings) error {
		s.ambiguity = averageAmbiguous
		return nil
	}}
}

// ResolveAmbiguous makes distances read an ambiguous base as a match wherever
// it can be one: R against A is a match. Other sites are shared as by
// [AverageAmbiguous]: R against C is half A-C and half G-C.
func ResolveAmbiguous() Option {
	return Option{"ResolveAmbiguous", func(s *settings) error {
		s.ambiguity = resolveAmbiguous
		return nil
	}}
}

// SiteWeights makes distances count site i as if it occurred weights[i] times.
// A weight of 0 leaves the site out. Standard errors take the sum of the
// weights as the number of sites.
func SiteWeights(weights []float64) Option {
	weights = append([]float64{}, weights...)
	return Option{"SiteWeights", func(s *settings) error {
		if i := slices.IndexFunc(weights, func(w float64) bool { return !(w >= 0) || math.IsInf(w, 0) }); i >= 0 {
			return fmt.Errorf("weights[%d] is %v, but a weight must be finite and not negative", i, weights[i])
		}
		s.distanceWeights = weights
		return nil
	}}
}

// KnownRates gives distances the relative rate of every site, as dnadist's
// categories do. The rates repeat along the alignment, so three serve for codon
// positions, and they are rescaled to a mean of 1:
//
//	phylo.Distances(aln, phylo.JC69, phylo.KnownRates(1, 0.5, 10))
//
// The distances are then found by maximum likelihood, so the model's own rates
// must be fixed, or estimated with [Simultaneous].
func KnownRates(rates ...float64) Option {
	rates = slices.Clone(rates)
	return Option{"KnownRates", func(s *settings) error {
		if len(rates) == 0 || slices.ContainsFunc(rates, func(r float64) bool { return !(r > 0) || math.IsInf(r, 0) }) {
			return errors.New("need one or more rates, all finite and above 0")
		}
		s.knownRates = rates
		return nil
	}}
}

// ByCodonPosition makes [Saturation] treat the three codon positions
// separately. The alignment must begin at a first position.
func ByCodonPosition() Option {
	return Option{"ByCodonPosition", func(s *settings) error {
		s.byCodonPosition = true
		return nil
	}}
}

// BootstrapSE makes [Distance] and [StandardErrors] find standard errors by
// drawing the compared sites with replacement the given number of times. The
// default is the delta method.
func BootstrapSE(replicates int) Option {
	return Option{"BootstrapSE", func(s *settings) error {
		if replicates < 2 {
			return fmt.Errorf("need at least 2 replicates, not %d", replicates)
		}
		s.seReplicates = replicates
		return nil
	}}
}
