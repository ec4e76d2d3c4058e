// Package display shows values in a notebook: several from one cell, formatted
// text, images, tables, and output that changes in place.
//
//	display.Markdown("## Distances")
//	display.Show(phylo.Distances(aln, phylo.K80))
//	display.LaTeX(`d = -\frac{3}{4} \ln(1 - \frac{4}{3} p)`)
//
// Outside a notebook the same calls write plain text to standard output.
//
// # Choosing how your own type is shown
//
// Give the type one of these methods. The first that it has is used.
//
//	Display() T            // show this other value; (T, error) works too
//	HTML() string
//	Markdown() string
//	LaTeX() string
//	Table() *phylo.Table
//	String() string
package display
