package treefile

// A Newick file is one or more trees. Programs and people also put titles,
// counts and notes on lines of their own, and a name before a tree. This file
// finds the trees among those, and newick.go reads each.

import (
	"bytes"
	"errors"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// readNewick hands each tree to yield, until that returns false.
func readNewick(text *textfile.Text, yield func(*tree.Tree) bool) error {
	lexer := nexus.NewNewickLexer(text)
	l, reader := &lexer, &newickReader{}
	if !bytes.ContainsRune(text.Data, '(') {
		// The one tree without parentheses is a lone tip, such as "a;".
		t, err := reader.read(l)
		if err != nil || !endsWith(l.Before(), ';') {
			return noTree(text, 0)
		}
		yield(t)
		return nil
	}
	trees := 0
	suspect := -1 // the offset of the first line passed over that has a parenthesis
	for l.More() {
		if !atTitle(*l) && moveToOpening(l) {
			t, err := reader.read(l)
			if err != nil || !yield(t) {
				return err
			}
			trees++
			continue
		}
		start := l.Offset()
		line := l.Advance(len(l.RestOfLine()))
		parenthesis := bytes.IndexAny(line, "()")
		switch {
		case parenthesis < 0:
		case endsWith(line, ';') && (trees > 0 || bytes.ContainsRune(line, ',')):
			return l.ErrorAt(start, "%s stands outside the tree's parentheses", excerpt(line[:max(parenthesis, 1)]))
		case suspect < 0:
			suspect = start
		}
	}
	if trees == 0 && l.Err() == nil {
		return noTree(text, max(suspect, 0))
	}
	return l.Err()
}

func noTree(text *textfile.Text, offset int) error {
	if bytes.HasPrefix(bytes.TrimSpace(text.Data), []byte(">")) {
		return errors.New("it holds FASTA sequences, not a tree; read it as an alignment")
	}
	return text.PlaceAt(offset).Errorf("found no tree; a Newick tree starts with a parenthesis, as in ((a,b),c,d);")
}

// endsWith reports whether c is the last byte of text that is not blank.
func endsWith(text []byte, c byte) bool { return bytes.HasSuffix(bytes.TrimSpace(text), []byte{c}) }

var (
	endOfTitle    = nexus.AnyOf(",:;['\"\n")
	endOfTreeName = nexus.AnyOf("([\n")
)

// atTitle reports whether this line is words with a remark in parentheses, as
// in "(draft) tree of apes": balanced, and with none of a tree's other marks.
func atTitle(l nexus.Lexer) bool {
	line := l.Until(endOfTitle)
	opened, closed := bytes.Count(line, []byte("(")), bytes.Count(line, []byte(")"))
	return l.At('\n') && closed > 0 && opened == closed
}

// moveToOpening moves to the parenthesis that opens a tree on this line, if there
// is one, passing the tree's name in "one(a,b);", "tree one = [&U] (a,b);" or "Best: (a,b);".
func moveToOpening(l *nexus.Lexer) bool {
	ahead := *l
	name := ahead.Until(endOfTreeName)
	isCaption := endsWith(name, ':') && !bytes.ContainsAny(name, ",)") && endsWith(ahead.RestOfLine(), ';')
	switch {
	case isCaption, endsWith(name, '='):
		ahead.Skip(nil)
	case bytes.ContainsAny(name, " \t,:)"):
		return false
	}
	if !ahead.At('(') {
		return false
	}
	*l = ahead
	return true
}
