package phylo

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
)

// Alphabet returns the label of each state, in the order of every matrix and list
// of frequencies: A, C, G, T for DNA. Gaps and ambiguous characters are not states.
func (a *Alignment) Alphabet() []string {
	if a == nil {
		return nil
	}
	return a.alphabet.Labels()
}

// Alphabet returns the label of each row and column of [Pair.Counts]: A, C, G, T for DNA.
func (p Pair) Alphabet() []string { return p.alphabet.Labels() }

// Alphabet returns the label of each state that the model gives a site, in the order
// of [Model.P] and [Model.Stationary]: A, C, G, T for DNA.
func (m Model) Alphabet() []string { return m.alphabet().Labels() }

// alphabet is nil for the zero Model.
func (m Model) alphabet() *alphabet.Alphabet {
	switch {
	case m.family == nil:
		return nil
	case m.family.Codon != nil:
		return m.family.Codon.Alphabet()
	}
	return m.family.Alphabet
}

// NewAlignmentOfStates is [NewAlignment] for data with states of your own, one letter
// for each, to be analysed under a [NewModel] with the same states:
//
//	phylo.NewAlignmentOfStates("012", []string{"fish", "frog", "mouse"}, []string{"0012", "01?2", "2110"})
//
// There may be up to 64 states. A ? is unknown, and so is a - unless it is one of the
// states. Blanks are ignored, and so is case unless it tells two states apart.
func NewAlignmentOfStates(states string, names, sequences []string) (*Alignment, error) {
	a, err := alignmentOfStates(states, names, sequences)
	if err != nil {
		return nil, fmt.Errorf("NewAlignmentOfStates: %w", err)
	}
	return a, nil
}

func alignmentOfStates(states string, names, sequences []string) (*Alignment, error) {
	if len(states) < 2 || len(states) > alphabet.SetSize {
		return nil, fmt.Errorf("need one letter for each of 2 to %d states, not %.100q", alphabet.SetSize, states)
	}
	letters, _, err := alphabet.New(states)
	if err != nil {
		return nil, err
	}
	if err := requireSequenceStates(letters); err != nil {
		return nil, err
	}
	if len(names) == 0 || len(names) != len(sequences) {
		return nil, fmt.Errorf("there are %d names and %d sequences; need as many of each, and at least one",
			len(names), len(sequences))
	}
	if err := seqfile.CheckNames(names); err != nil {
		return nil, err
	}
	rows := make([][]byte, len(names))
	for i, sequence := range sequences {
		rows[i], err = rowOfStates(letters, sequence)
		if err != nil {
			return nil, fmt.Errorf("sequence %.200q %w", names[i], err)
		}
		if len(rows[i]) != len(rows[0]) {
			return nil, fmt.Errorf("the sequences are not aligned, since their lengths differ: "+
				"%.200q has %d sites but %.200q has %d", names[i], len(rows[i]), names[0], len(rows[0]))
		}
	}
	return newAlignment(slices.Clone(names), rows, letters), nil
}

func rowOfStates(letters *alphabet.Alphabet, sequence string) (row []byte, err error) {
	for _, c := range sequence {
		if unicode.IsSpace(c) {
			continue
		}
		character, ok := letters.Read(c)
		if !ok {
			return nil, fmt.Errorf("has the stray character %q at site %d; the states are %s, with - and ? for unknown",
				c, len(row)+1, strings.Join(letters.Labels(), ", "))
		}
		row = append(row, character)
	}
	if row == nil {
		return nil, errors.New("is empty")
	}
	return row, nil
}

func requireSequenceStates(letters *alphabet.Alphabet) error {
	if letters.HasSequences() {
		return nil
	}
	return fmt.Errorf("an alignment can have at most %d states, and ? cannot be one of them, so not the states %s; "+
		"SimulatePair and PairFromCounts take any states", alphabet.SetSize, letters)
}

// recodingFor returns the way in which the named model, which has the given states, reads some data.
func recodingFor(data, states *alphabet.Alphabet, name string) (alphabet.Recoding, error) {
	if err := checkKindOfData(data, states); err != nil {
		return alphabet.Recoding{}, fmt.Errorf("%s %w", name, err)
	}
	recoding, ok := alphabet.Match(data, states)
	if ok {
		return recoding, nil
	}
	hint := ""
	if data.Len() == 2 {
		hint = "; CFN and GTR2 are the models for two states"
	}
	if data == alphabet.DNA && states.IsCodons() {
		hint = "; " + readAsCodonsAdvice
	}
	return recoding, fmt.Errorf("%s has the states %s, but the data have %s%s", name, states, data, hint)
}

// recoded returns the counts over other states.
func (p Pair) recoded(r alphabet.Recoding) Pair {
	p.alphabet, p.counts = r.To, r.Tables(p.counts)
	return p
}

// recoded returns p with its counts recoded. Its frequencies are already the model's.
func (p *pairSample) recoded(r alphabet.Recoding) *pairSample {
	if r.KeepsNumbers() {
		return p
	}
	return &pairSample{Pair: p.Pair.recoded(r), sites: p.sites, freqs: p.freqs}
}

// recoded returns the sequences over other states.
func (a *Alignment) recoded(r alphabet.Recoding) *Alignment {
	characters := r.Characters()
	b := blankAlignment(a.names, a.Sites(), r.To)
	b.charsets = a.charsets
	for i, row := range a.rows {
		for site, c := range row {
			b.rows[i][site] = characters[c]
		}
	}
	return b
}

// readOnTree returns the alignment as a model reads it on a tree: any model of two
// states reads DNA as purines and pyrimidines, MK4 gives digits all of its states, and a
// protein model takes the amino acids in its own order.
func (a *Alignment) readOnTree(shared Model, partitions []Partition) *Alignment {
	if a.alphabet == alphabet.DNA && shared.alphabet().Len() == 2 {
		return a.recoded(alphabet.ByClass(alphabet.Binary))
	}
	models := []Model{shared}
	for _, p := range partitions {
		models = append(models, p.Model)
	}
	for _, m := range models {
		states := m.alphabet()
		widens := m.isMk() && a.alphabet.IsDigits() && states.Len() > a.States()
		if widens || states == alphabet.Protein && a.alphabet != states && a.alphabet.HasLettersOf(states) {
			recoding, _ := alphabet.Match(a.alphabet, states) // the model has every letter
			return a.recoded(recoding)
		}
	}
	return a
}

// placesAmong returns, for each state of a model or a matrix, which of the data's states
// it is, or nil if all keep their numbers. They are matched by their letters. For DNA and
// 0/1 data their number is enough, whatever a NewModel or a NewMatrix calls them.
func placesAmong(data, states *alphabet.Alphabet) ([]int, error) {
	if err := checkKindOfData(data, states); err != nil {
		return nil, err
	}
	if states.Len() != data.Len() {
		return nil, fmt.Errorf("has %d states but the alignment has %d", states.Len(), data.Len())
	}
	if data == alphabet.DNA || data == alphabet.Binary {
		return nil, nil
	}
	recoding, ok := alphabet.Match(data, states)
	if !ok {
		return nil, fmt.Errorf("has the states %s, but the alignment has %s", states, data)
	}
	if recoding.KeepsNumbers() {
		return nil, nil
	}
	place := make([]int, data.Len())
	for state := range place {
		place[recoding.State(state)] = state
	}
	return place, nil
}

// inOrderOf returns the model with its states in the order that some data have them. Only
// a model of the user's own can need that. One that does not match them is returned as it is.
func (m Model) inOrderOf(data *alphabet.Alphabet) Model {
	place, _ := placesAmong(data, m.alphabet())
	if place == nil || !m.family.Own {
		return m
	}
	reordered, rates := *m.family, m.family.Rates
	reordered.Alphabet = data
	reordered.Rates = func(q, values, pi []float64) error {
		err := rates(q, values, pi)
		copy(q, rearranged(q, place))
		return err
	}
	m.family = &reordered
	return m
}
