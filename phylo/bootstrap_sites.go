package phylo

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// resampleSites draws sites with replacement, within each part if there are any, into buffer.
func resampleSites(buffer []byte, a *Alignment, parts []Partition, rng *rand.Rand) (_ *Alignment, columns []int32) {
	columns = make([]int32, a.Sites())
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
	return newAlignment(a.names, rows, a.alphabet), columns
}

// ratesOfColumns returns the rate of each site that was drawn, from rates that repeat along the original.
func ratesOfColumns(rates []float64, columns []int32) []float64 {
	drawn := make([]float64, len(columns))
	for site, column := range columns {
		drawn[site] = rates[int(column)%len(rates)]
	}
	return drawn
}

// checkSitesInPlace guards a call that treats sites according to their places. In a
// bootstrap replicate that a user's function receives, each site must have been drawn
// from a place that the call treats alike. Columns are counted from 0.
func (a *Alignment) checkSitesInPlace(what string, alike func(column, other int) bool) error {
	if a == nil {
		return nil
	}
	for column, from := range a.drawnFrom {
		if !alike(column, int(from)) {
			return fmt.Errorf("%s goes by the places of sites, but this is a bootstrap replicate, whose site %d is "+
				"the original's site %d; give Bootstrap the option Partitions, to draw sites within each part, "+
				"or choose the sites before resampling", what, column+1, from+1)
		}
	}
	return nil
}

// checkPartsInPlace is checkSitesInPlace for parts that have been checked.
func (a *Alignment) checkPartsInPlace(parts []Partition) error {
	if a.drawnFrom == nil {
		return nil
	}
	owner := make([]int, a.Sites())
	for i, part := range parts {
		for _, site := range part.Sites {
			owner[site-1] = i
		}
	}
	return a.checkSitesInPlace("Partitions", func(i, j int) bool { return owner[i] == owner[j] })
}

// checkValuesInPlace is checkSitesInPlace for values that repeat along the alignment.
func (a *Alignment) checkValuesInPlace(what string, values []float64) error {
	n := len(values)
	return a.checkSitesInPlace(what, func(i, j int) bool { return n == 0 || values[i%n] == values[j%n] })
}
