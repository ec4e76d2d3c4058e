package phylo

import (
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
)

// Table lists the classes.
func (c OmegaClasses) Table() *Table {
	columns, values := []string{"share of sites", "omega"}, append([][]float64{c.Weights, c.Omegas}, c.Marked...)
	for k := range c.Marked {
		columns = append(columns, fmt.Sprintf("omega on #%d", k+1))
	}
	return NewTable(c.title, columns, shortestOf(values), func(row, column int) Entry {
		return numberEntry(values[column][row])
	})
}

func shortestOf(columns [][]float64) int {
	return len(slices.MinFunc(columns, func(a, b []float64) int { return len(a) - len(b) }))
}

// String returns the table as text.
func (c OmegaClasses) String() string { return c.Table().String() }

// Table lists the branches, with the expected number of each kind of substitution on them.
func (d *BranchDivergence) Table() *Table {
	if d == nil {
		d = &BranchDivergence{}
	}
	columns := []string{"branch", "length", "dN/dS", "dN", "dS", "N × dN", "S × dS"}
	rows := min(len(d.Branches), shortestOf([][]float64{d.Lengths, d.Omegas, d.DN, d.DS}))
	t := NewTable(d.title, columns, rows, func(row, column int) Entry {
		if column == 0 {
			return textEntry(d.Branches[row])
		}
		dN, dS := d.DN[row], d.DS[row]
		return numberEntry([]float64{d.Lengths[row], d.Omegas[row], dN, dS, d.N * dN, d.S * dS}[column-1])
	})
	t.Notes = []string{fmt.Sprintf("Sites: N = %.1f nonsynonymous and S = %.1f synonymous. "+
		"Lengths are substitutions per codon.", d.N, d.S)}
	if rows > 0 && slices.Max(d.Omegas) >= model.LargestOmega {
		t.Notes = append(t.Notes, fmt.Sprintf("A dN/dS of %d stands for infinity: no synonymous change was seen.",
			model.LargestOmega))
	}
	t.Notes = append(t.Notes, d.notes...)
	return t
}

// String returns the table as text.
func (d *BranchDivergence) String() string { return d.Table().String() }

// omegaNotes sums up a site model, and warns of an empty class and of doubtful marks.
func (f *Fit) omegaNotes() (notes []string) {
	p := f.treeProblem()
	if p == nil {
		return nil
	}
	notes = p.marksNotes()
	if len(p.uses) > 1 || !f.Model.hasSiteModel() {
		return notes
	}
	sites, classes := f.Model.codon().Sites, f.Model.siteClasses()
	mark, where := 0, ""
	if sites.Foreground {
		mark, where = 1, " on the foreground"
	}
	selected := 0.0
	for _, class := range classes {
		if class.On(mark) > 1 {
			selected += class.Weight
		}
	}
	notes = append(notes, fmt.Sprintf("Mean omega%s = %.4g; sites with omega > 1: %.3g%%.",
		where, model.MeanOmega(classes, mark), 100*selected))
	if slices.ContainsFunc(classes, func(c model.SiteClass) bool { return c.Weight == 0 }) {
		notes = append(notes, "A class of sites is empty. If its omega is a parameter, that value means nothing.")
	}
	return append(notes, saturatedClassNotes(classes)...)
}

// saturatedClassNotes warns of a class among several that is so fast that its rate hardly matters.
func saturatedClassNotes(classes []model.SiteClass) []string {
	const saturating = 50
	for _, class := range classes {
		if len(classes) > 1 && class.Weight > 0 && class.On(len(class.Marked)) > saturating {
			return []string{"Some sites have so high an omega that far higher ones may fit as well. " +
				"Do not rely on its value, or on the lengths and dN that follow from it; see its Interval."}
		}
	}
	return nil
}
