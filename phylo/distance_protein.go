package phylo

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// KimuraProtein is Kimura's (1983) distance between proteins, -log(1 - p - 0.2p²)
// for a proportion p of differing sites. It is a quick approximation to the distance
// under [Dayhoff], good up to a p of about 0.75. Its spec is "Kimura".
var KimuraProtein Method = kimuraMethod{}

// PoissonCorrection returns the distance between proteins that MEGA calls by this
// name, -log(1 - p), or given a shape alpha its gamma distance, alpha((1 - p)^(-1/alpha) - 1).
// Both assume that a site never changes back (Zuckerkandl and Pauling 1965). The
// model [Poisson] allows for that, and gives a little more. Their specs are "PC" and "PC+G{0.5}".
func PoissonCorrection(alpha ...float64) Method {
	if len(alpha) == 0 {
		return noReturnAs(Poisson)
	}
	return noReturnAs(Poisson.WithGamma(alpha...))
}

// parseProteinMethod returns nil and no error unless the spec names one of the methods above.
func parseProteinMethod(spec string) (Method, error) {
	name, _, _ := strings.Cut(spec, "+")
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "kimura", "kimura83", "kimuraprotein":
		if name != spec {
			return nil, fmt.Errorf("method spec %.200q: Kimura's formula for proteins takes no additions", spec)
		}
		return KimuraProtein, nil
	case "pc", "poissoncorrection":
		m, err := parseModelSpec(Poisson.Name() + strings.Join(strings.Fields(spec[len(name):]), " "))
		if err == nil && (m.freqs != nil || m.hidden.Present()) {
			err = errors.New("the Poisson correction takes only rates among sites, as in PC+G{0.5}")
		}
		if err != nil {
			return nil, fmt.Errorf("method spec %.200q: %w", spec, err)
		}
		return noReturnAs(m), nil
	}
	return nil, nil
}

type kimuraMethod struct{}

func (kimuraMethod) String() string { return "Kimura" }

func (kimuraMethod) estimator(job *distanceJob) (*estimator, error) {
	return job.proteinEstimator("Kimura (1983)", "K80", func(p float64) float64 {
		return model.EqualRatesCorrection(p + 0.2*p*p)
	})
}

// A noReturnMethod corrects as if there were endless states. Of its model it uses the rates among sites.
type noReturnMethod struct{ model Model }

// noReturnAs returns the method with the rates among sites of m, a Poisson model.
func noReturnAs(m Model) noReturnMethod {
	renamed := *m.family
	renamed.Name = "PC"
	m.family = &renamed
	return noReturnMethod{m}
}

func (m noReturnMethod) String() string { return m.model.String() }

func (m noReturnMethod) estimator(job *distanceJob) (*estimator, error) {
	if err := m.model.usableForDistances(); err != nil {
		return nil, err
	}
	return job.proteinEstimator("The Poisson correction", "JC69", m.model.rates.MGF().Correction())
}

// proteinEstimator makes a distance of a function of the proportion of differing sites.
func (job *distanceJob) proteinEstimator(name, forDNA string, correct model.Correction) (*estimator, error) {
	if !alphabet.Protein.HasLettersOf(job.alphabet) {
		return nil, fmt.Errorf("%s is a distance between proteins, but these data are %s; its counterpart for DNA is %s",
			name, kindOfData(job.alphabet), forDNA)
	}
	return &estimator{detail: sitecount.Matches, value: func(p *pairSample) (float64, error) {
		d := correct(p.differences() / p.sites)
		if math.IsInf(d, 0) {
			return 0, errTooDifferent
		}
		return d, nil
	}}, nil
}

// forPairs is forData, and also settles the +F of a protein model from all the data:
// one pair has too few of the rare amino acids to count them.
func (m Model) forPairs(job *distanceJob) (Model, error) {
	m = m.forData(job.alphabet)
	if m.Err() != nil || m.alphabet() != alphabet.Protein || !m.counted {
		return m, m.Err()
	}
	recode, err := recodingFor(job.alphabet, alphabet.Protein, m.Name())
	if err != nil {
		return m, err
	}
	m = m.withCounts(recode.Frequencies(job.overallFrequencies()))
	if m.Err() != nil {
		return m, ErrNoSites
	}
	return m, nil
}

// shareIfFixed records the model as that of all the pairs if it has no free parameter.
// Models of DNA share one only under Simultaneous.
func (e *estimator) shareIfFixed(m Model) {
	if (m.alphabet() == alphabet.Protein || m.isMk()) && m.complete() == nil {
		e.shared = m
	}
}

// tabulate makes e, which maximises the likelihood on its curve, try a table of that curve first.
func (e *estimator) tabulate(recode alphabet.Recoding) {
	table, search := model.NewPairTable(e.curve), e.value
	lookUp := func(p *pairSample, withSE bool) (model.PairPeak, bool) {
		differences := p.differences()
		if differences == 0 {
			return model.PairPeak{}, true
		}
		return table.Peak(recode.Tables(p.counts), differences/p.sites, withSE)
	}
	e.value = func(p *pairSample) (float64, error) {
		if peak, ok := lookUp(p, false); ok {
			return peak.Distance, nil
		}
		return search(p)
	}
	e.standardError = func(p *pairSample) (float64, bool) {
		peak, ok := lookUp(p, true)
		return peak.SE, ok
	}
}
