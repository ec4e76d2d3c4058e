package seqfile

// MrBayes lets one matrix hold several types of data, each over its own sites:
//
//	FORMAT DATATYPE=MIXED(STANDARD:1-166, DNA:167-3246);
//
// An alignment has one type. So every site is read by the table of its own, and those of one type are kept.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
)

var (
	mixedTypes = lazy.Regexp(`(?i)^[^;]*?datatype\s*=\s*mixed\s*\(([^);]*)\)`)
	mixedPart  = lazy.Regexp(`([A-Za-z]+)\s*:([^A-Za-z]*)`)
)

// A mixture has the table of each site of a mixed matrix.
type mixture []*symbolTable

// readMixture returns nil unless the FORMAT command at an offset lists types.
func (r *reader) readMixture(format nexusFormat, offset, sites int) (mixture, error) {
	if !strings.HasPrefix(strings.ToLower(format.Value("datatype")), "mixed") {
		return nil, nil
	}
	list := mixedTypes().FindSubmatchIndex(r.text.Data[offset:])
	if list == nil || sites == 0 || sites > len(r.text.Data) {
		return nil, nil
	}
	offset, place := offset+list[2], format.Place("datatype")
	tables, m := map[*alphabet.Alphabet]*symbolTable{}, make(mixture, sites)
	for _, part := range mixedPart().FindAllSubmatchIndex(r.text.Data[offset:][:list[3]-list[2]], -1) {
		name := string(r.text.Data[offset+part[2] : offset+part[3]])
		a := moleculeNamed(name)
		if a == nil && slices.Contains([]string{"standard", "restriction", "binary"}, strings.ToLower(name)) {
			a = anyDigits()
		}
		if a == nil {
			return nil, place.Errorf("the mixed matrix has a part of the type %.40s, which cannot be read", name)
		}
		if tables[a] == nil {
			tables[a] = format.symbolTable(r, a)
		}
		ranges := nexus.NewLexer(r.text, offset+part[4], offset+part[5])
		for site := range Sites(new(charsetReader).readList(&ranges, sites)) {
			if m[site-1] != nil {
				return nil, place.Errorf("the mixed matrix gives site %d two types", site)
			}
			m[site-1] = tables[a]
		}
	}
	if site := slices.Index(m, nil); site >= 0 {
		return nil, place.Errorf("the types of the mixed matrix must cover the sites from 1 to %d, "+
			"but site %d has none", sites, site+1)
	}
	return m, nil
}

// choose returns the table of the wanted alphabet. For nil it prefers DNA, and then protein.
func (m mixture) choose(wanted *alphabet.Alphabet) *symbolTable {
	for _, a := range []*alphabet.Alphabet{alphabet.DNA, alphabet.Protein, anyDigits()} {
		i := slices.IndexFunc(m, func(t *symbolTable) bool { return t.alphabet == a })
		if i >= 0 && (wanted == nil || sameType(wanted, a)) {
			return m[i]
		}
	}
	return nil
}

// run returns the table of a site, counted from 0, and for how many sites it holds, up to a limit.
func (m mixture) run(site, limit int) (*symbolTable, int) {
	if site >= len(m) {
		return m[len(m)-1], limit
	}
	n := 1
	for n < limit && site+n < len(m) && m[site+n] == m[site] {
		n++
	}
	return m[site], n
}

// keep drops the sites of all tables but one, and renumbers those of the charsets.
func (m mixture) keep(table *symbolTable, d *Data) {
	var kept []int
	numbers := make([]int, len(m)) // the new one of each site, or 0
	for site, t := range m {
		if t == table {
			kept = append(kept, site+1)
			numbers[site] = len(kept)
		}
	}
	if len(kept) == len(m) {
		return
	}
	for i, row := range d.Rows {
		for k, site := range kept {
			row[k] = row[site-1]
		}
		d.Rows[i] = row[:len(kept)]
	}
	var sets []Charset
	for _, set := range d.Charsets {
		var sites []int
		for site := range Sites(set.Spans) {
			if numbers[site-1] > 0 {
				sites = append(sites, numbers[site-1])
			}
		}
		if sites != nil {
			sets = append(sets, Charset{set.Name, spansOf(sites)})
		}
	}
	d.Charsets = sets
	d.note(fmt.Sprintf("The matrix is of mixed types. These are its %s of %s (%.60s in the file), numbered from 1. "+
		"The option DataType of ReadAlignmentWith chooses another type.",
		plural(len(kept), "site"), typeName(table.alphabet), spanList(spansOf(kept), 1)))
}
