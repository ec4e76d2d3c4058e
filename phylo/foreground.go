package phylo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/model"
)

// Foreground gives the branches above the named nodes an omega of their own under a
// codon model: "omega#1", beside the "omega" of the others. Under the branch-site
// model, +MA, they are the branches on which some sites may be positively selected.
// Nodes are named as for [Tree.Node]:
//
//	phylo.FitTree(codons, tree, phylo.GY94, phylo.Foreground("colobus+langur"))
//
// It takes the place of the tree's own marks, which do the same and can make several
// classes of branch: see [Tree.Marked]. With no nodes it gives all branches one
// omega, whatever their marks. The Tree of a fit has the marks that the fit used.
func Foreground(nodes ...string) Option {
	nodes = append([]string{}, nodes...)
	return Option{"Foreground", func(s *settings) error {
		s.foreground = nodes
		return nil
	}}
}

func (m Model) readsMarks() bool { return m.codon() != nil && m.codon().ReadsMarks() }

// markedTree returns t with the marks of the option Foreground, if that was given.
// One of the models, or of those of the partitions, must then have a use for them.
func (s *settings) markedTree(t *Tree, models ...Model) (*Tree, error) {
	if s.foreground == nil || t.empty() {
		return t, nil
	}
	if s.partitions != nil && !slices.ContainsFunc(s.partitions, Partition.sharesModel) {
		models = nil
	}
	for _, part := range s.partitions {
		models = append(slices.Clip(models), part.Model)
	}
	isUsable := func(m Model) bool { return m.readsMarks() || m.err != nil } // its own error will come first
	if len(s.foreground) > 0 && !slices.ContainsFunc(models, isUsable) {
		return nil, errors.New("option Foreground: this model treats all branches alike; " +
			"the option is for GY94 or MG94, plain or with +MA or +MA1")
	}
	marks := make([]int, t.nodes.Len())
	for _, name := range s.foreground {
		v, err := t.findNode(name)
		if err != nil {
			return nil, fmt.Errorf("option Foreground: %w", err)
		}
		if v == 0 {
			return nil, fmt.Errorf("option Foreground: %q is the node from which the tree hangs, so no branch is "+
				"above it; name the clade on the other side of the branch, or use Tree.RootOn first", name)
		}
		marks[v] = 1
	}
	return &Tree{nodes: t.nodes.WithMarks(marks)}, nil
}

// newMarkedTreeData is newTreeData for fits on one tree, which it returns with its marks.
func newMarkedTreeData(a *Alignment, t *Tree, s *settings, models ...Model) (*treeData, *Tree, error) {
	data, err := newTreeData(a, models[0], s.partitions)
	if err == nil {
		t, err = s.markedTree(t, models...)
	}
	if err == nil && t.branchMarks() != nil {
		data.marked = &Tree{nodes: t.nodes.WithoutUnaryNodes()} // as the fit will have it
	}
	return data, t, err
}

// branchMarks returns the mark of each branch, without the root, or nil if none has one.
func (t *Tree) branchMarks() []int {
	if t.empty() || t.nodes.Mark == nil {
		return nil
	}
	return t.nodes.Mark[1:]
}

// withMarks returns a branch model with an omega for each class of branch, given the marks
// of all the branches. It checks those for a branch-site model, and leaves any other alone.
func (m Model) withMarks(marks []int) Model {
	if !m.readsMarks() {
		return m
	}
	classes := slices.Compact(slices.Sorted(slices.Values(append([]int{0}, marks...))))
	highest := classes[len(classes)-1]
	return m.edit(func(m *Model) error {
		switch c := m.codon(); {
		case c.Sites.Foreground && highest == 0:
			return fmt.Errorf("+%s needs foreground branches: give the option Foreground, or mark them #1; %s",
				c.Sites.Name, noMarksInSearch)
		case c.Sites.Foreground && highest > 1:
			return fmt.Errorf("+%s has one class of foreground branch, #1, but the tree has the mark #%d",
				c.Sites.Name, highest)
		case c.Sites.Foreground:
			return nil
		case highest >= len(classes):
			return fmt.Errorf("the marks of the tree must run from #1 without a gap, but it has %v", classes[1:])
		case highest > 0 && !slices.Contains(marks, 0):
			return errors.New("every branch has a mark, so none is left for the background, whose parameter is omega")
		case highest < c.Marks && !allUnset(m.values[2+highest:]):
			return fmt.Errorf("it has a value for omega#%d, but no branch has that mark: give the option Foreground, "+
				"or the Tree of the fit; %s", c.Marks, noMarksInSearch)
		}
		m.changeCodon(func(c *model.Codon) { c.Marks = highest })
		return nil
	})
}

const noMarksInSearch = "a search among trees cannot have marks, since its branches come and go"

// onBranchesOf returns the mixture with the marks of a tree, if it has a use for them.
func onBranchesOf(t *Tree, m model.Mixture) model.Mixture {
	if m.Components[0].Marked != nil {
		m.Marks = t.nodes.Mark
	}
	return m
}

// hasMarkedBranches reports whether a model treats some branches differently.
func (t *treeModels) hasMarkedBranches() bool {
	readsMarks := func(use modelUse) bool { return use.model.readsMarks() }
	return t.marked.branchMarks() != nil && slices.ContainsFunc(t.uses, readsMarks)
}

// mixturesAt gives the models' mixtures the marks of the tree.
func (p *treeProblem) mixturesAt(x []float64) ([]model.Mixture, error) {
	mixtures, err := p.treeModels.mixturesAt(x)
	for i, m := range mixtures {
		mixtures[i] = onBranchesOf(p.tree, m)
	}
	return mixtures, err
}

// markOf returns the mark of a branch as the models see it.
func (p *treeProblem) markOf(v int) int {
	if !p.hasMarkedBranches() {
		return 0
	}
	return p.tree.nodes.MarkOf(v)
}

// rootDividesMarks reports whether the root's two branches are of different classes, so that both lengths matter.
func (t *treeModels) rootDividesMarks() bool {
	if !t.hasMarkedBranches() || !t.marked.IsRooted() {
		return false
	}
	nodes := t.marked.nodes
	return nodes.MarkOf(1) != nodes.MarkOf(nodes.End[1])
}

// marksLabel says, for the label of a fit, which branches stand apart.
func (t *treeModels) marksLabel() string {
	if !t.hasMarkedBranches() {
		return ""
	}
	switch foreground, highest := t.marked.Marked(1), slices.Max(t.marked.branchMarks()); {
	case highest > 1:
		return fmt.Sprintf(", %d classes of branch", highest+1)
	case len(foreground) == 1:
		return ", foreground " + foreground[0]
	default:
		return fmt.Sprintf(", %d foreground branches", len(foreground))
	}
}

// marksNotes returns what a reader of the fit should know about the marks.
func (p *treeProblem) marksNotes() []string {
	switch {
	case p.rootDividesMarks() && !p.clock:
		return []string{"The root's two branches have different marks, so each has its own length, which the data " +
			"say little about. To treat them as one branch, mark both or fit Tree.Unrooted()."}
	case p.marked.branchMarks() != nil && !p.hasMarkedBranches() && p.alignment.alphabet.IsCodons():
		return []string{"A site model treats all branches alike, so the tree's marks were not used."}
	}
	return nil
}
