package seqfile

// PHYLIP's format is described in Felsenstein's documentation of that package,
// under "Molecular Sequence Programs". A header gives the numbers of sequences and
// of sites, and each sequence follows its name:
//
//	2 8
//	human     ACGTTGCA
//	chimp     ACGTTACA
//
// The header does not say whether the sequences are sequential or interleaved,
// nor where a name ends, and programs differ. So each layout (phylip_layout.go) is
// tried against the header's sizes, and the one that fits is read.

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A phylipFile is a header and the lines under it.
type phylipFile struct {
	*reader
	rows, sites int
	options     string // the letters after the sizes: see paml.go
	body        textfile.Lines
	genes       []Charset
	failures    attempts
	seemsDNA    bool // so its faults are not those of protein, of which any name is valid
}

func (r *reader) phylip(lines textfile.Lines) (*Data, error) {
	p := &phylipFile{reader: r, body: lines}
	if err := p.readHeader(); err != nil {
		return nil, err
	}
	fit, err := p.chooseLayout()
	if (err != nil || fit.table.isDigits()) && p.holdsTrees() {
		return nil, p.body.Errorf("this looks like the header of PAML's trees, which ReadTree reads")
	}
	if err != nil {
		return nil, err
	}
	d, following := fit.data, fit.lines
	var patternCounts []int
	if p.hasOption('P') {
		patternCounts, err = p.readPatternCounts(&following)
		if err != nil {
			return nil, err
		}
	}
	if next, _ := new(following).NextFilled(); phylipHeader().Match(bytes.TrimSpace(next)) {
		d.note(onlyTheFirst)
	} else {
		r.passOverRest("text after the data", following)
	}
	fit.table.droppedNumbers = false // by the layouts that did not fit
	d.Rows, d.Charsets = p.extract(fit), p.genes
	r.passOverNumbers(fit.table)
	if err := fit.noteSurplus(d.Rows); err != nil {
		return nil, err
	}
	if err := r.resolveDots(d, No); err != nil {
		return nil, err
	}
	if patternCounts != nil {
		expandPatterns(d.Rows, patternCounts)
	}
	return d, nil
}

func (p *phylipFile) holdsTrees() bool {
	return hasPrefixFold(skipBlanks(p.body.Rest), "(") && bytes.ContainsRune(p.body.Rest, ';')
}

func (p *phylipFile) hasOption(letter rune) bool { return strings.ContainsRune(p.options, letter) }

func (p *phylipFile) readHeader() error {
	line, _ := p.body.NextFilled()
	words := strings.Fields(string(line))
	rows, rowsErr := strconv.Atoi(words[0])
	sites, sitesErr := strconv.Atoi(words[1])
	switch {
	case rowsErr != nil, sitesErr != nil:
		return p.body.Errorf("the header promises %s sequences of %s sites, far more than the file holds",
			words[0], words[1])
	case rows == 0, sites == 0:
		return p.body.Errorf("the alignment is empty: the header promises %d sequences of %d sites", rows, sites)
	}
	p.rows, p.sites = rows, sites
	if phylipHeader().Match(bytes.TrimSpace(line)) {
		p.options = strings.ToUpper(strings.Join(words[2:], ""))
	}
	if p.hasOption('W') {
		return p.body.Errorf("the option W, for weights of sites, is not supported")
	}
	if p.hasOption('G') {
		return p.readGenes()
	}
	return nil
}

// chooseLayout returns the finished walk of the layout that fits the header.
func (p *phylipFile) chooseLayout() (*phylipWalk, error) {
	// Rows of digits could pass for position numbers after a long name made of bases, so they go first.
	if a := cmp.Or(p.Alphabet, anyDigits()); a.IsDigits() && p.startsWithDigits() {
		w := p.walk(layout{p.symbols(a), sequential, relaxedNames})
		if w.check() == nil && !w.wrapped {
			return w, nil
		}
	}
	for _, a := range p.candidates() {
		table := p.symbols(a)
		var asSequential, asInterleaved *phylipWalk
		if p.Interleaved != Yes {
			asSequential = p.firstFit(table, sequential)
		}
		// With one line to a sequence, the two are the same.
		if p.Interleaved != No && (asSequential == nil || asSequential.wrapped) {
			asInterleaved = p.firstFit(table, interleaved, interleavedWithNames)
		}
		switch {
		case asSequential != nil && asInterleaved != nil:
			return p.chooseBetween(asSequential, asInterleaved)
		case asSequential != nil:
			return asSequential, nil
		case asInterleaved != nil:
			return asInterleaved, nil
		}
	}
	return nil, p.failures.err
}

// startsWithDigits reports whether a digit follows the first name.
func (p *phylipFile) startsWithDigits() bool {
	lines := p.body
	line, _ := lines.NextFilled()
	_, rest := cutWord(line)
	return bytes.ContainsAny(rest, digits)
}

// firstFit tries each arrangement with each way of ending a name. It returns nil if none fits.
func (p *phylipFile) firstFit(table *symbolTable, arrangements ...arrangement) *phylipWalk {
	for _, arrangement := range arrangements {
		for _, naming := range []naming{relaxedNames, strictNames, pamlNames, typedNames} {
			w := p.walk(layout{table, arrangement, naming})
			err := w.check()
			if p.rulesOut(table.alphabet, w.composition) {
				continue
			}
			if err == nil {
				return w
			}
			if c := w.composition; !table.isProtein() && c.letters >= min(p.sites, 4) && c.mostlyBases() {
				p.seemsDNA = true
			}
			if !table.isProtein() || !p.seemsDNA {
				p.failures.failed(err, w.sitesRead)
			}
		}
	}
	return nil
}

// chooseBetween deals with a file that fits its header both ways.
func (p *phylipFile) chooseBetween(asSequential, asInterleaved *phylipWalk) (*phylipWalk, error) {
	one, other := asSequential.data, asInterleaved.data
	switch {
	case slices.Equal(one.lines, other.lines), p.hasOption('S'):
		return asSequential, nil
	case p.hasOption('I'):
		return asInterleaved, nil
	}
	i := 0
	for one.lines[i] == other.lines[i] {
		i++
	}
	return nil, other.errorf(i, "the file is ambiguous and can be read two ways: "+
		"sequence %d is %.60q if it is interleaved, and %.60q if it is sequential; "+
		"say which with ReadAlignmentWith and the option phylo.Interleaved(true) or phylo.Interleaved(false)",
		i+1, other.Names[i], one.Names[i])
}

// extract walks the layout that fits once more and returns the rows, which it writes over the text.
func (p *phylipFile) extract(fit *phylipWalk) [][]byte {
	buffer := p.body.Rest
	if fit.arrangement == sequential {
		filled := buffer[:0]
		p.walk(fit.layout).each(func(row int, text []byte) int {
			before := len(filled)
			filled = fit.table.appendSurveyed(filled, text, fit.found)
			filled = filled[:min(len(filled), (row+1)*p.sites)] // without any surplus
			return len(filled) - before
		})
	} else {
		rows := newDeinterleaver(buffer, p.rows, p.sites)
		p.walk(fit.layout).each(func(row int, text []byte) int {
			sites := fit.table.appendSurveyed(text[:0], text, fit.found)
			rows.add(row, sites)
			return len(sites)
		})
		rows.finish()
	}
	return slices.Collect(slices.Chunk(buffer[:p.rows*p.sites], p.sites))
}
