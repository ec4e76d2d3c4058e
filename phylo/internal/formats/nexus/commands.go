package nexus

import (
	"bytes"
	"fmt"
	"iter"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

var firstLine = lazy.Regexp(`(?i)^(#nexus|#\s+nexus$|begin\s+(data|characters|taxa|trees|distances)\b($|.*[;\[]))`)

// Begins reports whether a NEXUS file begins at this line: with #NEXUS, or where
// that is forgotten, with one of the blocks that hold data.
func Begins(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) > 0 && strings.IndexByte("#Bb", line[0]) >= 0 && firstLine().Match(line)
}

// A Block is what stands between BEGIN and END, as far as it has been read.
type Block struct {
	Name     string   // in lower case, such as "data" or "trees"
	Settings Settings // of its DIMENSIONS and FORMAT commands
	Title    string   // of its TITLE command, or ""

	links Settings
	taxa  taxa
}

// A Command is a name and its arguments, up to a semicolon.
type Command struct {
	Name   string // in lower case, such as "matrix"
	Offset int    // of the name
	Block  *Block
	Taxa   []string // of the block's own TAXLABELS, or of the block that it links to, or else the latest

	walk *walk
}

// Commands returns the commands inside the blocks of a text, from the line at
// offset start, for which [Begins] is true. An error is the last thing returned.
//
// The walk itself takes up BEGIN, TITLE, LINK, DIMENSIONS, FORMAT and TAXLABELS,
// and returns them with no arguments left to read. It passes over END, the remarks
// between blocks, and the arguments that the caller does not ask for. A tree, charset or
// partition between blocks is returned with no arguments, in a block whose name is "".
func Commands(text *textfile.Text, start int) iter.Seq2[*Command, error] {
	return func(yield func(*Command, error) bool) {
		w := &walk{Lexer: NewLexer(text, start, len(text.Data))}
		w.skipHeader()
		for w.More() {
			c := w.command()
			if c == nil || w.err != nil {
				continue
			}
			if !yield(c, nil) {
				return
			}
			c.Arguments()
		}
		if w.err != nil {
			yield(nil, w.err)
		}
	}
}

type walk struct {
	Lexer
	block    *Block   // nil between blocks
	withTaxa []*Block // those that have TAXLABELS
	unread   bool     // whether the arguments of the current command are still to be read
}

func (w *walk) skipHeader() {
	const header = "#nexus"
	if w.More() && len(w.Rest()) >= len(header) && bytes.EqualFold(w.Rest()[:len(header)], []byte(header)) {
		w.Advance(len(header))
	}
}

var endOfKeyword = BlanksAnd(";,=(*")

// command reads the name of a command. It returns nil if the caller has no use for it.
// BEGIN and END are complete without their semicolons, which are often forgotten.
func (w *walk) command() *Command {
	if w.Take(';') {
		return nil
	}
	c := &Command{Offset: w.offset, walk: w}
	c.Name = strings.ToLower(w.Word(endOfKeyword))
	switch c.Name {
	case "begin":
		w.begin(strings.ToLower(w.Word(endOfKeyword)))
	case "end", "endblock":
		w.block = nil
	}
	if w.block == nil && w.isStray(c) {
		c.Block = &Block{}
		return c
	}
	if w.block == nil {
		return nil // a remark between blocks has no semicolon to look for
	}
	w.unread = c.Name != "begin"
	switch c.Name {
	case "dimensions", "format":
		w.block.Settings.Read(c.Arguments())
	case "taxlabels":
		w.readTaxa(c.Arguments())
	case "title":
		w.block.readTitle(c.Arguments())
	case "link":
		w.readLink(c)
	}
	c.Block, c.Taxa = w.block, w.block.taxa.labels
	return c
}

var definition = lazy.Regexp(`^[^;\n]*=`)

// isStray tells a command that has slipped out of its block from a remark between blocks.
func (w *walk) isStray(c *Command) bool {
	switch c.Name {
	case "tree", "utree":
		return definition().Match(w.Rest()) && HoldsTree(w.RestOfLine())
	case "charset", "charpartition", "partition":
		return definition().Match(w.Rest())
	}
	return false
}

var treeValue = lazy.Regexp(`=\s*(\[[^\]]*\]\s*)*\(.*,`)

// HoldsTree reports whether a text has an = and then what looks like a tree.
func HoldsTree(text []byte) bool { return treeValue().Match(text) }

func (w *walk) begin(name string) {
	switch {
	case name == ";":
		w.block = nil
	case w.block == nil, w.block.Name != name, w.block.Title != "": // or else the line is repeated
		w.block = &Block{Name: name}
		if n := len(w.withTaxa); n > 0 {
			w.block.taxa = w.withTaxa[n-1].taxa
		}
	}
}

// taxa are those of one TAXLABELS command.
type taxa struct {
	labels []string
	ntax   int // or 0 if it is not given
}

// CheckTaxa returns an error if Taxa are not as many as their block declares.
func (c *Command) CheckTaxa() error {
	if t := c.Block.taxa; t.ntax > 0 && t.ntax != len(t.labels) {
		return fmt.Errorf("NTAX promises %d taxa, but TAXLABELS has %d", t.ntax, len(t.labels))
	}
	return nil
}

// TaxaAreCounted reports whether their block declares how many Taxa there are, and is right.
func (c *Command) TaxaAreCounted() bool { return c.Block.taxa.ntax > 0 && c.CheckTaxa() == nil }

var endOfTaxon = BlanksAnd(",")

// readTaxa reads TAXLABELS, which blanks or commas part. One label too many would
// shift the numbers of all the rest, so a comma, or a quote that is not closed, is
// taken for a letter only if NTAX bears that out.
func (w *walk) readTaxa(arguments Lexer) {
	ntax, _ := w.block.Settings.Size("ntax")
	labels, unclosed := readLabels(arguments, endOfTaxon)
	if len(labels) != ntax {
		if withCommas, _ := readLabels(arguments, Blanks); len(withCommas) == ntax {
			labels = withCommas
		}
	}
	if unclosed >= 0 && len(labels) != ntax {
		w.fail(unclosed, unclosedQuote)
	}
	w.block.taxa = taxa{labels, ntax}
	w.withTaxa = append(w.withTaxa, w.block)
}

// readLabels also returns the offset of the first quote that is not closed, or -1.
func readLabels(l Lexer, end *Delimiters) (labels []string, unclosed int) {
	unclosed = -1
	for l.More() {
		if l.Take(',') {
			continue
		}
		if unclosed < 0 && l.AtQuote() && l.quotedLength() == 0 {
			unclosed = l.offset
		}
		labels = append(labels, l.Word(end))
	}
	return labels, unclosed
}

// Arguments returns a lexer for the rest of the command, without the semicolon.
// Only the first call of Arguments, Matrix or Stream finds anything to read.
func (c *Command) Arguments() Lexer {
	w := c.walk
	start := w.offset
	if !w.unread {
		return NewLexer(w.text, start, start)
	}
	w.unread = false
	w.skipToSemicolon()
	if w.err != nil {
		return w.Lexer
	}
	arguments := NewLexer(w.text, start, w.offset)
	w.Take(';')
	return arguments
}

// Matrix is Arguments for a MATRIX command. If its semicolon is forgotten it
// runs on to that of END, so a last line of END alone is taken to end the block.
func (c *Command) Matrix() Lexer {
	matrix := c.Arguments()
	rows := bytes.TrimRight(matrix.Rest(), " \t\n")
	end := matrix.offset + len(rows)
	if i := bytes.LastIndexByte(rows, '\n'); i >= 0 {
		lastLine := NewLexer(matrix.text, matrix.offset+i, end)
		if strings.EqualFold(lastLine.Word(Blanks), "end") && !lastLine.More() {
			end = matrix.offset + i
			c.walk.block = nil
		}
	}
	matrix.data = matrix.data[:end]
	return matrix
}

// Stream returns the walk's own lexer, for a command whose grammar shows where
// it ends, as a tree's does. The walk goes on from wherever the caller stops.
func (c *Command) Stream() *Lexer {
	c.walk.unread = false
	return &c.walk.Lexer
}

// mayEndCommand holds the semicolon, and the first bytes of all that can hide
// one. Every curly quote begins with the same byte.
var mayEndCommand = AnyOf(`;['"` + "‘"[:1])

// skipToSemicolon moves to the next semicolon outside comments and quotes.
func (l *Lexer) skipToSemicolon() {
	for {
		l.Until(mayEndCommand)
		switch {
		case l.AtEnd(), l.At(';'):
			return
		case l.At('['):
			l.Comment()
		case l.atStartOfWord():
			l.Advance(max(l.quotedLength(), l.longValueLength(), 1))
		default:
			l.Advance(1)
		}
	}
}

// atStartOfWord tells a quote that may open a word from the one in 5'UTR.
func (l *Lexer) atStartOfWord() bool {
	return strings.IndexByte(" \t\n]=;,()*", l.data[l.offset-1]) >= 0
}

// longValueLength is quotedLength for a value that ends its command, as the
// TEXT='…'; of a NOTES block does. That alone may run over several lines.
func (l *Lexer) longValueLength() int {
	rest := l.Rest()
	quote := rest[0]
	if quote != '\'' && quote != '"' || !bytes.HasSuffix(bytes.TrimRight(l.Before(), " \t\n"), []byte("=")) {
		return 0
	}
	for n := 1; n < len(rest); n++ {
		switch {
		case rest[n] != quote:
		case n+1 < len(rest) && rest[n+1] == quote:
			n++
		case bytes.HasPrefix(bytes.TrimLeft(rest[n+1:], " \t\n"), []byte(";")):
			return n + 1
		default:
			return 0
		}
	}
	return 0
}
