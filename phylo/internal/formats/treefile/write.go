package treefile

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// AppendNewick appends a tree in Newick format, with its semicolon.
func AppendNewick(b []byte, t Tree) []byte {
	return appendTree(b, t, newickName)
}

// AppendPortableNewick is AppendNewick with underscores for the spaces of a tip
// name, where that spares it quotes and leaves it unlike the others. IQ-TREE 2.0
// and ape 5.7 take quotes as part of a name.
func AppendPortableNewick(b []byte, t Tree) []byte {
	taken := make(map[string]bool, len(t.Label))
	for _, name := range t.Label {
		taken[name] = true
	}
	return appendTree(b, t, func(name string) string {
		if plain := strings.ReplaceAll(name, " ", "_"); !taken[plain] && newickName(plain) == plain {
			taken[plain] = true
			return plain
		}
		return newickName(name)
	})
}

func appendTree(b []byte, t Tree, tipName func(string) string) []byte {
	first := ""
	for v := range t.Parent {
		if !t.isTip(v) {
			b = append(b, '(')
			continue
		}
		name := tipName(t.Label[v])
		if first = cmp.Or(first, name); isDigits(name) && !isDigits(first) && math.IsNaN(t.Length[v]) {
			name = quote(name) // or "a:1,2" would look like a decimal comma
		}
		b = appendLength(append(b, name...), t.Length[v])
		nextParent := -1
		if v+1 < len(t.Parent) {
			nextParent = t.Parent[v+1]
		}
		for u := t.Parent[v]; u != nextParent; u = t.Parent[u] {
			b = appendLength(appendInnerLabel(append(b, ')'), t, u), t.Length[u])
		}
		if nextParent >= 0 {
			b = append(b, ',')
		}
	}
	return append(b, ';')
}

// appendInnerLabel writes a node's name or support. Newick has room for only
// one, so beside a name the support goes in a comment.
func appendInnerLabel(b []byte, t Tree, v int) []byte {
	label, support := t.Label[v], ""
	if t.Support != nil {
		support = t.Support[v]
	}
	switch {
	case label == "":
		return append(b, support...)
	case math.IsNaN(SupportValue(label)):
		b = append(b, newickName(label)...)
	default:
		b = append(b, quote(label)...)
	}
	if support != "" {
		b = fmt.Appendf(b, "[&support=%s]", support)
	}
	return b
}

func appendLength(b []byte, length float64) []byte {
	if math.IsNaN(length) {
		return b
	}
	return strconv.AppendFloat(append(b, ':'), length, 'g', -1, 64)
}

// newickName quotes a name that would not be read back as it is.
func newickName(name string) string {
	special := func(c rune) bool {
		return isPunctuation(c) || isBlank(c) || unicode.IsControl(c) || closingQuotes(c) != ""
	}
	if strings.ContainsFunc(name, special) || strings.IndexAny(name, "#$") == 0 {
		return quote(name)
	}
	return name
}

// nexusName also quotes the marks that NEXUS counts as punctuation.
func nexusName(name string) string {
	if strings.ContainsAny(name, "{}/\\=*`+-<>") {
		return quote(name)
	}
	return newickName(name)
}

var inQuotes = strings.NewReplacer("'", "''", "\n", " ", "\r", " ")

func quote(name string) string { return "'" + inQuotes.Replace(name) + "'" }

// AppendNexus appends a NEXUS file of the trees, with a TRANSLATE table.
func AppendNexus(b []byte, trees []Tree) []byte {
	var taxa []string
	number := map[string]string{}
	for _, t := range trees {
		for v, name := range t.Label {
			if t.isTip(v) && number[name] == "" {
				taxa = append(taxa, nexusName(name))
				number[name] = strconv.Itoa(len(taxa))
			}
		}
	}
	b = fmt.Appendf(b, "#NEXUS\nBEGIN TAXA;\n\tDIMENSIONS NTAX=%d;\n\tTAXLABELS\n\t\t%s\n\t;\nEND;\n", len(taxa), strings.Join(taxa, "\n\t\t"))
	for i, name := range taxa {
		taxa[i] = fmt.Sprintf("\t\t%d\t%s", i+1, name)
	}
	b = fmt.Appendf(b, "BEGIN TREES;\n\tTRANSLATE\n%s\n\t;\n", strings.Join(taxa, ",\n"))
	for i, t := range trees {
		b = fmt.Appendf(b, "\tTREE tree%d = %s ", i+1, rootingComment(t))
		b = append(appendTree(b, t, func(name string) string { return number[name] }), '\n')
	}
	return append(b, "END;\n"...)
}

func rootingComment(t Tree) string {
	children := 0
	for _, p := range t.Parent {
		if p == 0 {
			children++
		}
	}
	if children > 2 {
		return "[&U]"
	}
	return "[&R]"
}
