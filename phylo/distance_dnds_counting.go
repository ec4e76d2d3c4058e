package phylo

import (
	"cmp"
	"math"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/dnds"
)

type neiGojobori struct{}

func (neiGojobori) String() string { return "NG86" }

func (m neiGojobori) estimator(job *distanceJob) (*estimator, error) {
	measure, _, err := job.measureFor(m)
	if err != nil {
		return nil, err
	}
	return measure.estimator("t"), nil
}

// A countedQuantity is a function of a pair's sites and differences.
type countedQuantity struct {
	name string
	of   func(dnds.Tally) (float64, error)
}

func countingMeasure(codons *alphabet.Alphabet) dndsMeasure {
	counter := dnds.NewCounter(codons)
	count := func(k int) func(dnds.Tally) (float64, error) {
		return func(t dnds.Tally) (float64, error) { return t[k], nil }
	}
	quantities := []countedQuantity{
		{"dN", countedDN}, {"dS", countedDS}, {"omega", countedOmega}, {"t", countedPerCodon},
		{"N", count(dnds.NonsynonymousSites)}, {"S", count(dnds.SynonymousSites)},
		{"Nd", count(dnds.NonsynonymousDifferences)}, {"Sd", count(dnds.SynonymousDifferences)},
	}
	return func(p *pairSample, withErrors bool) ([]Estimate, map[string]error, error) {
		sum, all, missing := counter.Sum(p.counts), make([]Estimate, len(quantities)), map[string]error{}
		for k, q := range quantities {
			value, err := q.of(sum.Scaled(p.sites))
			if err != nil {
				all[k], missing[q.name] = missingEstimate(q.name, err), err
				continue
			}
			all[k] = Estimate{Name: q.name, Value: value, SE: math.NaN()}
			if withErrors {
				all[k].SE = counter.StandardError(p.counts, func(t dnds.Tally) float64 {
					x, _ := q.of(t.Scaled(p.sites)) // NaN if the step crosses into saturation
					return x
				})
			}
		}
		return all, missing, nil
	}
}

func missingEstimate(name string, reason error) Estimate {
	return Estimate{Name: name, Value: math.NaN(), SE: math.NaN(), Note: reason.Error()}
}

// correctedPerSite is Jukes and Cantor's distance for one kind of site.
func correctedPerSite(differences, sites float64, kind string) (float64, error) {
	const unrelated = 0.75
	switch {
	case sites == 0:
		return math.NaN(), &noEstimate{ErrNoSites, "these codons have no " + kind + " sites"}
	case differences/sites >= unrelated*(1-1e-12):
		return math.NaN(), &noEstimate{ErrSaturated, "three quarters or more of the " + kind + " sites differ"}
	case differences == 0:
		return 0, nil
	}
	return -unrelated * math.Log1p(-differences/sites/unrelated), nil
}

func countedDN(t dnds.Tally) (float64, error) {
	return correctedPerSite(t[dnds.NonsynonymousDifferences], t[dnds.NonsynonymousSites], "nonsynonymous")
}

func countedDS(t dnds.Tally) (float64, error) {
	return correctedPerSite(t[dnds.SynonymousDifferences], t[dnds.SynonymousSites], "synonymous")
}

var errNoSynonymousChange = &noEstimate{ErrUndefined, "there is no synonymous difference to divide by"}

func countedOmega(t dnds.Tally) (float64, error) {
	dN, errN := countedDN(t)
	dS, errS := countedDS(t)
	if dS == 0 {
		return math.NaN(), errNoSynonymousChange
	}
	return dN / dS, cmp.Or(errS, errN)
}

func countedPerCodon(t dnds.Tally) (float64, error) {
	dN, errN := countedDN(t)
	dS, errS := countedDS(t)
	n, s := t[dnds.NonsynonymousSites], t[dnds.SynonymousSites]
	if s == 0 {
		return codonLength * dN, errN
	}
	return codonLength * (n*dN + s*dS) / (n + s), cmp.Or(errS, errN)
}
