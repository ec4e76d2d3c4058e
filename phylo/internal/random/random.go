// Package random derives independent streams of random numbers from one seed.
// Seeded results are promised to users, so nothing here may change what it returns.
package random

import "math/rand/v2"

// Stream returns the generator for job i, which depends only on the seed and i.
// Work that gives each job its own stream is the same on any number of cores.
func Stream(seed uint64, i int) *rand.Rand {
	return rand.New(rand.NewPCG(Hash(seed), Hash(uint64(i)^Hash(^seed))))
}

// Hash is one step of SplitMix64 (Steele, Lea and Flood 2014). It takes
// neighbouring numbers to unrelated ones.
func Hash(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Index returns the index into whose share a uniform variate u falls, passing
// over entries that are not positive. Rounding can leave u beyond the sum of the
// shares, which gives the last positive one.
func Index(u float64, shares []float64) int {
	last := 0
	for i, share := range shares {
		if share > 0 {
			u -= share
			if u < 0 {
				return i
			}
			last = i
		}
	}
	return last
}
