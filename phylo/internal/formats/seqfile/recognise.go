package seqfile

import (
	"bytes"
	"regexp"
	"sync"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A format reads an alignment, starting at the line that marks the format.
type format func(r *reader, lines textfile.Lines) (*Data, *fault)

var (
	nexusBlock = lazyRegexp(`(?i)^begin\s+(data|taxa|characters)\s*;`)
	clustalTop = lazyRegexp(`(?i)^clustal|^(muscle|probcons|msaprobs|kalign|biopython|t-coffee|mafft).*alignment|multiple sequence alignment$`)
	phylipTop  = lazyRegexp(`(?i)^[1-9]\d*\s+[1-9]\d*(\s+[ISGCPMW]{1,3})*$`)
	phylipLike = lazyRegexp(`^\d+\s+\d+(\s|$)`)
)

func lazyRegexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// sureFormat returns the format that line marks beyond doubt, or nil.
func sureFormat(line []byte) format {
	tag := skipBlanks(bytes.TrimPrefix(line, []byte("#")))
	word, _ := cutWord(tag)
	switch {
	case line[0] == '>':
		return (*reader).fasta
	case line[0]|0x20 == 'b' && nexusBlock().Match(line):
		return (*reader).nexus
	case line[0] != '#':
		return nil
	case hasPrefixFold(line, "#nexus"), hasPrefixFold(tag, "nexus") && len(tag) == len("nexus"):
		return (*reader).nexus
	case hasPrefixFold(line, "#mega") && (len(word) == len("mega") || word[4]|0x20 == 'v' || isDigit(word[4])):
		return (*reader).mega
	case hasPrefixFold(tag, "stockholm 1"):
		return (*reader).stockholm
	}
	return nil
}

// recognise finds the first line that marks a format. What stands above it is a title.
func recognise(data []byte) (format, textfile.Lines, *fault) {
	const longestHeader, longestTitle = 200, 10_000 // in bytes, and in lines
	lines := textfile.Lines{Rest: data}
	if f := otherKindOfData(lines); f != nil {
		return nil, lines, f
	}
	var loosePHYLIP textfile.Lines
	unnamed := 0
	for range longestTitle {
		start := lines
		line, ok := lines.NextFilled()
		if !ok {
			break
		}
		line = bytes.TrimSpace(line)
		found := sureFormat(line)
		if found == nil && len(line) <= longestHeader {
			switch {
			case isDigit(line[0]) && phylipTop().Match(line) && !isTitle(lines, false):
				found = (*reader).phylip
			case isDigit(line[0]) && loosePHYLIP.Rest == nil && phylipLike().Match(line):
				loosePHYLIP = start
			case bytes.Contains(line, []byte("MSF:")) && bytes.HasSuffix(line, []byte("..")):
				found = (*reader).msf
			case len(line) >= len("clustal") && clustalTop().Match(line) && !isTitle(lines, true):
				found = (*reader).clustal
			}
		}
		if found != nil && unnamed > 0 && loosePHYLIP.Rest == nil {
			return nil, start, faultf(unnamed, "this line looks like a sequence, but stands above the first name or header (in FASTA, a name begins with >)")
		} else if found != nil && unnamed == 0 {
			return found, start, nil
		}
		if unnamed == 0 && isBareSequence(line) {
			unnamed = lines.Number
		}
	}
	if loosePHYLIP.Rest != nil {
		return (*reader).phylip, loosePHYLIP, nil
	}
	return nil, lines, unknownFormat(data)
}

// isTitle reports whether a line that might mark a format is soon followed by a surer mark.
func isTitle(following textfile.Lines, orPHYLIP bool) bool {
	for range 3 {
		line, ok := following.NextFilled()
		if !ok {
			break
		}
		line = bytes.TrimSpace(line)
		if sureFormat(line) != nil || orPHYLIP && (phylipTop().Match(line) || hasPrefixFold(line, "clustal ")) {
			return true
		}
	}
	return false
}

// isBareSequence tells a sequence from a title, and from a rule drawn with hyphens.
func isBareSequence(line []byte) bool {
	word, _ := cutWord(line)
	if len(bytes.Trim(word, "-.?–—…")) < 4 {
		return false
	}
	// A short line may be a title such as "GATA3" or "Tuna".
	return len(bytes.Trim(line, "ACGTU- ")) == 0 || len(bytes.Trim(line, "acgtu- ")) == 0 || len(word) >= 10 && looksLikeBases(line)
}

// otherKindOfData recognises sequence files that hold no alignment.
func otherKindOfData(lines textfile.Lines) *fault {
	first, _ := lines.NextFilled()
	at := lines.Number
	lines.NextFilled()
	third, _ := lines.NextFilled()
	switch {
	case bytes.HasPrefix(first, []byte("@")) && bytes.HasPrefix(third, []byte("+")):
		return faultf(at, "this is FASTQ, which holds sequencing reads and not an alignment")
	case bytes.HasPrefix(first, []byte("LOCUS  ")), bytes.HasPrefix(first, []byte("ID   ")):
		return faultf(at, "this is a GenBank or EMBL record and not an alignment; download the sequences as FASTA and align them")
	case bytes.HasPrefix(first, []byte("##fileformat=VCF")):
		return faultf(at, "this is VCF, which lists variants and is not an alignment")
	}
	return nil
}

func unknownFormat(data []byte) *fault {
	lines := textfile.Lines{Rest: data}
	first, _ := lines.NextFilled()
	first = bytes.TrimSpace(first)
	_, rest := cutWord(first)
	hint := "an alignment must be FASTA, PHYLIP, PAML, NEXUS, Clustal, MEGA, Stockholm or MSF"
	switch {
	case bytes.HasPrefix(first, []byte("(")):
		hint = "it looks like a tree, which ReadTree or ParseTree reads"
	case isNumber(first):
		hint = "a PHYLIP alignment begins with two numbers, of sequences and of sites; ReadDistances reads a distance matrix"
	case looksLikeBases(first):
		hint = "each sequence needs a name: for FASTA, put a line such as >human above it"
	case looksLikeBases(rest):
		hint = "for PHYLIP, put the number of sequences and the number of sites on a line above"
	case len(bytes.TrimSpace(lines.Rest)) == 0 && bytes.ContainsRune(first, '.') && len(rest) == 0:
		hint = "if this is the name of a file, use ReadAlignment"
	}
	return faultf(lines.Number, "the format is not recognised from %.40q: %s", first, hint)
}
