package lanes

// general works for any number of states. It is also the plain statement of
// what the other kernels must compute.
type general struct{ states int }

type row = [Width]float64

// rowAt returns the entries for one state of the block that starts at block.
func rowAt(v []float64, block, state int) *row { return (*row)(v[block+state*Width:]) }

func (general) Name() string { return "general" }

func (k general) Carry(dst, p, a, b []float64) float64 {
	r, least := k.states, 1.0
	for at := 0; at < len(dst); at += r * Width {
		clear(dst[at : at+r*Width])
		for j := range r {
			x := product(rowAt(a, at, j), rowAt(b, at, j))
			for i := range r {
				addScaled(rowAt(dst, at, i), p[i*r+j], &x)
			}
		}
		var sums row
		for i := range r {
			addScaled(&sums, 1, rowAt(dst, at, i))
		}
		for _, sum := range &sums {
			if sum < least {
				least = sum
			}
		}
	}
	return least
}

func product(a, b *row) row {
	return row{
		a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3],
		a[4] * b[4], a[5] * b[5], a[6] * b[6], a[7] * b[7],
	}
}

func addScaled(dst *row, w float64, x *row) {
	for l := range dst {
		dst[l] += w * x[l]
	}
}

func (general) Arrange([]float64) {}

func (k general) Lookup(dst, table []float64, codes []uint8) {
	r := k.states
	for site, code := range codes[:len(dst)/r] {
		at := Index(r, site, 0)
		for i, x := range table[int(code)*r:][:r] {
			dst[at+i*Width] = x
		}
	}
}

func (k general) Split(da, db, p, u, a, b []float64) {
	r := k.states
	for at := 0; at < len(da); at += r * Width {
		for j := range r {
			var w row
			for i := range r {
				addScaled(&w, p[i*r+j], rowAt(u, at, i))
			}
			*rowAt(da, at, j), *rowAt(db, at, j) = product(&w, rowAt(b, at, j)), product(&w, rowAt(a, at, j))
		}
	}
}

func (k general) Outer(g, u, a, b []float64) {
	r := k.states
	for at := 0; at < len(u); at += r * Width {
		for j := range r {
			x := product(rowAt(a, at, j), rowAt(b, at, j))
			for i := range r {
				y := rowAt(u, at, i)
				g[i*r+j] += x[0]*y[0] + x[1]*y[1] + x[2]*y[2] + x[3]*y[3] +
					x[4]*y[4] + x[5]*y[5] + x[6]*y[6] + x[7]*y[7]
			}
		}
	}
}

func (k general) Tally(g, u, allowed []float64, codes []uint8) {
	r := k.states
	for site, code := range codes[:len(u)/r] {
		at := Index(r, site, 0)
		for j, x := range allowed[int(code)*r:][:r] {
			if x == 0 {
				continue
			}
			for i := range r {
				g[i*r+j] += u[at+i*Width]
			}
		}
	}
}

func (general) Multiply(dst, a []float64) {
	for at := 0; at < len(dst); at += Width {
		d, x := rowAt(dst, at, 0), rowAt(a, at, 0)
		d[0], d[1], d[2], d[3] = d[0]*x[0], d[1]*x[1], d[2]*x[2], d[3]*x[3]
		d[4], d[5], d[6], d[7] = d[4]*x[4], d[5]*x[5], d[6]*x[6], d[7]*x[7]
	}
}

func (k general) Scale(dst, factors []float64) {
	for at, site := 0, 0; at < len(dst); at, site = at+k.states*Width, site+Width {
		for i := range k.states {
			k.Multiply(rowAt(dst, at, i)[:], factors[site:])
		}
	}
}

func (k general) Dot(sums, w, a, b, c []float64) {
	for site := 0; site < len(sums); site += Width {
		at := site * k.states
		for i := range k.states {
			x := product(rowAt(a, at, i), rowAt(b, at, i))
			x = product(&x, rowAt(c, at, i))
			addScaled(rowAt(sums, site, 0), w[i], &x)
		}
	}
}

func (k general) Project(f0, f1, f2, m, v []float64) {
	r := k.states
	for site := 0; site < len(f0); site += Width {
		for i := range r {
			x := rowAt(v, site*r, i)
			addScaled(rowAt(f0, site, 0), m[i], x)
			addScaled(rowAt(f1, site, 0), m[r+i], x)
			addScaled(rowAt(f2, site, 0), m[2*r+i], x)
		}
	}
}

func (general) Slopes(f0, f1, f2, weights []float64) (first, second float64) {
	f1, f2, weights = f1[:len(f0)], f2[:len(f0)], weights[:len(f0)]
	for s, f := range f0 {
		inverse := 1 / f
		slope := f1[s] * inverse
		first += weights[s] * slope
		second += weights[s] * (f2[s]*inverse - slope*slope)
	}
	return first, second
}
