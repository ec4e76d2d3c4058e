package phylo

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
)

// Select returns the named sequences, in the order given. Every site is kept,
// even one that now has only gaps; see [Alignment.DropGappySites].
func (a *Alignment) Select(names ...string) (*Alignment, error) {
	rows, err := a.someRowsNamed(names)
	if err != nil {
		return nil, fmt.Errorf("Select: %w", err)
	}
	return a.withRows(rows), nil
}

// Keep returns the named sequences, in the order that they have in the alignment.
// Like [Alignment.Select], it keeps every site.
func (a *Alignment) Keep(names ...string) (*Alignment, error) {
	rows, err := a.someRowsNamed(names)
	if err != nil {
		return nil, fmt.Errorf("Keep: %w", err)
	}
	slices.Sort(rows)
	return a.withRows(rows), nil
}

// Drop returns the alignment without the named sequences.
func (a *Alignment) Drop(names ...string) (*Alignment, error) {
	dropped, err := a.rowsNamed(names)
	if err == nil && len(dropped) == a.Len() {
		err = errors.New("no sequence would be left")
	}
	if err != nil {
		return nil, fmt.Errorf("Drop: %w", err)
	}
	slices.Sort(dropped)
	var kept []int
	for i := range a.rows {
		if _, found := slices.BinarySearch(dropped, i); !found {
			kept = append(kept, i)
		}
	}
	return a.withRows(kept), nil
}

// Rename returns the alignment with new names for some sequences:
//
//	aln.Rename(map[string]string{"human": "Homo sapiens"})
func (a *Alignment) Rename(newNames map[string]string) (*Alignment, error) {
	if err := a.usable(); err != nil {
		return nil, fmt.Errorf("Rename: %w", err)
	}
	names, err := renamedSequences(a.names, newNames)
	if err != nil {
		return nil, fmt.Errorf("Rename: %w", err)
	}
	b := *a
	b.names = names
	return &b, nil
}

func renamedSequences(names []string, newNames map[string]string) ([]string, error) {
	old := slices.Sorted(maps.Keys(newNames))
	rows, err := rowsAmong(names, old)
	if err != nil {
		return nil, err
	}
	renamed := slices.Clone(names)
	for k, i := range rows {
		renamed[i] = strings.TrimSpace(newNames[old[k]])
	}
	return renamed, seqfile.CheckNames(renamed)
}

func (a *Alignment) someRowsNamed(names []string) ([]int, error) {
	rows, err := a.rowsNamed(names)
	if err == nil && len(rows) == 0 {
		return nil, errors.New("no names were given")
	}
	return rows, err
}

func (a *Alignment) rowsNamed(names []string) ([]int, error) {
	if err := a.usable(); err != nil {
		return nil, err
	}
	return rowsAmong(a.names, names)
}

// rowsAmong finds each of the names among those of all the sequences, at most once.
func rowsAmong(all, names []string) ([]int, error) {
	index, taken := newNameIndex(all), make([]bool, len(all))
	var rows []int
	for _, name := range names {
		i, err := index.lookup(name, "sequence")
		if err != nil {
			return nil, err
		}
		if taken[i] {
			return nil, fmt.Errorf("the name %q is given twice", name)
		}
		rows, taken[i] = append(rows, i), true
	}
	return rows, nil
}

func (a *Alignment) withRows(rows []int) *Alignment {
	b := &Alignment{alphabet: a.alphabet, charsets: a.charsets, drawnFrom: a.drawnFrom}
	for _, i := range rows {
		b.names, b.rows = append(b.names, a.names[i]), append(b.rows, a.rows[i])
	}
	return b
}

// RecodeRY reduces DNA to two states: 0 for a purine (A, G or R) and 1 for a
// pyrimidine (C, T or Y). Only transversions then count as differences, which
// helps when transitions are saturated or base composition varies. Gaps stay,
// and a code that allows both classes becomes ?.
func (a *Alignment) RecodeRY() (*Alignment, error) {
	if err := a.usable(); err != nil {
		return nil, fmt.Errorf("RecodeRY: %w", err)
	}
	a = a.bases()
	switch a.alphabet {
	case alphabet.DNA:
	case alphabet.Binary:
		return nil, errors.New("RecodeRY: the data are 0/1 already, not DNA")
	default:
		return nil, fmt.Errorf("RecodeRY: the data are %s, not DNA", kindOfData(a.alphabet))
	}
	b := a.recoded(alphabet.ByClass(alphabet.Binary))
	b.notes = []string{"0 is a purine (A, G) and 1 a pyrimidine (C, T)."}
	return b, nil
}

// blankAlignment returns an alignment whose rows are yet to be filled.
func blankAlignment(names []string, sites int, states *alphabet.Alphabet) *Alignment {
	return newAlignment(names, slices.Collect(slices.Chunk(make([]byte, len(names)*sites), sites)), states)
}

// Concatenate joins alignments end to end, matching their sequences by name.
// A sequence that is absent from a part is unknown (?) there, and a note says
// so. The result has the charsets "part1", "part2" and so on.
func Concatenate(parts ...*Alignment) (*Alignment, error) {
	if len(parts) == 0 {
		return nil, errors.New("Concatenate: no alignments were given")
	}
	parts = withCommonDigits(parts)
	var names []string
	places, sites := make([][]int, len(parts)), 0
	for k, part := range parts {
		if err := part.usable(); err != nil {
			return nil, fmt.Errorf("Concatenate: part %d: %w", k+1, err)
		}
		if first, this := parts[0].alphabet, part.alphabet; first.IsCodons() && this.IsCodons() && !this.Equal(first) {
			return nil, fmt.Errorf("Concatenate: part 1 is codons under %s but part %d is under %s",
				first.GeneticCode(), k+1, this.GeneticCode())
		}
		if !part.alphabet.HasLettersOf(parts[0].alphabet) {
			return nil, fmt.Errorf("Concatenate: part 1 is %s but part %d is %s",
				parts[0].alphabet.Name(), k+1, part.alphabet.Name())
		}
		known := len(names)
		names, places[k] = mergeNames(names, part.names)
		if k > 0 && len(names) == known+part.Len() {
			return nil, fmt.Errorf("Concatenate: part %d shares no name with the parts before it; it has %s",
				k+1, someNames(part.names))
		}
		sites += part.Sites()
	}
	if err := roomForAlignment(len(names), sites); err != nil {
		return nil, fmt.Errorf("Concatenate: %w", err)
	}
	joined := blankAlignment(names, sites, parts[0].alphabet)
	start := 0
	for k, part := range parts {
		joined.fillPart(k+1, start, part, places[k])
		start += part.Sites()
	}
	return joined, nil
}

// withCommonDigits gives the parts that are multistate characters the states of the one that has the most.
func withCommonDigits(parts []*Alignment) []*Alignment {
	isDigits := func(a *Alignment) bool { return a.usable() == nil && a.alphabet.IsDigits() }
	states := 0
	for _, part := range parts {
		if isDigits(part) {
			states = max(states, part.States())
		}
	}
	parts = slices.Clone(parts)
	for k, part := range parts {
		if isDigits(part) && part.States() < states {
			parts[k] = part.recoded(alphabet.Recoding{From: part.alphabet, To: alphabet.Digits(states)})
		}
	}
	return parts
}

// mergeNames adds the names that are new, and returns the place of each of more.
func mergeNames(names, more []string) (merged []string, places []int) {
	index, own := newNameIndex(names), newNameIndex(more)
	for _, name := range more {
		// A part may have both "a b" and "a_b". Only the one that is found from both sides is a match.
		i, found := index.find(name)
		if found {
			j, mutual := own.find(names[i])
			found = mutual && more[j] == name
		}
		if !found {
			i, names = len(names), append(names, name)
		}
		places = append(places, i)
	}
	return names, places
}

func (a *Alignment) fillPart(number, start int, part *Alignment, places []int) {
	const mostNotes = 10
	end := start + part.Sites()
	present := make([]bool, a.Len())
	for j, i := range places {
		copy(a.rows[i][start:], part.rows[j])
		present[i] = true
	}
	var absent []string
	for i, row := range a.rows {
		if present[i] {
			continue
		}
		absent = append(absent, a.names[i])
		for s := start; s < end; s++ {
			row[s] = alphabet.Missing
		}
	}
	if absent != nil && len(a.notes) < mostNotes {
		a.notes = append(a.notes, fmt.Sprintf("Absent from part %d, and so unknown there: %s.",
			number, someNames(absent)))
	} else if absent != nil && len(a.notes) == mostNotes {
		a.notes = append(a.notes, "Later parts lack sequences too.")
	}
	a.charsets = append(a.charsets, seqfile.Charset{
		Name:  fmt.Sprint("part", number),
		Spans: []seqfile.Span{{First: start + 1, Last: end, Step: 1}},
	})
}
