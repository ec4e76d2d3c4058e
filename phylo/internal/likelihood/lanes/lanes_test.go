package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// operands are random inputs for any kernel. A kernel's outputs are out[0], out[1] and so on.
type operands struct {
	sites      int
	m, a, b, c []float64
	allowed    []float64
	codes      []uint8
	out        [3][]float64
}

func newOperands(k Kernels, sites int) *operands {
	rng := rand.New(rand.NewPCG(1, uint64(sites)))
	fill := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = rng.Float64() / 2
		}
		return v
	}
	n := 4 * sites
	o := &operands{sites: sites, m: fill(4 * maskCodes), a: fill(n), b: fill(n), c: fill(n), out: [3][]float64{fill(n), fill(n), fill(n)}}
	for at := range 4 * maskCodes {
		o.allowed = append(o.allowed, float64(at/4>>(at%4)&1))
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
	{"Outer", func(k Kernels, o *operands) { k.Outer(o.out[0], o.c, o.a, o.b) }},
	{"Tally", func(k Kernels, o *operands) { k.Tally(o.out[0], o.c, o.allowed, o.codes) }},
	{"Multiply", func(k Kernels, o *operands) { copy(o.out[0], o.b); k.Multiply(o.out[0], o.a) }},
	{"Scale", func(k Kernels, o *operands) { copy(o.out[0], o.b); k.Scale(o.out[0], o.a) }},
	{"Dot", func(k Kernels, o *operands) { k.Dot(o.out[0][:o.sites], o.m, o.a, o.b, o.c) }},
	{"Project", func(k Kernels, o *operands) { k.Project(o.out[0][:o.sites], o.out[1], o.out[2], o.m, o.a) }},
	{"Slopes", func(k Kernels, o *operands) { o.out[0][0], o.out[0][1] = k.Slopes(o.a[:o.sites], o.b, o.c, o.out[1]) }},
}

func TestEveryPathAgreesWithTheGeneralOne(t *testing.T) {
	for _, k := range All(4) {
		for _, call := range calls {
			for _, sites := range []int{8, 24, 128} {
				got, want := newOperands(k, sites), newOperands(general{4}, sites)
				call.run(k, got)
				call.run(general{4}, want)
				if !floats.EqualApprox(slices.Concat(got.out[:]...), slices.Concat(want.out[:]...), 1e-13) {
					t.Errorf("%s %s differs on %d sites", k.Name(), call.name, sites)
				}
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, call := range calls {
		for _, k := range All(4) {
			b.Run(call.name+"/"+k.Name(), func(b *testing.B) {
				o := newOperands(k, 128)
				for b.Loop() {
					call.run(k, o)
				}
			})
		}
	}
}
