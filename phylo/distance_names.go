package phylo

import (
	"errors"
	"fmt"
)

// Rename returns the matrix with other names, given as a map from old to new.
func (d *DistanceMatrix) Rename(newNames map[string]string) (*DistanceMatrix, error) {
	if d.Len() == 0 {
		return nil, errors.New("DistanceMatrix.Rename: the distance matrix is nil or empty")
	}
	names, err := renamedSequences(d.names, newNames)
	if err != nil {
		return nil, fmt.Errorf("DistanceMatrix.Rename: %w", err)
	}
	renamed := *d
	renamed.names = names
	return &renamed, nil
}

// SafeNames is [Alignment.SafeNames] for the names of a matrix.
func (d *DistanceMatrix) SafeNames() NameKey { return safeNamesOf(d.Names()) }
