package phylo

import (
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// Table returns the counts, with the totals of their rows and columns.
func (p Pair) Table() *Table {
	r := p.alphabet.Len()
	labels := append(p.Alphabet(), "total")
	title := fmt.Sprintf("Sites of %s (rows) against %s (columns)", p.names[0], p.names[1])
	t := NewTable(title, append([]string{""}, labels...), r+1, func(row, column int) Entry {
		if column == 0 {
			return textEntry(labels[row])
		}
		return numberEntry(p.countWhere(func(i, j int) bool {
			return (row == r || row == i) && (column == r+1 || column == j+1)
		}))
	})
	t.Notes = append([]string{p.summary()}, p.notes...)
	return t
}

func (p Pair) summary() string {
	text := fmt.Sprintf("%v of %v sites differ", numberEntry(p.Differences()), numberEntry(p.Sites()))
	if p.alphabet == alphabet.DNA {
		text += fmt.Sprintf(": %v by a transition, %v by a transversion",
			numberEntry(p.Transitions()), numberEntry(p.Transversions()))
	}
	return text
}

// String names the sequences and says how much they differ.
func (p Pair) String() string {
	return fmt.Sprintf("%s and %s: %s", p.names[0], p.names[1], p.summary())
}

// Table returns the estimate, and those that came with it, one to a row.
func (e Estimate) Table() *Table {
	var rows [][]Entry
	var notes []string
	for _, part := range e.all() {
		rows = append(rows, []Entry{textEntry(part.Name), numberEntry(part.Value), numberEntry(part.SE)})
		if part.Note != "" {
			notes = append(notes, part.Name+": "+part.Note)
		}
	}
	t := tableOf("", []string{"", "estimate", "SE"}, rows)
	t.Notes = notes
	return t
}

// String returns the value and its standard error, as in "0.1046 ± 0.0116".
func (e Estimate) String() string {
	text := numberEntry(e.Value).String()
	if !math.IsNaN(e.SE) {
		text += " ± " + numberEntry(e.SE).String()
	}
	if e.Note != "" {
		text += " (" + e.Note + ")"
	}
	return text
}

// Table returns the square matrix, with a note of the pairs that have no distance.
func (d *DistanceMatrix) Table() *Table {
	if d == nil {
		d = &DistanceMatrix{}
	}
	title := "Distances"
	if d.standardErrors {
		title = "Standard errors of distances"
	}
	if d.method != "" {
		title += " (" + d.method + ")"
	}
	t := NewTable(title, append([]string{""}, d.names...), d.Len(), func(row, column int) Entry {
		if column == 0 {
			return textEntry(d.names[row])
		}
		return numberEntry(d.At(row, column-1))
	})
	t.Notes = slices.Clone(d.notes)
	if d.directed {
		t.Notes = append(t.Notes, d.method+" depends on the direction; "+
			"each distance here is from the later sequence to the earlier")
	}
	if slices.ContainsFunc(d.shared.values, func(x float64) bool { return x > model.LargestRatio/2 }) {
		t.Notes = append(t.Notes, "Some kind of change was never seen, "+
			"so the rates measured against it are infinite; the large values stand in for that")
	}
	pairs, total := d.undefined(10)
	for _, pair := range pairs {
		t.Notes = append(t.Notes, fmt.Sprintf("No distance between %s and %s", pair[0], pair[1]))
	}
	if total > len(pairs) {
		t.Notes = append(t.Notes, fmt.Sprintf("%d more pairs have no distance; the method Undefined lists them all",
			total-len(pairs)))
	}
	return t
}

// String returns the table as text.
func (d *DistanceMatrix) String() string { return d.Table().String() }

// Table returns one row for each pair of sequences in each part.
func (s *SaturationData) Table() *Table {
	if s == nil {
		s = &SaturationData{}
	}
	pairs := triangleIndex(len(s.Names), 0)
	columns := []string{"sites", "first", "second", "distance", "transitions", "transversions"}
	title := "Differences per site against " + s.Method + " distance"
	return NewTable(title, columns, pairs*len(s.Parts), func(row, column int) Entry {
		part, k := s.Parts[row/pairs], row%pairs
		if column < 3 {
			i, j := trianglePlace(k)
			return textEntry([]string{part.Label, s.Names[j], s.Names[i]}[column])
		}
		if values := [][]float64{part.Distances, part.Transitions, part.Transversions}[column-3]; k < len(values) {
			return numberEntry(values[k])
		}
		return numberEntry(math.NaN())
	})
}

// String returns the table as text.
func (s *SaturationData) String() string { return s.Table().String() }

// Table returns the sequence lengths that some usual risks call for.
func (b ErrorBound) Table() *Table {
	var rows [][]Entry
	for _, risk := range []float64{0.5, 0.1, 0.05, 0.01, 0.001} {
		needed := textEntry("no length is enough")
		if sites, err := b.Sites(risk); err == nil {
			needed = numberEntry(sites)
		}
		rows = append(rows, []Entry{numberEntry(risk), needed})
	}
	return tableOf("The chance that "+b.Event, []string{"is at most", "with this many sites"}, rows)
}

// String returns the bound as a formula.
func (b ErrorBound) String() string {
	return fmt.Sprintf("with n sites, the chance that %s is at most %d exp(-%.4g n)",
		b.Event, 2*b.Pairs, 2*b.Margin*b.Margin)
}
