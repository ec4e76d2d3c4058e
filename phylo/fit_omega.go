package phylo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// OmegaClasses is the distribution of omega = dN/dS among the sites of a codon model.
type OmegaClasses struct {
	Weights []float64 // the share of the sites in each class
	Omegas  []float64 // of each class; on the background, if some branches are marked
	// Marked has the omega of each class on the branches with the mark #1, the
	// foreground, and then for #2 and so on. It is nil if all branches are alike.
	Marked [][]float64

	title string
}

// OmegaClasses returns the classes of sites of a codon model whose parameters have
// values, as those of a fit's Model do. The beta distribution of M7 and M8 gives ten.
// Those of the branch-site model are the ones that codeml calls 0, 1, 2a and 2b.
func (m Model) OmegaClasses() (OmegaClasses, error) {
	err := m.Err()
	if err == nil && m.codon() == nil {
		err = fmt.Errorf("%s is not a codon model, so it has no omega", m.Name())
	}
	if err == nil && slices.ContainsFunc(m.values[1:], math.IsNaN) {
		err = m.complete()
	}
	if err != nil {
		return OmegaClasses{}, fmt.Errorf("OmegaClasses: %w", err)
	}
	out := OmegaClasses{title: "Classes of sites under " + m.outline()}
	for _, class := range m.siteClasses() {
		out.Weights, out.Omegas = append(out.Weights, class.Weight), append(out.Omegas, class.Omega)
		for k, omega := range class.Marked {
			if k == len(out.Marked) {
				out.Marked = append(out.Marked, nil)
			}
			out.Marked[k] = append(out.Marked[k], omega)
		}
	}
	return out, nil
}

// BranchDivergence divides the length of each branch of a tree between synonymous
// and nonsynonymous change. All the slices are in the order of Branches.
type BranchDivergence struct {
	Branches []string  // each by the name of the node below it
	Lengths  []float64 // substitutions per codon
	Omegas   []float64 // dN/dS; the mean over the sites, under a site model
	DN       []float64 // nonsynonymous substitutions per nonsynonymous site
	DS       []float64 // synonymous substitutions per synonymous site
	N, S     float64   // the numbers of nonsynonymous and synonymous sites in a sequence

	// DNTree and DSTree are the tree with DN or DS for its lengths.
	DNTree, DSTree *Tree

	title string
	notes []string
}

// BranchDivergence returns dN and dS for each branch of a tree that was fitted under
// a codon model, as codeml lists them. Sites are counted by the changes that they
// would have with no selection on the protein (Goldman and Yang 1994).
//
// The ratio is the model's, so it is the same for all branches of one class: to
// estimate it for a branch, make that the [Foreground].
func (f *Fit) BranchDivergence() (*BranchDivergence, error) {
	p := f.treeProblem()
	if p == nil || f.Model.codon() == nil {
		return nil, errors.New("BranchDivergence: need a fit to a tree under a codon model, such as GY94")
	}
	if len(p.uses) > 1 {
		return nil, errors.New("BranchDivergence: the parts have models of their own, and so each its own dN and dS; " +
			"fit each part apart")
	}
	m, tree := p.outcome(f.x)
	classes, neutral := m.siteClasses(), m.codon().SynonymousShare(m.kappa(), 1)
	if !(neutral > 0 && neutral < 1) {
		return nil, fmt.Errorf("BranchDivergence: %w: the model allows only one kind of change", ErrUndefined)
	}
	bases := float64(alphabet.CodonLength * p.alignment.Sites())
	d := &BranchDivergence{N: bases * (1 - neutral), S: bases * neutral, title: "dN and dS under " + f.label()}
	for v := 1; v < tree.nodes.Len(); v++ {
		length, omega := tree.nodes.Length[v], model.MeanOmega(classes, p.markOf(v))
		dS := length / alphabet.CodonLength * m.codon().SynonymousShare(m.kappa(), omega) / neutral
		d.Branches, d.Lengths = append(d.Branches, tree.nodeName(v)), append(d.Lengths, length)
		d.Omegas, d.DN, d.DS = append(d.Omegas, omega), append(d.DN, omega*dS), append(d.DS, dS)
	}
	d.notes = saturatedClassNotes(classes)
	if tree.Length() == 0 {
		d.Omegas, d.notes = unsetValues(len(d.Omegas)), []string{"The sequences do not differ, so they have no dN/dS."}
	}
	d.DNTree = tree.withLengths(slices.Concat([]float64{0}, d.DN)).inUnit("dN")
	d.DSTree = tree.withLengths(slices.Concat([]float64{0}, d.DS)).inUnit("dS")
	return d, nil
}
