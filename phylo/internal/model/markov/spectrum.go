package markov

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

// LeastFrequency is the smallest stationary frequency with which a [Spectrum] is accurate.
const LeastFrequency = 1e-9

// unrolled is the number of states for which a Spectrum keeps its projections.
const unrolled = 4

// A Spectrum is the decomposition Q = Right diag(Values) Left of a reversible rate
// matrix, which gives any function of Q, and above all P(t) = exp(Qt):
//
//	f(Q) = I + Σ over k of (f(Values[k]) - 1) × Right[:,k] Left[k,:]
//
// Written with f - 1, the chance of a change keeps its digits however short the time.
type Spectrum struct {
	Values      []float64 // they decrease from Values[0] = 0
	Right, Left []float64 // eigenvectors: the columns of Right and the rows of Left, its inverse

	// projections holds Right[i,k] × Left[k,j] by entry and then by k > 0. It is for
	// DNA, where a search needs P(t) about as often as it prunes.
	projections *[unrolled * unrolled][unrolled - 1]float64
}

// NewSpectrum decomposes a reversible q with the stationary distribution π. The
// matrix Π^½ Q Π^-½ is symmetric and has the same eigenvalues. It returns nil if a
// frequency is too near 0 for that.
func NewSpectrum(q, pi []float64) *Spectrum {
	if slices.Min(pi) < LeastFrequency {
		return nil
	}
	n := len(pi)
	root := make([]float64, n)
	for i, p := range pi {
		root[i] = math.Sqrt(p)
	}
	symmetric := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			symmetric.SetSym(i, j, q[i*n+j]*root[i]/root[j])
		}
	}
	var factors mat.EigenSym
	if !factors.Factorize(symmetric, true) {
		return nil
	}
	rising, vectors := factors.RawValues(), factors.RawQ()
	s := &Spectrum{Values: make([]float64, n), Right: make([]float64, n*n), Left: make([]float64, n*n)}
	for k := range n {
		from := n - 1 - k
		if k > 0 && rising[from] < 1e-14*rising[0] { // the others are 0 but for rounding
			s.Values[k] = rising[from]
		}
		sign := math.Copysign(1, vectors.At(0, from))
		for i := range n {
			v := sign * vectors.At(i, from)
			s.Right[i*n+k] = v / root[i]
			s.Left[k*n+i] = v * root[i]
		}
	}
	if n == unrolled {
		s.project()
	}
	return s
}

func (s *Spectrum) project() {
	const n = unrolled
	s.projections = new([n * n][n - 1]float64)
	for at := range n * n {
		for k := 1; k < n; k++ {
			s.projections[at][k-1] = s.Right[at/n*n+k] * s.Left[k*n+at%n]
		}
	}
}

// Transition stores exp(Qt) in dst.
func (s *Spectrum) Transition(dst []float64, t float64) {
	t = min(t, math.MaxFloat64)
	s.Apply(dst, func(eigenvalue float64) float64 { return math.Expm1(eigenvalue * t) })
}

// Apply stores f(Q), a transition matrix, in dst, given change(x) = f(x) - 1 with change(0) = 0.
func (s *Spectrum) Apply(dst []float64, change func(eigenvalue float64) float64) {
	n := len(s.Values)
	dst = dst[:n*n]
	if s.projections != nil {
		x, y, z := change(s.Values[1]), change(s.Values[2]), change(s.Values[3])
		p := (*[unrolled * unrolled]float64)(dst)
		for at := range p {
			e := &s.projections[at]
			p[at] = x*e[0] + y*e[1] + z*e[2]
		}
	} else {
		room := borrow(n * n)
		scaled := lanes.Square(*room, n)
		for k, eigenvalue := range s.Values {
			floats.ScaleTo(scaled.Row(k), change(eigenvalue), s.Left[k*n:][:n])
		}
		Mul(dst, s.Right, *room, n)
		scratch.Put(room)
	}
	for i := range n {
		dst[i*n+i]++
	}
	for at, x := range dst {
		if x < 0 { // by rounding
			dst[at] = 0
		}
	}
}
