package pruning

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// Tile is the number of site patterns that go through the tree together.
const Tile = 128

// Patterns are the distinct columns of an alignment. They are sorted by weight,
// which lets [SumLogs] multiply, and then by how much they vary, so that few
// tiles need rescaling. Empty columns of weight 0 pad them to whole blocks.
type Patterns struct {
	Alphabet *alphabet.Alphabet
	Codes    [][]alphabet.Code // [sequence][pattern]
	// CodesInUse is above every one of Codes, and of the codes of single states. Codons have many that are rare.
	CodesInUse int
	Weights    []float64      // how many sites show each pattern
	Common     []alphabet.Set // the states that every sequence allows
	Place      []int          // where each of the caller's columns went; -1 if its weight was 0
}

// NewPatterns copies the columns of codes whose weight is positive.
func NewPatterns(a *alphabet.Alphabet, codes [][]alphabet.Code, weights []float64) *Patterns {
	order := orderColumns(a, codes, weights)
	n := (len(order) + lanes.Width - 1) / lanes.Width * lanes.Width
	p := &Patterns{
		Alphabet: a,
		Weights:  make([]float64, n),
		Common:   slices.Repeat([]alphabet.Set{a.All()}, n),
		Place:    slices.Repeat([]int{-1}, len(weights)),
	}
	for s, column := range order {
		p.Weights[s] = weights[column]
		p.Place[column] = s
	}
	for _, from := range codes {
		row := slices.Repeat([]alphabet.Code{a.Unknown()}, n)
		for s, column := range order {
			row[s] = from[column]
			p.Common[s] &= a.Set(row[s])
		}
		p.Codes = append(p.Codes, row)
	}
	p.CodesInUse = a.Codes()
	if model.HasManyStates(a.Len()) {
		p.CodesInUse = int(a.Unknown()) + 1
		for _, row := range p.Codes {
			for _, code := range row {
				p.CodesInUse = max(p.CodesInUse, int(code)+1)
			}
		}
	}
	return p
}

// orderColumns returns the columns of positive weight, in the order of Patterns.
func orderColumns(a *alphabet.Alphabet, codes [][]alphabet.Code, weights []float64) []int {
	const sampledRows = 64
	var order []int
	for column, w := range weights {
		if w > 0 {
			order = append(order, column)
		}
	}
	changes := make([]int32, len(weights)) // from one sequence to the next
	for i := 1; i < len(codes); i += 1 + len(codes)/sampledRows {
		for _, column := range order {
			if a.Set(codes[i][column])&a.Set(codes[i-1][column]) == 0 {
				changes[column]++
			}
		}
	}
	slices.SortFunc(order, func(x, y int) int {
		if weights[x] != weights[y] {
			return cmp.Compare(weights[y], weights[x])
		}
		return cmp.Or(int(changes[x]-changes[y]), x-y)
	})
	return order
}

// Len returns the number of patterns, padding included.
func (p *Patterns) Len() int { return len(p.Weights) }

// Tiles returns the number of tiles that the patterns fill.
func (p *Patterns) Tiles() int { return (p.Len() + Tile - 1) / Tile }

// Span returns the first pattern of a tile and one past its last.
func (p *Patterns) Span(tile int) (from, to int) { return tile * Tile, min((tile+1)*Tile, p.Len()) }

// Sites returns the sum of the weights.
func (p *Patterns) Sites() float64 { return floats.Sum(p.Weights) }

// Counts returns how often each state is seen for certain. An ambiguous character that
// allows none of those is shared among its states, since frequencies of 0 would forbid it.
func (p *Patterns) Counts() []float64 {
	var byCode [lanes.Width][256]float64 // apart, so that no addition waits for the last
	for _, row := range p.Codes {
		for s, w := range p.Weights[:len(row)] {
			byCode[s%lanes.Width][row[s]] += w
		}
	}
	total := func(code alphabet.Code) (sum float64) {
		for lane := range byCode {
			sum += byCode[lane][code]
		}
		return sum
	}
	counts := make([]float64, p.Alphabet.Len())
	for state, letter := range []byte(p.Alphabet.Letters()) {
		counts[state] = total(p.Alphabet.Code(letter))
	}
	certain := slices.Clone(counts)
	for code := range p.Alphabet.Codes() {
		allowed := p.Alphabet.Set(alphabet.Code(code))
		if allowed.Len() == len(counts) || allowed.Sum(certain) > 0 {
			continue
		}
		for state := range allowed.States() {
			counts[state] += total(alphabet.Code(code)) / float64(allowed.Len())
		}
	}
	return counts
}
