package pruning

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

// BenchmarkPass times one pass on one core, over 100 sequences of 10,000
// patterns with four rates, with each set of kernels and with libpll.
func BenchmarkPass(b *testing.B) {
	setup, terms := example(100, 10000)
	var logL float64
	for _, setup.Kernels = range lanes.All(4) {
		e := New(setup)
		logL, _ = e.LogL(b.Context(), terms)
		b.Run(setup.Kernels.Name(), func(b *testing.B) {
			for b.Loop() {
				_, _ = e.LogL(b.Context(), terms)
			}
		})
	}
	b.Run("libpll", func(b *testing.B) {
		program := filepath.Join(b.TempDir(), "libpll")
		if out, err := exec.Command("cc", "-O2", "-o", program, "testdata/libpll.c", "-lpll", "-lm").CombinedOutput(); err != nil {
			b.Skipf("needs a C compiler and libpll on amd64: %v: %s", err, out)
		}
		peer := exec.Command(program)
		peer.Stdin = libpllInput(setup, max(b.N, 20))
		var seconds, peerLogL float64
		out, err := peer.Output()
		if err == nil {
			_, err = fmt.Sscan(string(out), &seconds, &peerLogL)
		}
		if err != nil || !(math.Abs(peerLogL-logL) < 1e-3) {
			b.Fatalf("libpll gives log L = %v (error %v), and the engine %v", peerLogL, err, logL)
		}
		b.ReportMetric(seconds*1e9, "ns/op")
	})
}

func libpllInput(setup Setup, passes int) *bytes.Buffer {
	text, tips := new(bytes.Buffer), len(setup.Patterns.Codes)
	fmt.Fprintln(text, tips, setup.Patterns.Len(), passes, exampleLength, exampleRates[0], exampleRates[1], exampleRates[2], exampleRates[3])
	for _, row := range setup.Patterns.Codes {
		for _, code := range row {
			text.WriteByte("-ACMGRSVTWYHKDBN"[code])
		}
		text.WriteByte('\n')
	}
	children, next := make([][]int, len(setup.Tree.Row)), tips
	for v, number := range slices.Backward(setup.Tree.Row) {
		if number < 0 {
			fmt.Fprintln(text, children[v][0], children[v][1])
			number, next = next, next+1
		}
		if parent := setup.Tree.Parent[v]; parent >= 0 {
			children[parent] = append(children[parent], number)
		}
	}
	return text
}

// BenchmarkGradient also takes a tree whose matrices and messages outgrow the cache.
func BenchmarkGradient(b *testing.B) {
	for _, tips := range []int{100, 1000} {
		setup, terms := example(tips, 10000)
		for _, setup.Kernels = range lanes.All(4) {
			e, gradient := New(setup), NewTerms(setup.Shape, setup.Tree.Len())
			b.Run(fmt.Sprintf("tips=%d/%s", tips, setup.Kernels.Name()), func(b *testing.B) {
				for b.Loop() {
					_, _ = e.Gradient(b.Context(), terms, gradient)
				}
			})
		}
	}
}
