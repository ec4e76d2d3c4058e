package lanes

import "math"

// portable is plain Go for four states. Its loops run over arrays of fixed
// size, so that they have no bounds checks, and keep the matrix in local
// variables, which fit in the registers of arm64.
type portable struct{ general }

const blockSize = 4 * Width

type block = [blockSize]float64

func (portable) Name() string { return "portable" }

func (portable) Carry(dst, p, a, b []float64) float64 {
	m := (*[16]float64)(p)
	p00, p01, p02, p03, p10, p11, p12, p13 := m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]
	p20, p21, p22, p23, p30, p31, p32, p33 := m[8], m[9], m[10], m[11], m[12], m[13], m[14], m[15]
	least := math.Float64bits(1) // the bits of sums are in the same order, and compare without a branch
	for at := 0; at < len(dst); at += blockSize {
		d, x, y := (*block)(dst[at:]), (*block)(a[at:]), (*block)(b[at:])
		for l := range Width {
			x0, x1, x2, x3 := x[l]*y[l], x[l+8]*y[l+8], x[l+16]*y[l+16], x[l+24]*y[l+24]
			d0 := p00*x0 + p01*x1 + p02*x2 + p03*x3
			d1 := p10*x0 + p11*x1 + p12*x2 + p13*x3
			d2 := p20*x0 + p21*x1 + p22*x2 + p23*x3
			d3 := p30*x0 + p31*x1 + p32*x2 + p33*x3
			d[l], d[l+8], d[l+16], d[l+24] = d0, d1, d2, d3
			least = min(least, math.Float64bits(d0+d1+(d2+d3)))
		}
	}
	return math.Float64frombits(least)
}

func (portable) Lookup(dst, table []float64, codes []uint8) {
	t := (*[4 * maskCodes]float64)(table)
	for at := 0; at < len(dst); at += blockSize {
		d := (*block)(dst[at:])
		for l, code := range (*[Width]uint8)(codes[at/4:]) {
			c := 4 * int(code%maskCodes)
			d[l], d[l+8], d[l+16], d[l+24] = t[c], t[c+1], t[c+2], t[c+3]
		}
	}
}

func (portable) Split(da, db, p, u, a, b []float64) {
	m := (*[16]float64)(p)
	p00, p01, p02, p03, p10, p11, p12, p13 := m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]
	p20, p21, p22, p23, p30, p31, p32, p33 := m[8], m[9], m[10], m[11], m[12], m[13], m[14], m[15]
	for at := 0; at < len(da); at += blockSize {
		dx, dy := (*block)(da[at:]), (*block)(db[at:])
		v, x, y := (*block)(u[at:]), (*block)(a[at:]), (*block)(b[at:])
		for l := range Width {
			u0, u1, u2, u3 := v[l], v[l+8], v[l+16], v[l+24]
			w := p00*u0 + p10*u1 + p20*u2 + p30*u3
			dx[l], dy[l] = w*y[l], w*x[l]
			w = p01*u0 + p11*u1 + p21*u2 + p31*u3
			dx[l+8], dy[l+8] = w*y[l+8], w*x[l+8]
			w = p02*u0 + p12*u1 + p22*u2 + p32*u3
			dx[l+16], dy[l+16] = w*y[l+16], w*x[l+16]
			w = p03*u0 + p13*u1 + p23*u2 + p33*u3
			dx[l+24], dy[l+24] = w*y[l+24], w*x[l+24]
		}
	}
}

// Outer takes two columns of g at a time, so that the sums stay in the 15
// registers of amd64.
func (portable) Outer(g, u, a, b []float64) {
	m := (*[16]float64)(g)
	for j := 0; j < 4; j += 2 {
		var g00, g10, g20, g30, g01, g11, g21, g31 float64
		for at := 0; at < len(u); at += blockSize {
			v := (*block)(u[at:])
			x, y := (*[2 * Width]float64)(a[at+j*Width:]), (*[2 * Width]float64)(b[at+j*Width:])
			for l := range Width {
				x0, x1 := x[l]*y[l], x[l+8]*y[l+8]
				g00, g01 = g00+v[l]*x0, g01+v[l]*x1
				g10, g11 = g10+v[l+8]*x0, g11+v[l+8]*x1
				g20, g21 = g20+v[l+16]*x0, g21+v[l+16]*x1
				g30, g31 = g30+v[l+24]*x0, g31+v[l+24]*x1
			}
		}
		for i, sum := range [...]float64{g00, g01, g10, g11, g20, g21, g30, g31} {
			m[i/2*4+j+i%2] += sum
		}
	}
}

func (portable) Tally(g, u, allowed []float64, codes []uint8) {
	var byCode [maskCodes][4]float64
	for at := 0; at < len(u); at += blockSize {
		v := (*block)(u[at:])
		for l, code := range (*[Width]uint8)(codes[at/4:]) {
			t := &byCode[code%maskCodes]
			t[0], t[1], t[2], t[3] = t[0]+v[l], t[1]+v[l+8], t[2]+v[l+16], t[3]+v[l+24]
		}
	}
	m := (*[16]float64)(g)
	for code := range byCode {
		t := &byCode[code]
		for j, x := range (*[4]float64)(allowed[4*code:]) {
			if x != 0 {
				m[j], m[4+j], m[8+j], m[12+j] = m[j]+t[0], m[4+j]+t[1], m[8+j]+t[2], m[12+j]+t[3]
			}
		}
	}
}

func (portable) Dot(sums, w, a, b, c []float64) {
	w0, w1, w2, w3 := w[0], w[1], w[2], w[3]
	for site := 0; site < len(sums); site += Width {
		s, x, y, z := (*row)(sums[site:]), (*block)(a[4*site:]), (*block)(b[4*site:]), (*block)(c[4*site:])
		for l := range Width {
			s[l] += w0*x[l]*y[l]*z[l] + w1*x[l+8]*y[l+8]*z[l+8] +
				w2*x[l+16]*y[l+16]*z[l+16] + w3*x[l+24]*y[l+24]*z[l+24]
		}
	}
}

func (portable) Project(f0, f1, f2, m, v []float64) {
	m00, m01, m02, m03, m10, m11, m12, m13 := m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]
	m20, m21, m22, m23 := m[8], m[9], m[10], m[11]
	for site := 0; site < len(f0); site += Width {
		a, b, c, x := (*row)(f0[site:]), (*row)(f1[site:]), (*row)(f2[site:]), (*block)(v[4*site:])
		for l := range Width {
			x0, x1, x2, x3 := x[l], x[l+8], x[l+16], x[l+24]
			a[l] += m00*x0 + m01*x1 + m02*x2 + m03*x3
			b[l] += m10*x0 + m11*x1 + m12*x2 + m13*x3
			c[l] += m20*x0 + m21*x1 + m22*x2 + m23*x3
		}
	}
}
