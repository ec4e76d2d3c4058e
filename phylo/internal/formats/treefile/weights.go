package treefile

// One tree of a file may stand for many, or for a part of one:
//
//	[&W 0.9] ((a,b),c,d);   MrBayes's .trprobs; PAUP* writes [&W 1/3]
//	((a,b),c,d)[0.3333];    PHYLIP, for trees that tie

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

var weightCommand = lazy.Regexp(`(?i)^&W\s+(.*)`)

// noteWeight keeps the weight in a comment outside a tree's parentheses, until a tree takes it.
func (r *newickReader) noteWeight(comment []byte) {
	if found := weightCommand().FindSubmatch(comment); found != nil {
		r.weight = string(bytes.TrimSpace(found[1]))
	}
}

// takeWeight gives the tree the weight that is waiting, if one is.
func (p *treeParser) takeWeight() error {
	text := p.weight
	if text == "" {
		return nil
	}
	p.weight = ""
	weight, ok := parseWeight(text)
	if !ok {
		return p.ErrorAt(p.Offset(), "the tree's weight %s is not a number or a fraction of at least 0", excerpt(text))
	}
	p.setWeight(weight)
	return nil
}

// readPHYLIPWeight looks for a number in a comment between the last parenthesis and the semicolon.
// One with a label or a length beside it is rather the support of the root.
func (p *treeParser) readPHYLIPWeight() {
	ahead := *p.Lexer
	var last []byte
	ahead.Skip(func(comment []byte) { last = comment })
	weight, ok := tree.ParseNumber(string(bytes.TrimSpace(last)))
	if ok && weight >= 0 && (ahead.At(';') || ahead.AtEnd() || p.At('[') && ahead.At('(')) {
		p.setWeight(weight)
	}
}

func (p *treeParser) setWeight(weight float64) {
	p.draft.About.Weight, p.draft.About.HasWeight = weight, true
	p.notes.weighted = true
}

func parseWeight(text string) (float64, bool) {
	numerator, denominator, isFraction := strings.Cut(text, "/")
	if !isFraction {
		denominator = "1"
	}
	x, xOK := tree.ParseNumber(strings.TrimSpace(numerator))
	y, yOK := tree.ParseNumber(strings.TrimSpace(denominator))
	return x / y, xOK && yOK && x >= 0 && y >= 1
}

// appendWeight writes the weight of a tree that has one, in a format that has one %v.
func appendWeight(b []byte, format string, t *tree.Tree) []byte {
	if !t.About.HasWeight {
		return b
	}
	return fmt.Appendf(b, format, t.About.Weight)
}
