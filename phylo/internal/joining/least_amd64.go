//go:build !purego

package joining

import "golang.org/x/sys/cpu"

// leastDifference is portableLeastDifference, sixteen entries at a time.
func leastDifference(x, u []float64) float64 {
	const block = 16
	whole := len(x) / block * block
	if whole == 0 || !cpu.X86.HasAVX2 {
		return portableLeastDifference(x, u)
	}
	u = u[:len(x)]
	return min(leastDifferenceAVX2(&x[0], &u[0], whole/block), portableLeastDifference(x[whole:], u[whole:]))
}

//go:noescape
func leastDifferenceAVX2(x, u *float64, blocks int) float64
