package seqfile

// The writers leave their errors to the bufio.Writer, which keeps the first for Flush.

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
)

// spelledRows returns the rows as a file holds them, with the label of each
// state, and their alphabet there. Codons become three bases. An alphabet is
// refused if one of its states is a symbol that the format has another use for.
func (d *Data) spelledRows(format, reserved string) ([][]byte, *alphabet.Alphabet, error) {
	a := d.Alphabet
	if i := strings.IndexAny(a.Letters(), reserved); i >= 0 {
		return nil, nil, fmt.Errorf("%s cannot hold the state %q, which has another meaning there; "+
			"give the model letters or digits for its states", format, a.Letters()[i])
	}
	if !a.IsCodons() {
		return d.Rows, a, nil
	}
	rows := make([][]byte, len(d.Rows))
	for i, row := range d.Rows {
		rows[i] = []byte(a.Spell(row...))
	}
	return rows, alphabet.DNA, nil
}

// WriteFASTA writes the names as they are, and 60 sites to a line.
func WriteFASTA(to io.Writer, d *Data) error {
	rows, a, err := d.spelledRows("FASTA", ">;#")
	if err != nil {
		return err
	}
	w := bufio.NewWriter(to)
	for i, row := range rows {
		_, _ = w.WriteString(">" + d.Names[i] + "\n")
		for line := range slices.Chunk(row, 60) {
			writeSites(w, line, a)
			_ = w.WriteByte('\n')
		}
	}
	return w.Flush()
}

// PHYLIPLabels returns names as PHYLIP can hold them, padded to one width.
// The format has no quotes, so spaces become underscores. Names of up to ten
// characters are valid in strict PHYLIP, relaxed PHYLIP and PAML alike.
func PHYLIPLabels(names []string) ([]string, error) {
	labels := make([]string, len(names))
	nameOf := make(map[string]string, len(names))
	for i, name := range names {
		label := phylipLabel(name)
		if other, taken := nameOf[label]; taken {
			return nil, fmt.Errorf("the names %q and %q would both be %q in PHYLIP, which has no spaces in names; "+
				"rename one, or choose another format", other, name, label)
		}
		labels[i] = label
		nameOf[label] = name
	}
	pad(labels)
	return labels, nil
}

func phylipLabel(name string) string {
	label := strings.Join(strings.FieldsFunc(name, unicode.IsSpace), "_")
	if label == "" || label[0] == '>' || label[0] == '#' { // these would mark another format
		label = "_" + label
	}
	return label
}

// pad brings the labels to one width, with at least two spaces after each.
func pad(labels []string) {
	const spaces, widestAligned = 2, 100
	width := strictWidth
	for _, label := range labels {
		width = max(width, min(utf8.RuneCountInString(label)+spaces, widestAligned))
	}
	for i, label := range labels {
		labels[i] += strings.Repeat(" ", max(width-utf8.RuneCountInString(label), spaces))
	}
}

// WritePHYLIP writes relaxed, sequential PHYLIP with one line for each sequence.
func WritePHYLIP(to io.Writer, d *Data) error {
	rows, a, err := d.spelledRows("PHYLIP", ".")
	if err != nil {
		return err
	}
	labels, err := PHYLIPLabels(d.Names)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(to)
	_, _ = fmt.Fprintf(w, "%d %d\n", len(rows), len(rows[0]))
	writeRows(w, labels, rows, a)
	return w.Flush()
}

// WriteStrictPHYLIP is WritePHYLIP for data that PHYLIP's own programs can read. Those
// skip the blanks that other programs need after a name that fills its ten columns.
func WriteStrictPHYLIP(to io.Writer, d *Data) error {
	if err := CheckStrictNames(d.Names); err != nil {
		return fmt.Errorf("%w, or use WritePortable", err)
	}
	for i, row := range d.Rows {
		if d.Alphabet.IsDigits() && slices.Max(row) >= utf8.RuneSelf {
			return fmt.Errorf("strict PHYLIP cannot hold the polymorphic sites of %.200q; "+
				"use WriteNEXUS, or WritePortable, which makes them unknown", d.Names[i])
		}
	}
	return WritePHYLIP(to, d)
}

func writeRows(w *bufio.Writer, labels []string, rows [][]byte, a *alphabet.Alphabet) {
	for i, row := range rows {
		_, _ = w.WriteString(labels[i])
		writeSites(w, row, a)
		_ = w.WriteByte('\n')
	}
}

// writeSites writes a polymorphic site as NEXUS does, in any format.
func writeSites(w *bufio.Writer, sites []byte, a *alphabet.Alphabet) {
	if a.IsDigits() {
		_, _ = w.WriteString(a.Spell(sites...))
	} else {
		_, _ = w.Write(sites)
	}
}

// WriteNEXUS writes a DATA block, and a SETS block if there are charsets.
func WriteNEXUS(to io.Writer, d *Data) error {
	rows, a, err := d.spelledRows("NEXUS", "()[]{}/\\,;:=*'\"`<>^~")
	if err != nil {
		return err
	}
	labels := make([]string, len(d.Names))
	for i, name := range d.Names {
		labels[i] = nexus.Token(name)
	}
	pad(labels)
	w := bufio.NewWriter(to)
	_, _ = fmt.Fprintf(w, "#NEXUS\nBEGIN DATA;\n  DIMENSIONS NTAX=%d NCHAR=%d;\n", len(rows), len(rows[0]))
	_, _ = fmt.Fprintf(w, "  FORMAT %s;\n  MATRIX\n", nexusFormatOf(a))
	writeRows(w, labels, rows, a)
	_, _ = w.WriteString("  ;\nEND;\n")
	if len(d.Charsets) > 0 {
		_, _ = w.WriteString("BEGIN SETS;\n")
		for _, set := range d.Charsets {
			list := spanList(set.Spans, len(rows[0])/len(d.Rows[0]))
			_, _ = fmt.Fprintf(w, "  CHARSET %s = %s;\n", nexus.Token(set.Name), list)
		}
		_, _ = w.WriteString("END;\n")
	}
	return w.Flush()
}

// nexusFormatOf returns the settings of the FORMAT command for data over an alphabet.
func nexusFormatOf(a *alphabet.Alphabet) string {
	format := `DATATYPE=STANDARD SYMBOLS="` + a.Letters() + `"`
	switch {
	case a == alphabet.DNA:
		format = "DATATYPE=DNA"
	case a.HasLettersOf(alphabet.Protein):
		format = "DATATYPE=PROTEIN"
	}
	if hasBothCases(a.Letters()) {
		format = strings.Replace(format, "SYMBOLS", "RESPECTCASE SYMBOLS", 1)
	}
	format += " MISSING=?"
	if a.IsUnknown(alphabet.Gap) { // or else it is a state
		format += " GAP=-"
	}
	return format
}

// hasBothCases reports whether some letter is there both as a capital and as a small one.
func hasBothCases(letters string) bool {
	return strings.ContainsFunc(letters, func(r rune) bool {
		return unicode.IsLower(r) && strings.ContainsRune(letters, unicode.ToUpper(r))
	})
}

// spanList writes spans of sites, each of which takes the given number of columns in the file.
func spanList(spans []Span, width int) string {
	var list []string
	for _, s := range spans {
		for k := width - 1; k >= 0; k-- {
			list = append(list, Span{s.First*width - k, s.Last*width - k, s.Step * width}.String())
		}
	}
	return strings.Join(list, " ")
}
