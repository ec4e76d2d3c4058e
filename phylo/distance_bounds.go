package phylo

import (
	"fmt"
	"math"
)

// An ErrorBound is a guarantee that holds at every sequence length, not only
// for long sequences: the chance of some error is at most
//
//	2 Pairs exp(-2 sites Margin²)
//
// It follows from Hoeffding's inequality for the proportion p of differing
// sites (Bryant 2003). It is safe rather than tight: the true chance is
// usually much smaller.
type ErrorBound struct {
	Event  string  // the error whose chance is bounded
	Margin float64 // how far p can stray from its expectation without causing that error
	Pairs  int     // how many pairs of sequences must all stay within the margin
}

// BoundP bounds the chance that the observed proportion of differing sites is
// off by delta or more. It holds under any model with independent sites.
func BoundP(delta float64) (ErrorBound, error) {
	if !(delta > 0 && delta <= 1) {
		return ErrorBound{}, fmt.Errorf("BoundP: delta must be above 0 and at most 1, not %v", delta)
	}
	return ErrorBound{fmt.Sprintf("p is off by %.6g or more", delta), delta, 1}, nil
}

// BoundDistance bounds the chance that the estimate of a true distance d is off
// by epsilon or more, or does not exist. The estimate is that of [Moments],
// which for CFN and JC69 is the usual formula. The model must be reversible and
// have every parameter set.
func BoundDistance(m Model, d, epsilon float64) (ErrorBound, error) {
	margin, err := marginOfP(m, d, epsilon)
	if err != nil {
		return ErrorBound{}, fmt.Errorf("BoundDistance: %w", err)
	}
	return ErrorBound{fmt.Sprintf("the %s estimate of d = %.6g is off by %.6g or more",
		m.outline(), d, epsilon), margin, 1}, nil
}

// BoundTree bounds the chance that the four-point method, or neighbour joining,
// gets a tree wrong. Both are right whenever every distance is off by less than
// half the shortest branch. longest is the largest true distance between two of
// the taxa, and the model is as for [BoundDistance].
func BoundTree(m Model, taxa int, longest, shortestBranch float64) (ErrorBound, error) {
	if taxa < 4 || taxa > 1<<31 {
		return ErrorBound{}, fmt.Errorf("BoundTree: need 4 to 2^31 taxa, not %d", taxa)
	}
	if !(shortestBranch > 0 && shortestBranch <= longest) {
		return ErrorBound{}, fmt.Errorf("BoundTree: the shortest branch must be above 0 and at most the longest "+
			"distance, %v, not %v", longest, shortestBranch)
	}
	margin, err := marginOfP(m, longest, shortestBranch/2)
	if err != nil {
		return ErrorBound{}, fmt.Errorf("BoundTree: %w", err)
	}
	return ErrorBound{fmt.Sprintf("the tree of %d taxa is wrong", taxa), margin, triangleIndex(taxa, 0)}, nil
}

// marginOfP returns p(d + epsilon) - p(d). Under a reversible model p(d) is
// concave, so p has more room below its expectation, and at every smaller d.
func marginOfP(m Model, d, epsilon float64) (float64, error) {
	if !isFiniteNonNegative(d) || !(epsilon > 0) {
		return 0, fmt.Errorf("need a distance from 0 up and an error above 0, not %v and %v", d, epsilon)
	}
	c, err := m.pairCurve()
	if err != nil {
		return 0, err
	}
	if !c.Chain.Reversible {
		return 0, fmt.Errorf("the model %s is not reversible", m.outline())
	}
	return max(c.ProportionDiffering(d+epsilon)-c.ProportionDiffering(d), 0), nil
}

// Probability returns the bound for sequences of the given length. It is 1
// where the bound says nothing.
func (b ErrorBound) Probability(sites int) float64 {
	return min(1, 2*float64(max(b.Pairs, 1))*math.Exp(-2*float64(sites)*b.Margin*b.Margin))
}

// Sites returns the least sequence length at which the bound is at most risk.
func (b ErrorBound) Sites(risk float64) (int, error) {
	if !(risk > 0 && risk < 1) {
		return 0, fmt.Errorf("a risk is a probability between 0 and 1, not %v", risk)
	}
	sites := math.Ceil(math.Log(2*float64(b.Pairs)/risk) / (2 * b.Margin * b.Margin))
	if !(sites > 0 && sites < 1e18) {
		return 0, fmt.Errorf("%w: no length of sequence is enough", ErrSaturated)
	}
	return int(sites), nil
}
