package treefile

// Newick writes a tree as nested parentheses. Its grammar is that of Gary Olsen
// (1990), "Interpretation of the 'Newick's 8:45' Tree Format Standard":
//
//	tree    = subtree ";"
//	subtree = [ "(" subtree { "," subtree } ")" ] [ label ] [ ":" length ]
//
// with blanks and [comments] between any two parts. Here a label without quotes
// may also hold spaces and keeps its underscores, every tip needs a name of its
// own, and the semicolon may be missing at the end of a line.

import (
	"bytes"
	"cmp"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// A newickReader reads the trees of one text.
type newickReader struct {
	nodes int         // in all its trees so far
	taxa  *taxonNames // nil outside NEXUS
	notes *Notes

	weight string // as written, until a tree takes it
}

// A treeParser holds the tree being read.
type treeParser struct {
	*newickReader
	*nexus.Lexer
	draft    tree.Draft
	node     int   // the one being read
	openings []int // the offset of each parenthesis that is still open
	tipNames map[string]bool
	marks    []mark
	glued    []gluedMark
	numbered bool // whether the first tip is a number
}

// read reads one tree. It goes down to a tip and up to the next comma, in turn.
func (r *newickReader) read(l *nexus.Lexer) (*tree.Tree, error) {
	p := &treeParser{newickReader: r, Lexer: l, node: tree.None, tipNames: map[string]bool{}}
	p.Skip(p.noteWeight)
	if err := p.takeWeight(); err != nil {
		return nil, err
	}
	for {
		if err := p.descend(); err != nil {
			return nil, err
		}
		if err := p.ascend(); err != nil {
			return nil, err
		}
		if len(p.openings) == 0 {
			break
		}
	}
	if err := p.readSemicolon(); err != nil {
		return nil, err
	}
	p.settleGluedMarks()
	p.draft.Mark = p.branchMarks()
	return p.draft.Build(), nil
}

// descend adds a child to the current node and goes down to its first tip.
func (p *treeParser) descend() error {
	for {
		p.nodes++
		if p.nodes > MaxNodes {
			return p.ErrorAt(p.Offset(), "more than %d nodes in all, which is the limit", MaxNodes)
		}
		p.node = p.draft.Add(p.node, math.NaN())
		if !p.Accept('(') {
			return p.readTip()
		}
		opening := p.Offset() - 1
		p.openings = append(p.openings, opening)
		if len(p.openings) > MaxDepth {
			return p.ErrorAt(opening, "parentheses are nested more than %d deep, which is the limit", MaxDepth)
		}
	}
}

// ascend closes parentheses until a comma announces another child or none is open.
func (p *treeParser) ascend() error {
	for len(p.openings) > 0 {
		p.node = p.draft.Parent[p.node]
		switch {
		case p.Take(','):
			return nil
		case p.AtEnd(), p.At(';'):
			return p.unclosed()
		case !p.Take(')'):
			return p.ErrorAt(p.Offset(), "expected a comma or a closing parenthesis before %s", excerpt(p.RestOfLine()))
		}
		p.openings = p.openings[:len(p.openings)-1]
		if err := p.readInnerNode(); err != nil {
			return err
		}
	}
	return nil
}

func (p *treeParser) unclosed() error {
	return p.ErrorAt(p.openings[len(p.openings)-1], "this parenthesis is never closed; the tree may be cut short")
}

func (p *treeParser) readSemicolon() error {
	switch {
	case p.Take(';'), p.AtEnd():
		return cmp.Or(p.Err(), p.takeWeight())
	case p.At(')'):
		return p.ErrorAt(p.Offset(), "this closing parenthesis has no opening one")
	case p.At(','):
		return p.ErrorAt(p.Offset(),
			"this comma is outside the tree's parentheses; a parenthesis is missing or closes too early")
	case p.atStartOfLine():
		return nil
	}
	return p.ErrorAt(p.Offset(), "expected a semicolon before %s", excerpt(p.RestOfLine()))
}

func (p *treeParser) atStartOfLine() bool {
	return bytes.HasSuffix(bytes.TrimRight(p.Before(), " \t"), []byte("\n"))
}

func (p *treeParser) readTip() error {
	start := p.Offset()
	name, quoted := p.readLabel()
	if !quoted {
		name = p.cutTipMark(name)
	}
	if len(p.tipNames) == 0 {
		p.numbered = isDigits(name)
	}
	if name == "" && len(p.openings) > 0 && (p.AtEnd() || p.At(';')) {
		return p.unclosed()
	}
	if name != "" && p.taxa != nil {
		translated, err := p.taxa.translate(name)
		if err != nil {
			return p.ErrorAt(start, "%w", err)
		}
		name = translated
	}
	switch {
	case name == "":
		return p.ErrorAt(start, "a tip has no name; is there a comma too many?")
	case p.tipNames[name]:
		return p.ErrorAt(start, "the tip name %s is repeated", excerpt(name))
	}
	p.tipNames[name] = true
	p.draft.Label[p.node] = name
	return p.readBranch()
}

// readInnerNode reads what follows a closing parenthesis. A number there is a
// support value, and any other label names the node. "Node3/72" is both.
func (p *treeParser) readInnerNode() error {
	if len(p.openings) == 0 {
		p.readPHYLIPWeight()
	}
	p.Skip(p.noteComment)
	if len(p.openings) == 0 && p.atStartOfLine() && !p.At(':') && !finishesTree(p.RestOfLine()) {
		return nil // the semicolon is missing, and this line is something else
	}
	label, quoted := p.readLabel()
	label = p.cutInnerMark(label, quoted)
	name, support := tree.SplitLabel(label)
	if quoted {
		name, support = splitQuotedLabel(label)
	}
	p.draft.Label[p.node] = name
	if support != "" {
		p.setSupport(support)
	}
	return p.readBranch()
}

// splitQuotedLabel parts a support from the name of a clade, which GTDB's trees write as '55.0:f__Paridae'.
func splitQuotedLabel(label string) (name, support string) {
	support, name, _ = strings.Cut(label, ":")
	start, _ := utf8.DecodeRuneInString(name)
	if isSupport(support) && unicode.IsLetter(start) {
		return name, support
	}
	return label, ""
}

// finishesTree reports whether a line has a semicolon before it opens any tree of its own,
// and is not the end of a NEXUS block.
func finishesTree(line []byte) bool {
	i := bytes.IndexAny(line, "(;")
	if i < 0 || line[i] != ';' {
		return false
	}
	word := bytes.ToLower(bytes.TrimSpace(line[:i]))
	return string(word) != "end" && string(word) != "endblock"
}

func (p *treeParser) readLabel() (label string, quoted bool) {
	if p.AtQuote() {
		return p.Quoted(), true
	}
	words := bytes.TrimSpace(p.readUnwrapped(endsLabel))
	return singleSpaced(words), false
}

func isPunctuation(r rune) bool {
	switch r {
	case '(', ')', '[', ']', ',', ':', ';':
		return true
	}
	return false
}

func endsLabel(r rune) bool { return isPunctuation(r) || unicode.IsControl(r) && r != '\t' }

func endsNumber(r rune) bool {
	return isPunctuation(r) || r == ' ' || r == '\t' || r == '\n' || r == '#' || r == '$'
}

// readUnwrapped reads a word that a mailer or an editor may have cut in two at the end of a full line.
func (p *treeParser) readUnwrapped(end func(rune) bool) []byte {
	const fullLine = 60 // bytes, at the least
	word := p.UntilFunc(end)
	if len(word) == 0 || len(p.openings) == 0 || !p.At('\n') {
		return word
	}
	before := p.Before()
	if len(before) < fullLine || bytes.ContainsRune(before[len(before)-fullLine:], '\n') {
		return word
	}
	p.Take('\n')
	return append(bytes.Clone(word), p.UntilFunc(end)...)
}

// readBranch reads the length and marks that may follow a label.
func (p *treeParser) readBranch() error {
	if err := p.readMark(); err != nil {
		return err
	}
	if !p.Take(':') {
		return nil
	}
	p.Skip(p.noteComment)
	start := p.Offset()
	word := p.readUnwrapped(endsNumber)
	length, ok := tree.ParseNumber(string(word))
	switch {
	case ok && p.atDecimalComma(word):
		return p.ErrorAt(start,
			"this length seems to have a decimal comma; Newick needs a point, since commas separate branches")
	case ok:
		p.draft.Length[p.node] = length
	case len(word) > 0 && !isMissingLength(word):
		return p.ErrorAt(start, "the branch length %s is not a number; a name with a colon needs quotes", excerpt(word))
	}
	return p.readMark()
}

// isMissingLength reports whether a word is what R or C writes for a length that does not exist.
func isMissingLength(word []byte) bool {
	return string(word) == "NA" || bytes.EqualFold(bytes.TrimLeft(word, "+-"), []byte("nan"))
}

// atDecimalComma reports whether the length just read is the "0" of "a:0,25,".
// In a tree of numbered tips, 25 is taken to be the next one.
func (p *treeParser) atDecimalComma(length []byte) bool {
	if p.numbered || !p.At(',') || !isDigits(string(length)) {
		return false
	}
	ahead := *p.Lexer
	ahead.Take(',')
	fraction := ahead.UntilFunc(endsNumber)
	return isDigits(string(fraction)) && (ahead.At(',') || ahead.At(')'))
}
