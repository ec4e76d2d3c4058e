package nexus

// A file may hold several blocks of one kind, such as the taxa of hosts and those
// of their parasites. Mesquite and MrBayes then give each a title, and a later
// block says which it belongs to:
//
//	BEGIN TAXA;  TITLE birds; ... END;
//	BEGIN TREES; LINK TAXA = birds; ... END;
//
// Without a link a block belongs to the latest one.

import (
	"slices"
	"strings"
)

// Link returns the title of the block of a kind, such as "taxa" or "characters",
// that this one links to, or "".
func (b *Block) Link(kind string) string { return b.links.Value(kind) }

// HasTitle reports whether a link means this block. Case does not matter, and an underscore is a space.
func (b *Block) HasTitle(title string) bool {
	return strings.EqualFold(strings.ReplaceAll(b.Title, "_", " "), strings.ReplaceAll(title, "_", " "))
}

// readTitle takes all the words, since quotes are often forgotten.
func (b *Block) readTitle(arguments Lexer) {
	var words []string
	for arguments.More() {
		words = append(words, arguments.Word(Blanks))
	}
	b.Title = strings.Join(words, " ")
}

// readLink gives the current block the taxa that it links to.
func (w *walk) readLink(c *Command) {
	w.block.links.Read(c.Arguments())
	title := w.block.Link("taxa")
	if title == "" {
		return
	}
	for _, b := range slices.Backward(w.withTaxa) {
		if b.HasTitle(title) {
			w.block.taxa = b.taxa
			return
		}
	}
	if len(w.withTaxa) > 1 {
		w.fail(c.Offset, "this LINK names the taxa %.40q, but no TAXA block above it has that TITLE", title)
	}
}
