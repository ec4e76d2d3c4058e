package phylo

import (
	"iter"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// A History is every substitution on the way from an ancestor to two
// descendants. Real data show only the differences at the end; a history also
// shows the changes that those hide. Get one from [SimulateHistory].
type History struct {
	Ancestor    string // a letter for each site, or three bases for a codon
	Descendants [2]string
	Lengths     [2]float64 // of the two lineages, in expected substitutions per site
	Events      []Event    // in order of time

	alphabet *alphabet.Alphabet
}

// An Event is one substitution.
type Event struct {
	Site     int     // counted from 1
	Lineage  int     // 0 or 1: the descendant that inherits it
	Time     float64 // since the ancestor, in the units of History.Lengths
	From, To string
	// Kind is the first of these that applies:
	//
	//	"single"      the only substitution at its site
	//	"back"        restores a state that the site had earlier in this lineage
	//	"parallel"    both lineages end with this same change
	//	"convergent"  both end with a change to this state, from different ones
	//	"multiple"    any other at a site that was hit more than once
	Kind string
}

// HistoryCounts compares the substitutions that happened with those that show.
type HistoryCounts struct {
	Substitutions int // all that happened
	Differences   int // sites at which the descendants differ
	Hidden        int // Substitutions - Differences

	// The substitutions by [Event] Kind. These add up to Substitutions.
	Single, Back, Parallel, Convergent, Multiple int
}

// classifyEvents sets the kinds of one site's events, which are in order of
// time within each lineage.
func classifyEvents(events []Event) {
	var last [2]*Event
	var earlier [2][]string
	for i := range events {
		e := &events[i]
		switch {
		case len(events) == 1:
			e.Kind = "single"
		case slices.Contains(earlier[e.Lineage], e.To):
			e.Kind = "back"
		default:
			e.Kind = "multiple"
		}
		last[e.Lineage] = e
		if !slices.Contains(earlier[e.Lineage], e.From) {
			earlier[e.Lineage] = append(earlier[e.Lineage], e.From)
		}
	}
	if slices.Contains(last[:], nil) || last[0].To != last[1].To {
		return
	}
	kind := "convergent"
	if last[0].From == last[1].From {
		kind = "parallel"
	}
	for _, e := range last {
		if e.Kind != "back" {
			e.Kind = kind
		}
	}
}

// Counts tallies the substitutions.
func (h *History) Counts() HistoryCounts {
	if h == nil {
		return HistoryCounts{}
	}
	kinds := map[string]int{}
	for _, e := range h.Events {
		kinds[e.Kind]++
	}
	differences := 0
	for x, y := range h.ends() {
		if x != y {
			differences++
		}
	}
	return HistoryCounts{
		Substitutions: len(h.Events), Differences: differences, Hidden: len(h.Events) - differences,
		Single: kinds["single"], Back: kinds["back"], Parallel: kinds["parallel"],
		Convergent: kinds["convergent"], Multiple: kinds["multiple"],
	}
}

// Pair returns the two descendants: all that a real study would have.
func (h *History) Pair() Pair {
	if h == nil {
		return Pair{}
	}
	r := h.alphabet.Len()
	p := Pair{names: [2]string{"first", "second"}, alphabet: h.alphabet, counts: make([]float64, r*r)}
	labels := h.alphabet.Labels()
	for x, y := range h.ends() {
		if i, j := slices.Index(labels, x), slices.Index(labels, y); i >= 0 && j >= 0 {
			p.counts[i*r+j]++
		}
	}
	return p
}

// ends visits the states of the two descendants, site by site.
func (h *History) ends() iter.Seq2[string, string] {
	return func(yield func(x, y string) bool) {
		x, y, width := h.Descendants[0], h.Descendants[1], h.alphabet.Width()
		for k := 0; k+width <= min(len(x), len(y)); k += width {
			if !yield(x[k:k+width], y[k:k+width]) {
				return
			}
		}
	}
}
