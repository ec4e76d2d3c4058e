package lanes

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// operands are random inputs for any kernel. A kernel's outputs are out[0], out[1] and so on.
type operands struct {
	sites      int
	m, a, b, c []float64
	g          []float64 // a matrix of sums
	allowed    []float64
	codes      []uint8
	out        [3][]float64
}

func newOperands(k Kernels, states, sites int) *operands {
	rng := rand.New(rand.NewPCG(1, uint64(sites)))
	fill := func(n int) []float64 {
		v := Aligned(n)
		for i := range v {
			v[i] = rng.Float64() / 2
		}
		return v
	}
	n := states * sites
	o := &operands{sites: sites, m: fill(states * max(states, 3)), a: fill(n), b: fill(n), c: fill(n)}
	o.out = [3][]float64{fill(n), fill(n), fill(n)}
	o.g = fill(states * states)
	for at := range states * maskCodes {
		o.allowed = append(o.allowed, float64(at/states>>(at%states%4)&1))
	}
	k.Arrange(o.allowed)
	for range sites {
		o.codes = append(o.codes, uint8(rng.IntN(maskCodes)))
	}
	return o
}

var calls = []struct {
	name string
	run  func(Kernels, *operands)
}{
	{"Carry", func(k Kernels, o *operands) { o.out[1][0] = k.Carry(o.out[0], o.m, o.a, o.b) }},
	{"Lookup", func(k Kernels, o *operands) { k.Lookup(o.out[0], o.allowed, o.codes) }},
	{"Split", func(k Kernels, o *operands) { k.Split(o.out[0], o.out[1], o.m, o.c, o.a, o.b) }},
	{"SplitInPlace", func(k Kernels, o *operands) { k.Split(o.out[0], o.out[1], o.m, o.c, o.out[0], o.out[1]) }},
	{"Least", func(k Kernels, o *operands) {
		o.a[0] = 0
		floats.Scale(1e-3, o.m)
		o.g[0] = k.Carry(o.out[0], o.m, o.a, o.b)
	}},
	{"Outer", func(k Kernels, o *operands) { k.Outer(o.g, o.c, o.a, o.b) }},
	{"Tally", func(k Kernels, o *operands) { k.Tally(o.g, o.c, o.allowed, o.codes) }},
	{"Multiply", func(k Kernels, o *operands) { copy(o.out[0], o.b); k.Multiply(o.out[0], o.a) }},
	{"Scale", func(k Kernels, o *operands) { copy(o.out[0], o.b); k.Scale(o.out[0], o.a) }},
	{"Dot", func(k Kernels, o *operands) { k.Dot(o.out[0][:o.sites], o.m, o.a, o.b, o.c) }},
	{"Project", func(k Kernels, o *operands) { k.Project(o.out[0][:o.sites], o.out[1], o.out[2], o.m, o.a) }},
	{"Slopes", func(k Kernels, o *operands) { o.out[0][0], o.out[0][1] = k.Slopes(o.a[:o.sites], o.b, o.c, o.out[1]) }},
}

func TestEveryPathAgreesWithTheGeneralOne(t *testing.T) {
	for _, states := range []int{4, 5, 7, 8, 20, 61, 122} {
		for _, k := range All(states) {
			for _, call := range calls {
				for _, sites := range []int{8, 16, 24, 40, 128, 136} {
					got, want := newOperands(k, states, sites), newOperands(general{states}, states, sites)
					call.run(k, got)
					call.run(general{states}, want)
					if !floats.EqualApprox(got.results(), want.results(), 1e-13) {
						t.Errorf("%s %s differs on %d sites of %d states", k.Name(), call.name, sites, states)
					}
				}
			}
		}
	}
}

func (o *operands) results() []float64 { return slices.Concat(o.out[0], o.out[1], o.out[2], o.g) }

func BenchmarkKernels(b *testing.B) {
	for _, states := range []int{4, 20, 61} {
		for _, call := range calls {
			if call.name == "SplitInPlace" || call.name == "Least" { // they would run into subnormal numbers
				continue
			}
			for _, k := range All(states) {
				b.Run(fmt.Sprintf("%d/%s/%s", states, call.name, k.Name()), func(b *testing.B) {
					o := newOperands(k, states, 128)
					for b.Loop() {
						call.run(k, o)
					}
				})
			}
		}
	}
}
