package joining

import "math"

// portableLeastDifference returns the least x[k] - u[k], or +Inf if x is empty.
func portableLeastDifference(x, u []float64) float64 {
	least := math.Inf(1)
	for k, value := range x {
		if difference := value - u[k]; difference < least {
			least = difference
		}
	}
	return least
}

// placeOfLeastDifference returns the first k at which x[k] - u[k] is least.
func placeOfLeastDifference(x, u []float64) int {
	least := leastDifference(x, u)
	for k, value := range x {
		if value-u[k] == least {
			return k
		}
	}
	return 0
}
