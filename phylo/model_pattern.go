package phylo

import (
	"fmt"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/model"
)

// RatePattern returns the model's rate matrix as a textbook prints it, with the
// names of the parameters in place of their values. A model of your own has no
// such form, which is an error.
func (m Model) RatePattern() (*Table, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	f := m.family
	if f.Pattern == "" && f != model.F84 {
		return nil, fmt.Errorf("RatePattern: the rates of %s are not a pattern of parameters", m.Name())
	}
	labels := m.Alphabet()
	t := NewTable("Q of "+m.outline()+": "+f.About, append([]string{""}, labels...), len(labels), func(row, column int) Entry {
		if column == 0 {
			return textEntry(labels[row])
		}
		return textEntry(rateInSymbols(f, row, column-1))
	})
	t.Notes = []string{"Each row sums to 0, and the matrix is scaled to one substitution per unit of time."}
	return t, nil
}

func rateInSymbols(f *model.Family, from, to int) string {
	var factors []string
	switch {
	case from == to:
		return "·"
	case f == model.F84 && from^2 == to:
		factors = append(factors, "(1 + kappa/pi"+string("RY"[to%2])+")")
	case f != model.F84 && f.Pattern[from*f.Alphabet.Len()+to] >= 'a':
		factors = append(factors, f.Params[f.Pattern[from*f.Alphabet.Len()+to]-'a'].Name)
	}
	switch state := f.Alphabet.Label(to); {
	case f.Frequencies == model.FreeFrequencies:
		factors = append(factors, "pi"+state)
	case f.Frequencies == model.GCFrequencies && strings.Contains("GC", state):
		factors = append(factors, "gc")
	case f.Frequencies == model.GCFrequencies:
		factors = append(factors, "(1 − gc)")
	case factors == nil:
		return "1"
	}
	return strings.Join(factors, " × ")
}
