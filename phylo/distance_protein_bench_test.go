package phylo

import "testing"

// A thousand proteins of 400 sites make half a million pairs.
func BenchmarkProteinDistances(b *testing.B) {
	a := Must(Simulate(Must(RandomTree(1000, 0.03)), LG.WithGamma(0.8), 400))
	for _, spec := range []string{"p", "Kimura", "Poisson+G{0.8}", "LG", "LG+F+G{0.8}"} {
		method := Must(ParseMethod(spec))
		b.Run(spec, func(b *testing.B) {
			for b.Loop() {
				Must(Distances(a, method, Workers(1)))
			}
		})
	}
	b.Run("errors of LG", func(b *testing.B) {
		for b.Loop() {
			Must(StandardErrors(a, LG, Workers(1)))
		}
	})
}
