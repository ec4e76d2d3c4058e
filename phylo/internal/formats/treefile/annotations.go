package treefile

// Programs add their own annotations to Newick. Support values are taken from
// these, and the rest is dropped:
//
//	(a,b):0.1[73]             RAxML
//	(a,b)[&posterior=0.9]     BEAST, and likewise MrBayes and FigTree
//	(a,b)[&&NHX:B=73]         New Hampshire Extended
//	(a,b) #1   (a,b) $1       PAML's marks for a branch and for a clade

import (
	"bytes"
	"math"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/tree"
)

func (p *treeParser) setSupport(support string) {
	if p.draft.Support == nil {
		p.draft.Support = make([]string, len(p.draft.Parent))
	}
	p.draft.Support[p.node] = support
}

// noteSupport takes the current node's support from a comment, unless it has one already.
func (p *treeParser) noteSupport(comment []byte) {
	if p.draft.Support != nil && p.draft.Support[p.node] != "" {
		return
	}
	if p.node == 0 && !bytes.ContainsRune(comment, '=') {
		return // a bare number after the whole tree is PHYLIP's weight
	}
	if support := supportIn(comment); support != "" {
		p.setSupport(support)
	}
}

// supportIn returns the first support value in a comment, or "".
func supportIn(comment []byte) string {
	isSeparator := func(r rune) bool { return r == '&' || r == ',' || r == ':' }
	for field := range bytes.FieldsFuncSeq(comment, isSeparator) {
		key, value, _ := bytes.Cut(field, []byte("="))
		var support string
		switch string(bytes.TrimSpace(key)) {
		case "posterior", "prob", "support", "bootstrap", "label", "B":
			support = strings.Trim(string(value), `" `)
		default:
			if len(key) < len(comment) {
				continue
			}
			support = string(comment) // a number alone
		}
		if !math.IsNaN(tree.SupportValue(support)) {
			return support
		}
	}
	return ""
}

// withoutMark drops PAML's mark from the end of a label.
func withoutMark(label []byte) []byte {
	i := bytes.LastIndexAny(label, "#$")
	startsWord := i == 0 || i > 0 && label[i-1] == ' '
	if startsWord && isDigits(string(bytes.TrimSpace(label[i+1:]))) {
		return bytes.TrimSpace(label[:i])
	}
	return label
}

// skipMark passes blanks, comments and PAML's mark, if there is one.
func (p *treeParser) skipMark(note func(comment []byte)) {
	p.Skip(note)
	if p.Take('#') || p.Take('$') {
		p.UntilFunc(func(r rune) bool { return r != ' ' })
		p.UntilFunc(endsNumber)
		p.Skip(note)
	}
}
