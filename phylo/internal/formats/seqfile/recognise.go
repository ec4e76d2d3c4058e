package seqfile

import (
	"bytes"
	"fmt"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A format reads an alignment. The next of the lines that is not blank is the one that marks the format.
type format func(r *reader, lines textfile.Lines) (*Data, error)

// offsetOf returns where the rest of the lines begins in the text.
func (r *reader) offsetOf(lines textfile.Lines) int { return len(r.text.Data) - len(lines.Rest) }

const (
	longestHeader = 200    // bytes
	longestTitle  = 10_000 // lines
)

var (
	clustalHeader = lazy.Regexp(`(?i)^clustal|^(muscle|probcons|msaprobs|kalign|biopython|t-coffee|mafft).*alignment` +
		`|multiple sequence alignment$`)
	phylipHeader      = lazy.Regexp(`(?i)^[1-9]\d*\s+[1-9]\d*(\s+[ISGCPMW]{1,3})*$`)
	loosePHYLIPHeader = lazy.Regexp(`^\d+\s+\d+(\s|$)`)
)

// recognise finds the first line that marks a format. What stands above it is a
// title, unless that looks like a sequence, which must not be lost. Failing all
// else, the first line that begins with two numbers is a PHYLIP header.
func recognise(data []byte) (format, textfile.Lines, error) {
	lines := textfile.Lines{Rest: data}
	if err := refuseUnaligned(lines); err != nil {
		return nil, lines, err
	}
	var loosePHYLIP *textfile.Lines
	bareSequence := 0 // the number of the first line that is one
	for range longestTitle {
		start := lines
		line, ok := lines.NextFilled()
		if !ok {
			break
		}
		line = bytes.TrimSpace(line)
		found := formatAt(line, lines)
		switch {
		case found != nil && bareSequence == 0:
			return found, start, nil
		case found != nil && loosePHYLIP == nil:
			return nil, start, textfile.AtLine(bareSequence).Errorf("this line looks like a sequence, " +
				"but stands above the first name or header (in FASTA, a name begins with >)")
		case loosePHYLIP == nil && beginsWithTwoNumbers(line):
			loosePHYLIP = &start
		}
		if bareSequence == 0 && (isBareSequence(line) || isNamedSequence(line)) {
			bareSequence = lines.Number
		}
	}
	if loosePHYLIP != nil {
		return (*reader).phylip, *loosePHYLIP, nil
	}
	return nil, lines, unknownFormat(data)
}

// readTitle records the lines above the one that marks the format.
func (r *reader) readTitle(start textfile.Lines) {
	lines := textfile.Lines{Rest: r.text.Data[:r.offsetOf(start)]}
	for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
		line = bytes.TrimSpace(line)
		isLast := len(bytes.TrimSpace(lines.Rest)) == 0
		switch {
		case isLast && phylipHeader().Match(line) && hasPrefixFold(bytes.TrimSpace(start.Rest), ">"):
			r.header = promise{by: "the header", place: textfile.AtLine(lines.Number)}
			_, _ = fmt.Sscan(string(line), &r.header.rows, &r.header.sites)
		case !bytes.HasPrefix(line, []byte("!!")): // MSF's own first line
			r.passOver("a title", lines.Line)
		}
	}
}

// formatAt returns the format that a line marks, or nil. A line that could be a
// header or a title is a title if a surer mark soon follows.
func formatAt(line []byte, following textfile.Lines) format {
	if line[0] == '>' && isPIR(line, following) {
		return (*reader).pir
	}
	if found := certainFormat(line); found != nil || len(line) > longestHeader {
		return found
	}
	isCertain := func(line []byte) bool { return certainFormat(line) != nil && !isPAMLSpacer(line) }
	isSurerThanClustal := func(line []byte) bool {
		return isCertain(line) || phylipHeader().Match(line) || hasPrefixFold(line, "clustal ")
	}
	switch {
	case beginsWithTwoNumbers(line):
		if phylipHeader().Match(line) && !comesSoon(following, isCertain) {
			return (*reader).phylip
		}
	case bytes.Contains(line, []byte("MSF:")) && bytes.HasSuffix(line, []byte("..")):
		return (*reader).msf
	case len(line) >= len("clustal") && clustalHeader().Match(line) && !comesSoon(following, isSurerThanClustal):
		return (*reader).clustal
	}
	return nil
}

func beginsWithTwoNumbers(line []byte) bool {
	return isDigit(line[0]) && len(line) <= longestHeader && loosePHYLIPHeader().Match(line)
}

// certainFormat returns the format that a line marks beyond doubt, or nil.
func certainFormat(line []byte) format {
	switch {
	case line[0] == '>':
		return (*reader).fasta
	case nexus.Begins(line):
		return (*reader).nexus
	case isMEGAHeader(line):
		return (*reader).mega
	case line[0] == '#' && hasPrefixFold(skipBlanks(line[1:]), "stockholm 1"):
		return (*reader).stockholm
	}
	return nil
}

// isMEGAHeader accepts "#MEGA" with or without a version, but not a name such as "#Megaptera".
func isMEGAHeader(line []byte) bool {
	if !hasPrefixFold(line, "#mega") {
		return false
	}
	version := line[len("#mega"):]
	return len(version) == 0 || isBlank(version[0]) || isDigit(version[0]) || hasPrefixFold(version, "v")
}

// comesSoon reports whether one of the next three lines that are not blank passes a test.
func comesSoon(lines textfile.Lines, test func(line []byte) bool) bool {
	for range 3 {
		if line, ok := lines.NextFilled(); ok && test(bytes.TrimSpace(line)) {
			return true
		}
	}
	return false
}

// isBareSequence tells a sequence from a title, and from a rule drawn with hyphens.
func isBareSequence(line []byte) bool {
	if isLineOfSites(line) {
		return true
	}
	word, _ := cutWord(line)
	if len(bytes.Trim(word, "-.?–—…")) < 4 {
		return false
	}
	// A short line may be a title such as "GATA3" or "Tuna".
	return hasOnly(line, "ACGTU- ") || hasOnly(line, "acgtu- ") || len(word) >= 10 && looksLikeBases(line)
}

// isNamedSequence reports whether a line is a name and then sites, as in PHYLIP.
func isNamedSequence(line []byte) bool {
	const longerThanWord = 10
	_, rest := cutWord(line)
	rest = bytes.TrimSpace(rest)
	if len(rest) == 0 || isFASTAComment(line) || line[0] == '[' {
		return false
	}
	lastWord := rest[bytes.LastIndexAny(rest, " \t")+1:] // after a name of several
	return isBareSequence(rest) || len(lastWord) >= longerThanWord && isBareSequence(lastWord)
}

// refuseUnaligned names the formats of sequences that hold no alignment.
func refuseUnaligned(lines textfile.Lines) error {
	lines.NextFilled()
	first := lines.Line
	lines.NextFilled()
	third, _ := lines.NextFilled()
	begins := func(s string) bool { return bytes.HasPrefix(first.Text, []byte(s)) }
	switch {
	case begins("@") && bytes.HasPrefix(third, []byte("+")):
		return first.Errorf("this is FASTQ, which holds sequencing reads and not an alignment")
	case begins("LOCUS  "), begins("ID   "):
		return first.Errorf("this is a GenBank or EMBL record and not an alignment; " +
			"download the sequences as FASTA and align them")
	case begins("##fileformat=VCF"):
		return first.Errorf("this is VCF, which lists variants and is not an alignment")
	}
	return nil
}

func unknownFormat(data []byte) error {
	lines := textfile.Lines{Rest: data}
	first, _ := lines.NextFilled()
	first = bytes.TrimSpace(first)
	_, afterWord := cutWord(first)
	isOneWord := len(afterWord) == 0 && len(bytes.TrimSpace(lines.Rest)) == 0
	hint := "an alignment must be FASTA, PHYLIP, PAML, NEXUS, Clustal, MEGA, Stockholm or MSF"
	switch {
	case bytes.HasPrefix(first, []byte("(")):
		hint = "it looks like a tree, which ReadTree or ParseTree reads"
	case isNumber(first):
		hint = "a PHYLIP alignment begins with two numbers, of sequences and of sites; " +
			"ReadDistances reads a distance matrix"
	case looksLikeBases(first):
		hint = "each sequence needs a name: for FASTA, put a line such as >human above it"
	case looksLikeBases(afterWord):
		hint = "for PHYLIP, put the number of sequences and the number of sites on a line above"
	case isOneWord && bytes.ContainsRune(first, '.'):
		hint = "if this is the name of a file, use ReadAlignment"
	}
	return lines.Errorf("the format is not recognised from %.40q: %s", first, hint)
}
