package treefile

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// AppendNewick appends a tree in Newick format, with its semicolon.
func AppendNewick(b []byte, t *tree.Tree) []byte {
	return appendTree(b, t, newickName, newickName)
}

// AppendPortableNewick appends trees one to a line. A tip's name has underscores
// for spaces, where that spares it quotes and leaves it unlike the others:
// IQ-TREE 2.0 and ape 5.7 take quotes as part of a name.
func AppendPortableNewick(b []byte, trees []*tree.Tree) []byte {
	for _, t := range trees {
		taken := make(map[string]bool, t.Len())
		for _, name := range t.Label {
			taken[name] = true
		}
		portableName := func(name string) string {
			plain := strings.ReplaceAll(name, " ", "_")
			if taken[plain] || newickName(plain) != plain {
				return newickName(name)
			}
			taken[plain] = true
			return plain
		}
		b = appendTree(b, t, portableName, newickName)
		if len(trees) > 1 { // a weight means nothing alone, and not every program reads one
			b = append(appendWeight(b[:len(b)-1], "[%v]", t), ';')
		}
		b = append(b, '\n')
	}
	return b
}

// appendTree writes marks as PAML does.
func appendTree(b []byte, t *tree.Tree, tipName, innerName func(string) string) []byte {
	return appendMarkedTree(b, t, tipName, innerName, " #%d")
}

// appendMarkedTree visits the nodes in preorder. An inner node opens a parenthesis,
// and a tip closes those of all the ancestors whose last tip it is.
func appendMarkedTree(b []byte, t *tree.Tree, tipName, innerName func(string) string, markFormat string) []byte {
	firstName := ""
	for v := range t.Len() {
		if !t.IsTip(v) {
			b = append(b, '(')
			continue
		}
		name := tipName(t.Label[v])
		firstName = cmp.Or(firstName, name)
		if isDigits(name) && !isDigits(firstName) && math.IsNaN(t.Length[v]) {
			name = nexus.Quote(name) // or "a:1,2" would look like a decimal comma
		}
		b = append(b, name...)
		b = appendLength(b, t.Length[v])
		b = appendMark(b, markFormat, t.MarkOf(v))
		for u := t.Parent[v]; u != tree.None && t.End[u] == v+1; u = t.Parent[u] {
			b = append(b, ')')
			b = appendInnerLabel(b, t.Label[u], t.SupportText(u), innerName)
			b = appendLength(b, t.Length[u])
			b = appendMark(b, markFormat, t.MarkOf(u))
		}
		if v+1 < t.Len() {
			b = append(b, ',')
		}
	}
	return append(b, ';')
}

// appendInnerLabel writes a node's name or support. Newick has room for only
// one, so beside a name the support goes in a comment, or after IQ-TREE's "Node3" as it does.
func appendInnerLabel(b []byte, label, support string, spell func(string) string) []byte {
	name, _ := tree.SplitLabel(label)
	switch {
	case label == "":
		return append(b, support...)
	case isNumberedByIQTree(label) && tree.SupportValue(support) >= 0 && tree.SupportValue(support) <= 100:
		return fmt.Appendf(b, "%s/%s", label, support)
	case name == label:
		b = append(b, spell(label)...)
	default:
		b = append(b, nexus.Quote(label)...) // or it would be read as a support
	}
	if support != "" {
		b = fmt.Appendf(b, "[&support=%s]", support)
	}
	return b
}

func isNumberedByIQTree(label string) bool {
	number, ok := strings.CutPrefix(label, "Node")
	return ok && isDigits(number)
}

func appendLength(b []byte, length float64) []byte {
	if math.IsNaN(length) {
		return b
	}
	return strconv.AppendFloat(append(b, ':'), length, 'g', -1, 64)
}

func appendMark(b []byte, format string, mark int) []byte {
	if mark == 0 {
		return b
	}
	return fmt.Appendf(b, format, mark)
}

// newickName quotes a name that would not be read back as it is.
func newickName(name string) string {
	needsQuotes := func(r rune) bool {
		return isPunctuation(r) || unicode.IsSpace(r) || unicode.IsControl(r) || strings.ContainsRune(`'"‘’“”`, r)
	}
	if strings.ContainsFunc(name, needsQuotes) || looksMarked(name) {
		return nexus.Quote(name)
	}
	return name
}

// looksMarked reports whether a name begins or ends as one of PAML's marks does.
func looksMarked(name string) bool {
	_, sign, _ := cutMark(name)
	return sign != 0 || strings.IndexAny(name, "#$") == 0
}

func nexusName(name string) string {
	if looksMarked(name) {
		return nexus.Quote(name)
	}
	return nexus.Token(name)
}

// nexusInnerName is newickName for a reader to which „ opens a quoted word too.
func nexusInnerName(name string) string {
	if strings.IndexAny(name, "‚‛„‟") == 0 {
		return nexus.Quote(name)
	}
	return newickName(name)
}

// AppendNexus appends a NEXUS file of the trees, with a TRANSLATE table.
func AppendNexus(b []byte, trees []*tree.Tree) []byte {
	var taxa, table []string
	keys := map[string]string{}
	for _, t := range trees {
		for _, name := range t.TipLabels() {
			if keys[name] == "" {
				keys[name] = strconv.Itoa(len(taxa) + 1)
				taxa = append(taxa, "\t\t"+nexusName(name))
				table = append(table, "\t\t"+keys[name]+"\t"+nexusName(name))
			}
		}
	}
	b = fmt.Appendf(b, "#NEXUS\nBEGIN TAXA;\n\tDIMENSIONS NTAX=%d;\n", len(taxa))
	b = fmt.Appendf(b, "\tTAXLABELS\n%s\n\t;\nEND;\n", strings.Join(taxa, "\n"))
	b = fmt.Appendf(b, "BEGIN TREES;\n\tTRANSLATE\n%s\n\t;\n", strings.Join(table, ",\n"))
	for i, t := range trees {
		rooting := "[&U]"
		if t.IsRooted() {
			rooting = "[&R]"
		}
		b = fmt.Appendf(b, "\tTREE tree%d = %s ", i+1, rooting)
		b = appendWeight(b, "[&W %v] ", t)
		b = appendMarkedTree(b, t, func(name string) string { return keys[name] }, nexusInnerName, "["+markComment+"%d]")
		b = append(b, '\n')
	}
	return append(b, "END;\n"...)
}
