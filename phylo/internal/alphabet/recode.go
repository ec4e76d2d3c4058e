package alphabet

import (
	"slices"
	"strings"
)

// A Recoding reads data over one alphabet as states of another, a model's.
type Recoding struct {
	From, To *Alphabet

	state []int // in To, of each state of From; nil if every state keeps its number
}

// Match returns the way to read data under a model, if there is one.
//
// States are matched by their letters, in any order, and in any case if need be.
// The model may have states that the data lack. A model over [Binary] or [RY]
// also reads DNA, as purines and pyrimidines, and any two states as they come.
func Match(data, model *Alphabet) (r Recoding, ok bool) {
	r = Recoding{From: data, To: model}
	twoClasses := model == Binary || model == RY
	switch {
	case data.Equal(model), twoClasses && data.Len() == 2:
		return r, true
	case twoClasses && data == DNA:
		return ByClass(model), true
	case data.IsCodons() || model.IsCodons():
		return r, false
	}
	r.state = model.places(data.letters)
	if slices.Contains(r.state, -1) {
		upper := Alphabet{letters: strings.ToUpper(model.letters)}
		r.state = upper.places(strings.ToUpper(data.letters))
	}
	sorted := slices.Sorted(slices.Values(r.state))
	return r, sorted[0] >= 0 && len(slices.Compact(sorted)) == data.Len()
}

// ByClass reads DNA as two states: the purines A and G, then the pyrimidines C and T.
func ByClass(to *Alphabet) Recoding { return Recoding{From: DNA, To: to, state: []int{0, 1, 0, 1}} }

// KeepsNumbers reports whether every state has the same number in both alphabets.
func (r Recoding) KeepsNumbers() bool { return r.state == nil }

// State returns what a state of the data is read as.
func (r Recoding) State(from int) int {
	if r.state == nil {
		return from
	}
	return r.state[from]
}

// Frequencies recodes a count or share for each state. It may return its argument.
func (r Recoding) Frequencies(freqs []float64) []float64 {
	if r.state == nil {
		return freqs
	}
	recoded := make([]float64, r.To.Len())
	for i, f := range freqs {
		recoded[r.state[i]] += f
	}
	return recoded
}

// Tables recodes one or more square tables of counts. It may return its argument.
func (r Recoding) Tables(counts []float64) []float64 {
	if r.state == nil {
		return counts
	}
	from, to := r.From.Len(), r.To.Len()
	recoded := make([]float64, len(counts)/(from*from)*to*to)
	for k, n := range counts {
		table, i, j := k/(from*from), k/from%from, k%from
		recoded[(table*to+r.state[i])*to+r.state[j]] += n
	}
	return recoded
}

// Characters returns the character of To for each character of From. A gap stays
// a gap. What is unknown, or a set of states that has no character, becomes [Missing].
func (r Recoding) Characters() (table [256]byte) {
	for c := range table {
		var set Set
		for state := range r.From.allowed[c].States() {
			set |= Only(r.State(state))
		}
		code := slices.Index(r.To.sets[:r.To.Codes()], set)
		switch {
		case c == Gap && r.From.IsUnknown(Gap) && r.To.IsUnknown(Gap):
			table[c] = Gap
		case code < 0, r.From.IsUnknown(byte(c)):
			table[c] = Missing
		default:
			table[c] = r.To.characters[code]
		}
	}
	return table
}
