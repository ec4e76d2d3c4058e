package plots_test

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/phylonb/phylonb/phylo"
)

func must[T any](v T, err error) T { return phylo.Must(v, err) }

var (
	primates = sync.OnceValue(func() *phylo.Alignment { return must(phylo.Example("primates")) })
	mammals  = sync.OnceValue(func() *phylo.Alignment { return must(phylo.Example("laurasiatherians")) })

	// rRNA is the K80 fit to the human and orangutan 12S rRNA genes in Yang's
	// "Molecular Evolution: A Statistical Approach", Table 1.3.
	rRNA = sync.OnceValue(func() *phylo.Fit {
		counts := [][]float64{{179, 23, 1, 0}, {30, 219, 2, 0}, {2, 1, 291, 10}, {0, 0, 21, 169}}
		return must(phylo.FitPair(must(phylo.PairFromCounts("TCAG", counts)), phylo.K80))
	})

	hky            = phylo.HKY85.WithKappa(4).WithFrequencies(0.35, 0.25, 0.1, 0.3)
	hkyFrequencies = map[string]float64{"A": 0.35, "C": 0.25, "G": 0.1, "T": 0.3}
)

// twentyStates are not the amino acids, which figures group by class.
const twentyStates = "abcdefghijklmnopqrst"

// alignmentOf takes each sequence after its name.
func alignmentOf(namesAndSequences ...string) *phylo.Alignment {
	var names, sequences []string
	for i := 0; i < len(namesAndSequences); i += 2 {
		names, sequences = append(names, namesAndSequences[i]), append(sequences, namesAndSequences[i+1])
	}
	return must(phylo.NewAlignment(names, sequences))
}

// smallTrace prunes one site, of five bases, on a tree of five tips.
func smallTrace(m phylo.Model, site string) *phylo.PruningTrace {
	a := must(phylo.NewAlignment([]string{"one", "two", "three", "four", "five"}, strings.Split(site, "")))
	tree := must(phylo.ParseTree("(((one:0.2,two:0.2):0.1,three:0.2):0.1,(four:0.2,five:0.2):0.1);"))
	return must(phylo.TracePruning(a, tree, m, 1))
}

// risingModel is F81 on any states, with frequencies in the ratios 1 : 2 : 3 and so on.
func risingModel(states string) (m phylo.Model, frequencies map[string]float64) {
	n := float64(len(states))
	frequencies = map[string]float64{}
	var row []float64
	for i, state := range strings.Split(states, "") {
		frequencies[state] = float64(i+1) / (n * (n + 1) / 2)
		row = append(row, frequencies[state])
	}
	rates := func([]float64) [][]float64 { return slices.Repeat([][]float64{row}, len(row)) }
	return must(phylo.NewModel("rising", states, rates, nil)), frequencies
}

// The closed forms below are those of Jukes and Cantor (1969), Kimura (1980) and Hasegawa et al. (1985).

func jukesCantor(p float64) float64 { return -0.75 * math.Log(1-4*p/3) }

func jukesCantorP(d float64) float64 { return 0.75 * (1 - math.Exp(-4*d/3)) }

// kimura returns the expected shares of sites with a transition and with a transversion.
func kimura(d, kappa float64) (s, v float64) {
	slow, fast := math.Exp(-4*d/(kappa+2)), math.Exp(-2*d*(kappa+1)/(kappa+2))
	return 0.25 + slow/4 - fast/2, 0.5 - slow/2
}

func isTransition(from, to string) bool { return strings.Contains("AG GA CT TC", from+to) }

// hkyRate returns an entry of the rate matrix of hky, off its diagonal.
func hkyRate(from, to string) float64 {
	const kappa, meanRate = 4, 2*4*(0.35*0.1+0.25*0.3) + 2*0.45*0.55
	if isTransition(from, to) {
		return kappa * hkyFrequencies[to] / meanRate
	}
	return hkyFrequencies[to] / meanRate
}
