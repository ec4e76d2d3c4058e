package markov

import "math"

// Diagonalize leaves the eigenvalues of the symmetric matrix a on its diagonal, and
// the eigenvectors in the rows of vectors, which start as zeros.
//
// The method is Jacobi's cyclic rotations (Golub and Van Loan 2013, section 8.5). It
// is for work done once for every pair of sequences: it allocates nothing, and for
// four states beats gonum several times over.
func Diagonalize(a, vectors []float64, n int) {
	const mostSweeps = 50
	for i := range n {
		vectors[i*n+i] = 1
	}
	for sweep, rotated := 0, true; rotated && sweep < mostSweeps; sweep++ {
		rotated = false
		for i := range n {
			for j := range i {
				if math.Abs(a[i*n+j]) > 1e-16*(math.Abs(a[i*n+i])+math.Abs(a[j*n+j])) {
					rotate(a, vectors, n, i, j)
					rotated = true
				}
			}
		}
	}
}

// rotate makes the entries of a at (i, j) and (j, i) zero.
func rotate(a, vectors []float64, n, i, j int) {
	rowI, rowJ := a[i*n:][:n], a[j*n:][:n]
	u, v := vectors[i*n:][:n], vectors[j*n:][:n]
	off, half := rowI[j], (rowJ[j]-rowI[i])/2
	tan := off / (half + math.Copysign(math.Sqrt(half*half+off*off), half))
	cos := 1 / math.Sqrt(1+tan*tan)
	sin := tan * cos
	ii, jj := rowI[i]-tan*off, rowJ[j]+tan*off
	for k := range rowI {
		u[k], v[k] = cos*u[k]-sin*v[k], sin*u[k]+cos*v[k]
		if k != i && k != j {
			rowI[k], rowJ[k] = cos*rowI[k]-sin*rowJ[k], sin*rowI[k]+cos*rowJ[k]
			a[k*n+i], a[k*n+j] = rowI[k], rowJ[k]
		}
	}
	rowI[i], rowJ[j] = ii, jj
	rowI[j], rowJ[i] = 0, 0
}
