package plots

import (
	"iter"
	"math"
)

// mostDrawnPairs bounds the memory of a figure with a point for each pair of sequences.
const mostDrawnPairs = 500_000

// drawnPairs yields the places of all the pairs, or of an even sample if they are too many.
func drawnPairs(pairs int) iter.Seq[int] {
	drawn := min(pairs, mostDrawnPairs)
	return func(yield func(int) bool) {
		for k := range drawn {
			if !yield(k * pairs / drawn) {
				return
			}
		}
	}
}

// pairAt returns the row and column of a place in the order of [phylo.DistanceMatrix.Values].
func pairAt(place int) (row, column int) {
	row = int((1 + math.Sqrt(float64(1+8*place))) / 2)
	return row, place - row*(row-1)/2
}

// notePairsLeftOut accounts for the difference between the pairs and the points.
func (f *Figure) notePairsLeftOut(points, pairs int) {
	if pairs > mostDrawnPairs {
		f.note("Shown: an even sample of %s of the %s.", count(mostDrawnPairs), counted(pairs, "pair"))
		pairs = mostDrawnPairs
	}
	if points < pairs {
		f.note("%s", leftOutNote(pairs-points, pairs, "pair", "no distance, as when saturated"))
	}
}
