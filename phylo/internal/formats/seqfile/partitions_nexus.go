package seqfile

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A nexusParts gathers the charsets from which a partition is made.
type nexusParts struct {
	charsetReader
	text  *textfile.Text
	sites int
	lines map[string]int    // of each charset, by its name in lower case
	types map[string]string // of data, for those that name one, likewise
	bad   map[string]error  // the charsets that make no sense, likewise
	file  string            // the alignment that IQ-TREE's charsets name, if they do
}

func (p *PartitionFile) readNexus(r *reader, start textfile.Lines, sites int) ([]Part, error) {
	file, err := r.readNexusContents(start)
	if err != nil {
		return nil, err
	}
	p.Unread, p.HasMatrix = file.unread, len(file.matrices) > 0
	commands := file.setsOf(file.matrixOfSize(sites))
	n := &nexusParts{
		text: r.text, sites: sites, lines: map[string]int{}, types: map[string]string{}, bad: map[string]error{},
	}
	var firstFault error
	for _, command := range commands {
		if command.name == "charset" {
			firstFault = cmp.Or(firstFault, n.readCharset(command.arguments))
		}
	}
	partition, err := choosePartition(commands)
	switch {
	case err != nil:
		return nil, err
	case partition != nil:
		return n.readPartition(*partition)
	}
	var parts []Part
	for _, set := range n.sets {
		key := strings.ToLower(set.Name)
		parts = append(parts, Part{Charset: set, Line: n.lines[key], Type: n.types[key]})
	}
	return parts, firstFault
}

// matrixOfSize returns the first matrix that has so many sites, or else the first.
func (f *nexusContents) matrixOfSize(sites int) int {
	return max(0, slices.IndexFunc(f.matrices, func(m matrixCommand) bool {
		nchar, _ := m.format().Size("nchar")
		return nchar == sites
	}))
}

// iqtreeSource matches what IQ-TREE allows before a charset's sites: "genes.phy: DNA, ".
var iqtreeSource = lazy.Regexp(`(?i)^\s*(?:([^:]+):)?\s*(?:(DNA|AA|BIN|MORPH|CODON)\d*\s*,)?\s*(\*\s*$)?`)

func (n *nexusParts) readCharset(l nexus.Lexer) error {
	line, whole := l.LineNumber(), l
	name, isVector, _ := readSetHead(&l)
	key, set := strings.ToLower(name), Charset{Name: name}
	n.lines[key] = line
	source := iqtreeSource().FindSubmatch(l.Rest())
	if file := cleanName(source[1]); !strings.Contains(file, "[") { // or else the colon is in a comment
		if n.file = cmp.Or(n.file, file); file != "" && file != n.file {
			n.bad[key] = textfile.AtLine(line).Errorf("the charsets are of several alignments, %.60q and %.60q; "+
				"read each, join them with Concatenate, and use CharsetPartitions", n.file, file)
			return n.bad[key]
		}
		n.types[key] = string(source[2])
		l.Advance(len(source[0]))
	}
	switch {
	case isVector:
		_, ok := n.read(whole, n.sites)
		if ok {
			return nil
		}
	case len(source[3]) > 0:
		set.Spans = []Span{{1, n.sites, 1}}
	default:
		set.Spans = n.readList(&l, n.sites)
	}
	n.spans += len(set.Spans)
	if name == "" || set.Spans == nil {
		n.bad[key] = notSites(line, name, n.sites)
		return n.bad[key]
	}
	n.add(set)
	return nil
}

var partitionInUse = lazy.Regexp(`(?i)\bpartition\s*=\s*([^\s;]+)`)

// choosePartition returns the only partition, or the one that a * or MrBayes's SET puts to use. It is nil for none.
func choosePartition(commands []setCommand) (*setCommand, error) {
	var all []*setCommand
	var names []string
	var inUse *setCommand
	for i, command := range commands {
		arguments := command.arguments
		if command.isPartition() {
			if arguments.Accept('*') {
				inUse = &commands[i]
			}
			all, names = append(all, &commands[i]), append(names, arguments.Word(endOfSetName))
		} else if set := partitionInUse().FindSubmatch(arguments.Rest()); set != nil && command.name == "set" {
			isNamed := func(name string) bool { return strings.EqualFold(name, string(set[1])) }
			if k := slices.IndexFunc(names, isNamed); k >= 0 {
				inUse = all[k]
			}
		}
	}
	switch {
	case inUse != nil, len(all) == 0:
		return inUse, nil
	case len(all) == 1:
		return all[0], nil
	}
	return nil, textfile.AtLine(all[1].arguments.LineNumber()).Errorf("the file has several partitions, %.200s; "+
		"put a * before the name of the one to use, as in CHARPARTITION * %.40s", listOf(names), names[0])
}

// readPartition reads the parts that a CHARPARTITION or PARTITION command lists.
func (n *nexusParts) readPartition(command setCommand) (parts []Part, err error) {
	l := command.arguments
	place := textfile.AtLine(l.LineNumber())
	if _, isVector, _ := readSetHead(&l); isVector {
		return nil, place.Errorf("a partition in the form of a VECTOR is not supported; list the sites of each part")
	}
	promised := 0
	if command.name == "partition" {
		if promised, _ = readNumber(&l); promised == 0 || !l.Accept(':') {
			return nil, place.Errorf(`a PARTITION begins with the number of its parts, as in "2: first, second"`)
		}
	}
	for l.More() {
		part := Part{Line: l.LineNumber()}
		if promised == 0 {
			part.Model = readPartLabel(&l)
		}
		if err := n.readPartSites(&l, &part); err != nil {
			return nil, err
		}
		part.Name = cmp.Or(part.Name, fmt.Sprint("part", len(parts)+1))
		parts = append(parts, part)
	}
	if promised > 0 && promised != len(parts) {
		return nil, place.Errorf("the partition promises %s, but lists %d", plural(promised, "part"), len(parts))
	}
	return parts, nil
}

var (
	partLabel    = lazy.Regexp(`^((?:[^:,{}\[]|\{[^{}]*\})*):`)
	partRate     = lazy.Regexp(`^\{([^{}]*)\}`)
	endOfCharset = nexus.BlanksAnd(",{")
	endOfPart    = nexus.AnyOf(",[")
)

// readPartLabel reads up to the colon after a part's name or model, or nothing if there is none.
func readPartLabel(l *nexus.Lexer) string {
	if ahead := *l; ahead.AtQuote() {
		if label := ahead.Word(nexus.Blanks); ahead.Accept(':') {
			*l = ahead
			return label
		}
	}
	label := partLabel().FindSubmatch(l.Rest())
	if label == nil {
		return ""
	}
	l.Advance(len(label[0]))
	return cleanName(label[1])
}

// readPartSites reads up to the next part: one charset, perhaps with a rate in braces, or a list of sites.
func (n *nexusParts) readPartSites(l *nexus.Lexer, part *Part) error {
	ahead := *l
	key := strings.ToLower(ahead.Word(endOfCharset))
	if rate := partRate().FindSubmatch(ahead.Rest()); rate != nil {
		ahead.Advance(len(rate[0]))
		part.Rate, _ = strconv.ParseFloat(cleanName(rate[1]), 64)
		if !(part.Rate > 0) {
			return textfile.AtLine(part.Line).Errorf("the rate %.40s is not a positive number", rate[0])
		}
	}
	if i, isSet := n.byName[key]; (isSet || n.bad[key] != nil) && (!ahead.More() || ahead.Take(',')) {
		*l = ahead
		if n.bad[key] == nil {
			part.Charset, part.Type, part.MayBeName = n.sets[i], n.types[key], part.Model != ""
		}
		return n.bad[key]
	}
	start := l.Offset()
	for l.More() && !l.At(',') {
		l.Until(endOfPart)
	}
	list := nexus.NewLexer(n.text, start, l.Offset())
	l.Take(',')
	part.Name, part.Model = part.Model, ""
	if part.Spans = n.readList(&list, n.sites); part.Spans == nil {
		return textfile.AtLine(part.Line).Errorf(
			"%.60q is neither a charset nor a list within the %d sites of the alignment",
			bytes.TrimSpace(n.text.Data[start:l.Offset()]), n.sites)
	}
	return nil
}
