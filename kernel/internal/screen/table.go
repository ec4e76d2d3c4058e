package screen

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo"
)

// Limits on what is shown of a table.
const (
	maxRows      = 100
	maxColumns   = 24
	maxNotes     = 20
	maxEntryText = 300
	omitted      = -1 // stands for the rows or columns left out
)

// A grid is the part of a table that is shown, as text.
type grid struct {
	title  string
	cells  [][]string // the headings first
	styles []string   // by column
	notes  []string
}

func tableBundle(t *phylo.Table) Bundle {
	return richBundle(mimeHTML, newGrid(t).html(), t.String())
}

func newGrid(t *phylo.Table) grid {
	rows, columns := ends(t.Rows(), maxRows, 30), ends(len(t.Columns), maxColumns, 13)
	g := grid{title: t.Title, cells: make([][]string, len(rows)+1)}
	for _, j := range columns {
		texts, numeric := columnTexts(t, rows, j)
		g.styles = append(g.styles, columnStyle(texts[1:], numeric))
		for i, text := range texts {
			g.cells[i] = append(g.cells[i], text)
		}
	}
	if slices.Contains(rows, omitted) {
		g.notes = append(g.notes, fmt.Sprintf("Cut short: %d of %d rows are shown.", len(rows)-1, t.Rows()))
	}
	if slices.Contains(columns, omitted) {
		g.notes = append(g.notes, fmt.Sprintf("Cut short: %d of %d columns are shown.", len(columns)-1, len(t.Columns)))
	}
	g.notes = append(g.notes, t.Notes[:min(len(t.Notes), maxNotes)]...)
	if len(t.Notes) > maxNotes {
		g.notes = append(g.notes, fmt.Sprintf("… and %d more notes.", len(t.Notes)-maxNotes))
	}
	return g
}

// ends returns 0 to n-1 or, if n is over the limit, keep indices from the two ends.
func ends(n, limit, keep int) []int {
	var shown []int
	for i := 0; i < n; i++ {
		if n > limit && i == keep-keep/3 {
			shown = append(shown, omitted)
			i = n - keep/3
		}
		shown = append(shown, i)
	}
	return shown
}

// columnTexts returns the heading and the entries of column j.
func columnTexts(t *phylo.Table, rows []int, j int) (texts []string, numeric bool) {
	if j == omitted {
		return slices.Repeat([]string{"…"}, len(rows)+1), false
	}
	texts = []string{oneLine(t.Columns[j])}
	var whole []int // the whole numbers, which take the decimals of the others
	decimals := 0
	for _, i := range rows {
		e := phylo.Entry{Text: "…"}
		if i != omitted {
			e = t.At(i, j)
		}
		text := oneLine(e.String())
		if e.IsNumber && !strings.ContainsAny(text, "eIN") {
			if _, fraction, ok := strings.Cut(text, "."); ok {
				decimals = max(decimals, len(fraction))
			} else {
				whole = append(whole, len(texts))
			}
		}
		numeric = numeric || e.IsNumber
		texts = append(texts, text)
	}
	for _, i := range whole {
		// A table of two columns lists unlike things, and some may be counts.
		if decimals > 0 && (len(t.Columns) > 2 || texts[i] == "0") {
			texts[i] += "." + strings.Repeat("0", decimals)
		}
	}
	return texts, numeric
}

const sequenceStyle = "text-align:left;white-space:pre"

// columnStyle tells a column of sequences, whose sites must line up, from other text.
func columnStyle(entries []string, numeric bool) string {
	notSequence := func(s string) bool { return strings.Trim(s, "ACGTURYSWKMBDHVN01-?.… ") != "" }
	// Any word in capitals could be a protein, so those must also be aligned.
	notAligned := func(s string) bool {
		return strings.Trim(s, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789{}*-?…") != "" ||
			s != "…" && len(s) != len(entries[0]) && !strings.Contains(s+entries[0], "{")
	}
	long := func(s string) bool { return utf8.RuneCountInString(s) > 2 }
	switch {
	case numeric:
		return "text-align:right"
	case slices.ContainsFunc(entries, long) && !slices.ContainsFunc(entries, notSequence),
		slices.ContainsFunc(entries, long) && !slices.ContainsFunc(entries, notAligned):
		return sequenceStyle
	}
	return "text-align:left"
}

func oneLine(s string) string {
	if utf8.RuneCountInString(s) > maxEntryText {
		s = string([]rune(s)[:maxEntryText]) + "…"
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// html sets no colours, so that the table takes those of the page's theme.
func (g grid) html() string {
	var b strings.Builder
	b.WriteString(openBlock)
	if g.title != "" {
		fmt.Fprintf(&b, "<div><b>%s</b></div>\n", escape(g.title))
	}
	b.WriteString(`<table style="margin:4px 0;width:auto;table-layout:auto;font-variant-numeric:tabular-nums">` + "\n")
	if strings.Join(g.cells[0], "") != "" {
		b.WriteString("<thead>" + g.htmlRow("th", g.cells[0]) + "</thead>\n")
	}
	b.WriteString("<tbody>\n")
	for _, row := range g.cells[1:] {
		b.WriteString(g.htmlRow("td", row) + "\n")
	}
	b.WriteString("</tbody></table>\n")
	for _, note := range g.notes {
		fmt.Fprintf(&b, `<div style="font-size:90%%">%s</div>`+"\n", escape(note))
	}
	return b.String() + "</div>"
}

func (g grid) htmlRow(tag string, row []string) string {
	var b strings.Builder
	for j, cell := range row {
		text := escape(cell)
		if g.styles[j] == sequenceStyle && tag == "td" {
			text = "<samp>" + text + "</samp>" // keeps its fixed width where styles are stripped
		}
		fmt.Fprintf(&b, `<%s style="%s">%s</%[1]s>`, tag, g.styles[j], text)
	}
	return "<tr>" + b.String() + "</tr>"
}

// openBlock starts an element that MathJax 2 and 3 both leave alone.
const openBlock = `<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">` + "\n"

// escape makes s plain text in HTML. MathJax does not pair delimiters across
// elements, so the spans protect it even where the page ignores our classes.
func escape(s string) string {
	s = html.EscapeString(strings.ToValidUTF8(s, "\uFFFD"))
	s = strings.ReplaceAll(s, "$", "<span>$</span>")
	return strings.ReplaceAll(s, `\`, `<span>\</span>`)
}
