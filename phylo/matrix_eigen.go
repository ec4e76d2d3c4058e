package phylo

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

// An Eigensystem is the spectral decomposition of a matrix. When the eigenvalues
// are real, as they are for every reversible chain,
//
//	P(t)[i][j] = sum over k of Right[k][i] * exp(Values[k]*t) * Left[k][j]
//
// Complex eigenvalues come as neighbouring conjugates. Right then holds the real
// part and the imaginary part of the first one's vector.
type Eigensystem struct {
	Values    []float64   // the real parts, largest first
	Imaginary []float64   // the imaginary parts
	Right     [][]float64 // Right[k] is the right eigenvector of Values[k]
	Left      [][]float64 // the inverse of the matrix whose columns are Right; nil if there is none

	labels []string
}

// Eigen returns the eigenvalues and eigenvectors. For a rate matrix the first
// value is 0, its left vector is the stationary distribution, and the second
// value says how fast the chain forgets where it started.
func (m *Matrix) Eigen() (*Eigensystem, error) {
	n := m.order()
	if n == 0 {
		return nil, errEmptyMatrix
	}
	if size := floats.Norm(m.data, 1); math.IsNaN(size) || math.IsInf(size, 0) {
		return nil, errors.New("the matrix has an entry that is not a finite number")
	}
	e := m.reversibleEigensystem()
	if e == nil {
		e = m.generalEigensystem()
		if e == nil {
			return nil, errors.New("the search for the eigenvalues did not converge")
		}
	}
	e.labels = m.labels
	e.separate()
	e.tidy()
	return e, nil
}

// reversibleEigensystem returns nil unless m is exactly a reversible chain. The
// symmetric method keeps repeated eigenvalues real.
func (m *Matrix) reversibleEigensystem() *Eigensystem {
	q, pi, err := m.equilibrium()
	if err != nil || !markov.Balanced(q, pi) {
		return nil
	}
	n := m.order()
	shift := math.Round(m.data[0] - q[0]) // 1 for transition probabilities
	for i := range n {
		if math.Abs(m.At(i, i)-q[i*n+i]-shift) > 1e-12*(shift-q[i*n+i]) {
			return nil
		}
	}
	found := markov.NewSpectrum(q, pi)
	if found == nil {
		return nil
	}
	floats.AddConst(shift, found.Values)
	right := m.like("", found.Right).T().(*Matrix)
	return &Eigensystem{
		Values: found.Values, Imaginary: make([]float64, n), Right: right.Rows(), Left: m.like("", found.Left).Rows(),
	}
}

func (m *Matrix) generalEigensystem() *Eigensystem {
	var factors mat.Eigen
	if !factors.Factorize(m, mat.EigenRight) {
		return nil
	}
	n, values := m.order(), factors.Values(nil)
	var vectors mat.CDense
	factors.VectorsTo(&vectors)
	order := make([]int, n)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(real(values[b]), real(values[a])) })
	e, right := &Eigensystem{}, mat.NewDense(n, n, nil)
	for k, from := range order {
		vector := make([]float64, n)
		for i := range vector {
			vector[i] = cmplx.Abs(vectors.At(i, from))
		}
		// A complex vector can be turned by any angle, which rounding would otherwise choose.
		pivot := vectors.At(largestEntry(vector), from)
		for i := range vector {
			entry := vectors.At(i, from) / pivot
			vector[i] = real(entry)
			if imag(values[from]) < 0 {
				vector[i] = -imag(entry)
			}
		}
		right.SetCol(k, vector)
		e.Values = append(e.Values, real(values[from]))
		e.Imaginary = append(e.Imaginary, imag(values[from]))
		e.Right = append(e.Right, vector)
	}
	var left mat.Dense
	if mat.Cond(right, 2) < 1e7 && left.Inverse(right) == nil {
		e.Left = m.like("", left.RawMatrix().Data).Rows()
	}
	return e
}

// separate row-reduces the vectors of each repeated eigenvalue. Any mixture of
// them is valid, and this gives the simple ones that a textbook shows.
func (e *Eigensystem) separate() {
	if e.Left == nil {
		return
	}
	alike := 1e-13 * floats.Norm(e.Values, 1)
	for k, vector := range e.Right {
		pivot := largestEntry(vector)
		for other, value := range e.Values {
			if other != k && math.Abs(value-e.Values[k]) <= alike && e.Imaginary[k] == 0 && e.Imaginary[other] == 0 {
				share := e.Right[other][pivot] / vector[pivot]
				floats.AddScaled(e.Right[other], -share, vector)
				floats.AddScaled(e.Left[k], share, e.Left[other])
			}
		}
	}
}

// largestEntry returns the first place at which the vector is largest in size, give or take rounding.
func largestEntry(vector []float64) int {
	size := floats.Norm(vector, math.Inf(1))
	return slices.IndexFunc(vector, func(x float64) bool { return math.Abs(x) >= size*(1-1e-12) })
}

// tidy scales each real vector to a largest entry of 1, and clears rounding dust.
func (e *Eigensystem) tidy() {
	for k, vector := range e.Right {
		if e.Imaginary[k] != 0 {
			continue
		}
		largest := vector[largestEntry(vector)]
		floats.Scale(1/largest, vector)
		if e.Left != nil {
			floats.Scale(largest, e.Left[k])
		}
	}
	for _, vector := range slices.Concat([][]float64{e.Values}, e.Right, e.Left) {
		dust := 2e-15 * floats.Norm(vector, 1)
		for i, x := range vector {
			if whole := math.Round(x); math.Abs(x-whole) <= dust && math.Abs(whole) < 1e9 {
				vector[i] = float64(int64(whole)) // never -0
			}
		}
	}
}

// Log returns the matrix logarithm, which undoes [Matrix.Exp]: from transition
// probabilities it gives Qt. From noisy data some of those rates can be
// negative. It is [ErrSaturated] if an eigenvalue is 0 or negative.
func (m *Matrix) Log() (*Matrix, error) {
	e, err := m.Eigen()
	if err != nil {
		return nil, err
	}
	n := m.order()
	log := make([]float64, n*n)
	for k, value := range e.Values {
		if value <= 0 && e.Imaginary[k] == 0 {
			return nil, fmt.Errorf("%w: the matrix has the eigenvalue %.4g, which has no logarithm",
				ErrSaturated, value)
		}
		if e.Left == nil {
			return nil, errors.New("the matrix cannot be diagonalised, " +
				"so its logarithm cannot be taken through its eigenvalues")
		}
		z := cmplx.Log(complex(value, e.Imaginary[k]))
		for i, x := range e.Right[k] {
			markov.AddScaled(log[i*n:], x*real(z), e.Left[k])
			if imag(z) != 0 {
				conjugate := k + int(math.Copysign(1, imag(z)))
				markov.AddScaled(log[i*n:], x*imag(z), e.Left[conjugate])
			}
		}
	}
	return m.like("Logarithm", log), nil
}
