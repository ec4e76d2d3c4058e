package treesearch

import "github.com/phylonb/phylonb/phylo/internal/likelihood/pruning"

// Memory estimates the bytes that each worker of a [Search] takes for one part: a
// message for each inner node and a table for each tip, under the mixture and
// again with one rate for each site.
func Memory(shape pruning.Shape, patterns *pruning.Patterns) float64 {
	table := max(pruning.Tips{Patterns: patterns, States: shape.States}.TableSize(), shape.States*shape.States)
	message := patterns.Len() * shape.States
	return 8 * float64(len(patterns.Codes)) * float64(shape.Components+1) * float64(message+table)
}
