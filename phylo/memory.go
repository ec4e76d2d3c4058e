package phylo

// What jobs need of memory, in bytes, so that one which cannot fit is refused before it starts.

import (
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/pruning"
	"github.com/phylonb/phylonb/phylo/internal/likelihood/treesearch"
	"github.com/phylonb/phylonb/phylo/internal/memory"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

const (
	floatBytes     = 8
	treeBytesByTip = 100 // two nodes, each with its parent, end, length and label
)

// triangleBytes is the size of a number for every two of n sequences.
func triangleBytes(n int) float64 { return floatBytes * float64(n) * float64(n-1) / 2 }

// roomForDistances checks that so many more distance matrices would fit.
func roomForDistances(sequences, matrices int) error {
	if matrices == 1 {
		return memory.Check(triangleBytes(sequences), "the distances among %d sequences", sequences)
	}
	return memory.Check(float64(matrices)*triangleBytes(sequences),
		"%d tables of the distances among %d sequences", matrices, sequences)
}

func roomForDNDS(sequences int) error {
	bytes := float64(reflect.TypeFor[DNDSPair]().Size()) * float64(triangleIndex(sequences, 0))
	return memory.Check(bytes, "dN and dS for every two of %d sequences", sequences)
}

func alignmentBytes(sequences, sites int) float64 { return float64(sequences) * float64(sites) }

func roomForAlignment(sequences, sites int) error {
	return memory.Check(alignmentBytes(sequences, sites), "%d sequences of %d sites", sequences, sites)
}

// likelihoodBytes is what the engines of all the parts need for a likelihood, or for its gradient too.
func (d *treeData) likelihoodBytes(mixtures []model.Mixture, workers int, gradient bool) (bytes float64) {
	for i, part := range d.parts {
		bytes += pruning.Memory(pruning.ShapeOf(mixtures[i]), part.patterns, workers, gradient)
	}
	return bytes
}

func (d *treeData) roomForLikelihood(mixtures []model.Mixture, workers int, gradient bool) error {
	return memory.Check(d.likelihoodBytes(mixtures, workers, gradient),
		"the likelihood of %d sequences and %d sites", d.alignment.Len(), d.alignment.Sites())
}

func (e *treeEvaluation) roomForAncestors() error {
	inner := float64(e.tree.Len() - len(e.tree.Tips))
	bytes := 0.0
	for _, part := range e.parts {
		bytes += floatBytes * inner * float64(part.patterns.Len()*e.alignment.States())
	}
	return memory.Check(bytes, "the states of %.0f ancestors at %d sites", inner, e.alignment.Sites())
}

// fitBytes is what one worker needs for a fit. It is 0 for models that cannot be built, which the fit reports.
func (t *treeModels) fitBytes() float64 {
	mixtures, err := t.mixturesAt(t.start)
	if err != nil {
		return 0
	}
	return t.likelihoodBytes(mixtures, 1, true)
}

// searchBytes is what one worker needs for a search, which also fits the trees that it finds.
func (t *treeModels) searchBytes() float64 {
	mixtures, err := t.mixturesAt(t.start)
	if err != nil {
		return 0
	}
	bytes := t.likelihoodBytes(mixtures, 1, true)
	for i, part := range t.parts {
		bytes += treesearch.Memory(pruning.ShapeOf(mixtures[i]), part.patterns)
	}
	return bytes
}

// workersForSearch returns how many of the settings' workers a search has room for, or an error if it has none.
func (t *treeModels) workersForSearch(s *settings) (int, error) {
	a, bytes := t.alignment, t.searchBytes()
	most := bytes
	if s.startTree == nil {
		most = max(bytes, bionjMatrices*triangleBytes(a.Len()))
	}
	if err := memory.Check(most, "a search among %d sequences of %d sites", a.Len(), a.Sites()); err != nil {
		return 0, err
	}
	return memory.Workers(s.workers, bytes), nil
}

// workersForFits returns how many of the settings' workers can each fit any of the models.
func workersForFits(s *settings, models ...*treeModels) int {
	bytes := []float64{0}
	for _, t := range models {
		bytes = append(bytes, t.fitBytes())
	}
	return memory.Workers(s.workers, slices.Max(bytes))
}

// workersForRepeating is workersForFits for the fits that a parametric bootstrap repeats.
func workersForRepeating(s *settings, fits []*Fit) int {
	var models []*treeModels
	for _, f := range fits {
		if p, onTree := f.problem.(*treeProblem); onTree {
			models = append(models, p.treeModels)
		}
	}
	return workersForFits(s, models...)
}

// workersFor returns how many of the settings' workers can each apply the method to an alignment like a.
func (m TreeMethod) workersFor(s *settings, a *Alignment) int {
	bytes := 2 * alignmentBytes(a.Len(), a.Sites()) // the replicate, and its patterns or bit planes
	if m.needs != nil {
		bytes += m.needs(a)
	}
	return memory.Workers(s.workers, bytes)
}

// The matrices that a tree from an alignment's distances takes: those, a copy to
// overwrite, and for BIONJ their variances.
const (
	joiningMatrices = 2
	bionjMatrices   = 3
)

// roomForReplicates checks that the results would fit, if each holds a tree of so many tips, or 0.
func roomForReplicates(count, tips int) error {
	const bytesEach = 100
	return memory.Check(float64(count)*(bytesEach+treeBytesByTip*float64(tips)), "the results of %d replicates", count)
}
