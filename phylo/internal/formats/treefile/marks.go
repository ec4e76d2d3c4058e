package treefile

// PAML puts branches in numbered classes with marks, which stand before or after
// the length (the PAML manual, "Branch or node labels"):
//
//	((a,b) #1,c,d)    the branch above a and b
//	((a,b) $1,c,d)    that branch, and all under it that have no nearer mark
//
// With a fraction, as in #0.35, codeml reports a branch's omega. That is dropped.

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// markComment begins the comment that holds a mark in NEXUS, where other programs would refuse "#1".
const markComment = "&mark="

type mark struct {
	node, class int
	wholeClade  bool
}

// A gluedMark is the end of a tip's label such as "wren#1", which may as well be part of its name.
type gluedMark struct {
	mark
	name string // without it
}

// cutMark splits "wren #1" into "wren ", '#' and "1". The sign is 0 if the label ends in no mark.
func cutMark(label string) (name string, sign byte, number string) {
	i := strings.LastIndexAny(label, "#$")
	if i < 0 {
		return label, 0, ""
	}
	number = strings.TrimSpace(label[i+1:])
	if !isDigits(strings.Replace(number, ".", "", 1)) {
		return label, 0, ""
	}
	return label[:i], label[i], number
}

func (p *treeParser) setMark(node int, sign byte, number string) {
	if class, err := strconv.Atoi(number); err == nil && class >= 0 {
		p.marks = append(p.marks, mark{node, class, sign == '$'})
	}
}

// readMark reads blanks, comments and the marks among them.
func (p *treeParser) readMark() error {
	for p.Skip(p.noteComment); p.At('#') || p.At('$'); p.Skip(p.noteComment) {
		start := p.Offset()
		sign := p.Advance(1)[0]
		p.UntilFunc(func(r rune) bool { return r != ' ' })
		number := string(p.UntilFunc(endsNumber))
		if _, ok := tree.ParseNumber(number); !ok {
			return p.ErrorAt(start, "%c must be followed by a number, as in PAML's mark %[1]c1", sign)
		}
		p.setMark(p.node, sign, number)
	}
	return nil
}

// cutInnerMark takes the marks off an inner node's label. In quotes, which PAML
// allows for the sake of other programs, a mark must stand alone.
func (p *treeParser) cutInnerMark(label string, quoted bool) string {
	for {
		name, sign, number := cutMark(label)
		isGluedToName := name != "" && !strings.HasSuffix(name, " ") && !isSupport(name)
		if sign == 0 || quoted && name != "" || isGluedToName && !isDigits(number) {
			return label
		}
		p.setMark(p.node, sign, number)
		label = strings.TrimSpace(name)
	}
}

// cutTipMark takes the mark off a tip's label, unless only the whole tree can tell that it is one.
func (p *treeParser) cutTipMark(label string) string {
	name, sign, number := cutMark(label)
	switch {
	case sign == 0, p.taxa.knows(label):
		return label
	case name == "", strings.HasSuffix(name, " "), p.taxa.knows(name), p.taxa.numbers(name):
		p.setMark(p.node, sign, number)
		return strings.TrimSpace(name)
	}
	if class, err := strconv.Atoi(number); err == nil {
		p.glued = append(p.glued, gluedMark{mark{p.node, class, false}, name})
	}
	return label
}

// settleGluedMarks takes the glued marks off their names, if they are marks.
func (p *treeParser) settleGluedMarks() {
	if len(p.glued) == 0 || !p.gluedAreMarks() {
		return
	}
	p.notes.gluedMark = cmp.Or(p.notes.gluedMark, p.draft.Label[p.glued[0].node])
	for _, g := range p.glued {
		p.draft.Label[g.node] = g.name
		p.marks = append(p.marks, g.mark)
	}
}

// gluedAreMarks tells "wren#1,robin#1,finch" from names such as "clone#1,clone#2" and
// "isolate#57". Marks leave the names distinct and some branch unmarked, and PAML
// numbers its classes without a gap.
func (p *treeParser) gluedAreMarks() bool {
	classes := []int{0}
	for _, m := range p.marks {
		classes = append(classes, m.class)
	}
	names := map[string]bool{}
	for _, g := range p.glued {
		if p.tipNames[g.name] || names[g.name] || strings.ContainsAny(g.name, "#$") {
			return false
		}
		names[g.name] = true
		classes = append(classes, g.class)
	}
	slices.Sort(classes)
	classes = slices.Compact(classes)
	hasGap := classes[len(classes)-1] >= len(classes)
	return !hasGap && (len(p.marks) > 0 || len(p.glued) < len(p.tipNames))
}

// branchMarks returns the class of each branch, or nil if the tree has no mark.
func (p *treeParser) branchMarks() []int {
	if len(p.marks) == 0 {
		return nil
	}
	const unset = -1
	class := slices.Repeat([]int{unset}, len(p.draft.Parent))
	for _, m := range p.marks {
		if m.wholeClade {
			class[m.node] = m.class
		}
	}
	class[0] = max(class[0], 0)
	for v, parent := range p.draft.Parent { // in preorder
		if class[v] == unset {
			class[v] = class[parent]
		}
	}
	for _, m := range p.marks {
		if !m.wholeClade {
			class[m.node] = m.class
		}
	}
	return class
}
