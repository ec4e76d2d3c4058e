package pruning

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

const exampleLength = 0.05

var exampleRates = []float64{0.1, 0.5, 1, 2.4}

// example returns sites that have evolved on a random rooted tree, and the terms of JC69 for it.
func example(tips, sites int) (Setup, Terms) {
	rng := rand.New(rand.NewPCG(1, 2))
	var parents, rows []int
	var codes [][]alphabet.Code
	var grow func(parent, tips int, sequence []alphabet.Code)
	grow = func(parent, tips int, sequence []alphabet.Code) {
		v, sequence := len(parents), slices.Clone(sequence)
		for s := range sequence {
			if parent == tree.None || rng.Float64() < exampleLength*exampleRates[s%4] {
				sequence[s] = 1 << rng.IntN(4)
			}
		}
		parents, rows = append(parents, parent), append(rows, tree.None)
		if tips == 1 {
			sequence[rng.IntN(sites)] = alphabet.DNA.Unknown()
			rows[v], codes = len(codes), append(codes, sequence)
			return
		}
		left := 1 + rng.IntN(tips-1)
		grow(v, left, sequence)
		grow(v, tips-left, sequence)
	}
	grow(tree.None, tips, make([]alphabet.Code, sites))

	chain, _ := model.NewChain(model.JC69, nil, nil, model.Rates{}, model.Switching{})
	mixture := model.NewMixture(chain, model.Categories{Rates: exampleRates, Weights: markov.Uniform(4)})
	setup := Setup{
		Shape:    ShapeOf(mixture),
		Tree:     tree.Matched{Tree: tree.Draft{Parent: parents}.Build(), Row: rows},
		Patterns: NewPatterns(alphabet.DNA, codes, slices.Repeat([]float64{1}, sites)),
	}
	terms := NewTerms(setup.Shape, len(parents))
	_ = terms.Fill(context.Background(), 1, mixture, slices.Repeat([]float64{exampleLength}, len(parents)))
	return setup, terms
}

// The tree is large enough to need rescaling many times over.
func TestEveryKernelGivesTheSameLikelihoodAndGradient(t *testing.T) {
	setup, terms := example(600, 150)
	var wantLogL float64
	var want Terms
	for i, kernels := range slices.Backward(lanes.All(4)) {
		setup.Kernels = kernels
		e, gradient := New(setup), NewTerms(setup.Shape, setup.Tree.Len())
		logL, _ := e.Gradient(t.Context(), terms, gradient)
		alone, _ := e.LogL(t.Context(), terms)
		if i == len(lanes.All(4))-1 {
			wantLogL, want = logL, gradient
		}
		if !(math.Abs(logL-wantLogL) < 1e-8) || alone != logL || !floats.EqualApprox(gradient.All, want.All, 1e-10) {
			t.Errorf("%s: log L = %v and %v, want %v; or else the gradient differs", kernels.Name(), logL, alone, wantLogL)
		}
	}
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	setup, terms := example(400, 20)
	copy(terms.Invariant(), []float64{0.01, 0.02, 0.03, 0.04})
	e, gradient := New(setup), NewTerms(setup.Shape, setup.Tree.Len())
	if _, err := e.Gradient(t.Context(), terms, gradient); err != nil {
		t.Fatal(err)
	}
	for at := 0; at < len(terms.All); at += 1 + at/8 {
		x := terms.All[at]
		if x == 0 {
			continue
		}
		const h = 1e-4
		terms.All[at] = x * (1 + h)
		up, _ := e.LogL(t.Context(), terms)
		terms.All[at] = x * (1 - h)
		down, _ := e.LogL(t.Context(), terms)
		terms.All[at] = x
		if got, want := x*gradient.All[at], (up-down)/(2*h); !(math.Abs(got-want) < 1e-6) {
			t.Errorf("term %d: the slope is %v, want %v", at, got, want)
		}
	}
}

func TestSumLogs(t *testing.T) {
	weights := []float64{7, 2, 2, 2, 1, 1, 1, 1, 0}
	for _, odd := range []float64{0.3, 1e-300, 1e-310, 0} {
		values, want := []float64{0.5, odd, 1e-200, 3, 1e-250, 1e-250, odd, 0.1, 1}, 0.0
		for s, x := range values {
			want += weights[s] * math.Log(x)
		}
		if got := SumLogs(values, weights); got != want && !(math.Abs(got-want) < 1e-9) {
			t.Errorf("with %v the sum is %v, want %v", odd, got, want)
		}
	}
}
