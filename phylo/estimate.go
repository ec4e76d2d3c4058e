package phylo

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// The reasons why an estimate may not exist. Test for them with [errors.Is].
var (
	// ErrSaturated means that two sequences differ as much as unrelated ones
	// would, so that no finite distance explains them.
	ErrSaturated = errors.New("the sequences are saturated")
	// ErrNoSites means that there is no site at which both sequences have a known state.
	ErrNoSites = errors.New("there are no sites to compare")
	// ErrUndefined means that the data hold no information on the quantity,
	// such as a transition/transversion ratio without any transversion.
	ErrUndefined = errors.New("the estimate is undefined")
)

// An Estimate is a number calculated from data, with its standard error.
type Estimate struct {
	Value float64
	SE    float64 // the standard error; NaN where there is none
	Name  string  // what was estimated, such as "d" or "kappa"
	Note  string  // a caution, such as that the value lies on a boundary

	parts []Estimate // what else the same calculation gave
}

// Param returns one of the quantities that come with a distance: "kappa", the
// "transitions" and "transversions" per site that add up to the distance, and
// others that depend on the model. The estimate's table lists them all.
func (e Estimate) Param(name string) (Estimate, error) {
	var names []string
	for _, part := range e.all() {
		if !strings.EqualFold(part.Name, name) {
			names = append(names, part.Name)
			continue
		}
		if math.IsNaN(part.Value) {
			return Estimate{}, fmt.Errorf("%s: %w: %s", part.Name, ErrUndefined, part.Note)
		}
		return part, nil
	}
	return Estimate{}, fmt.Errorf("this estimate has no %q, only %s", name, strings.Join(names, ", "))
}

func (e Estimate) all() []Estimate { return append([]Estimate{e}, e.parts...) }
