package joining

import (
	"slices"
	"testing"
)

// The largest is large enough to ask for huge pages.
func TestATriangleIsACopyOfItsEntries(t *testing.T) {
	for _, taxa := range []int{1, 2, 1100} {
		entries := make([]float64, taxa*(taxa-1)/2)
		for i := range entries {
			entries[i] = float64(i + 1)
		}
		copied := newTriangle(entries)
		if !slices.Equal(copied, entries) {
			t.Errorf("%d taxa: the copy differs", taxa)
		}
		clear(copied)
		if slices.Contains(entries, 0) {
			t.Errorf("%d taxa: writing to the copy changed the entries", taxa)
		}
	}
}
