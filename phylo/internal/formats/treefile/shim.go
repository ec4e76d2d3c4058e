package treefile

import "github.com/phylonb/phylonb/phylo/internal/tree"

// SupportValue is [tree.SupportValue].
func SupportValue(label string) float64 { return tree.SupportValue(label) }
