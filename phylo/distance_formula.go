package phylo

import (
	"math"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// The classical formulae all work alike. Each eigenvalue of P(t) has decayed
// from 1 by some loss, which is a linear function of the observed differences.
// A model.Correction turns each loss into the exponent that caused it, and the
// substitutions are a linear function of the exponents.

// A distanceFormula returns the substitutions per site between the sequences
// of a pair. For DNA it also sets p.between.
type distanceFormula func(p *pairSample, correct model.Correction) float64

// differencesBetween returns the proportions of sites at which two bases
// differ, in the order of pairSample.between.
func differencesBetween(p *pairSample) (ac, ag, at, cg, ct, gt float64) {
	n, share := (*[16]float64)(p.counts), 1/p.sites
	return (n[1] + n[4]) * share, (n[2] + n[8]) * share, (n[3] + n[12]) * share,
		(n[6] + n[9]) * share, (n[7] + n[13]) * share, (n[11] + n[14]) * share
}

// over returns x/y, but 0 for 0/0, which arises wherever a base is absent.
func over(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return x / y
}

// atRates returns the substitutions when A and G, C and T, and all other
// bases exchange at the given rates, each multiplied by the time.
func (p *pairSample) atRates(purines, pyrimidines, transversions float64) float64 {
	a, c, g, t := p.freqs[0], p.freqs[1], p.freqs[2], p.freqs[3]
	b := 2 * transversions
	ag, ct := 2*a*g*purines, 2*c*t*pyrimidines
	n := &p.between
	n[0], n[1], n[2], n[3], n[4], n[5] = a*c*b, ag, a*t*b, c*g*b, ct, g*t*b
	return ag + ct + (a+g)*(c+t)*b
}

// equalInputFormula is that of JC69, F81 and the two-state models, for any number of
// states: d = -b log(1 - p/b) with b = 1 - Σπ² (Jukes and Cantor 1969; Tajima and Nei 1984).
func equalInputFormula(p *pairSample, correct model.Correction) float64 {
	limit := 1.0
	for _, f := range p.freqs {
		limit -= f * f
	}
	rate := correct(over(p.differences(), p.sites*limit))
	if len(p.freqs) == dnaStates {
		return p.atRates(rate, rate, rate)
	}
	return limit * rate
}

// f84Formula (Felsenstein and Churchill 1996) is also that of K80 and T92, which differ
// only in their frequencies.
func f84Formula(p *pairSample, correct model.Correction) float64 {
	ac, ag, at, cg, ct, gt := differencesBetween(p)
	r, y := p.freqs[0]+p.freqs[2], p.freqs[1]+p.freqs[3]
	inR, inY := over(p.freqs[0]*p.freqs[2], r), over(p.freqs[1]*p.freqs[3], y)
	transversionLoss := over(ac+at+cg+gt, 2*r*y)
	b := correct(transversionLoss)
	a := correct(over((ag+ct)/2+(inR*y+inY*r)*transversionLoss, inR+inY))
	if min(r, y) == 0 { // there can be no transversions
		return p.atRates(a, a, b)
	}
	return p.atRates(b+(a-b)/r, b+(a-b)/y, b)
}

// tamuraNeiRates returns the three rates of Tamura and Nei (1993), each multiplied by the time.
func tamuraNeiRates(p *pairSample, correct model.Correction) (purines, pyrimidines, transversions float64) {
	ac, ag, at, cg, ct, gt := differencesBetween(p)
	r, y := p.freqs[0]+p.freqs[2], p.freqs[1]+p.freqs[3]
	transversionLoss := over(ac+at+cg+gt, 2*r*y)
	b := correct(transversionLoss)
	inR := correct(over(r*ag, 2*p.freqs[0]*p.freqs[2]) + y*transversionLoss)
	inY := correct(over(y*ct, 2*p.freqs[1]*p.freqs[3]) + r*transversionLoss)
	if r > 0 {
		inR = (inR - y*b) / r
	}
	if y > 0 {
		inY = (inY - r*b) / y
	}
	return inR, inY, b
}

func tn93Formula(p *pairSample, correct model.Correction) float64 {
	purines, pyrimidines, transversions := tamuraNeiRates(p, correct)
	return p.atRates(purines, pyrimidines, transversions)
}

// hky85Formula averages TN93's two transition rates, weighted by the
// frequencies of purines and pyrimidines (Xia 2017). A class that lacks a base
// says nothing about its rate.
func hky85Formula(p *pairSample, correct model.Correction) float64 {
	purines, pyrimidines, transversions := tamuraNeiRates(p, correct)
	rate := (p.freqs[0]+p.freqs[2])*purines + (p.freqs[1]+p.freqs[3])*pyrimidines
	switch {
	case math.IsInf(rate, 0):
	case p.freqs[0]*p.freqs[2] == 0:
		rate = pyrimidines
	case p.freqs[1]*p.freqs[3] == 0:
		rate = purines
	}
	return p.atRates(rate, rate, transversions)
}

// k81Formula is Kimura's (1981), for transitions and two kinds of transversion.
func k81Formula(p *pairSample, correct model.Correction) float64 {
	ac, ag, at, cg, ct, gt := differencesBetween(p)
	s, u, v := ag+ct, ac+gt, at+cg
	notS, notU, notV := correct(2*(u+v)), correct(2*(s+v)), correct(2*(s+u))
	total := (notS + notU + notV) / 4
	s, u, v = total/2-notS/4, total/2-notU/4, total/2-notV/4
	p.between = [6]float64{u, s, v, v, s, u}
	return total
}

// gtrFormula is -trace(Π log(Π⁻¹F)) for any number of states, with F made
// symmetric (Waddell and Steel 1997). The losses are the eigenvalues of I - Π^-½ F Π^-½.
func gtrFormula(p *pairSample, correct model.Correction) float64 {
	r := len(p.freqs)
	var room [2*16 + 4]float64
	space := room[:]
	if r > dnaStates {
		space = make([]float64, 2*r*r+r)
	}
	losses, vectors, roots := space[:r*r], space[r*r:2*r*r], space[2*r*r:]
	for i, f := range p.freqs {
		roots[i] = math.Sqrt(f)
		for j := range i {
			share := (p.counts[i*r+j] + p.counts[j*r+i]) / (2 * p.sites)
			if share == 0 {
				continue
			}
			if f*p.freqs[j] == 0 {
				return math.Inf(1)
			}
			losses[i*r+j] = -share / (roots[i] * roots[j])
			losses[j*r+i] = losses[i*r+j]
			losses[i*r+i] += share / f
			losses[j*r+j] += share / p.freqs[j]
		}
	}
	markov.Diagonalize(losses, vectors, r)

	total := 0.0
	clear(p.between[:])
	for k := range r {
		if losses[k*r+k] < 1e-15 {
			continue
		}
		exponent, u := correct(losses[k*r+k]), vectors[k*r:(k+1)*r]
		for i := range u {
			u[i] *= roots[i]
			total += exponent * u[i] * u[i]
		}
		if r == dnaStates {
			a, c, g, t := u[0], u[1], u[2], u[3]
			for at, product := range [6]float64{a * c, a * g, a * t, c * g, c * t, g * t} {
				p.between[at] -= 2 * exponent * product
			}
		}
	}
	return total
}
