package pruning

import (
	"math"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

// Likelihoods on large trees are too small for a float64, so vectors are
// multiplied by powers of two, which is exact. Each site has an exponent for
// each component: its true value is what is stored times 2^-exponent.

// Small is the size under which a vector must be rescaled. A product of five
// vectors of this size is still far from underflow.
const Small = 0x1p-160

// impossible is the exponent of a site whose entries are all 0.
const impossible = 1 << 40

const mantissaBits, exponentBias = 52, 1023

// powerOfTwo returns 2^n, or 0 if that is not a normal number.
func powerOfTwo(n int64) float64 {
	return math.Float64frombits(uint64(max(n+exponentBias, 0)) << mantissaBits)
}

// shortfall returns the n for which x × 2^n is about 1.
func shortfall(x float64) int64 {
	return exponentBias - int64(math.Float64bits(x)>>mantissaBits)
}

// Rescale brings every site of v to a size near 1. It sets the factors that it
// used and adds to the sites' exponents.
func Rescale(k lanes.Kernels, states int, v, factors []float64, exponents []int64) {
	for s := range len(v) / states {
		sum, at := 0.0, lanes.Index(states, s, 0)
		for i := range states {
			sum += v[at+i*lanes.Width]
		}
		n := shortfall(sum)
		if !(sum > 0) {
			n = 0
			exponents[s] = impossible
		}
		factors[s] = powerOfTwo(n)
		exponents[s] += n
	}
	k.Scale(v, factors)
}

// Align puts the components of the sites of a tile on one scale. It sets the
// factor for each component and site, both indexed by component × Tile + site,
// and each site's common exponent. Sites with an invariant part get exponent 0.
func Align(factors []float64, common, exponents []int64, invariant []float64) {
	for s, part := range invariant {
		least := int64(0)
		if part == 0 {
			least = exponents[s]
			for at := s + Tile; at < len(exponents); at += Tile {
				least = min(least, exponents[at])
			}
		}
		common[s] = least
		for at := s; at < len(exponents); at += Tile {
			factors[at] = powerOfTwo(least - exponents[at])
		}
	}
}

// SumExponents returns what exponents add to a log-likelihood.
func SumExponents(exponents []int64, weights []float64) float64 {
	sum := 0.0
	for s, w := range weights {
		sum -= w * float64(exponents[s])
	}
	return sum * math.Ln2
}

// SumLogs returns Σ weight × log value over at most a tile of sites, whose
// weights never rise. It takes one logarithm for each run of equal weights.
func SumLogs(values, weights []float64) float64 {
	sum := 0.0
	for len(weights) > 0 && weights[0] > 0 {
		n := 1
		if weights[len(weights)-1] == weights[0] {
			n = len(weights)
		}
		for n < len(weights) && weights[n] == weights[0] {
			n++
		}
		sum += weights[0] * logOfProduct(values[:n])
		values, weights = values[n:], weights[n:]
	}
	return sum
}

// logOfProduct multiplies the mantissas and adds the exponents.
func logOfProduct(values []float64) float64 {
	const mantissa, one = 1<<mantissaBits - 1, exponentBias << mantissaBits
	even, odd := 1.0, 1.0
	var exponents, abnormal uint64
	rest := values
	for ; len(rest) > 1; rest = rest[2:] {
		a, b := math.Float64bits(rest[0]), math.Float64bits(rest[1])
		even *= math.Float64frombits(a&mantissa | one)
		odd *= math.Float64frombits(b&mantissa | one)
		exponents += a>>mantissaBits + b>>mantissaBits
		abnormal |= (a - 1<<mantissaBits) | (a + 1<<mantissaBits) | (b - 1<<mantissaBits) | (b + 1<<mantissaBits)
	}
	sum := 0.0
	if abnormal>>63 != 0 { // some value is zero, subnormal, negative or not finite
		rest = values
	} else if paired := len(values) - len(rest); paired > 0 {
		sum = math.Log(even*odd) + (float64(exponents)-float64(paired*exponentBias))*math.Ln2
	}
	for _, x := range rest {
		sum += math.Log(x)
	}
	return sum
}
