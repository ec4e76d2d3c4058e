package phylo

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Tests is a list of tests, which shows as one table.
type Tests []Test

const compositionCaution = "Related sequences are alike by descent, so far fewer than 5% fail by chance, " +
	"and a pass is weak evidence of equal composition."

// CompositionTest asks of each sequence whether its frequencies of bases or amino acids
// differ from those of the whole alignment, by a chi-square test, as TREE-PUZZLE and
// IQ-TREE do. Most models assume that they do not; if many sequences fail,
// [LogDet] is the safer distance.
//
// Gaps and ambiguous bases are not counted, and a sequence that has nothing
// else gets NaN. The test treats related sequences as independent, so it is
// only a guide.
func CompositionTest(a *Alignment) (Tests, error) {
	if err := a.usable(); err != nil {
		return nil, fmt.Errorf("CompositionTest: %w", err)
	}
	overall := weightedFrequencies(a, nil)
	df := -1
	for _, f := range overall {
		if f > 0 {
			df++
		}
	}
	if df < 1 {
		return nil, fmt.Errorf("CompositionTest: %w: the alignment has fewer than two different states", ErrUndefined)
	}
	tests := make(Tests, a.Len())
	for i := range tests {
		counts := a.stateCounts(i)
		sites, statistic := floats.Sum(counts), 0.0
		for state, f := range overall {
			if expected := f * sites; f > 0 {
				statistic += (counts[state] - expected) * (counts[state] - expected) / expected
			}
		}
		tests[i] = Test{Name: a.names[i], Statistic: statistic, DF: df, P: math.NaN(), Note: compositionCaution}
		if sites > 0 {
			tests[i].P = distuv.ChiSquared{K: float64(df)}.Survival(statistic)
		}
	}
	return tests, nil
}
