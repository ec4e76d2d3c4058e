package seqfile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A phylipFile is a header and the lines under it. The header does not say how
// those are laid out, so each layout is tried against the sizes that it gives.
type phylipFile struct {
	*reader
	rows, sites int
	letters     string // PAML's options
	body        textfile.Lines
}

func (r *reader) phylip(lines textfile.Lines) (*Data, *fault) {
	p := &phylipFile{reader: r, body: lines}
	if f := p.readHeader(); f != nil {
		return nil, f
	}
	w, f := p.chooseLayout()
	if f != nil {
		return nil, f
	}
	d, after := w.data, w.lines
	var counts []int
	if strings.Contains(p.letters, "P") {
		if counts, f = p.patternCounts(&after); f != nil {
			return nil, f
		}
	}
	if next, _ := after.NextFilled(); phylipTop().Match(bytes.TrimSpace(next)) {
		d.Notes = append(d.Notes, onlyTheFirst)
	}
	d.Rows = p.extract(w)
	if f := r.resolveDots(d, No); f != nil {
		return nil, f
	}
	if counts != nil {
		expandPatterns(d.Rows, counts)
	}
	return d, nil
}

func (p *phylipFile) readHeader() *fault {
	line, _ := p.body.NextFilled()
	words := strings.Fields(string(line))
	rows, rowsErr := strconv.Atoi(words[0])
	sites, sitesErr := strconv.Atoi(words[1])
	if rowsErr != nil || sitesErr != nil {
		return faultf(p.body.Number, "the header promises %s sequences of %s sites, far more than the file holds", words[0], words[1])
	} else if rows == 0 || sites == 0 {
		return faultf(p.body.Number, "the alignment is empty: the header promises %d sequences of %d sites", rows, sites)
	}
	p.rows, p.sites = rows, sites
	if phylipTop().Match(bytes.TrimSpace(line)) {
		p.letters = strings.ToUpper(strings.Join(words[2:], ""))
	}
	if strings.Contains(p.letters, "W") {
		return faultf(p.body.Number, "the option W, for weights of sites, is not supported")
	}
	if strings.Contains(p.letters, "G") {
		p.skipGenes()
	}
	return nil
}

// skipGenes passes over PAML's "G 3" line and the lengths of the genes, or a mark for each site.
func (p *phylipFile) skipGenes() {
	lines := p.body
	line, _ := lines.NextFilled()
	words := bytes.Fields(line)
	if len(words) < 2 || !bytes.EqualFold(words[0], []byte("G")) || !isNumber(words[1]) {
		return
	}
	p.body = lines
	genes, _ := strconv.Atoi(string(words[1]))
	for marks := 0; len(words) == 2 && marks < p.sites; p.body = lines {
		line, ok := lines.NextFilled()
		if !ok || len(bytes.Trim(line, "0123456789 \t")) > 0 {
			return
		}
		if fields := bytes.Fields(line); genes > 9 {
			marks += len(fields)
		} else {
			marks += len(bytes.Join(fields, nil))
		}
	}
}

// chooseLayout returns the finished walk of the layout that fits the header.
func (p *phylipFile) chooseLayout() (*phylipWalk, *fault) {
	// Rows of 0 and 1 could pass for position numbers after a long name made of bases, so they go first.
	if w := p.walk(layout{newAlphabet(true, p.emDash), inSequence, oneWord}, nil); p.startsWithDigits() && w.run() == nil && !w.wrapped {
		return w, nil
	}
	var worst *fault
	for _, binary := range []bool{false, true} {
		a := newAlphabet(binary, p.emDash)
		var sequential, interleaved *phylipWalk
		if p.Interleaved != Yes {
			sequential = p.firstFit(a, &worst, inSequence)
		}
		if p.Interleaved != No && (sequential == nil || sequential.wrapped) {
			interleaved = p.firstFit(a, &worst, inBlocks, inNamedBlocks)
		}
		switch {
		case sequential == nil && interleaved == nil:
			continue
		case sequential == nil:
			return interleaved, nil
		case interleaved == nil, slices.Equal(sequential.data.lines, interleaved.data.lines), strings.Contains(p.letters, "S"):
			return sequential, nil
		case strings.Contains(p.letters, "I"):
			return interleaved, nil
		}
		i := 0
		for sequential.data.lines[i] == interleaved.data.lines[i] {
			i++
		}
		return nil, faultf(interleaved.data.lines[i], "the file is ambiguous and can be read two ways: sequence %d is %.60q if it is interleaved, and %.60q if it is sequential; say which with ReadAlignmentWith and the option phylo.Interleaved(true) or phylo.Interleaved(false)",
			i+1, interleaved.data.Names[i], sequential.data.Names[i])
	}
	return nil, worst
}

// startsWithDigits reports whether a 0 or a 1 follows the first name.
func (p *phylipFile) startsWithDigits() bool {
	lines := p.body
	line, _ := lines.NextFilled()
	_, rest := cutWord(line)
	return bytes.ContainsAny(rest, "01")
}

// firstFit tries each way of ending a name, and keeps the most telling fault in worst.
func (p *phylipFile) firstFit(a *alphabet, worst **fault, arrangements ...arrangement) *phylipWalk {
	for _, arranged := range arrangements {
		for _, naming := range []naming{oneWord, tenColumns, untilWideSpace, untilSequence} {
			w := p.walk(layout{a, arranged, naming}, nil)
			f := w.run()
			if f == nil {
				return w
			}
			*worst = furthest(*worst, f.after(w.progress))
		}
	}
	return nil
}

// extract returns the rows, which it writes over the text.
func (p *phylipFile) extract(fit *phylipWalk) [][]byte {
	buffer := p.body.Rest
	if fit.arrangement == inSequence {
		filled := buffer[:0]
		_ = p.walk(fit.layout, func(_ int, text []byte) int {
			before := len(filled)
			filled = fit.alphabet.appendSurveyed(filled, text, fit.found)
			return len(filled) - before
		}).run()
	} else {
		u := newUnweaver(buffer, p.rows, p.sites)
		_ = p.walk(fit.layout, func(row int, text []byte) int {
			sites := fit.alphabet.appendSurveyed(text[:0], text, fit.found)
			u.add(row, sites)
			return len(sites)
		}).run()
		u.finish()
	}
	return slices.Collect(slices.Chunk(buffer[:p.rows*p.sites], p.sites))
}

// patternCounts reads what follows the sequences under PAML's option P: how many sites show each column.
func (p *phylipFile) patternCounts(lines *textfile.Lines) ([]int, *fault) {
	const maxExpanded = 256 << 20
	var counts []int
	total := 0
	for len(counts) < p.sites {
		line, ok := lines.NextFilled()
		if !ok {
			break
		}
		for word := range bytes.FieldsSeq(line) {
			n, err := strconv.Atoi(string(word))
			if err != nil || n < 0 {
				return nil, faultf(lines.Number, "%.40q is not a count of sites, which the option P calls for", word)
			}
			if n > maxExpanded/p.rows-total {
				return nil, faultf(lines.Number, "the counts of the patterns add up to more than the limit of %d MiB of sequence", maxExpanded>>20)
			}
			counts, total = append(counts, n), total+n
		}
	}
	if len(counts) != p.sites {
		return nil, faultf(lines.Number, "the option P calls for %d counts of patterns after the sequences, but there are %d", p.sites, len(counts))
	}
	return counts, nil
}

func expandPatterns(rows [][]byte, counts []int) {
	for i, patterns := range rows {
		rows[i] = nil
		for k, n := range counts {
			rows[i] = append(rows[i], bytes.Repeat(patterns[k:k+1], n)...)
		}
	}
}
