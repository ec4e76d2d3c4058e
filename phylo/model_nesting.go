package phylo

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// nestedIn returns an error unless every model that m can become is one that alt
// can become. It names the parameters of alt that m puts on a boundary. On a
// tree, +G is the same as +G4.
//
// Counted frequencies (+F) are treated as estimated ones, as is the custom,
// except that estimated ones are not a special case of counted ones.
func (m Model) nestedIn(alt Model, onTree bool) (onBoundary []string, err error) {
	if m.alphabet().Len() != alt.alphabet().Len() {
		return nil, errors.New("they have different states")
	}
	if onBoundary, err = m.rates.NestedIn(alt.rates, onTree); err != nil {
		return nil, err
	}
	switching, err := m.hidden.NestedIn(alt.hidden)
	if err != nil {
		return nil, err
	}
	if m.codon() != nil || alt.codon() != nil {
		omegas, err := m.codonNestedIn(alt)
		return append(omegas, onBoundary...), err
	}
	if _, free := m.unassignedFrequency(); alt.counted && !m.counted && free > 0 {
		return nil, errors.New("the first estimates its frequencies, and the second only counts them")
	}
	rates, err := m.substitutionsOnly().matrixNestedIn(alt.substitutionsOnly())
	return slices.Concat(rates, onBoundary, switching), err
}

func (m Model) substitutionsOnly() Model {
	return Model{family: m.family, values: m.values, freqs: m.freqs}
}

// matrixNestedIn asks whether alt can reproduce the rate matrix of m at
// arbitrary values of its parameters. So it needs no table of which model lies
// within which, and works for fixed values and the user's own models too.
func (m Model) matrixNestedIn(alt Model) (onBoundary []string, err error) {
	params, altParams := m.freeParameters(), alt.freeParameters()
	onLimit := make([]int, len(altParams))
	const trials = 2
	for trial := range trials {
		random := rand.New(rand.NewPCG(1, uint64(trial)))
		space := optim.NewSpace(params, optim.Starts(params), nil)
		for k, z := range space.Origin {
			low, high := max(z-0.7, space.Low[k]), min(z+0.7, space.High[k])
			space.Origin[k] = low + (high-low)*(0.1+0.8*random.Float64())
		}
		target, err := m.withValues(space.Point(space.Origin)).chain()
		if err != nil {
			return nil, err
		}
		x, err := alt.reproduce(target)
		if err != nil {
			return nil, fmt.Errorf("%s %w that %s has", alt.outline(), err, m.outline())
		}
		for i, p := range altParams {
			if x[i] < p.Low+1e-6 || x[i] > p.High-1e-6*math.Abs(p.High) {
				onLimit[i]++
			}
		}
	}
	for i, times := range onLimit {
		if times == trials {
			onBoundary = append(onBoundary, altParams[i].Name)
		}
	}
	return onBoundary, nil
}

// reproduce returns the values of m's free parameters that give it the rate matrix of target.
func (m Model) reproduce(target *model.Chain) ([]float64, error) {
	closeness := func(x []float64) (float64, error) {
		c, err := m.withValues(x).chain()
		if err != nil {
			return math.NaN(), nil
		}
		sum := 0.0
		for i, q := range target.Q {
			gap := (c.Q[i] - q) / (math.Abs(q) + 0.01)
			sum -= 1e4 * gap * gap
		}
		return sum, nil
	}
	best, err := optim.Maximize(defaultFitSettings().ctx, closeness, m.freeParameters(), m.startValues(target.Pi), nil)
	if err != nil || best.LogL < -1e-7 {
		return nil, errors.New("cannot have the rates and frequencies")
	}
	return best.X, nil
}
