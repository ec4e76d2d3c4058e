//go:build !amd64 || purego

package joining

func leastDifference(x, u []float64) float64 { return portableLeastDifference(x, u) }
