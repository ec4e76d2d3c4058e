package tree

// A mark puts a branch in a class, such as the foreground of a codon model. It
// stays with its branch when the tree is turned round. Both halves of a branch
// that is cut keep it, and two branches made one have it if either had.

// MarkOf returns the mark of the branch above v, or 0.
func (t *Tree) MarkOf(v int) int {
	if t.Mark == nil {
		return 0
	}
	return t.Mark[v]
}

// WithMarks returns the same tree with other marks, indexed by node.
func (t *Tree) WithMarks(mark []int) *Tree {
	d := t.Draft()
	d.Mark = mark
	return d.Build()
}

// inheritMark gives v the mark of from, the other part of its branch, if it has none.
func (d Draft) inheritMark(v, from int) {
	if d.Mark != nil && d.Mark[v] == 0 {
		d.Mark[v] = d.Mark[from]
	}
}
