package phylo

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/model"
)

// RatePattern returns the model's rate matrix as a textbook prints it, with the
// names of the parameters in place of their values; for an empirical model of
// proteins, with its published exchangeabilities. A model of your own has no
// such form, which is an error.
func (m Model) RatePattern() (*Table, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	f := m.family
	if f == model.MK {
		return nil, fmt.Errorf("RatePattern: %w", errMkWithoutStates)
	}
	if f.Pattern == "" && f != model.F84 && f.Matrix == nil && f.Frequencies != model.EqualFrequencies {
		return nil, fmt.Errorf("RatePattern: the rates of %s are not a pattern of parameters", m.Name())
	}
	labels := m.Alphabet()
	columns := append([]string{""}, labels...)
	t := NewTable("Q of "+m.outline()+": "+f.About, columns, len(labels), func(row, column int) Entry {
		if column == 0 {
			return textEntry(labels[row])
		}
		return textEntry(m.rateInSymbols(row, column-1))
	})
	t.Notes = []string{"Each row sums to 0, and the matrix is scaled to one substitution per unit of time."}
	return t, nil
}

func (m Model) rateInSymbols(from, to int) string {
	var factors []string
	f := m.family
	switch {
	case from == to:
		return "·"
	case f == model.F84 && from^2 == to:
		factors = append(factors, "(1 + kappa/pi"+string("RY"[to%2])+")")
	case f.Matrix != nil:
		factors = append(factors, fmt.Sprintf("%.4g", f.Matrix().Exchangeabilities[triangleIndex(max(from, to), min(from, to))]))
	case f.Pattern != "" && f.Pattern[from*f.Alphabet.Len()+to] >= 'a':
		factors = append(factors, f.Params[f.Pattern[from*f.Alphabet.Len()+to]-'a'].Name)
	}
	switch state := f.Alphabet.Label(to); {
	case m.freqs != nil || f.Matrix != nil:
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

// Table lists the model's parameters and their values.
func (m Model) Table() *Table {
	if err := m.Err(); err != nil {
		t := tableOf("Invalid model", []string{"parameter", "value"}, nil)
		t.Notes = []string{err.Error()}
		return t
	}
	var rows [][]Entry
	for _, s := range m.slots() {
		value := numberEntry(*s.value)
		if m.counted && m.isFrequency(s) {
			value = textEntry("counted")
		} else if math.IsNaN(*s.value) {
			value = textEntry("free")
		}
		rows = append(rows, []Entry{textEntry(s.Name), value})
	}
	t := tableOf(m.outline()+": "+m.family.About, []string{"parameter", "value"}, rows)
	if m.family.Matrix != nil && m.freqs == nil {
		t.Notes = []string{"The rates and the frequencies come with the matrix: Q and Stationary give them."}
	}
	return t
}

// Table lists the categories.
func (c RateCategories) Table() *Table {
	columns := []string{"rate", "share of sites"}
	return NewTable("Rates among sites", columns, min(len(c.Rates), len(c.Weights)), func(row, column int) Entry {
		return numberEntry([]float64{c.Rates[row], c.Weights[row]}[column])
	})
}

// String returns the table as text.
func (c RateCategories) String() string { return c.Table().String() }

// Table returns the proportions as one row.
func (d Differences) Table() *Table {
	return tableOf("Expected proportions of sites", []string{"different (p)", "transitions (S)", "transversions (V)"},
		[][]Entry{{numberEntry(d.P), numberEntry(d.S), numberEntry(d.V)}})
}

// String returns the proportions in one line.
func (d Differences) String() string {
	return fmt.Sprintf("p = %v, S = %v, V = %v", numberEntry(d.P), numberEntry(d.S), numberEntry(d.V))
}

// Table lists the likely numbers of events and their probabilities.
func (c EventCounts) Table() *Table {
	first, rows := 0, 0
	if c.Mean >= 0 && c.Mean <= 1e15 {
		reach := 4 * math.Sqrt(c.Mean)
		first = int(max(0, c.Mean-reach))
		rows = int(c.Mean+reach) + 4 - first
	}
	return NewTable(c.String(), []string{"events", "exactly", "at least"}, rows, func(row, column int) Entry {
		k := first + row
		return numberEntry([]float64{float64(k), c.Exactly(k), c.AtLeast(k)}[column])
	})
}

// String gives the mean and the standard deviation.
func (c EventCounts) String() string {
	return fmt.Sprintf("Poisson counts with mean %.6g and standard deviation %.4g", c.Mean, math.Sqrt(c.Mean))
}

// Table gives the probability of each kind of history, for a site that starts
// as a purine and for one that starts as a pyrimidine.
func (e *EventSplit) Table() *Table {
	if e == nil {
		e = &EventSplit{}
	}
	var rows [][]Entry
	for _, part := range []*Matrix{e.None, e.WithinClass, e.General} {
		if from := part.Rows(); len(from) > 1 {
			rows = append(rows, []Entry{
				textEntry(part.title), numberEntry(floats.Sum(from[0])), numberEntry(floats.Sum(from[1])),
			})
		}
	}
	t := tableOf(e.title, []string{"history", "from a purine", "from a pyrimidine"}, rows)
	t.Notes = []string{fmt.Sprintf("Expected events: %.4f general; %.4f within purines; %.4f within pyrimidines.",
		e.GeneralEvents, e.PurineEvents, e.PyrimidineEvents)}
	return t
}

// String returns the table as text.
func (e *EventSplit) String() string { return e.Table().String() }
