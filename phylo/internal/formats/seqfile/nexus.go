package seqfile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// nexusFile is what the commands of a NEXUS file have said so far.
type nexusFile struct {
	*reader
	block    string
	taxa     []string
	settings map[string]string // of DIMENSIONS and FORMAT in the block of data
	data     *Data
	charsets charsetReader
	hasTrees bool
}

// nexus reads the first DATA or CHARACTERS block, and the charsets of any block.
func (r *reader) nexus(lines textfile.Lines) (*Data, *fault) {
	if f := blankComments(lines.Rest, lines.Number+1, true); f != nil {
		return nil, f
	}
	s := &scanner{lines.Rest, lines.Number + 1}
	n := &nexusFile{reader: r, settings: map[string]string{}}
	for s.more() {
		if f := n.obey(s.command()); f != nil {
			return nil, f
		}
	}
	switch {
	case n.data != nil:
		n.data.Charsets = n.charsets.sets
		return n.data, nil
	case n.hasTrees:
		return nil, faultf(0, "this NEXUS file has trees, which ReadTree reads, but no alignment (no DATA or CHARACTERS block with a MATRIX)")
	}
	return nil, faultf(0, "this NEXUS file has no alignment (no DATA or CHARACTERS block with a MATRIX)")
}

func (n *nexusFile) obey(c *scanner) *fault {
	verb := strings.ToLower(c.word("=*"))
	// Between blocks, whatever stands before BEGIN is a title or "#NEXUS".
	for n.block == "" && verb != "begin" && c.more() {
		verb = strings.ToLower(c.word(""))
	}
	inData := n.block == "data" || n.block == "characters"
	switch {
	case verb == "begin":
		n.block = strings.ToLower(c.word(""))
		n.hasTrees = n.hasTrees || n.block == "trees"
	case verb == "end", verb == "endblock":
		n.block = ""
	case verb == "taxlabels" && n.data == nil:
		for n.taxa = nil; c.more(); {
			n.taxa = append(n.taxa, c.word(""))
		}
	case inData && (verb == "dimensions" || verb == "format"):
		for key, value := range c.settings() {
			n.settings[key] = value
		}
	case inData && verb == "eliminate":
		return faultf(c.line, "the command ELIMINATE is not supported; remove it, and choose the sites after reading")
	case inData && verb == "matrix" && n.data == nil:
		var f *fault
		n.data, f = n.matrix(*c)
		return f
	case inData && verb == "matrix" && !slices.Contains(n.data.Notes, onlyTheFirst):
		n.data.Notes = append(n.data.Notes, onlyTheFirst)
	case verb == "charset" && n.data != nil:
		n.charsets.read(c, n.data)
	}
	return nil
}

func (n *nexusFile) isSet(key string) bool {
	value := strings.ToLower(n.settings[key])
	return value != "" && value != "no" && value != "false"
}

// dimension returns NTAX or NCHAR, or 0 if the file does not give it.
func (n *nexusFile) dimension(key string, line int) (int, *fault) {
	text, given := n.settings[key]
	if !given {
		return 0, nil
	}
	size, err := strconv.Atoi(text)
	if err != nil || size < 1 {
		return 0, faultf(line, "%s=%.40s is not a possible size", strings.ToUpper(key), text)
	}
	return size, nil
}

// alphabets returns the alphabets that the FORMAT command allows.
func (n *nexusFile) alphabets(line int) ([]*alphabet, *fault) {
	dna, binary := newAlphabet(false, n.emDash), newAlphabet(true, n.emDash)
	if symbols := strings.ReplaceAll(n.settings["symbols"], " ", ""); len(symbols) == 2 && strings.Trim(symbols, "01") != "" {
		binary.define('0', 0)
		binary.define('1', 0)
		binary.define(symbols[0], '0')
		binary.define(symbols[1], '1')
		binary.symbols = symbols
	}
	var allowed []*alphabet
	switch kind := strings.ToLower(n.settings["datatype"]); {
	case kind == "dna", kind == "rna", strings.HasPrefix(kind, "nucleotide"):
		allowed = []*alphabet{dna}
	case kind == "restriction", kind == "binary", binary.symbols != "":
		allowed = []*alphabet{binary}
	case kind == "standard":
		allowed = []*alphabet{binary}
		if symbols := strings.ToUpper(n.settings["symbols"]); strings.Contains(symbols, "G") && strings.Trim(symbols, "ACGTU ") == "" {
			allowed = []*alphabet{dna}
		}
	case kind == "", strings.HasPrefix(kind, "mixed") && !strings.Contains(kind, "protein"):
		allowed = []*alphabet{dna, binary}
	case strings.Contains(kind, "protein"), strings.HasPrefix(kind, "amino"):
		return nil, faultf(line, declaredProtein)
	default:
		return nil, faultf(line, "DATATYPE=%.40s cannot be analysed; only DNA, RNA and 0/1 data can", n.settings["datatype"])
	}
	for _, a := range allowed {
		a.declare(n.settings["gap"], n.settings["missing"], n.settings["matchchar"])
		for _, m := range nexusEquate().FindAllStringSubmatch(n.settings["equate"], -1) {
			if code := a.union([]byte(strings.Trim(m[2], "{}()"))); code != 0 && len(m[1]) == 1 {
				a.define(m[1][0], code)
			}
		}
	}
	return allowed, nil
}

var nexusEquate = lazyRegexp(`(\S)\s*=\s*([{(][^})]*[})]|\S)`)

// matrix reads the MATRIX command as the file says that it is laid out, and
// failing that the other way, since INTERLEAVE is often forgotten.
func (n *nexusFile) matrix(s scanner) (*Data, *fault) {
	alphabets, f := n.alphabets(s.line)
	if f != nil {
		return nil, f
	}
	m := nexusMatrix{}
	if m.rows, f = n.dimension("ntax", s.line); f != nil {
		return nil, f
	}
	if m.sites, f = n.dimension("nchar", s.line); f != nil {
		return nil, f
	}
	m.unlabelled = n.isSet("nolabels") || n.settings["labels"] != "" && !n.isSet("labels")
	if (m.unlabelled || n.isSet("transpose")) && (len(n.taxa) == 0 || m.sites == 0) {
		return nil, faultf(s.line, "a matrix with NOLABELS or TRANSPOSE needs TAXLABELS and NCHAR")
	}
	if m.unlabelled {
		m.rows = len(n.taxa)
	}
	if n.isSet("transpose") {
		m.rows, m.sites = m.sites, len(n.taxa)
	}
	// A matrix without its semicolon runs on to that of END.
	s.rest = bytes.TrimRight(s.rest, " \t\r\n")
	if last := bytes.LastIndexByte(s.rest, '\n'); last >= 0 && bytes.EqualFold(skipBlanks(s.rest[last:]), []byte("end")) {
		s.rest, n.block = s.rest[:last], ""
	}
	interleaved := n.isSet("interleave") || n.isSet("interleaved")
	var worst *fault
	for _, m.alphabet = range alphabets {
		for _, m.interleaved = range []bool{interleaved, !interleaved} {
			d, f := m.read(s)
			if f == nil {
				return n.finish(d, m)
			}
			worst = furthest(worst, f)
		}
	}
	return nil, worst
}

// finish puts the taxa's names on the rows and resolves the dots.
func (n *nexusFile) finish(d *Data, m nexusMatrix) (*Data, *fault) {
	if n.isSet("transpose") {
		d = transposed(d, n.taxa)
	} else if m.unlabelled || areRowNumbers(d.Names) && len(n.taxa) == len(d.Names) && !slices.Contains(n.taxa, "1") {
		d.Names = n.taxa
	}
	if m.rows == 0 && len(d.Names) < len(n.taxa) {
		d.Notes = append(d.Notes, "The TAXA block names "+strconv.Itoa(len(n.taxa))+" taxa, but only "+strconv.Itoa(len(d.Names))+" have a sequence.")
	}
	if s := m.alphabet.symbols; s != "" {
		d.Notes = append(d.Notes, "The states "+s[:1]+" and "+s[1:]+" were read as 0 and 1.")
	}
	dotsAreGaps := Detect
	if n.settings["matchchar"] != "" {
		dotsAreGaps = No
	}
	if f := d.check(); f != nil {
		return nil, f
	}
	return d, n.resolveDots(d, dotsAreGaps)
}

func areRowNumbers(names []string) bool {
	for i, name := range names {
		if name != strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}

func transposed(d *Data, names []string) *Data {
	t := &Data{Binary: d.Binary}
	for i, name := range names {
		t.add(name, d.lines[0])
		for _, site := range d.Rows {
			t.Rows[i] = append(t.Rows[i], site[i])
		}
	}
	return t
}
