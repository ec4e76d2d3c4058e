package main

import "fmt"

// product loads a∘b for one state into a register.
func (p place) product(state, register int) {
	p.w.op("VMOVUPD", p.row("a", state), register)
	p.w.op("VMULPD", p.row("b", state), register, register)
}

// combine sets sum to the registers 0 to 3, each times its coefficient.
func (w *writer) combine(sum int, coefficient func(int) int) {
	w.op("VMULPD", coefficient(0), 0, sum)
	for j := 1; j < 4; j++ {
		w.op("VFMADD231PD", coefficient(j), j, sum)
	}
}

func carry(w *writer) {
	const entry, sum, least = 4, 5, 6
	w.begin("carry", []string{"least"}, argument{name: "dst", stride: vector}, argument{name: "p"},
		argument{name: "a", stride: vector}, argument{name: "b", stride: vector})
	matrix := w.constants("p", 16, 7)
	w.one(least)
	w.loop(func(p place) {
		for j := range 4 {
			p.product(j, j)
		}
		for i, register := range []int{sum, entry, entry, entry} {
			w.combine(register, func(j int) int { return matrix(4*i + j) })
			w.op("VMOVUPD", register, p.row("dst", i))
			if i > 0 {
				w.op("VADDPD", entry, sum, sum)
			}
		}
		w.op("VMINPD", sum, least, least)
	})
	w.fold("VMINPD", least, 0)
	w.result("least", 0, least)
	w.end()
}

// tableReader returns a function that writes the code to put the table's
// entries for a place into the registers 0 to 3. It uses registers up to 12.
func (w *writer) tableReader() func(place) {
	if !w.wide() {
		return w.transposeRows
	}
	const index, table = 4, 5
	for i := range 8 {
		w.op("VMOVUPD", w.at("table", 64*i), table+i)
	}
	return func(place) {
		w.op("VPMOVZXBQ", w.at("codes", 0), index)
		for i := range 4 {
			w.op("VMOVAPD", index, i)
			w.op("VPERMI2PD", table+2*i+1, table+2*i, i)
		}
	}
}

// transposeRows fetches the table's rows for four sites, which is quicker than
// the gathers of AVX2. It uses registers up to 5.
func (w *writer) transposeRows(p place) {
	offsets := []string{"AX", "BX", "DX", "R12"}
	for site, offset := range offsets {
		w.op("MOVBLZX", w.at("codes", p.site+site), offset)
		w.op("ANDL", "$15", offset)
		w.op("SHLL", "$5", offset)
	}
	for half := range 2 {
		address := func(site int) string { return w.at("table", 16*half) + "(" + offsets[site] + "*1)" }
		for site := range 2 {
			w.op("VMOVUPD", address(site), fmt.Sprint("X", 4+site))
			w.op("VINSERTF128", "$1", address(site+2), 4+site, 4+site)
		}
		w.op("VUNPCKLPD", 5, 4, 2*half)
		w.op("VUNPCKHPD", 5, 4, 2*half+1)
	}
}

func lookup(w *writer) {
	w.begin("lookup", nil, argument{name: "dst", stride: vector}, argument{name: "table"},
		argument{name: "codes", stride: perCode})
	read := w.tableReader()
	w.loop(func(p place) {
		read(p)
		for i := range 4 {
			w.op("VMOVUPD", i, p.row("dst", i))
		}
	})
	w.end()
}

func split(w *writer) {
	const entry, out = 4, 5
	w.begin("split", nil, argument{name: "da", stride: vector}, argument{name: "db", stride: vector},
		argument{name: "p"},
		argument{name: "u", stride: vector}, argument{name: "a", stride: vector}, argument{name: "b", stride: vector})
	matrix := w.constants("p", 16, 6)
	w.loop(func(p place) {
		for i := range 4 {
			w.op("VMOVUPD", p.row("u", i), i)
		}
		for j := range 4 {
			w.combine(entry, func(i int) int { return matrix(4*i + j) })
			w.op("VMULPD", p.row("b", j), entry, out)
			w.op("VMULPD", p.row("a", j), entry, entry)
			w.op("VMOVUPD", out, p.row("da", j))
			w.op("VMOVUPD", entry, p.row("db", j))
		}
	})
	w.end()
}

func outer(w *writer) {
	w.begin("outer", nil, argument{name: "sums"}, argument{name: "u", stride: vector},
		argument{name: "a", stride: vector}, argument{name: "b", stride: vector})
	w.accumulate(func(p place) {
		for j := range 4 {
			p.product(j, j)
		}
	})
}

func tally(w *writer) {
	w.begin("tally", nil, argument{name: "sums"}, argument{name: "u", stride: vector},
		argument{name: "table"}, argument{name: "codes", stride: perCode})
	w.accumulate(w.tableReader())
}

// accumulate adds to the matrix the outer products of u with what load puts in
// the registers 0 to 3. The upper half of the registers holds the sums, so
// AVX2 makes two passes.
func (w *writer) accumulate(load func(place)) {
	const entry = 4
	sums, rows := w.bits/32, w.bits/128
	for first := 0; first < 4; first += rows {
		if first > 0 {
			w.rewind()
		}
		w.zero(sums, 4*rows)
		w.loop(func(p place) {
			load(p)
			for i := range rows {
				w.op("VMOVUPD", p.row("u", first+i), entry)
				for j := range 4 {
					w.op("VFMADD231PD", entry, j, sums+4*i+j)
				}
			}
		})
		for i := range rows {
			w.addRow(first+i, sums+4*i)
		}
	}
	w.end()
}

// addRow adds the totals of four registers to a row of the matrix.
func (w *writer) addRow(row, from int) {
	for pair := range 2 {
		w.op("VUNPCKLPD", from+2*pair+1, from+2*pair, pair)
		w.op("VUNPCKHPD", from+2*pair+1, from+2*pair, 2)
		w.op("VADDPD", 2, pair, pair)
		if w.wide() {
			w.op("VEXTRACTF64X4", "$1", pair, "Y2")
			w.op("VADDPD", "Y2", fmt.Sprint("Y", pair), fmt.Sprint("Y", pair))
		}
	}
	w.op("VPERM2F128", "$0x21", "Y1", "Y0", "Y2")
	w.op("VBLENDPD", "$12", "Y1", "Y0", "Y0")
	w.op("VADDPD", "Y2", "Y0", "Y0")
	w.op("VADDPD", w.at("sums", 32*row), "Y0", "Y0")
	w.op("VMOVUPD", "Y0", w.at("sums", 32*row))
}

func multiply(w *writer) {
	w.begin("multiply", nil, argument{name: "a", stride: vector}, argument{name: "b", stride: vector})
	w.loop(func(p place) {
		for i := range 4 {
			p.product(i, i)
			w.op("VMOVUPD", i, p.row("a", i))
		}
	})
	w.end()
}

func scale(w *writer) {
	w.begin("scale", nil, argument{name: "dst", stride: vector}, argument{name: "factors", stride: perSite})
	w.loop(func(p place) {
		w.op("VMOVUPD", p.row("factors", 0), 4)
		for i := range 4 {
			w.op("VMULPD", p.row("dst", i), 4, i)
			w.op("VMOVUPD", i, p.row("dst", i))
		}
	})
	w.end()
}

func dot(w *writer) {
	const sum = 4
	w.begin("dot", nil, argument{name: "sums", stride: perSite}, argument{name: "w"},
		argument{name: "a", stride: vector}, argument{name: "b", stride: vector}, argument{name: "c", stride: vector})
	weight := w.constants("w", 4, 5)
	w.loop(func(p place) {
		w.op("VMOVUPD", p.row("sums", 0), sum)
		for i := range 4 {
			p.product(i, i)
			w.op("VMULPD", p.row("c", i), i, i)
			w.op("VFMADD231PD", weight(i), i, sum)
		}
		w.op("VMOVUPD", sum, p.row("sums", 0))
	})
	w.end()
}

func project(w *writer) {
	const entry = 3
	sums := []string{"f0", "f1", "f2"}
	w.begin("project", nil, argument{name: "f0", stride: perSite}, argument{name: "f1", stride: perSite},
		argument{name: "f2", stride: perSite}, argument{name: "m"}, argument{name: "v", stride: vector})
	matrix := w.constants("m", 12, 4)
	w.loop(func(p place) {
		for k, name := range sums {
			w.op("VMOVUPD", p.row(name, 0), k)
		}
		for i := range 4 {
			w.op("VMOVUPD", p.row("v", i), entry)
			for k := range sums {
				w.op("VFMADD231PD", matrix(4*k+i), entry, k)
			}
		}
		for k, name := range sums {
			w.op("VMOVUPD", k, p.row(name, 0))
		}
	})
	w.end()
}

func slopes(w *writer) {
	const inverse, slope, bend, one, first, second = 0, 1, 2, 3, 4, 5
	w.begin("slopes", []string{"first", "second"}, argument{name: "f0", stride: perSite},
		argument{name: "f1", stride: perSite},
		argument{name: "f2", stride: perSite}, argument{name: "weights", stride: perSite})
	w.one(one)
	w.zero(first, 2)
	w.loop(func(p place) {
		w.op("VDIVPD", p.row("f0", 0), one, inverse)
		w.op("VMULPD", p.row("f1", 0), inverse, slope)
		w.op("VMULPD", p.row("f2", 0), inverse, bend)
		w.op("VFNMADD231PD", slope, slope, bend)
		w.op("VFMADD231PD", p.row("weights", 0), slope, first)
		w.op("VFMADD231PD", p.row("weights", 0), bend, second)
	})
	w.fold("VADDPD", first, 0)
	w.fold("VADDPD", second, 0)
	w.result("first", 0, first)
	w.result("second", 1, second)
	w.end()
}
