package phylo

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
)

// BootstrapTrees is the result of [Bootstrap].
type BootstrapTrees struct {
	// Tree is the tree of the original alignment. The support of each inner
	// branch is the percentage of Trees that have its split.
	Tree *Tree
	// Trees has the tree of each replicate, in order, for [Consensus] or
	// [WriteNewickTrees]. A replicate that gave none, as when a distance is
	// saturated, is left out and counted in Failed.
	Trees  []*Tree
	Failed int

	runs *experiment
}

const bootstrapKind = "BootstrapTrees"

// Bootstrap measures how firmly the data hold each branch of a tree
// (Felsenstein 1985). Each replicate draws as many sites as the alignment has,
// with replacement, and builds a tree from them by the same method.
//
//	boot := phylo.Must(phylo.Bootstrap(aln, phylo.ByNeighborJoining(phylo.K80), 1000))
//	boot.Tree // with support values
//
// To spread a long run over several jobs, give each a range with
// [FromReplicate], call [BootstrapTrees.Save], and merge with [ReadBootstrap].
func Bootstrap(a *Alignment, method TreeMethod, replicates int, opts ...Option) (*BootstrapTrees, error) {
	s, err := newSettings("Bootstrap", opts, "FromReplicate")
	if err != nil {
		return nil, err
	}
	b, err := bootstrapTreesOf(runBootstrap(a, method, replicates, s))
	if err != nil {
		return nil, fmt.Errorf("Bootstrap: %w", err)
	}
	return b, nil
}

func runBootstrap(a *Alignment, method TreeMethod, replicates int, s *settings) (*experiment, error) {
	if err := checkReplicates(replicates); err != nil {
		return nil, err
	}
	if err := a.usable(); err != nil {
		return nil, err
	}
	if err := roomForReplicates(replicates, a.Len()); err != nil {
		return nil, err
	}
	own := method.ownSettings()
	if own.distanceWeights != nil {
		return nil, errors.New("SiteWeights cannot follow resampled sites; " +
			"repeat or leave out sites with Alignment.SelectSites")
	}
	tree, err := method.Build(a, Context(s.ctx), OnProgress(s.progress), Workers(s.workers), Seed(int(s.seed)))
	if err != nil {
		return nil, err
	}
	s.workers = method.workersFor(s, a)
	if method.serial {
		s.workers = 1
	}
	build := method.again
	if build == nil {
		build = method.build
	}
	e := &experiment{
		Kind: bootstrapKind, Title: "Bootstrap of " + method.name,
		Design: designDigest(s, a, method.design()), Original: replicate{Tree: savedTree{tree}},
	}
	// Reusing the sites keeps the garbage collector from taking a core.
	buffers := sync.Pool{New: func() any { return new(make([]byte, a.Len()*a.Sites())) }}
	return e, e.run(s, "bootstrap", replicates, func(t trial, r *replicate) (err error) {
		buffer := buffers.Get().(*[]byte)
		if !method.serial {
			defer buffers.Put(buffer)
		}
		r.Tree.tree, err = build(t.shuffled(resampleSites(*buffer, a, own.partitions, t.rng)), t.options())
		return err
	})
}

// resampleSites draws sites with replacement, within each part if there are any, into buffer.
func resampleSites(buffer []byte, a *Alignment, parts []Partition, rng *rand.Rand) *Alignment {
	columns := make([]int32, a.Sites())
	for i := range columns {
		columns[i] = rng.Int32N(int32(len(columns)))
	}
	for _, part := range parts {
		for _, site := range part.Sites {
			columns[site-1] = int32(part.Sites[rng.IntN(len(part.Sites))] - 1)
		}
	}
	rows := slices.Collect(slices.Chunk(buffer, max(len(columns), 1)))
	for i, row := range rows {
		from := a.rows[i]
		for site, column := range columns[:len(row)] {
			row[site] = from[column]
		}
	}
	return newAlignment(a.names, rows, a.alphabet)
}

func bootstrapTreesOf(e *experiment, err error) (*BootstrapTrees, error) {
	if err != nil {
		return nil, err
	}
	b := &BootstrapTrees{runs: e}
	for _, r := range e.Runs {
		if r.Failure == "" {
			b.Trees = append(b.Trees, r.Tree.tree)
		}
	}
	b.Failed = len(e.Runs) - len(b.Trees)
	if len(b.Trees) == 0 {
		return nil, fmt.Errorf("no replicate gave a tree: %s", e.Runs[0].Failure)
	}
	if b.Tree, err = e.Original.Tree.tree.WithSupport(b.Trees); err != nil {
		return nil, err
	}
	return b, nil
}

func (b *BootstrapTrees) experiment() *experiment {
	if b == nil {
		return nil
	}
	return b.runs
}

// Merge pools two ranges of the replicates of one bootstrap. It is an error if
// they overlap, or differ in data, method or seed.
func (b *BootstrapTrees) Merge(other *BootstrapTrees) (*BootstrapTrees, error) {
	return bootstrapTreesOf(mergeExperiments(b.experiment(), other.experiment()))
}

// Save writes the whole result to a JSON file, for [ReadBootstrap].
func (b *BootstrapTrees) Save(path string) error { return b.experiment().save(path) }

// ReadBootstrap reads files from [BootstrapTrees.Save], in any order, and merges them.
func ReadBootstrap(paths ...string) (*BootstrapTrees, error) {
	return bootstrapTreesOf(readExperiment(bootstrapKind, paths))
}
