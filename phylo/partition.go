package phylo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// A Partition is a group of sites that evolve alike. See [Partitions].
type Partition struct {
	Name  string // begins the names of its parameters, as in "third.rate"
	Sites []int  // numbered from 1
	// Model is the part's own. Parts that leave it out share the call's model
	// and its parameters.
	Model Model
	// Rate is relative to those of the other parts. If it is 0 a fit estimates
	// it, taking the first part's as 1 unless some part's is given.
	Rate float64
}

// CodonPartitions divides the sites by codon position, into parts named
// "first", "second" and "third". The first site must begin a codon. With no
// model the parts share the call's and differ only in rate. With one, each gets
// a copy whose parameters are its own; or give a model for each.
func (a *Alignment) CodonPartitions(model ...Model) []Partition {
	parts := []Partition{{Name: "first"}, {Name: "second"}, {Name: "third"}}
	for site := range a.Sites() {
		parts[site%3].Sites = append(parts[site%3].Sites, site+1)
	}
	if a.usable() == nil && (a.alphabet.IsCodons() || a.alphabet == alphabet.Protein) {
		model = []Model{{err: fmt.Errorf("CodonPartitions divides DNA, but this alignment is %s, "+
			"in which a site is a whole codon", a.alphabet.Name())}}
	}
	return withPartModels(parts, model)
}

// CharsetPartitions makes a part of each of the [Alignment.Charsets], such as
// the genes that [Concatenate] joined. Models are as for [Alignment.CodonPartitions].
func (a *Alignment) CharsetPartitions(model ...Model) []Partition {
	var parts []Partition
	for i, name := range a.Charsets() {
		sites := slices.Compact(slices.Sorted(seqfile.Sites(a.charsets[i].Spans)))
		parts = append(parts, Partition{Name: name, Sites: sites})
	}
	return withPartModels(parts, model)
}

func withPartModels(parts []Partition, models []Model) []Partition {
	for i := range parts {
		switch len(models) {
		case 0:
		case 1, len(parts):
			parts[i].Model = models[i%len(models)]
		default:
			parts[i].Model = Model{err: fmt.Errorf("give %d parts no model, one, or one each, not %d",
				len(parts), len(models))}
		}
	}
	return parts
}

// sharesModel reports whether the part uses the call's model.
func (p Partition) sharesModel() bool { return p.Model.family == nil && p.Model.err == nil }

// checkPartitions returns a copy in which every part has a name.
func checkPartitions(parts []Partition, sites int) ([]Partition, error) {
	parts = slices.Clone(parts)
	owner := slices.Repeat([]int{-1}, sites)
	for i := range parts {
		p := &parts[i]
		p.Sites = slices.Clone(p.Sites)
		if p.Name == "" {
			p.Name = fmt.Sprint("part", i+1)
		}
		switch {
		case slices.ContainsFunc(parts[:i], func(o Partition) bool { return o.Name == p.Name }):
			return nil, fmt.Errorf("two parts are named %q", p.Name)
		case len(p.Sites) == 0:
			return nil, fmt.Errorf("the part %q has no sites", p.Name)
		case !isFiniteNonNegative(p.Rate):
			return nil, fmt.Errorf("the part %q has the rate %v", p.Name, p.Rate)
		}
		for _, site := range p.Sites {
			if site < 1 || site > sites {
				return nil, fmt.Errorf("the part %q has site %d, but the sites are numbered from 1 to %d",
					p.Name, site, sites)
			}
			if owner[site-1] >= 0 {
				return nil, fmt.Errorf("site %d is in the part %q and again in %q",
					site, parts[owner[site-1]].Name, p.Name)
			}
			owner[site-1] = i
		}
	}
	if site := slices.Index(owner, -1); site >= 0 {
		return nil, fmt.Errorf("site %d is in no part; leave sites out with Alignment.DropSites", site+1)
	}
	return parts, nil
}

// givenRates returns the parts' rates, which must be given for all or none.
func givenRates(parts []Partition) ([]float64, error) {
	rates := make([]float64, len(parts))
	for i, p := range parts {
		rates[i] = p.Rate
	}
	if slices.Max(rates) == 0 {
		return slices.Repeat([]float64{1}, len(rates)), nil
	}
	if slices.Min(rates) == 0 {
		return nil, errors.New("give a Rate for every part or for none")
	}
	return rates, nil
}

// withMeanOneOverSites scales the rates of parts, so that branch lengths stay in
// substitutions per site of the whole alignment.
func withMeanOneOverSites(rates []float64, parts []Partition) []float64 {
	sites, mean := 0, 0.0
	for _, p := range parts {
		sites += len(p.Sites)
	}
	for i, p := range parts {
		mean += rates[i] * float64(len(p.Sites)) / float64(sites)
	}
	scaled := make([]float64, len(rates))
	for i, rate := range rates {
		scaled[i] = rate / mean
	}
	return scaled
}
