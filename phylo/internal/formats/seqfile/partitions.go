package seqfile

// A partition file divides the sites of an alignment. RAxML's manual describes a
// line for each part, which IQ-TREE and RAxML-NG read too:
//
//	DNA, first = 1-999\3, 2-999\3
//	GTR+G, third = 3-999\3
//
// In NEXUS the parts are the charsets, or a command lists them:
//
//	CHARPARTITION genes = coi: 1-600, its: its1 its2;   (the standard)
//	CHARPARTITION mine = HKY+G: first, GTR: third;      (IQ-TREE)
//	PARTITION genes = 2: coi, its;                      (MrBayes)

import (
	"bytes"
	"errors"
	"slices"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A Part is one group of sites in a partition file.
type Part struct {
	Charset
	Line int

	// Model is a model, a type of data, or "". If MayBeName is set, it stood where
	// the standard has the part's name and IQ-TREE has its model.
	Model     string
	MayBeName bool
	Rate      float64 // or 0
	Type      string  // of its data, if its charset names one as IQ-TREE's may
}

// A PartitionFile is the parts of a file, and what else it has if it is NEXUS.
type PartitionFile struct {
	Parts     []Part
	Unread    []UnreadCommand
	HasMatrix bool
}

// ParsePartitions reads the parts of an alignment that has the given number of sites. No two
// share a site. With an error it still returns the unread commands, which may be its cause.
func ParsePartitions(text *textfile.Text, sites int) (*PartitionFile, error) {
	file := &PartitionFile{}
	read := readRAxMLParts
	lines := textfile.Lines{Rest: text.Data}
	start := lines
	for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
		if nexus.Begins(line) || setsBegin().Match(line) {
			read = file.readNexus
			break
		}
		start = lines
	}
	parts, err := read(&reader{text: text}, start, sites)
	if err == nil {
		err = checkParts(parts, sites)
	}
	file.Parts = parts
	return file, text.Blame(err)
}

func checkParts(parts []Part, sites int) error {
	if len(parts) == 0 {
		return errors.New("the file defines no parts")
	}
	owner := make([]int, sites) // counted from 1
	for i, part := range parts {
		for site := range Sites(part.Spans) {
			if other := owner[site-1] - 1; other >= 0 && other != i {
				return textfile.AtLine(part.Line).Errorf("site %d is in %.60q and also in %.60q; parts may not overlap",
					site, parts[other].Name, part.Name)
			}
			owner[site-1] = i + 1
		}
	}
	return nil
}

var (
	setsBegin = lazy.Regexp(`(?i)^\s*begin\s+(sets|mrbayes|assumptions|paup)\b`)
	// A model's commas are inside braces.
	raxmlPart = lazy.Regexp(`^\s*((?:[^,={}]|\{[^{}]*\})+),([^=]+)=([^#]*)`)
)

func readRAxMLParts(r *reader, _ textfile.Lines, sites int) (parts []Part, err error) {
	lines := textfile.Lines{Rest: r.text.Data}
	for len(lines.Rest) > 0 {
		offset := r.offsetOf(lines)
		line, _ := lines.Next()
		if trimmed := bytes.TrimSpace(line); len(trimmed) == 0 || trimmed[0] == '#' {
			continue
		}
		at := raxmlPart().FindSubmatchIndex(line)
		if at == nil {
			return nil, lines.Errorf(`%.40q is not a part, such as "DNA, gene1 = 1-300"; `+
				"a partition file has such a line for each part, or is NEXUS", bytes.TrimSpace(line))
		}
		part := Part{Line: lines.Number, Model: cleanName(line[at[2]:at[3]])}
		part.Name = cleanName(line[at[4]:at[5]])
		list := nexus.NewLexer(r.text, offset+at[6], offset+at[6]+len(bytes.TrimRight(line[at[6]:at[7]], "; \t")))
		part.Spans = new(charsetReader).readList(&list, sites)
		switch {
		case part.Spans == nil || list.Err() != nil:
			return nil, notSites(part.Line, part.Name, sites)
		case slices.ContainsFunc(parts, func(p Part) bool { return p.Name == part.Name }):
			return nil, lines.Errorf("two parts are named %.60q", part.Name)
		}
		parts = append(parts, part)
	}
	return parts, nil
}

func notSites(line int, name string, sites int) error {
	return textfile.AtLine(line).Errorf(`the sites of %.60q are not a list such as 1-100\3, `+
		"within the %d sites of the alignment", name, sites)
}
