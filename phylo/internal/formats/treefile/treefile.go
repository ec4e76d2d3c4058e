// Package treefile reads and writes trees in the Newick and NEXUS formats.
// Nothing in it recurses, so the depth of a tree costs no stack.
package treefile

import (
	"bytes"
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// Limits on what is read, far above real use.
const (
	MaxDepth = 1_000_000  // parentheses open at once
	MaxNodes = 50_000_000 // in all the trees of a text together
)

// Notes collects what the user should be told of how a text was read. The zero value holds none.
type Notes struct {
	passed    textfile.PassedOver
	gluedMark string // the first tip's label whose end was taken for a mark
	weighted  bool   // whether some tree has a weight
	onTaxa    string // on the first tree that does not bear out its TAXA block
}

// List returns the notes so far.
func (n *Notes) List() []string {
	list := n.passed.Notes()
	if n.gluedMark != "" {
		list = append(list, fmt.Sprintf("The end of %q was taken for PAML's mark of a branch. "+
			"If it is part of the name, put the name in quotes.", n.gluedMark))
	}
	if n.onTaxa != "" {
		list = append(list, n.onTaxa)
	}
	if n.weighted {
		list = append(list, "The file gives its trees weights, which Consensus and WithSupport use.")
	}
	return list
}

// Trees returns the trees of a text in order. It reads no further than the
// caller asks, so the first tree of a file that was cut short can still be had.
// A [textfile.Error] is the last thing returned, and a text with no tree gives one.
func Trees(text *textfile.Text, notes *Notes) iter.Seq2[*tree.Tree, error] {
	return func(yield func(*tree.Tree, error) bool) {
		found := func(t *tree.Tree) bool { return yield(t, nil) }
		var err error
		if start := NexusStart(text); start >= 0 {
			err = readNexus(text, start, notes, found)
		} else {
			err = readNewick(text, notes, found)
		}
		if err != nil {
			yield(nil, text.Blame(err))
		}
	}
}

// IsNexus reports whether [Trees] reads a text as NEXUS.
func IsNexus(text *textfile.Text) bool { return NexusStart(text) >= 0 }

// NexusStart returns the offset of the line at which NEXUS begins, or -1 if a
// Newick tree comes first or there is none. A title may stand above.
func NexusStart(text *textfile.Text) int {
	offset := 0
	for line := range bytes.Lines(text.Data) {
		switch {
		case nexus.Begins(line):
			return offset
		case bytes.HasPrefix(bytes.TrimSpace(line), []byte("(")):
			return -1
		}
		offset += len(line)
	}
	return -1
}

// excerpt quotes the start of text for a message.
func excerpt[T string | []byte](text T) string {
	if utf8.RuneCountInString(string(text)) > 40 {
		return fmt.Sprintf("%.40q…", text)
	}
	return fmt.Sprintf("%q", text)
}

// singleSpaced returns the words of a name that has no quotes, with one space between them.
func singleSpaced(name []byte) string {
	if !bytes.ContainsAny(name, " \t") {
		return string(name)
	}
	return strings.Join(strings.Fields(string(name)), " ")
}

func isDigits(word string) bool { return word != "" && strings.Trim(word, "0123456789") == "" }
