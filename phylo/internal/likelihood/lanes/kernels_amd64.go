//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

func accelerated(states int) (all []Kernels) {
	for _, routines := range instructionSets() {
		if states == 4 {
			all = append(all, routines)
		} else if states > 4 {
			all = append(all, newBlocked(routines, states))
		}
	}
	return all
}

func algebras() (all []algebra) {
	for _, routines := range instructionSets() {
		all = append(all, routines)
	}
	return append(all, portableAlgebra{})
}

// instructionSets returns those that this processor has, fastest first.
func instructionSets() (sets []assembly) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		sets = append(sets, assembly{wide: true})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, assembly{})
	}
	return sets
}

// assembly runs the routines in routines_amd64.s, for four states. They check
// no bounds, so each pointer is taken through first.
type assembly struct {
	wide bool // AVX-512, and not AVX2
}

// first returns the start of v, after checking that v has n entries.
func first[T any](v []T, n int) *T {
	_ = v[n-1]
	return &v[0]
}

func (k assembly) Name() string {
	if k.wide {
		return "AVX-512"
	}
	return "AVX2"
}

func (k assembly) Carry(dst, p, a, b []float64) float64 {
	n := len(dst)
	if k.wide {
		return carry512(n/blockSize, first(dst, blockSize), first(p, 16), first(a, n), first(b, n))
	}
	return carry256(n/blockSize, first(dst, blockSize), first(p, 16), first(a, n), first(b, n))
}

// Arrange gives AVX-512 one row for each state, which is two registers to permute.
func (k assembly) Arrange(table []float64) {
	if k.wide {
		for at, x := range [4 * maskCodes]float64(table) {
			table[at%4*maskCodes+at/4] = x
		}
	}
}

func (k assembly) Lookup(dst, table []float64, codes []uint8) {
	n := len(dst)
	if k.wide {
		lookup512(n/blockSize, first(dst, blockSize), first(table, 4*maskCodes), first(codes, n/4))
		return
	}
	lookup256(n/blockSize, first(dst, blockSize), first(table, 4*maskCodes), first(codes, n/4))
}

func (k assembly) Split(da, db, p, u, a, b []float64) {
	n := len(da)
	if k.wide {
		split512(n/blockSize, first(da, blockSize), first(db, n), first(p, 16), first(u, n), first(a, n), first(b, n))
		return
	}
	split256(n/blockSize, first(da, blockSize), first(db, n), first(p, 16), first(u, n), first(a, n), first(b, n))
}

func (k assembly) Outer(g, u, a, b []float64) {
	n := len(u)
	if k.wide {
		outer512(n/blockSize, first(g, 16), first(u, blockSize), first(a, n), first(b, n))
		return
	}
	outer256(n/blockSize, first(g, 16), first(u, blockSize), first(a, n), first(b, n))
}

func (k assembly) Tally(g, u, allowed []float64, codes []uint8) {
	n := len(u)
	if k.wide {
		tally512(n/blockSize, first(g, 16), first(u, blockSize), first(allowed, 4*maskCodes), first(codes, n/4))
		return
	}
	tally256(n/blockSize, first(g, 16), first(u, blockSize), first(allowed, 4*maskCodes), first(codes, n/4))
}

func (k assembly) Multiply(dst, a []float64) {
	n := len(dst)
	if k.wide {
		multiply512(n/blockSize, first(dst, blockSize), first(a, n))
		return
	}
	multiply256(n/blockSize, first(dst, blockSize), first(a, n))
}

func (k assembly) Scale(dst, factors []float64) {
	n := len(dst)
	if k.wide {
		scale512(n/blockSize, first(dst, blockSize), first(factors, n/4))
		return
	}
	scale256(n/blockSize, first(dst, blockSize), first(factors, n/4))
}

func (k assembly) Dot(sums, w, a, b, c []float64) {
	n := len(sums)
	if k.wide {
		dot512(n/Width, first(sums, Width), first(w, 4), first(a, 4*n), first(b, 4*n), first(c, 4*n))
		return
	}
	dot256(n/Width, first(sums, Width), first(w, 4), first(a, 4*n), first(b, 4*n), first(c, 4*n))
}

func (k assembly) Project(f0, f1, f2, m, v []float64) {
	n := len(f0)
	if k.wide {
		project512(n/Width, first(f0, Width), first(f1, n), first(f2, n), first(m, 12), first(v, 4*n))
		return
	}
	project256(n/Width, first(f0, Width), first(f1, n), first(f2, n), first(m, 12), first(v, 4*n))
}

func (k assembly) Slopes(f0, f1, f2, weights []float64) (float64, float64) {
	n := len(f0)
	if k.wide {
		return slopes512(n/Width, first(f0, Width), first(f1, n), first(f2, n), first(weights, n))
	}
	return slopes256(n/Width, first(f0, Width), first(f1, n), first(f2, n), first(weights, n))
}
