package seqfile

// PAML extends PHYLIP's header with option letters, which Yang's PAML User Guide
// describes under "Data file formats":
//
//	I, S  the sequences are interleaved, or sequential
//	G     the sites belong to several genes, which the next lines list
//	C     the genes' lengths are in codons
//	P     each column is a site pattern, and their counts follow the sequences

import (
	"bytes"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// skipGenes passes over "G 3" and then the lengths of the genes on the same
// line, or a mark for each site on the lines below.
func (p *phylipFile) skipGenes() {
	lines := p.body
	line, _ := lines.NextFilled()
	words := bytes.Fields(line)
	if len(words) < 2 || !bytes.EqualFold(words[0], []byte("G")) || !isNumber(words[1]) {
		return
	}
	p.body = lines
	if len(words) > 2 {
		return
	}
	genes, _ := strconv.Atoi(string(words[1]))
	for marks := 0; marks < p.sites; {
		line, ok := lines.NextFilled()
		if !ok || !hasOnly(line, digits+" \t") {
			return
		}
		p.body = lines
		for word := range bytes.FieldsSeq(line) {
			if genes > 9 {
				marks++
			} else {
				marks += len(word) // single digits need no spaces between them
			}
		}
	}
}

// maxExpanded bounds the bytes of sequence that pattern counts can call for.
const maxExpanded = 256 << 20

// readPatternCounts reads how many sites show each column.
func (p *phylipFile) readPatternCounts(lines *textfile.Lines) ([]int, error) {
	var counts []int
	room := maxExpanded / p.rows
	for len(counts) < p.sites {
		line, ok := lines.NextFilled()
		if !ok {
			break
		}
		for word := range bytes.FieldsSeq(line) {
			n, err := strconv.Atoi(string(word))
			switch {
			case err != nil, n < 0:
				return nil, lines.Place(word).Errorf(
					"%.40q is not a count of sites, which the option P calls for", word)
			case n > room:
				return nil, lines.Place(word).Errorf(
					"the counts of the patterns add up to more than the limit of %d MiB of sequence", maxExpanded>>20)
			}
			counts = append(counts, n)
			room -= n
		}
	}
	if len(counts) != p.sites {
		return nil, lines.Errorf("the option P calls for %d counts of patterns after the sequences, but there are %d",
			p.sites, len(counts))
	}
	return counts, nil
}

// expandPatterns repeats each column as often as its count says.
func expandPatterns(rows [][]byte, counts []int) {
	for i, patterns := range rows {
		var row []byte
		for k, n := range counts {
			row = append(row, bytes.Repeat(patterns[k:k+1], n)...)
		}
		rows[i] = row
	}
}
