package phylo

import "fmt"

func (job *distanceJob) likelihoodMeasure(m Method) (dndsMeasure, string, error) {
	return nil, "", fmt.Errorf("dN and dS come from NG86, not from %v", m)
}
