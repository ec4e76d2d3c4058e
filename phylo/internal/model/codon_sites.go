package model

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// Limits of the parameters of codon models. They are codeml's, so that fits agree.
const (
	LargestOmega = 999 // stands in for infinity
	leastShape   = 0.005
	largestShape = 99
)

// BetaClasses is the number of classes into which M7 and M8 cut their beta distribution.
const BetaClasses = 10

// A SiteModel says how ω = dN/dS varies among sites (Yang et al. 2000, Wong et al.
// 2004, Zhang et al. 2005).
type SiteModel struct {
	Name, About string
	Params      []optim.Param
	// Classes returns the classes at the given values of Params. Their number is
	// always the same, so some may have no weight.
	Classes func(values []float64) []SiteClass
	// Starts are values of Params from which the likelihood's several peaks are sought.
	Starts [][]float64
	// Foreground marks a branch-site model, which needs one class of marked branches.
	Foreground bool
}

// A SiteClass is a share of the sites, and their ω.
type SiteClass struct {
	Weight, Omega float64
	Marked        []float64 // ω on the branches with mark 1, 2 and so on
}

// On returns ω on the branches with a mark, which is 0 for the background.
func (c SiteClass) On(mark int) float64 {
	if mark == 0 {
		return c.Omega
	}
	return c.Marked[mark-1]
}

// MeanOmega returns the mean of ω over the sites, on the branches with a mark.
func MeanOmega(classes []SiteClass, mark int) float64 {
	mean := 0.0
	for _, c := range classes {
		mean += c.Weight * c.On(mark)
	}
	return mean
}

// The site models.
var (
	// M0 takes a further value for each class of marked branches.
	M0 = &SiteModel{
		Name: "M0", About: "one omega for all sites",
		Params: []optim.Param{anyOmega("omega", 0.4)},
		Classes: func(v []float64) []SiteClass {
			return []SiteClass{{Weight: 1, Omega: v[0], Marked: v[1:]}}
		},
	}
	M1a = &SiteModel{
		Name: "M1a", About: "conserved and neutral sites",
		Params: []optim.Param{proportion("p0", 0.7), conservedOmega},
		Starts: [][]float64{{0.8, 0.05}, {0.4, 0.5}},
		Classes: func(v []float64) []SiteClass {
			return []SiteClass{{Weight: v[0], Omega: v[1]}, {Weight: 1 - v[0], Omega: 1}}
		},
	}
	M2a = &SiteModel{
		Name: "M2a", About: "conserved, neutral and positively selected sites",
		Params: append(threeShares(), conservedOmega, selectedOmega("omega2")),
		Starts: [][]float64{
			{0.6, 0.3, 0.1, 0.05, 3}, {0.7, 0.29, 0.01, 0.1, 20}, {0.6, 0.05, 0.35, 0.3, 1.3}, {0.1, 0.8, 0.1, 0.5, 5},
		},
		Classes: func(v []float64) []SiteClass {
			return []SiteClass{{Weight: v[0], Omega: v[3]}, {Weight: v[1], Omega: 1}, {Weight: v[2], Omega: v[4]}}
		},
	}
	M3 = &SiteModel{
		Name: "M3", About: "three classes of sites, each with any omega",
		Params: append(threeShares(), anyOmega("omega0", 0.1), anyOmega("omega1", 0.8), anyOmega("omega2", 3)),
		Starts: [][]float64{
			{0.5, 0.4, 0.1, 0.05, 0.8, 3}, {0.7, 0.29, 0.01, 0.1, 1, 20}, {0.6, 0.3, 0.1, 0.005, 0.1, 0.5},
			{0.1, 0.8, 0.1, 0.01, 0.3, 2},
		},
		Classes: func(v []float64) []SiteClass {
			return []SiteClass{{Weight: v[0], Omega: v[3]}, {Weight: v[1], Omega: v[4]}, {Weight: v[2], Omega: v[5]}}
		},
	}
	M7 = &SiteModel{
		Name: "M7", About: "omega from a beta distribution, between 0 and 1",
		Params:  []optim.Param{betaP, betaQ},
		Starts:  [][]float64{{1, 3}, {0.3, 0.3}, {0.1, 0.2}, {0.03, 0.1}},
		Classes: func(v []float64) []SiteClass { return betaClasses(1, v[0], v[1]) },
	}
	M8 = &SiteModel{
		Name: "M8", About: "omega from a beta distribution, and positively selected sites",
		Params:  []optim.Param{proportion("p0", 0.9), betaP, betaQ, selectedOmega("omegaS")},
		Starts:  [][]float64{{0.9, 0.3, 0.6, 3}, {0.99, 0.5, 1.5, 20}, {0.6, 5, 50, 1.2}, {0.9, 0.05, 0.05, 5}},
		Classes: func(v []float64) []SiteClass { return betaAndOne(v, v[3]) },
	}
	M8a = &SiteModel{
		Name: "M8a", About: "omega from a beta distribution, and neutral sites",
		Params:  M8.Params[:3],
		Starts:  [][]float64{{0.95, 0.3, 0.6}, {0.6, 3, 15}},
		Classes: func(v []float64) []SiteClass { return betaAndOne(v, 1) },
	}
	MA = &SiteModel{
		Name: "MA", About: "positive selection at some sites on the foreground branches", Foreground: true,
		Params:  M2a.Params,
		Starts:  [][]float64{{0.6, 0.3, 0.1, 0.1, 3}, {0.68, 0.3, 0.02, 0.1, 50}, {0.3, 0.1, 0.6, 0.1, 1.2}},
		Classes: func(v []float64) []SiteClass { return branchSiteClasses(v, v[4]) },
	}
	MA1 = &SiteModel{
		Name: "MA1", About: "some sites turn neutral on the foreground branches", Foreground: true,
		Params:  M2a.Params[:4],
		Starts:  [][]float64{{0.65, 0.3, 0.05, 0.1}, {0.3, 0.1, 0.6, 0.1}},
		Classes: func(v []float64) []SiteClass { return branchSiteClasses(v, 1) },
	}
)

// SiteModels are those that a spec can name.
var SiteModels = []*SiteModel{M0, M1a, M2a, M3, M7, M8, M8a, MA, MA1}

var (
	conservedOmega = optim.Param{Name: "omega0", High: 1, Start: 0.04}
	betaP          = optim.Param{Name: "p", Low: leastShape, High: largestShape, Start: 0.5}
	betaQ          = optim.Param{Name: "q", Low: leastShape, High: largestShape, Start: 1.5}
)

func anyOmega(name string, start float64) optim.Param {
	return optim.Param{Name: name, High: LargestOmega, Start: start, Unbounded: true}
}

func selectedOmega(name string) optim.Param {
	return optim.Param{Name: name, Low: 1, High: LargestOmega, Start: 20, Unbounded: true}
}

// MarkedOmega returns the parameter of the branches with a mark.
func MarkedOmega(mark int) optim.Param { return anyOmega("omega#"+strconv.Itoa(mark), 0.4) }

func proportion(name string, start float64) optim.Param {
	return optim.Param{Name: name, High: 1, Start: start}
}

func threeShares() []optim.Param {
	shares := []optim.Param{proportion("p0", 0.6), proportion("p1", 0.3), proportion("p2", 0.1)}
	for i := range shares {
		shares[i].Kind, shares[i].Group = optim.Share, SiteClassGroup
	}
	return shares
}

// betaClasses divides a share of the sites among the classes of a beta distribution.
func betaClasses(share, p, q float64) []SiteClass {
	classes := make([]SiteClass, BetaClasses, BetaClasses+1)
	for i, omega := range betaCategoryMedians(p, q, BetaClasses) {
		classes[i] = SiteClass{Weight: share / BetaClasses, Omega: omega}
	}
	return classes
}

// betaAndOne takes p0, p and q, and the ω of the sites outside the beta distribution.
func betaAndOne(v []float64, omega float64) []SiteClass {
	return append(betaClasses(v[0], v[1], v[2]), SiteClass{Weight: 1 - v[0], Omega: omega})
}

// branchSiteClasses takes p0, p1, p2 and ω0, and returns the classes 0, 1, 2a and 2b.
// The last two share p2 in the ratio of p0 to p1.
func branchSiteClasses(v []float64, omega2 float64) []SiteClass {
	p0, p1, p2, omega0 := v[0], v[1], v[2], v[3]
	conserved := 0.5
	if p0+p1 > 0 {
		conserved = p0 / (p0 + p1)
	}
	return []SiteClass{
		{p0, omega0, []float64{omega0}},
		{p1, 1, []float64{1}},
		{p2 * conserved, omega0, []float64{omega2}},
		{p2 * (1 - conserved), 1, []float64{omega2}},
	}
}

// Tidy replaces values by the plainest that give the same classes. M3's come in
// the order of their ω, and an empty class of selected sites has an ω of 1.
func (s *SiteModel) Tidy(v []float64) {
	switch {
	case s == M3:
		classes := s.Classes(v)
		slices.SortStableFunc(classes, func(a, b SiteClass) int { return cmp.Compare(a.Omega, b.Omega) })
		for i, class := range classes {
			v[i], v[len(classes)+i] = class.Weight, class.Omega
		}
	case s == M2a && v[4] == 1:
		v[1], v[2] = v[1]+v[2], 0
	case (s == M2a || s == MA) && v[2] == 0:
		v[4] = 1
	case s == M8 && v[0] == 1:
		v[3] = 1
	}
}

// AsGeneral restates M8a and MA1 as M8 and MA with an ω of 1. It leaves the others as they are.
func (s *SiteModel) AsGeneral(values []float64) (*SiteModel, []float64) {
	switch s {
	case M8a:
		return M8, append(slices.Clip(values), 1)
	case MA1:
		return MA, append(slices.Clip(values), 1)
	}
	return s, values
}

// SpecialCases returns the models that s becomes when a class is empty, or two are alike.
// M0 is one of M1a only while its ω is at most 1, but the two are compared by custom.
func (s *SiteModel) SpecialCases() []*SiteModel {
	switch s {
	case M1a:
		return []*SiteModel{M0}
	case M2a, MA:
		return []*SiteModel{M0, M1a}
	case M3:
		return []*SiteModel{M0, M1a, M2a}
	case M8:
		return []*SiteModel{M7}
	}
	return nil
}

// StartsOfM7 returns those starts as values for M8 or M8a, and nil for any other model.
func (s *SiteModel) StartsOfM7() (starts [][]float64) {
	if s != M8 && s != M8a {
		return nil
	}
	for _, shapes := range M7.Starts {
		starts = append(starts, []float64{1, shapes[0], shapes[1], 1}[:len(s.Params)])
	}
	return starts
}
