package phylo

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Table has a row for each codon, with those of one amino acid together.
func (u CodonUsage) Table() *Table {
	byAminoAcid := slices.SortedStableFunc(slices.Values(u), func(x, y CodonCount) int {
		return cmp.Compare(x.AminoAcid, y.AminoAcid)
	})
	total, absent := 0, []string{}
	for _, c := range byAminoAcid {
		total += c.Count
		if math.IsNaN(c.RSCU) {
			absent = append(absent, c.AminoAcid)
		}
	}
	var rows [][]Entry
	for _, c := range byAminoAcid {
		rows = append(rows, []Entry{
			textEntry(c.AminoAcid), textEntry(c.Codon), numberEntry(c.Count),
			numberEntry(1000 * over(float64(c.Count), float64(total))), numberEntry(c.RSCU),
		})
	}
	title := fmt.Sprintf("Codon usage, in %d codons", total)
	t := tableOf(title, []string{"amino acid", "codon", "count", "per 1000", "RSCU"}, rows)
	t.Notes = []string{"RSCU is above 1 for a codon that is used more than its synonyms are on average."}
	if len(absent) > 0 {
		t.Notes = append(t.Notes, "Amino acids that do not occur have no RSCU: "+someNames(slices.Compact(absent))+".")
	}
	return t
}

// String returns the table as text.
func (u CodonUsage) String() string { return u.Table().String() }

// Table has a row for each pair, and notes on the estimates that do not exist or lie on a boundary.
func (pairs DNDSPairs) Table() *Table {
	title := "dN and dS"
	if len(pairs) > 0 && pairs[0].method != "" {
		title += " (" + pairs[0].method + ")"
	}
	columns := []string{"first", "second", "N", "S", "dN", "SE of dN", "dS", "SE of dS", "omega", "SE of omega"}
	t := NewTable(title, columns, len(pairs), func(row, column int) Entry {
		p := &pairs[row]
		if column < 2 {
			return textEntry([]string{p.First, p.Second}[column])
		}
		return numberEntry([]float64{
			p.N, p.S, p.DN.Value, p.DN.SE, p.DS.Value, p.DS.SE, p.Omega.Value, p.Omega.SE,
		}[column-2])
	})
	t.Notes = pairs.notes()
	return t
}

// notes gives each caution once, with the first pair that it applies to.
func (pairs DNDSPairs) notes() (notes []string) {
	const mostNotes = 10
	var order []string
	first, count := map[string]int{}, map[string]int{}
	for i, p := range pairs {
		for _, e := range []Estimate{p.DN, p.DS, p.Omega} {
			if e.Note == "" {
				continue
			}
			note := e.Name + ": " + e.Note
			count[note]++
			if count[note] == 1 {
				order, first[note] = append(order, note), i
			}
		}
	}
	for _, note := range order[:min(len(order), mostNotes)] {
		p, more := pairs[first[note]], ""
		if count[note] > 1 {
			more = fmt.Sprintf(", and %d more", count[note]-1)
		}
		notes = append(notes, fmt.Sprintf("%s (%s with %s%s)", note, p.First, p.Second, more))
	}
	return notes
}

// String returns the table as text.
func (pairs DNDSPairs) String() string { return pairs.Table().String() }

// Table shows the pair as one row.
func (p DNDSPair) Table() *Table { return DNDSPairs{p}.Table() }

// String names the sequences and gives the three estimates.
func (p DNDSPair) String() string {
	return fmt.Sprintf("%s and %s: dN = %v, dS = %v, omega = %v", p.First, p.Second, p.DN, p.DS, p.Omega)
}
