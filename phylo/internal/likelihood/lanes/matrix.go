package lanes

import "math"

// A Matrix is a view of a slice, in which entry (i, j) is Data[i×RowStep + j×ColumnStep].
type Matrix struct {
	Data                []float64
	Rows, Columns       int
	RowStep, ColumnStep int
}

// Dense returns the matrix that data holds row after row.
func Dense(data []float64, rows, columns int) Matrix { return Matrix{data, rows, columns, columns, 1} }

// Square is [Dense] for n rows and n columns.
func Square(data []float64, n int) Matrix { return Dense(data, n, n) }

// T returns the transpose, which shares the data.
func (m Matrix) T() Matrix { return Matrix{m.Data, m.Columns, m.Rows, m.ColumnStep, m.RowStep} }

// Row returns one row of a matrix whose ColumnStep is 1.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.RowStep:][:m.Columns] }

// span returns the length of the data from the first entry to the last.
func (m Matrix) span() int { return (m.Rows-1)*m.RowStep + (m.Columns-1)*m.ColumnStep + 1 }

// An algebra is one implementation of the functions below.
type algebra interface {
	product(dst, a, b Matrix)
	transpose(dst, src Matrix)
	information(gradient, p, dp []float64, damping float64) (slope, information float64)
}

var fastestAlgebra = algebras()[0]

// Product sets dst, which must overlap neither factor, to ab. No matrix may be
// empty, and the ColumnStep of dst and of b must be 1.
//
// gonum's product is ten times slower at the sizes of rate matrices.
func Product(dst, a, b Matrix) { fastestAlgebra.product(dst, a, b) }

// Transpose sets dst to the transpose of src. The ColumnStep of both must be 1.
func Transpose(dst, src Matrix) { fastestAlgebra.transpose(dst, src) }

// Information takes probabilities p, their derivatives dp along some path, and the
// gradient of a log-likelihood by them. It returns the slope along that path, and the
// complete-data information: an outcome is expected gradient × p times, and each holds
// (dp/p)². Damping × |dp| is added to p, which limits that where p is near 0.
func Information(gradient, p, dp []float64, damping float64) (slope, information float64) {
	return fastestAlgebra.information(gradient, p, dp, damping)
}

type portableAlgebra struct{}

// product keeps two rows of four sums in registers.
func (portableAlgebra) product(dst, a, b Matrix) {
	for i := 0; i < dst.Rows; i += 2 {
		next := min(i+1, dst.Rows-1)
		upper, lower := a.Data[i*a.RowStep:], a.Data[next*a.RowStep:]
		j := 0
		for ; j+4 <= dst.Columns; j += 4 {
			var u0, u1, u2, u3, l0, l1, l2, l3 float64
			for k := range a.Columns {
				u, l, x := upper[k*a.ColumnStep], lower[k*a.ColumnStep], (*[4]float64)(b.Data[k*b.RowStep+j:])
				u0, u1, u2, u3 = u0+u*x[0], u1+u*x[1], u2+u*x[2], u3+u*x[3]
				l0, l1, l2, l3 = l0+l*x[0], l1+l*x[1], l2+l*x[2], l3+l*x[3]
			}
			*(*[4]float64)(dst.Row(i)[j:]) = [4]float64{u0, u1, u2, u3}
			*(*[4]float64)(dst.Row(next)[j:]) = [4]float64{l0, l1, l2, l3}
		}
		for ; j < dst.Columns; j++ {
			var u, l float64
			for k := range a.Columns {
				x := b.Data[k*b.RowStep+j]
				u, l = u+upper[k*a.ColumnStep]*x, l+lower[k*a.ColumnStep]*x
			}
			dst.Row(i)[j], dst.Row(next)[j] = u, l
		}
	}
}

func (portableAlgebra) transpose(dst, src Matrix) {
	for i := range src.Rows {
		for j, x := range src.Row(i) {
			dst.Data[j*dst.RowStep+i] = x
		}
	}
}

func (portableAlgebra) information(gradient, p, dp []float64, damping float64) (slope, information float64) {
	gradient, p = gradient[:len(dp)], p[:len(dp)]
	for at, change := range dp {
		if change != 0 {
			slope += gradient[at] * change
			information += gradient[at] * change * change / (p[at] + damping*math.Abs(change))
		}
	}
	return slope, information
}
