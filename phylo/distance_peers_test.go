package phylo

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
)

// checkPeerDistances compares with each row of a file in testdata. optionsFor
// turns a row's data, spec and options into ours.
func checkPeerDistances(t *testing.T, file string, tolerance float64, optionsFor func(a *Alignment, spec, options string) (Method, []Option)) {
	alignments := map[string]*Alignment{}
	for line := range strings.Lines(string(Must(os.ReadFile("testdata/" + file)))) {
		if line[0] == '#' {
			continue
		}
		fields := strings.Split(line, "\t")
		if alignments[fields[0]] == nil {
			alignments[fields[0]] = Must(Example(fields[0]))
		}
		a, matrixOf := alignments[fields[0]], Distances
		if fields[3] == "SE" {
			matrixOf = StandardErrors
		}
		m, opts := optionsFor(a, fields[1], fields[2])
		got := Must(matrixOf(a, m, opts...)).Values()
		for k, text := range strings.Fields(fields[4]) {
			want := Must(strconv.ParseFloat(text, 64))
			wantValue(t, strings.Join(fields[:4], " "), tolerance*math.Max(1, want), got[k], want)
		}
	}
}

func TestDistancesAgreeWithApe(t *testing.T) {
	checkPeerDistances(t, "ape-distances.tsv", 2e-9, func(_ *Alignment, spec, options string) (Method, []Option) {
		return Must(ParseMethod(spec)), map[string][]Option{
			"complete": {AlignmentFrequencies(), CompleteDeletion()},
			"pairwise": {AlignmentFrequencies()},
		}[options]
	})
}

func TestDistancesAgreeWithDnadist(t *testing.T) {
	checkPeerDistances(t, "dnadist-distances.tsv", 2e-6, func(a *Alignment, spec, options string) (Method, []Option) {
		weights := weightsOnly(nil, a.Sites(), func(site int) bool { return options != "weights" || site%3 != 2 })
		opts := []Option{AlignmentFrequencies()}
		switch options {
		case "rates":
			opts = append(opts, KnownRates(1, 0.5, 10))
		case "weights":
			for site := 1; site < len(weights); site += 3 {
				weights[site] = 2
			}
			opts = append(opts, SiteWeights(weights))
		}
		// F84's kappa for a transition/transversion ratio of 2 (Yang 2014, table 1.5).
		f := weightedFrequencies(a, weights)
		r, y := f[0]+f[2], f[1]+f[3]
		kappa := (2*r*y - f[0]*f[2] - f[1]*f[3]) / (f[0]*f[2]/r + f[1]*f[3]/y)
		return Must(ParseMethod(strings.Replace(spec, "R=2", strconv.FormatFloat(kappa, 'g', -1, 64), 1))), opts
	})
}
