package phylo

import (
	"fmt"
	"slices"
)

// Table has a row for each site, with the amino acid of the first sequence. As in codeml,
// * marks a probability of omega > 1 of at least 0.95, and ** of at least 0.99.
func (s *SiteOmegas) Table() *Table {
	if s == nil || s.alignment == nil {
		return tableOf("Omega at each site", []string{"site"}, nil)
	}
	where := ""
	if s.Foreground {
		where = " on the foreground"
	}
	title := fmt.Sprintf("Omega at each site%s, by %s under %s", where, s.Method, s.label)
	columns := []string{"site", "amino acid", "mean omega", "SD", "P(omega > 1)", "selected"}
	rows := min(s.alignment.Sites(), shortestOf([][]float64{s.Mean, s.SD, s.Positive}))
	t := NewTable(title, columns, rows, func(site, column int) Entry {
		return [...]Entry{
			numberEntry(site + 1), textEntry(s.aminoAcid(site)), numberEntry(s.Mean[site]), numberEntry(s.SD[site]),
			numberEntry(s.Positive[site]).apartFrom(0.95, 0.99), textEntry(selectionStars(s.Positive[site])),
		}[column]
	})
	var selected []string
	for site, p := range s.Positive[:rows] {
		if stars := selectionStars(p); stars != "" {
			selected = append(selected, fmt.Sprint(site+1, s.aminoAcid(site), stars))
		}
	}
	summary := "No site has P(omega > 1) of 0.95 or more."
	if selected != nil {
		summary = "Sites with P(omega > 1) of 0.95 (*) or 0.99 (**): " + someNames(selected) + "."
	}
	t.Notes = slices.Concat([]string{summary, "The amino acids are those of " + s.alignment.names[0] + "."}, s.notes)
	return t
}

func (s *SiteOmegas) aminoAcid(site int) string {
	codons := s.alignment.alphabet
	return string(codons.GeneticCode().Translate([]byte(codons.Spell(s.alignment.rows[0][site]))))
}

func selectionStars(probability float64) string {
	switch {
	case probability >= 0.99:
		return "**"
	case probability >= 0.95:
		return "*"
	}
	return ""
}

// String returns the table as text.
func (s *SiteOmegas) String() string { return s.Table().String() }
