package treefile

// Programs add their own annotations to Newick. Support values are taken from
// these, and the rest is dropped, but for marks and weights:
//
//	(a,b):0.1[73]             RAxML
//	(a,b)[&posterior=0.9]     BEAST, and likewise MrBayes and FigTree
//	(a,b)[&&NHX:B=73]         New Hampshire Extended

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

// noteComment takes the mark and, for an inner node, the support from a comment.
func (p *treeParser) noteComment(comment []byte) {
	if number, isMark := bytes.CutPrefix(comment, []byte(markComment)); isMark {
		p.setMark(p.node, '#', string(number))
	}
	if len(p.openings) == 0 {
		p.noteWeight(comment)
	}
	if p.node < len(p.draft.Parent)-1 {
		p.noteSupport(comment)
	}
}

// noteSupport takes the current node's support from a comment, unless it has one already.
func (p *treeParser) noteSupport(comment []byte) {
	if p.draft.Support != nil && p.draft.Support[p.node] != "" {
		return
	}
	if p.node == 0 && !bytes.ContainsRune(comment, '=') {
		return // a bare number after the whole tree is no support: see weights.go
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

func isSupport(label string) bool { return !math.IsNaN(tree.SupportValue(label)) }
