package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// A Method is a way to estimate the distance between two sequences. Every
// [Model] is one: by its formula if its rates are free, as in K80 or
// "TN93+G{0.5}", and by maximum likelihood if they are fixed, as in "K80{4}".
// The others are [PDistance], [LogDet] and their like, those made from a model
// by [ML], [Moments] and [Simultaneous], and your own, from [NewMethod].
type Method interface {
	// String returns the method's spec, or the name that you gave it.
	String() string

	estimator(job *distanceJob) (*estimator, error)
}

// PDistance is the proportion of sites that differ, with no correction for
// multiple hits. Its spec is "p".
var PDistance Method = proportionDiffering

// DifferenceCount is the number of sites that differ. Its spec is "differences".
var DifferenceCount Method = numberDiffering

// TransitionCount is the number of sites with A against G or C against T. Its
// spec is "transitions".
var TransitionCount Method = numberOfTransitions

// TransversionCount is the number of sites with a purine against a pyrimidine.
// Its spec is "transversions".
var TransversionCount Method = numberOfTransversions

// LogDet is the paralinear distance, which adds up along a tree even when base
// composition changes. With F the table of the proportions of sites, and g and
// h the products of each sequence's base frequencies, it is
//
//	-log(det F / sqrt(g h)) / 4
var LogDet Method = paralinear

// BH87 is Barry and Hartigan's form of [LogDet], -log(det F / g) / 4, with g
// the product of the first sequence's base frequencies. It depends on which
// sequence comes first.
var BH87 Method = barryHartigan

// PlainLogDet is -log(det F), [LogDet] without its scaling. It is not 0 for
// identical sequences, and is not in substitutions per site.
var PlainLogDet Method = plainLogDet

// ParseMethod reads a distance method: any spec that [ParseModel] reads; "p",
// "differences", "transitions" or "transversions"; "LogDet" (or "paralinear"),
// "BH87" or "PlainLogDet"; or a model inside "ML(...)", "Moments(...)" or
// "Simultaneous(...)"; or "NG86" or a codon model, followed by "-dN" or "-dS".
// For proteins there are also "Kimura" and "PC". Case does not matter.
func ParseMethod(spec string) (Method, error) {
	spec = strings.TrimSpace(spec)
	named := []Method{PDistance, DifferenceCount, TransitionCount, TransversionCount, LogDet, BH87, PlainLogDet}
	if i := slices.IndexFunc(named, func(m Method) bool { return strings.EqualFold(m.String(), spec) }); i >= 0 {
		return named[i], nil
	}
	if m, err := parseDNDSMethod(spec); m != nil || err != nil {
		return m, err
	}
	if m, err := parseProteinMethod(spec); m != nil || err != nil {
		return m, err
	}
	switch strings.ToLower(spec) {
	case "ng86":
		return NG86, nil
	case "raw", "p-distance", "pdistance", "hamming":
		return PDistance, nil
	case "paralinear", "paralin":
		return LogDet, nil
	}
	wrap := func(m Model) Method { return m }
	if name, rest, found := strings.Cut(spec, "("); found && strings.HasSuffix(rest, ")") {
		wrappers := map[string]func(Model) Method{"ml": ML, "moments": Moments, "simultaneous": Simultaneous}
		if known := wrappers[strings.ToLower(strings.TrimSpace(name))]; known != nil {
			wrap, spec = known, strings.TrimSuffix(rest, ")")
		}
	}
	m, err := ParseModel(spec)
	if err != nil {
		return nil, fmt.Errorf("%w (a distance method may also be p, differences, transitions, transversions, "+
			"LogDet, BH87, PlainLogDet, Kimura, PC, NG86-dN, NG86-dS, "+
			"ML(model), Moments(model) or Simultaneous(model))", err)
	}
	return wrap(m), nil
}

// An observedMethod counts differences and corrects nothing.
type observedMethod int

const (
	proportionDiffering observedMethod = iota
	numberDiffering
	numberOfTransitions
	numberOfTransversions
)

func (m observedMethod) String() string {
	return [...]string{"p", "differences", "transitions", "transversions"}[m]
}

func (m observedMethod) estimator(job *distanceJob) (*estimator, error) {
	if m >= numberOfTransitions && job.alphabet != alphabet.DNA {
		return nil, fmt.Errorf("%v need DNA, but these data are %s; PDistance counts all differences",
			m, kindOfData(job.alphabet))
	}
	return &estimator{detail: sitecount.Matches, value: func(p *pairSample) (float64, error) {
		switch m {
		case proportionDiffering:
			return p.differences() / p.sites, nil
		case numberOfTransitions:
			return p.Transitions(), nil
		case numberOfTransversions:
			return p.Transversions(), nil
		}
		return p.differences(), nil
	}}, nil
}

// NewMethod makes your own distance, which then works wherever a built-in one does:
//
//	poisson := phylo.NewMethod("Poisson", func(p phylo.Pair) float64 {
//		return -math.Log(1 - p.Differences()/p.Sites())
//	})
//
// The function returns NaN or +Inf where there is no distance. It is called on
// several cores at once, so it must not change shared variables. To find the
// standard error it is also called with slightly changed, fractional counts.
func NewMethod(name string, distance func(p Pair) float64) Method {
	return &ownMethod{name, distance}
}

type ownMethod struct {
	name     string
	distance func(Pair) float64
}

func (m *ownMethod) String() string { return m.name }

func (m *ownMethod) estimator(*distanceJob) (*estimator, error) {
	if m.distance == nil {
		return nil, errors.New("the function given to NewMethod is nil")
	}
	return &estimator{detail: sitecount.Full, slow: true, value: m.value}, nil
}

func (m *ownMethod) value(p *pairSample) (float64, error) {
	switch d := m.distance(Pair{names: p.names, alphabet: p.alphabet, counts: slices.Clone(p.counts)}); {
	case math.IsInf(d, 1):
		return 0, &noEstimate{ErrSaturated, "the function returned +Inf"}
	case math.IsNaN(d):
		return 0, &noEstimate{ErrUndefined, "the function returned NaN, as a formula does for saturated sequences"}
	case d < -1e-12:
		return 0, fmt.Errorf("the function returned %v, but a distance cannot be negative", d)
	default:
		return max(d, 0), nil
	}
}
