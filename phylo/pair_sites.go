package phylo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/sitecount"
)

// Pair compares the two sequences with the given names. Sites where either has
// a gap or an ambiguous base are not counted.
func (a *Alignment) Pair(x, y string) (Pair, error) {
	i, err := a.Index(x)
	if err != nil {
		return Pair{}, err
	}
	j, err := a.Index(y)
	if err != nil {
		return Pair{}, err
	}
	return plainSitePlan(a).pair(i, j), nil
}

// NewPair compares two aligned sequences of bases, amino acids or digits. Sites where
// either has a gap or an ambiguous base are not counted.
func NewPair(x, y string) (Pair, error) {
	a, err := NewAlignment([]string{"first", "second"}, []string{x, y})
	if err != nil {
		return Pair{}, fmt.Errorf("NewPair: %w", err)
	}
	p := plainSitePlan(a).pair(0, 1)
	p.notes, p.caution = a.notes, strings.Join(a.notes, " ")
	return p, nil
}

// A sitePlan says how the sites of an alignment count towards its pairs.
type sitePlan struct {
	aln       *Alignment
	alphabet  *alphabet.Alphabet
	side      int        // of a table while it is counted: the states, but for two the bit planes' four
	state     [256]uint8 // a letter's state, or noState
	weights   []float64  // nil if every site counts once
	ambiguity ambiguityRule

	rates   []float64 // the distinct KnownRates, each of which has its own table of counts
	tableOf []int     // for each site; nil if there is one table
}

// noState stands for a gap or an ambiguous character, and has a bit that no state has.
const noState = 0x80

func plainSitePlan(a *Alignment) *sitePlan {
	plan := &sitePlan{aln: a, alphabet: a.alphabet, side: a.States()}
	if a.States() == 2 {
		plan.side = sitecount.States
	}
	for letter := range plan.state {
		plan.state[letter] = noState
		if allowed := a.alphabet.Allows(byte(letter)); allowed.Len() == 1 {
			plan.state[letter] = uint8(allowed.First())
		}
	}
	return plan
}

func newSitePlan(a *Alignment, s *settings) (*sitePlan, error) {
	if err := a.usable(); err != nil {
		return nil, err
	}
	plan := plainSitePlan(a)
	plan.ambiguity, plan.weights = s.ambiguity, s.distanceWeights
	if plan.weights != nil && len(plan.weights) != a.Sites() {
		return nil, fmt.Errorf("there are %d site weights for %d sites", len(plan.weights), a.Sites())
	}
	err := cmp.Or(a.checkValuesInPlace("SiteWeights", s.distanceWeights), a.checkValuesInPlace("KnownRates", s.knownRates))
	if err != nil {
		return nil, err
	}
	if s.completeDeletion {
		if err := plan.dropIncomplete(); err != nil {
			return nil, err
		}
	}
	return plan, plan.setRates(s.knownRates)
}

func (plan *sitePlan) dropIncomplete() error {
	a := plan.aln
	var missing [256]uint8
	for letter, state := range plan.state {
		if state == noState && !plan.shared(byte(letter)) {
			missing[letter] = 1
		}
	}
	incomplete := make([]uint8, a.Sites())
	for i := range a.Len() {
		for site, letter := range a.row(i) {
			incomplete[site] |= missing[letter]
		}
	}
	if !slices.Contains(incomplete, 0) {
		return fmt.Errorf("%w: each has a gap or an unknown base in some sequence, so CompleteDeletion leaves none",
			ErrNoSites)
	}
	plan.weights = weightsOnly(plan.weights, a.Sites(), func(site int) bool { return incomplete[site] == 0 })
	return nil
}

// weightsOnly returns the weights, which are all 1 if nil, with none on the sites that are not kept.
func weightsOnly(weights []float64, sites int, keep func(site int) bool) []float64 {
	kept := make([]float64, sites)
	for site := range kept {
		switch {
		case !keep(site):
		case weights == nil:
			kept[site] = 1
		default:
			kept[site] = weights[site]
		}
	}
	return kept
}

func (plan *sitePlan) setRates(pattern []float64) error {
	if pattern == nil {
		return nil
	}
	sites := plan.aln.Sites()
	if sites%len(pattern) != 0 {
		return fmt.Errorf("%d known rates do not repeat a whole number of times in %d sites", len(pattern), sites)
	}
	plan.rates, plan.tableOf = slices.Compact(slices.Sorted(slices.Values(pattern))), make([]int, sites)
	var sum, weights float64
	for site := range sites {
		rate := pattern[site%len(pattern)]
		plan.tableOf[site], _ = slices.BinarySearch(plan.rates, rate)
		sum, weights = sum+rate*plan.weight(site), weights+plan.weight(site)
	}
	for k := range plan.rates {
		plan.rates[k] *= weights / sum
	}
	return nil
}

func (plan *sitePlan) table(site int) int {
	if plan.tableOf == nil {
		return 0
	}
	return plan.tableOf[site]
}

// room returns the space to count a pair in.
func (plan *sitePlan) room() []float64 {
	return make([]float64, plan.side*plan.side*max(1, len(plan.rates)))
}

func (plan *sitePlan) weight(site int) float64 {
	if plan.weights == nil {
		return 1
	}
	return plan.weights[site]
}

// shared reports whether a letter is ambiguous and is to be shared among its readings.
func (plan *sitePlan) shared(letter byte) bool {
	readings := plan.alphabet.Allows(letter).Len()
	return plan.ambiguity != skipAmbiguous && readings > 1 && readings < plan.alphabet.Len()
}

// sharedSites lists the sites at which sequence i has a shared letter.
func (plan *sitePlan) sharedSites(i int) (sites []int) {
	if plan.ambiguity == skipAmbiguous {
		return nil
	}
	for site, letter := range plan.aln.row(i) {
		if plan.state[letter] == noState && plan.shared(letter) {
			sites = append(sites, site)
		}
	}
	return sites
}

// pair counts sequences i and j site by site.
func (plan *sitePlan) pair(i, j int) Pair {
	n := plan.room()
	plan.addPlain(n, i, j)
	plan.addShared(n, i, j, plan.sharedSites(i), plan.sharedSites(j))
	names := [2]string{plan.aln.names[i], plan.aln.names[j]}
	return Pair{names: names, alphabet: plan.alphabet, counts: plan.compact(n), source: plan.aln, rows: [2]int{i, j}}
}

// compact narrows the tables in n to the number of states.
func (plan *sitePlan) compact(n []float64) []float64 {
	states, side := plan.alphabet.Len(), plan.side
	if states == side {
		return n
	}
	compacted := n[:0]
	for table := range slices.Chunk(n, side*side) {
		for i := range states {
			compacted = append(compacted, table[i*side:][:states]...)
		}
	}
	return compacted
}

// tableAt returns the table in n that a site counts towards.
func (plan *sitePlan) tableAt(n []float64, site int) []float64 {
	return n[plan.side*plan.side*plan.table(site):]
}

// addPlain adds the sites where both sequences have a plain state.
func (plan *sitePlan) addPlain(n []float64, i, j int) {
	x, y := plan.aln.row(i), plan.aln.row(j)
	if plan.weights == nil && plan.tableOf == nil { // the usual case, and most of the time of protein distances
		side, state, y := plan.side, &plan.state, y[:len(x)]
		for site, letter := range x {
			if row, column := state[letter], state[y[site]]; row|column < noState {
				n[side*int(row)+int(column)]++
			}
		}
		return
	}
	for site, letter := range x {
		if row, column := plan.state[letter], plan.state[y[site]]; row|column < noState {
			plan.tableAt(n, site)[plan.side*int(row)+int(column)] += plan.weight(site)
		}
	}
}

// addShared adds the sites where either sequence has a shared letter, given the lists of those.
func (plan *sitePlan) addShared(n []float64, i, j int, inFirst, inSecond []int) {
	x, y := plan.aln.row(i), plan.aln.row(j)
	for _, site := range inFirst {
		if plan.state[y[site]] != noState || plan.shared(y[site]) {
			plan.share(plan.tableAt(n, site), x[site], y[site], plan.weight(site))
		}
	}
	for _, site := range inSecond {
		if plan.state[x[site]] != noState {
			plan.share(plan.tableAt(n, site), x[site], y[site], plan.weight(site))
		}
	}
}

// share divides the weight of a site among the readings of its two letters.
func (plan *sitePlan) share(table []float64, first, second byte, weight float64) {
	x, y := plan.alphabet.Allows(first), plan.alphabet.Allows(second)
	if both := x & y; both != 0 && plan.ambiguity == resolveAmbiguous {
		for i := range both.States() {
			table[plan.side*i+i] += weight / float64(both.Len())
		}
		return
	}
	weight /= float64(x.Len() * y.Len())
	for i := range x.States() {
		for j := range y.States() {
			table[plan.side*i+j] += weight
		}
	}
}

// weightedFrequencies returns the frequencies of the plain states over a whole
// alignment. weights may be nil.
func weightedFrequencies(a *Alignment, weights []float64) []float64 {
	plan := sitePlan{weights: weights}
	var sums [4][256]float64 // four sets, so that runs of one base do not wait for each other
	for i := range a.Len() {
		for site, letter := range a.row(i) {
			sums[site&3][letter] += plan.weight(site)
		}
	}
	freqs, total := make([]float64, a.States()), 0.0
	for state, letter := range []byte(a.alphabet.Letters()) {
		freqs[state] = sums[0][letter] + sums[1][letter] + sums[2][letter] + sums[3][letter]
		total += freqs[state]
	}
	for state := range freqs {
		freqs[state] /= total
	}
	return freqs
}
