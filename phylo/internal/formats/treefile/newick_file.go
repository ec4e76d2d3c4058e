package treefile

// A Newick file is one or more trees. Programs and people also put titles,
// counts and notes on lines of their own, and a name before a tree. This file
// accounts for each line as one of those, and newick.go reads the trees.

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// A newickFile is a file as far as it has been read.
type newickFile struct {
	nexus.Lexer
	*newickReader
	text     *textfile.Text
	declared treeCounts
	trees    int
	last     *tree.Tree
	suspect  int // the offset of the first line passed over that has a parenthesis, or -1
}

// readNewick hands each tree to yield, until that returns false.
func readNewick(text *textfile.Text, notes *Notes, yield func(*tree.Tree) bool) error {
	f := &newickFile{Lexer: nexus.NewNewickLexer(text), newickReader: &newickReader{notes: notes}, text: text, suspect: -1}
	if !bytes.ContainsRune(text.Data, '(') {
		return f.readLoneTips(yield)
	}
	for f.Skip(f.noteWeight); !f.AtEnd(); f.Skip(f.noteWeight) {
		t, err := f.readTree()
		if t == nil && err == nil {
			err = f.passLine()
		}
		if err != nil || t != nil && !yield(t) {
			return err
		}
	}
	switch {
	case f.Err() != nil:
		return f.Err()
	case f.trees == 0:
		return noTree(text, max(f.suspect, 0))
	}
	return f.declared.checkTrees(f.trees, len(f.last.Tips))
}

// readLoneTips reads the one kind of tree that has no parentheses, such as "a;". Nothing else may stand with them.
func (f *newickFile) readLoneTips(yield func(*tree.Tree) bool) error {
	var trees []*tree.Tree
	for f.More() {
		quoted := f.AtQuote()
		t, err := f.read(&f.Lexer)
		if err != nil || !endsWith(f.Before(), ';') || f.MoreOnLine() || !quoted && strings.ContainsAny(t.Label[0], " >") {
			return noTree(f.text, 0)
		}
		trees = append(trees, t)
	}
	if trees == nil || f.Err() != nil {
		return noTree(f.text, 0)
	}
	slices.Values(trees)(yield)
	return nil
}

// readTree reads the tree that begins on this line. If the line is text, it returns nil and stays where it was.
func (f *newickFile) readTree() (*tree.Tree, error) {
	ahead := f.Lexer
	if f.atRemark() || !f.moveToOpening(&ahead) {
		return nil, nil
	}
	named := ahead.Offset() > f.Offset()
	t, err := f.read(&ahead)
	if err != nil || !f.isConvincing(t, named, &ahead) {
		return nil, err
	}
	if f.trees == 0 {
		err = f.declared.checkTips(len(t.Tips))
	}
	f.Lexer, f.last = ahead, t
	f.trees++
	return t, err
}

// passLine accounts for a line that holds no tree, unless it is a piece of one.
func (f *newickFile) passLine() error {
	start := f.Offset()
	line := textfile.Line{Number: f.LineNumber(), Text: f.Advance(len(f.RestOfLine()))}
	if f.trees == 0 && f.declared.read(line) {
		return nil
	}
	parenthesis := bytes.IndexAny(line.Text, "()")
	hasComma := bytes.ContainsRune(line.Text, ',')
	isDense := hasComma && !bytes.ContainsAny(bytes.TrimSpace(line.Text), " \t")
	switch {
	case parenthesis < 0:
	case endsWith(line.Text, ';') && (f.trees > 0 || hasComma), isDense && !isBalanced(line.Text):
		return f.ErrorAt(start, "%s stands outside the tree's parentheses", excerpt(line.Text[:max(parenthesis, 1)]))
	case f.suspect < 0:
		f.suspect = start
	}
	f.notes.passed.Add(line)
	return nil
}

func noTree(text *textfile.Text, offset int) error {
	if bytes.HasPrefix(bytes.TrimSpace(text.Data), []byte(">")) {
		return errors.New("it holds FASTA sequences, not a tree; read it as an alignment")
	}
	return text.PlaceAt(offset).Errorf("found no tree; a Newick tree starts with a parenthesis, as in ((a,b),c,d);")
}

// endsWith reports whether c is the last byte of text that is not blank.
func endsWith(text []byte, c byte) bool { return bytes.HasSuffix(bytes.TrimSpace(text), []byte{c}) }

func isBalanced(text []byte) bool {
	return bytes.Count(text, []byte("(")) == bytes.Count(text, []byte(")"))
}

var endOfTreeName = nexus.AnyOf("([\n")

// moveToOpening moves to the parenthesis that opens a tree on this line, if there
// is one, passing the tree's name in "one(a,b);", "tree one = [&U] (a,b);" or "Best: (a,b);".
func (f *newickFile) moveToOpening(l *nexus.Lexer) bool {
	name := l.Until(endOfTreeName)
	isCaption := endsWith(name, ':') && !bytes.ContainsAny(name, ",)") && endsWith(l.RestOfLine(), ';')
	switch {
	case isCaption, endsWith(name, '='):
		l.Skip(f.noteWeight)
	case bytes.ContainsAny(name, " \t,:)"):
		return false
	}
	return l.At('(')
}

// treeCounts is what a line of numbers declares: PAML's "tips trees", or one
// number, which is that of the trees for PHYLIP. A 0 declares nothing.
type treeCounts struct {
	line        int
	tips, trees int
}

// read reports whether a line is the first such declaration.
func (c *treeCounts) read(line textfile.Line) bool {
	const firstYear = 1900 // a number alone from here on is rather a title
	words := strings.Fields(string(line.Text))
	if c.line > 0 || len(words) > 2 || slices.ContainsFunc(words, func(word string) bool { return !isDigits(word) }) {
		return false
	}
	trees, err := strconv.Atoi(words[len(words)-1])
	if err != nil || len(words) == 1 && trees >= firstYear {
		return false
	}
	c.line, c.trees = line.Number, trees
	if len(words) == 2 {
		c.tips, _ = strconv.Atoi(words[0])
	}
	return true
}

func (c *treeCounts) checkTips(tips int) error {
	if c.tips > 0 && c.tips != tips {
		return textfile.AtLine(c.line).Errorf("the header promises %d tips, but the tree has %d", c.tips, tips)
	}
	return nil
}

// checkTrees allows more trees than were declared, since PAML's users keep spare ones there.
func (c *treeCounts) checkTrees(trees, tips int) error {
	if trees < c.trees && (c.tips > 0 || c.trees != tips) {
		return textfile.AtLine(c.line).Errorf("the header promises %d trees, but there are %d; the file may be cut short",
			c.trees, trees)
	}
	return nil
}
