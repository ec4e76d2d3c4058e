package phylo

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
)

// Rename returns the matrix with other names, given as a map from old to new.
func (d *DistanceMatrix) Rename(newNames map[string]string) (*DistanceMatrix, error) {
	if d.Len() == 0 {
		return nil, errors.New("DistanceMatrix.Rename: the distance matrix is nil or empty")
	}
	renamed, index := *d, newNameIndex(d.names)
	renamed.names = d.Names()
	for _, old := range slices.Sorted(maps.Keys(newNames)) {
		i, err := index.lookup(old, "sequence")
		if err != nil {
			return nil, fmt.Errorf("DistanceMatrix.Rename: %w", err)
		}
		renamed.names[i] = strings.TrimSpace(newNames[old])
	}
	if err := seqfile.CheckNames(renamed.names); err != nil {
		return nil, fmt.Errorf("DistanceMatrix.Rename: %w", err)
	}
	return &renamed, nil
}

// SafeNames is [Alignment.SafeNames] for the names of a matrix.
func (d *DistanceMatrix) SafeNames() NameKey { return safeNamesOf(d.Names()) }
