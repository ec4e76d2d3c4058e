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
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

var genesLine = lazy.Regexp(`(?i)^\s*G\s*(\d{1,6})((?:\s+\d{1,10})*)\s*$`)

// readGenes reads "G 3" and then the lengths of the genes on the same line, or the
// number of each site's gene on the lines below. Either may count codons instead.
func (p *phylipFile) readGenes() error {
	lines := p.body
	line, _ := lines.NextFilled()
	match := genesLine().FindSubmatch(line)
	if match == nil {
		return nil
	}
	p.body = lines
	genes, _ := strconv.Atoi(string(match[1]))
	lengths := bytes.Fields(match[2])
	switch {
	case p.sites > len(p.body.Rest): // the sequences cannot fit either, and say so better
		return nil
	case len(lengths) > 0 && len(lengths) != genes:
		return lines.Errorf("this line promises %s, but gives %s",
			plural(genes, "gene"), plural(len(lengths), "length"))
	}
	var marks []int
	for gene, word := range lengths {
		length, _ := strconv.Atoi(string(word))
		marks = append(marks, slices.Repeat([]int{gene + 1}, min(length, p.sites+1-len(marks)))...)
	}
	if len(lengths) == 0 {
		marks = p.readGeneMarks(genes)
	}
	switch {
	case len(marks) != p.sites && len(marks)*alphabet.CodonLength != p.sites:
		return lines.Errorf("the genes that are listed here do not add up to the %d sites that the header promises",
			p.sites)
	case slices.Min(marks) < 1 || slices.Max(marks) > genes:
		return lines.Errorf("this line promises %s, but the sites below it are marked from %d to %d",
			plural(genes, "gene"), slices.Min(marks), slices.Max(marks))
	}
	if !p.hasOption('P') { // or else they count patterns
		p.genes = charsetsOfGenes(marks, p.sites/len(marks))
	}
	return nil
}

// readGeneMarks reads a number for each site, or failing that for each codon.
func (p *phylipFile) readGeneMarks(genes int) (marks []int) {
	var afterCodons *textfile.Lines
	for len(marks) < p.sites {
		lines := p.body
		line, ok := lines.NextFilled()
		if !ok || !hasOnly(line, digits+" \t") {
			break
		}
		p.body = lines
		for word := range bytes.FieldsSeq(line) {
			width := len(word)
			if genes <= 9 {
				width = 1 // single digits need no spaces between them
			}
			for number := range slices.Chunk(word, width) {
				mark, _ := strconv.Atoi(string(number))
				marks = append(marks, mark)
			}
		}
		if len(marks)*alphabet.CodonLength == p.sites {
			afterCodons = &lines
		}
	}
	if len(marks) != p.sites && afterCodons != nil { // what followed was a name such as 1
		p.body = *afterCodons
		return marks[:p.sites/alphabet.CodonLength]
	}
	return marks
}

// charsetsOfGenes returns gene1, gene2 and so on. Each mark is for a run of sites of the given width.
func charsetsOfGenes(marks []int, width int) (sets []Charset) {
	sites := make([][]int, slices.Max(marks))
	for site := range len(marks) * width {
		gene := marks[site/width] - 1
		sites[gene] = append(sites[gene], site+1)
	}
	for gene, list := range sites {
		if list != nil {
			sets = append(sets, Charset{"gene" + strconv.Itoa(gene+1), spansOf(list)})
		}
	}
	return sets
}

// isPAMLSpacer reports whether a line is a > alone, which PAML takes for a blank line.
func isPAMLSpacer(line []byte) bool { return len(line) < 8 && string(bytes.TrimSpace(line)) == ">" }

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
