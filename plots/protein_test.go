package plots_test

import (
	"sync"

	"github.com/phylonb/phylonb/phylo"
)

var (
	lysozymes   = sync.OnceValue(func() *phylo.Alignment { return must(phylo.Example("stomach-lysozyme")) })
	chloroplast = sync.OnceValue(func() *phylo.Alignment { return must(phylo.Example("chloroplast")) })
)

func lysozymeTrace() *phylo.PruningTrace {
	return must(phylo.TracePruning(lysozymes(), must(phylo.ExampleTree("stomach-lysozyme")), phylo.LG, 14))
}
