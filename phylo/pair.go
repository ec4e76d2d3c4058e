package phylo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// A Pair is two aligned sequences, summarised by how many sites show each
// combination of states. It is all that a distance formula or a pairwise
// likelihood needs. Get one from [Alignment.Pair], [NewPair] or
// [PairFromCounts].
type Pair struct {
	names    [2]string
	alphabet *alphabet.Alphabet
	counts   []float64 // len(states) squared, by rows; rows are the first sequence

	source *Alignment // where the sequences came from, if anywhere, for options that count them again
	rows   [2]int

	notes   []string // on how its file was read
	caution string   // on how NewPair took its letters, which every estimate repeats
}

// PairFromCounts makes a pair from a table of site counts, as textbooks print
// them. The letters of order label the rows and the columns, and counts[i][j]
// is the number of sites with state order[i] in the first sequence and
// order[j] in the second.
//
// Any order of the four bases will do, with U for T; the pair keeps them as
// A, C, G, T. Other letters, such as "01" or "RY", name states of your own.
func PairFromCounts(order string, counts [][]float64) (Pair, error) {
	given := strings.ToUpper(order)
	states, place, err := alphabet.New(given)
	if err != nil {
		return Pair{}, fmt.Errorf("PairFromCounts: the order: %w", err)
	}
	r := states.Len()
	if len(counts) != r {
		return Pair{}, fmt.Errorf("PairFromCounts: the order %q calls for %d rows, not %d", order, r, len(counts))
	}
	p := Pair{names: [2]string{"first", "second"}, alphabet: states, counts: make([]float64, r*r)}
	for i, row := range counts {
		if len(row) != r {
			return Pair{}, fmt.Errorf("PairFromCounts: row %c has %d counts, not %d", given[i], len(row), r)
		}
		for j, n := range row {
			if !(n >= 0) || math.IsInf(n, 0) {
				return Pair{}, fmt.Errorf("PairFromCounts: row %c, column %c: %v is not a count", given[i], given[j], n)
			}
			p.counts[place[i]*r+place[j]] = n
		}
	}
	return p, nil
}

// Names returns the names of the two sequences.
func (p Pair) Names() (first, second string) { return p.names[0], p.names[1] }

// Named returns the pair with other names for its sequences.
func (p Pair) Named(first, second string) Pair {
	p.names = [2]string{first, second}
	return p
}

// States returns the letters that label the rows and columns of [Pair.Counts]: "ACGT" for DNA.
// Codons have spaces between them; [Pair.Alphabet] gives them as a list.
func (p Pair) States() string { return statesText(p.alphabet) }

// Counts returns the number of sites with each combination of states. Rows
// are the first sequence and columns the second.
func (p Pair) Counts() [][]float64 {
	if p.alphabet == nil {
		return nil
	}
	return slices.Collect(slices.Chunk(slices.Clone(p.counts), p.alphabet.Len()))
}

// Sites returns the number of sites that were compared.
func (p Pair) Sites() float64 {
	sum := 0.0
	for _, n := range p.counts {
		sum += n
	}
	return sum
}

// Differences returns the number of sites at which the sequences differ.
func (p Pair) Differences() float64 {
	return p.countWhere(func(i, j int) bool { return i != j })
}

// Transitions returns the number of sites with A against G or C against T.
// It is NaN for proteins and codons, and 0 for other data that are not DNA.
func (p Pair) Transitions() float64 {
	if p.hasResidues() {
		return math.NaN()
	}
	return p.countWhere(func(i, j int) bool { return p.alphabet == alphabet.DNA && i^j == 2 })
}

// Transversions returns the number of sites with a purine (A, G) against a
// pyrimidine (C, T). It is NaN for proteins and codons, and 0 for other data without such classes.
func (p Pair) Transversions() float64 {
	if p.hasResidues() {
		return math.NaN()
	}
	hasClasses := p.alphabet == alphabet.DNA || p.alphabet == alphabet.RY
	return p.countWhere(func(i, j int) bool { return hasClasses && (i^j)&1 == 1 })
}

// hasResidues reports whether each site stands for several bases.
func (p Pair) hasResidues() bool {
	return p.alphabet == alphabet.Protein || p.alphabet != nil && p.alphabet.IsCodons()
}

func (p Pair) countWhere(wanted func(i, j int) bool) float64 {
	sum, r := 0.0, p.alphabet.Len()
	for i := range r {
		for j, n := range p.counts[i*r : (i+1)*r] {
			if wanted(i, j) {
				sum += n
			}
		}
	}
	return sum
}

// Frequencies returns the proportion of each state at the compared sites,
// over both sequences. They are NaN if no site was compared.
func (p Pair) Frequencies() []float64 {
	r, total := p.alphabet.Len(), 2*p.Sites()
	freqs := make([]float64, r)
	for k, n := range p.counts {
		freqs[k/r%r] += n / total
		freqs[k%r] += n / total
	}
	return freqs
}
