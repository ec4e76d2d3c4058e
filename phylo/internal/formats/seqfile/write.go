package seqfile

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// WriteFASTA writes the names as they are, and 60 sites to a line.
func WriteFASTA(to io.Writer, d *Data) error {
	w := bufio.NewWriter(to)
	for i, row := range d.Rows {
		_, _ = w.WriteString(">" + d.Names[i] + "\n")
		for line := range slices.Chunk(row, 60) {
			_, _ = w.Write(line)
			_ = w.WriteByte('\n')
		}
	}
	return w.Flush()
}

// PHYLIPLabels returns names as PHYLIP can hold them, padded to one width.
// The format has no quotes, so spaces become underscores. Names of up to eight
// characters are valid in strict PHYLIP, relaxed PHYLIP and PAML alike.
func PHYLIPLabels(names []string) ([]string, error) {
	labels, seen := make([]string, len(names)), make(map[string]string, len(names))
	for i, name := range names {
		label := strings.Join(strings.FieldsFunc(name, unicode.IsSpace), "_")
		if label == "" || label[0] == '>' || label[0] == '#' { // these would mark another format
			label = "_" + label
		}
		if other, taken := seen[label]; taken {
			return nil, fmt.Errorf("the names %q and %q would both be %q in PHYLIP, which has no spaces in names; rename one, or choose another format", other, name, label)
		}
		labels[i], seen[label] = label, name
	}
	return padded(labels), nil
}

func padded(labels []string) []string {
	const strictWidth, widestAligned = 10, 100
	width := strictWidth
	for _, label := range labels {
		width = max(width, min(utf8.RuneCountInString(label)+2, widestAligned))
	}
	for i, label := range labels {
		labels[i] += strings.Repeat(" ", max(width-utf8.RuneCountInString(label), 2))
	}
	return labels
}

// WritePHYLIP writes relaxed, sequential PHYLIP with one line for each sequence.
func WritePHYLIP(to io.Writer, d *Data) error {
	labels, err := PHYLIPLabels(d.Names)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(to)
	_, _ = fmt.Fprintf(w, "%d %d\n", len(d.Rows), len(d.Rows[0]))
	writeRows(w, labels, d.Rows)
	return w.Flush()
}

func writeRows(w *bufio.Writer, labels []string, rows [][]byte) {
	for i, row := range rows {
		_, _ = w.WriteString(labels[i])
		_, _ = w.Write(row)
		_ = w.WriteByte('\n')
	}
}

// WriteNEXUS writes a DATA block, and a SETS block if there are charsets.
func WriteNEXUS(to io.Writer, d *Data) error {
	datatype := "DNA"
	if d.Binary {
		datatype = `STANDARD SYMBOLS="01"`
	}
	labels := make([]string, len(d.Names))
	for i, name := range d.Names {
		labels[i] = nexusWord(name)
	}
	w := bufio.NewWriter(to)
	_, _ = fmt.Fprintf(w, "#NEXUS\nBEGIN DATA;\n  DIMENSIONS NTAX=%d NCHAR=%d;\n  FORMAT DATATYPE=%s MISSING=? GAP=-;\n  MATRIX\n", len(d.Rows), len(d.Rows[0]), datatype)
	writeRows(w, padded(labels), d.Rows)
	_, _ = w.WriteString("  ;\nEND;\n")
	if len(d.Charsets) > 0 {
		_, _ = w.WriteString("BEGIN SETS;\n")
		for _, set := range d.Charsets {
			_, _ = fmt.Fprintf(w, "  CHARSET %s = %s;\n", nexusWord(set.Name), strings.Trim(fmt.Sprint(set.Spans), "[]"))
		}
		_, _ = w.WriteString("END;\n")
	}
	return w.Flush()
}

// nexusWord quotes a name that has a blank or any of NEXUS's punctuation.
func nexusWord(name string) string {
	if !strings.ContainsAny(name, " ()[]{}/\\,;:=*'\"`+-<>‘’‚‛“”„‟") {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'"
}
