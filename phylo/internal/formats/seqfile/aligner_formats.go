package seqfile

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// clustal reads the output of Clustal W (Thompson, Higgins and Gibson 1994) and
// of the programs that imitate it. Under a header come blocks of lines, each a
// name, a segment and perhaps a count. A line of *, : and . marks conserved sites.
func (r *reader) clustal(lines textfile.Lines) (*Data, error) {
	lines.NextFilled() // the header
	var found segments
	counted := map[string]int{}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if hasOnly(line, "*:.… \t") || string(line) == "//" {
			found.atBreak = true
			continue
		}
		name, text := cutLabel(line)
		sites, count := cutCount(bytes.TrimSpace(text), name, counted)
		found.add(lines.Line, name, sites)
		found.list[len(found.list)-1].count = count
	}
	d, err := r.join(&found, r.symbols(r.alphabetOf(found.texts, nil)))
	if err != nil {
		return nil, err
	}
	return d, r.resolveDots(d, Detect)
}

// cutCount takes any count off the end of a segment. After digits it could be more
// of them, so there it is one only if it is right. counted has the number of those so far, by name.
func cutCount(text []byte, name string, counted map[string]int) (sites []byte, count int) {
	last := bytes.LastIndexAny(text, " \t")
	if last < 0 || !isNumber(text[last+1:]) {
		return text, none
	}
	sites = text[:last]
	if len(counted) == 0 && !bytes.ContainsAny(sample(sites), digits) {
		return sites, valueOf(text[last+1:])
	}
	counted[name] += len(bytes.Join(bytes.Fields(sites), nil)) - bytes.Count(sites, []byte("-"))
	if string(text[last+1:]) == strconv.Itoa(counted[name]) && len(bytes.Fields(sites)) == 1 {
		return sites, none
	}
	return text, none
}

// stockholm reads the first alignment of a Stockholm file, the format of Pfam and
// Rfam, which the HMMER User's Guide describes. It is blocks of a name and a
// segment, up to "//". Lines that begin with # are annotations.
func (r *reader) stockholm(lines textfile.Lines) (*Data, error) {
	lines.NextFilled() // the header
	var found segments
	var declared promise
	ended := false
	for !ended && len(lines.Rest) > 0 {
		line, _ := lines.Next()
		line = bytes.TrimSpace(line)
		switch {
		case bytes.HasPrefix(line, []byte("//")):
			ended = true
		case len(line) == 0:
			found.atBreak = true
		case line[0] != '#':
			name, text := cutLabel(line)
			found.add(lines.Line, name, text)
		case bytes.HasPrefix(line, []byte("#=GF SQ")):
			declared = promise{by: "#=GF SQ", place: textfile.AtLine(lines.Number)}
			_, _ = fmt.Sscan(string(line[len(declared.by):]), &declared.rows)
		default:
			r.passOver("annotations", textfile.Line{Number: lines.Number})
		}
	}
	table := r.symbols(r.alphabetOf(found.texts, nil))
	table.define('_', alphabet.Gap)
	d, err := r.join(&found, table)
	if err != nil {
		return nil, err
	}
	if err := declared.check(d); err != nil {
		return nil, err
	}
	switch {
	case !ended:
		d.note("The file lacks the // that ends a Stockholm alignment, so it may be cut short.")
	case bytes.Contains(lines.Rest, []byte("STOCKHOLM")):
		d.note(onlyTheFirst)
	default:
		r.passOverRest("text after the data", lines)
	}
	return d, r.resolveDots(d, Yes)
}

var msfHeader = lazy.Regexp(`MSF:\s*(\d*)(?:.*Type:\s*(\w))?`)

// msf reads the multiple sequence format of the GCG package, as EMBOSS documents
// and writes it: a header, a list of names, "//", and blocks under rulers of numbers.
func (r *reader) msf(lines textfile.Lines) (*Data, error) {
	line, _ := lines.NextFilled()
	header := msfHeader().FindSubmatch(line)
	declared := promise{by: "the header", place: textfile.AtLine(lines.Number)}
	declared.sites, _ = strconv.Atoi(string(header[1]))
	var found segments
	inBlocks := false
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		line = bytes.TrimSpace(line)
		switch {
		case inBlocks && hasOnly(line, digits+" \t"):
			found.atBreak = true
		case inBlocks:
			name, text := cutWord(line)
			found.add(lines.Line, string(name), text)
		case string(line) == "//":
			inBlocks = true
		case hasPrefixFold(line, "name:"):
			declared.rows++
		case len(line) > 0:
			r.passOver("remarks", lines.Line)
		}
	}
	// Clustal calls DNA "Type: P" too, so the type only settles a doubt.
	a := r.alphabetOf(found.texts, nil)
	if string(header[2]) == "P" && !compositionOf(found.texts, sampled).mostlyBases() {
		a = r.alphabetOf(found.texts, alphabet.Protein)
	}
	d, err := r.join(&found, r.symbols(a))
	if err != nil {
		return nil, err
	}
	if err := declared.check(d); err != nil {
		return nil, err
	}
	return d, r.resolveDots(d, Yes)
}

var pirName = lazy.Regexp(`^>[PFDRNX][13LCX];`)

// isPIR tells PIR from FASTA by the type before the first name and the * after its sequence.
func isPIR(line []byte, following textfile.Lines) bool {
	if len(line) < 4 || line[3] != ';' || !pirName().Match(line) {
		return false
	}
	record, _, _ := bytes.Cut(following.Rest, []byte("\n>"))
	return bytes.HasSuffix(bytes.TrimSpace(record), []byte("*"))
}

// pir reads the format of the Protein Information Resource, as Clustal writes it. A line
// such as ">P1;name" and a line of description come before each sequence, and a * after it.
func (r *reader) pir(lines textfile.Lines) (*Data, error) {
	var found segments
	for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
		line = bytes.TrimSpace(line)
		if !pirName().Match(line) || len(line) == len(">P1;") {
			return nil, lines.Errorf("in PIR a sequence begins with a line such as >P1;name, not %.40q", line)
		}
		first := lines.Line
		found.add(first, cleanName(line[len(">P1;"):]), nil)
		if description, _ := lines.Next(); len(bytes.TrimSpace(description)) > 0 {
			r.passOver("descriptions", lines.Line)
		}
		for len(lines.Rest) > 0 && !hasPrefixFold(skipBlanks(lines.Rest), ">") {
			if line, ok = lines.NextFilled(); ok {
				found.add(lines.Line, "", bytes.TrimSpace(line))
			}
		}
		last := &found.list[len(found.list)-1]
		if last.text, ok = bytes.CutSuffix(last.text, []byte("*")); !ok {
			return nil, first.Errorf("this sequence lacks the * that ends one in PIR")
		}
	}
	d, err := r.join(&found, r.symbols(r.alphabetOf(found.texts, nil)))
	if err != nil {
		return nil, err
	}
	return d, r.resolveDots(d, Yes)
}
