package phylo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// Table shows the name and the first 60 sites of each sequence, or the first 20 codons.
func (a *Alignment) Table() *Table {
	if a.usable() != nil {
		return tableOf("Empty alignment", nil, nil)
	}
	shown := min(a.Sites(), 60/a.alphabet.Width())
	title := fmt.Sprintf("Alignment of %s: %d × %d (sequences × sites)", a.alphabet.Name(), a.Len(), a.Sites())
	t := NewTable(title, []string{"name", fmt.Sprintf("sites 1 to %d", shown)}, a.Len(), func(row, column int) Entry {
		if column == 0 {
			return textEntry(a.names[row])
		}
		return textEntry(spelledApart(a.alphabet, a.rows[row][:shown]))
	})
	if shown < a.Sites() {
		t.Notes = append(t.Notes, fmt.Sprintf("Showing %d of %d sites; Range chooses others.", shown, a.Sites()))
	}
	if len(a.charsets) > 0 {
		t.Notes = append(t.Notes, "Charsets: "+someNames(a.Charsets())+".")
	}
	t.Notes = append(t.Notes, a.notes...)
	return t
}

// spelledApart returns characters as text, with a space between codons.
func spelledApart(states *alphabet.Alphabet, characters []byte) string {
	if !states.IsCodons() {
		return states.Spell(characters...)
	}
	codons := make([]string, len(characters))
	for k, c := range characters {
		codons[k] = states.Spell(c)
	}
	return strings.Join(codons, " ")
}

// statesText lists all the states as text.
func statesText(states *alphabet.Alphabet) string {
	return spelledApart(states, []byte(states.Letters()))
}

// String returns the table as text. [Alignment.FASTA] gives the sequences in full.
func (a *Alignment) String() string { return a.Table().String() }

// Table lists the counts.
func (s AlignmentSummary) Table() *Table {
	return tableOf("Alignment summary", []string{"quantity", "value"}, [][]Entry{
		{textEntry("sequences"), numberEntry(s.Sequences)},
		{textEntry("sites"), numberEntry(s.Sites)},
		{textEntry("distinct site patterns"), numberEntry(s.Patterns)},
		{textEntry("constant sites"), numberEntry(s.Constant)},
		{textEntry("variable sites"), numberEntry(s.Variable)},
		{textEntry("parsimony-informative sites"), numberEntry(s.Informative)},
		{textEntry("sites without gaps or ambiguity"), numberEntry(s.Complete)},
		{textEntry("share of gaps"), numberEntry(s.Gaps)},
		{textEntry("share of ambiguous characters"), numberEntry(s.Ambiguous)},
	})
}

// String returns the table as text.
func (s AlignmentSummary) String() string { return s.Table().String() }

// Table has a row for each pattern.
func (list SitePatterns) Table() *Table {
	columns := []string{"pattern", "sites", "first site"}
	return NewTable("Site patterns", columns, len(list), func(row, column int) Entry {
		p := list[row]
		return [...]Entry{textEntry(p.Pattern), numberEntry(p.Count), numberEntry(p.FirstSite)}[column]
	})
}

// String returns the table as text.
func (list SitePatterns) String() string { return list.Table().String() }

// Table has a row for the whole alignment and one for each sequence. For DNA it adds the GC content.
func (f StateFrequencies) Table() *Table {
	columns := append([]string{"sequence"}, f.alphabet.Labels()...)
	for state := f.alphabet.Len(); state < len(f.Overall); state++ {
		columns = append(columns, fmt.Sprint("state ", state+1))
	}
	if f.alphabet == alphabet.DNA {
		columns = append(columns, "G+C")
	}
	names := append([]string{"(all)"}, f.Names...)
	all := append([][]float64{f.Overall}, f.BySequence...)
	return NewTable("State frequencies", columns, min(len(names), len(all)), func(row, column int) Entry {
		switch shares := all[row]; {
		case column == 0:
			return textEntry(names[row])
		case column <= len(shares):
			return numberEntry(shares[column-1])
		case len(shares) == alphabet.DNA.Len():
			return numberEntry(shares[1] + shares[2])
		}
		return Entry{}
	})
}

// String returns the table as text.
func (f StateFrequencies) String() string { return f.Table().String() }

// Table has a row for the whole alignment and one for each sequence. For DNA it adds the GC content.
func (f BaseFrequencies) Table() *Table {
	states := usualAlphabet(len(f.Overall))
	t := StateFrequencies{f.Overall, f.BySequence, f.Names, states}.Table()
	t.Title = "Base frequencies"
	if states == nil {
		t.Notes = []string{"For proteins and other states use Alignment.StateFrequencies, which names them."}
	}
	return t
}

// String returns the table as text.
func (f BaseFrequencies) String() string { return f.Table().String() }

// Table returns one row for each test.
func (tests Tests) Table() *Table {
	rows, failed, tested := make([][]Entry, len(tests)), 0, len(tests)
	for i, test := range tests {
		verdict := "passed"
		if test.P < 0.05 {
			verdict = "failed"
			failed++
		} else if math.IsNaN(test.P) {
			verdict = "no data"
			tested--
		}
		rows[i] = []Entry{
			textEntry(test.Name), numberEntry(test.Statistic), numberEntry(test.DF),
			pValueEntry(test.P), textEntry(verdict),
		}
	}
	t := tableOf("Chi-square tests", []string{"", "statistic", "df", "P", "at 5%"}, rows)
	t.Notes = []string{fmt.Sprintf("%d of %d failed.", failed, tested)}
	for _, test := range tests {
		if test.Note != "" && !slices.Contains(t.Notes, test.Note) {
			t.Notes = append(t.Notes, test.Note)
		}
	}
	return t
}

// String returns the table as text.
func (tests Tests) String() string { return tests.Table().String() }
