package model

import (
	"slices"
	"sync"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// A Codon describes a codon model. One base changes at a time, at the rate
//
//	q(i,j) = f(i,j) × κ if it is a transition × ω if it changes the amino acid
//
// In Goldman and Yang's (1994) model f is the frequency of the new codon j. In Muse
// and Gaut's (1994) it is that of the new base.
type Codon struct {
	MuseGaut    bool
	Sites       *SiteModel
	Marks       int // under M0, how many classes of marked branch have an ω of their own
	Rule        CodonRule
	Frequencies []float64             // as many as the Rule has; nil until they are counted
	Code        *alphabet.GeneticCode // nil until the data or the user give one, and then read as the standard code

	process func() *codonProcess // set by Family
}

// Family returns the family of the model. Its parameters are kappa, those of the
// site model, and the ω of each mark.
func (c Codon) Family() *Family {
	f := &Family{
		Name: "GY94", About: "codons, with " + c.Sites.About, Frequencies: CodonFrequencies, Codon: &c,
		Params: slices.Concat(ratios("kappa"), c.Sites.Params),
	}
	if c.MuseGaut {
		f.Name = "MG94"
	}
	if c.Code != nil {
		f.Alphabet = c.Code.Codons()
	}
	for mark := 1; mark <= c.Marks; mark++ {
		f.Params = append(f.Params, MarkedOmega(mark))
	}
	c.process = sync.OnceValue(c.newProcess)
	return f
}

// Alphabet returns the sense codons.
func (c *Codon) Alphabet() *alphabet.Alphabet {
	if c.Code != nil {
		return c.Code.Codons()
	}
	standard, _ := alphabet.NewGeneticCode(1) // there is such a code
	return standard.Codons()
}

// ReadsMarks reports whether the marks of a tree's branches matter to the model.
func (c *Codon) ReadsMarks() bool { return c.Sites == M0 || c.Sites.Foreground }

// A codonProcess is the part of the rates that depends on neither κ nor ω.
type codonProcess struct {
	codons  *alphabet.Alphabet
	pi      []float64
	changes []codonChange
}

// A codonChange is the change of one base.
type codonChange struct {
	from, to               int
	frequency              float64 // f(from, to)
	transition, synonymous bool
}

func (c codonChange) rate(kappa, omega float64) float64 {
	rate := c.frequency
	if c.transition {
		rate *= kappa
	}
	if !c.synonymous {
		rate *= omega
	}
	return rate
}

func (c *Codon) newProcess() *codonProcess {
	codons := c.Alphabet()
	p := &codonProcess{codons: codons, pi: c.Rule.stationary(codons, c.Frequencies)}
	for from := range p.pi {
		for position := range alphabet.CodonLength {
			for _, to := range variantsAt(codons, from, position) {
				if to == from {
					continue
				}
				change := codonChange{
					from: from, to: to, frequency: p.pi[to],
					transition: baseAt(codons, from, position)^2 == baseAt(codons, to, position),
					synonymous: codons.AminoAcid(from) == codons.AminoAcid(to),
				}
				if c.MuseGaut {
					change.frequency = c.Rule.ofNewBase(codons, c.Frequencies, to, position)
				}
				p.changes = append(p.changes, change)
			}
		}
	}
	return p
}

// flows returns the rates of synonymous and of nonsynonymous change at equilibrium, if ω is 1.
func (p *codonProcess) flows(kappa float64) (synonymous, nonsynonymous float64) {
	for _, change := range p.changes {
		flow := p.pi[change.from] * change.rate(kappa, 1)
		if change.synonymous {
			synonymous += flow
		} else {
			nonsynonymous += flow
		}
	}
	return synonymous, nonsynonymous
}

// Stationary returns the frequencies of the codons. This method and those below need the Frequencies.
func (c *Codon) Stationary() []float64 { return c.process().pi }

// SynonymousShare returns the share of the substitutions that are synonymous at
// a given ω. At ω = 1 that is also the share of the sites that are synonymous.
func (c *Codon) SynonymousShare(kappa, omega float64) float64 {
	synonymous, nonsynonymous := c.process().flows(kappa)
	return synonymous / (synonymous + omega*nonsynonymous)
}

// Chain returns the chain at one ω, scaled to one substitution per codon. Its Scale
// gives its speed beside those of other ω, at the same synonymous rate.
func (c *Codon) Chain(kappa, omega float64) *Chain {
	p := c.process()
	n := len(p.pi)
	synonymous, nonsynonymous := p.flows(kappa)
	chain := &Chain{
		Alphabet: p.codons, N: n, Q: make([]float64, n*n), Pi: p.pi, Reversible: true,
		Rates: Rates{}.MGF(), Scale: synonymous + omega*nonsynonymous,
	}
	if chain.Scale > 0 { // or else nothing can change
		for _, change := range p.changes {
			rate := change.rate(kappa, omega) / chain.Scale
			chain.Q[change.from*n+change.to] = rate
			chain.Q[change.from*n+change.from] -= rate
		}
	}
	chain.spectrum = sync.OnceValue(func() *markov.Spectrum { return markov.NewSpectrum(chain.Q, chain.Pi) })
	chain.series = sync.OnceValue(func() *markov.Series { return markov.NewSeries(chain.Q, n) })
	return chain
}

// leastClassOmega stands in for 0 in one of several classes. The gradient leaves out a
// class in which a site is impossible, so at 0 itself it would miss what ω has to gain.
const leastClassOmega = 1e-14

// Mixture returns a component for each class of sites and, within that, each category
// of rates. All classes have the same synonymous rate. As in codeml, each class of
// branch is scaled apart, so that every length is in substitutions per codon.
func (c *Codon) Mixture(kappa float64, classes []SiteClass, categories Categories) Mixture {
	chains := map[float64]*Chain{}
	processes := make([][]Process, len(classes)) // by class of sites, then by mark
	for mark := range 1 + len(classes[0].Marked) {
		mean := 0.0
		for i, class := range classes {
			omega := class.On(mark)
			if len(classes) > 1 {
				omega = max(omega, leastClassOmega)
			}
			if chains[omega] == nil {
				chains[omega] = c.Chain(kappa, omega)
			}
			processes[i] = append(processes[i], Process{Chain: chains[omega]})
			mean += class.Weight * chains[omega].Scale
		}
		for i := 0; i < len(classes) && mean > 0; i++ {
			processes[i][mark].Rate = processes[i][mark].Scale / mean
		}
	}
	m := NewMixture(processes[0][0].Chain, Categories{Invariant: categories.Invariant})
	for i, class := range classes {
		background := processes[i][0]
		for k, rate := range categories.Rates {
			component := Component{
				Chain: background.Chain, Root: background.Pi,
				Rate: background.Rate * rate, Weight: class.Weight * categories.Weights[k],
			}
			for _, marked := range processes[i][1:] {
				component.Marked = append(component.Marked, Process{marked.Chain, marked.Rate * rate})
			}
			m.Components = append(m.Components, component)
		}
	}
	return m
}
