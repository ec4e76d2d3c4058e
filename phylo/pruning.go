package phylo

import (
	"fmt"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/pruning"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/parallel"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// LogLikelihood returns the natural logarithm of the probability of an
// alignment, given a tree with its branch lengths and a model with a value for
// every parameter. To estimate those, use [FitTree].
//
// It uses Felsenstein's pruning algorithm, which [TracePruning] shows step by
// step. The tree may be rooted or not, and may have polytomies and branches of
// length 0. A gap counts as an unknown base, and an IUPAC code as any base that
// it allows. A two-state model reads DNA as purines and pyrimidines. Data
// that cannot arise on the tree give -Inf.
//
// It accepts the options [Partitions], [BranchMatrices], [RootFrequencies] and [Foreground].
func LogLikelihood(a *Alignment, t *Tree, m Model, opts ...Option) (float64, error) {
	e, err := newTreeEvaluation("LogLikelihood", a, t, m, opts)
	if err != nil {
		return 0, err
	}
	return e.logL()
}

// A treeEvaluation is an alignment, a tree and complete models, ready to prune.
type treeEvaluation struct {
	*treeData
	settings *settings
	tree     tree.Matched

	// These three are by part.
	mixtures []model.Mixture
	engines  []*pruning.Engine
	terms    []pruning.Terms
}

func newTreeEvaluation(call string, a *Alignment, t *Tree, m Model, opts []Option) (*treeEvaluation, error) {
	s, err := newSettings(call, opts, evaluationOptions...)
	if err != nil {
		return nil, err
	}
	e := &treeEvaluation{settings: s}
	if err := e.prepare(a, t, m); err != nil {
		return nil, fmt.Errorf("%s: %w", call, err)
	}
	return e, nil
}

func (e *treeEvaluation) prepare(a *Alignment, t *Tree, m Model) (err error) {
	e.treeData, err = newTreeData(a, m, e.settings.partitions)
	if err != nil {
		return err
	}
	t, err = e.settings.markedTree(t, m)
	if err != nil {
		return err
	}
	e.marked = t
	e.tree, err = t.matchTips(a.names)
	if err != nil {
		return err
	}
	e.mixtures, err = e.givenMixtures(m)
	if err != nil {
		return err
	}
	for i, mixture := range e.mixtures {
		e.mixtures[i], err = e.settings.withRootFrequencies(onBranchesOf(t, mixture))
		if err != nil {
			return err
		}
	}
	matrices, err := e.settings.matricesOn(t, e.alignment.alphabet, e.mixtures...)
	if err != nil {
		return err
	}
	return e.fill(matrices)
}

// fill makes the engines and their terms. matrices is nil for the branches that follow the model.
func (e *treeEvaluation) fill(matrices [][]float64) error {
	if err := e.roomForLikelihood(e.mixtures, e.settings.workers, false); err != nil {
		return err
	}
	merged := make([]bool, e.tree.Len())
	lengths := make([]float64, e.tree.Len())
	for v, length := range e.tree.Length {
		if matrices[v] == nil {
			lengths[v], merged[v] = length, length == 0
		}
	}
	team := parallel.Team(e.settings.workers)
	e.engines = e.newEngines(e.tree, merged, e.mixtures, team)
	for i, mixture := range e.mixtures {
		terms := e.engines[i].NewTerms()
		if err := terms.Fill(e.settings.ctx, team, mixture, lengths); err != nil {
			return err
		}
		for v := 1; v < len(matrices); v++ {
			copy(terms.Matrix(v, 0), matrices[v])
		}
		e.terms = append(e.terms, terms)
	}
	return nil
}

func (e *treeEvaluation) logL() (float64, error) {
	sum := 0.0
	for i, engine := range e.engines {
		logL, err := engine.LogL(e.settings.ctx, e.terms[i])
		if err != nil {
			return 0, err
		}
		sum += logL
	}
	return sum, nil
}
