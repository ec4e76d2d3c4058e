package main

import "fmt"

// The kernels for many states. Their loops over the states are in the assembly, since
// 61 rows of a block do not fit in the registers.

// tileRows is the number of rows of a product that are summed at once. With four blocks
// of columns, that is 20 multiplications for every 9 loads.
const tileRows = 5

// products writes a routine for each number of blocks that the registers can hold.
func products(w *writer) {
	widest := 1
	if w.wide() {
		widest = 4
	}
	for blocks := 1; blocks <= widest; blocks++ {
		productStrip(w, blocks)
	}
}

// productStrip computes some blocks of columns of a matrix product, a tile of rows at
// a time. The last tile overlaps the one before, unless the rows come out even.
func productStrip(w *writer, blocks int) {
	const strip, row, a, b, rowStep, threeRows, aStep, bStep, count = "AX", "BX", "SI", "DI", "R8", "R9", "R10", "R11", "CX"
	offsets := []string{"", "R12", "R13", "R14"}[:blocks]
	var columns []func(base string) string
	for _, offset := range offsets {
		for lane := 0; lane < 64; lane += w.bits / 8 {
			columns = append(columns, func(base string) string { return indexed(lane, base, offset, 1) })
		}
	}
	sum := func(i, j int) int { return i*len(columns) + j }
	entries, factor := sum(tileRows, 0), sum(tileRows+1, 0)
	rows := []string{
		indexed(0, a, "", 0), indexed(0, a, rowStep, 1), indexed(0, a, rowStep, 2),
		indexed(0, a, threeRows, 1), indexed(0, a, rowStep, 4),
	}
	field := func(name string) string { return fmt.Sprintf("strip_%s(%s)", name, strip) }

	w.declare(fmt.Sprintf("product%dx%d", blocks, w.bits), "(s *strip)", 8)
	w.op("MOVQ", "s+0(FP)", strip)
	w.op("MOVQ", field("aRow"), rowStep)
	w.op("LEAQ", indexed(0, rowStep, rowStep, 2), threeRows)
	w.op("MOVQ", field("aColumn"), aStep)
	w.op("MOVQ", field("bRow"), bStep)
	for j := 1; j < blocks; j++ {
		w.op("MOVQ", fmt.Sprintf("strip_offsets+%d(%s)", 8*j, strip), offsets[j])
	}
	w.overlapping(row, field("lastRow"), tileRows, func() {
		w.advanced(a, field("a"), row, rowStep)
		w.op("MOVQ", field("b"), b)
		w.zero(0, sum(tileRows, 0))
		w.repeat(count, field("inner"), func() {
			for j, column := range columns {
				w.op("VMOVUPD", column(b), entries+j)
			}
			for i, address := range rows {
				w.op("VBROADCASTSD", address, factor)
				for j := range columns {
					w.op("VFMADD231PD", factor, entries+j, sum(i, j))
				}
			}
			w.op("ADDQ", aStep, a)
			w.op("ADDQ", bStep, b)
		})
		w.advanced(b, field("dst"), row, field("dstRow"))
		for i := range tileRows {
			for j, column := range columns {
				w.op("VMOVUPD", sum(i, j), column(b))
			}
			w.op("ADDQ", field("dstRow"), b)
		}
	})
	w.end()
}

// indexed is the address offset + base + scale × index, where index may be empty.
func indexed(offset int, base, index string, scale int) string {
	if index == "" {
		return fmt.Sprintf("%d(%s)", offset, base)
	}
	return fmt.Sprintf("%d(%s)(%s*%d)", offset, base, index, scale)
}

// advanced sets a register to start + count × step.
func (w *writer) advanced(register, start, count, step string) {
	w.op("MOVQ", count, register)
	w.op("IMULQ", step, register)
	w.op("ADDQ", start, register)
}

// repeat writes a loop that runs body at least once, counting down in a register.
func (w *writer) repeat(register, times string, body func()) {
	w.op("MOVQ", times, register)
	label := w.label()
	body()
	w.op("DECQ", register)
	w.op("JNZ", label)
}

// overlapping writes a loop in which a register goes from 0 in steps, and ends on last.
func (w *writer) overlapping(register, last string, step int, body func()) {
	w.op("XORQ", register, register)
	label := w.label()
	w.op("CMPQ", register, last)
	w.op("CMOVQGT", last, register)
	body()
	w.op("CMPQ", register, last)
	w.op("LEAQ", indexed(step, register, "", 0), register)
	w.op("JLT", label)
}

// transposeFour stores four numbers of each of four rows as the columns of four others.
func (w *writer) transposeFour(from func(row, offset int) string, to func(row int) string) {
	for half := range 2 {
		for row := range 2 {
			w.op("VMOVUPD", from(row, 16*half), fmt.Sprint("X", row))
			w.op("VINSERTF128", "$1", from(row+2, 16*half), row, row)
		}
		w.op("VUNPCKLPD", 1, 0, 2)
		w.op("VUNPCKHPD", 1, 0, 3)
		w.op("VMOVUPD", 2, to(2*half))
		w.op("VMOVUPD", 3, to(2*half+1))
	}
}

// transpose serves AVX-512 too, as lookupMany does: both wait for memory.
func transpose(w *writer) {
	const row, column, from, to, fromStep, toStep, fromThree, toThree = "AX", "BX", "SI", "DI", "R8", "R9", "R10", "R11"
	four := func(offset, i int, base, step, three string) string {
		return indexed(offset, base, []string{"", step, step, three}[i], []int{0, 1, 2, 1}[i])
	}
	w.declare("transpose256", "(dst, src *float64, dstRow, srcRow, lastRow, lastColumn int)", 48)
	w.op("MOVQ", "dstRow+16(FP)", toStep)
	w.op("MOVQ", "srcRow+24(FP)", fromStep)
	w.op("LEAQ", indexed(0, toStep, toStep, 2), toThree)
	w.op("LEAQ", indexed(0, fromStep, fromStep, 2), fromThree)
	w.overlapping(column, "lastColumn+40(FP)", 4, func() {
		w.overlapping(row, "lastRow+32(FP)", 4, func() {
			w.advanced(from, "src+8(FP)", row, fromStep)
			w.op("LEAQ", indexed(0, from, column, 8), from)
			w.advanced(to, "dst+0(FP)", column, toStep)
			w.op("LEAQ", indexed(0, to, row, 8), to)
			w.transposeFour(
				func(i, offset int) string { return four(offset, i, from, fromStep, fromThree) },
				func(i int) string { return four(0, i, to, toStep, toThree) })
		})
	})
	w.end()
}

func lookupMany(w *writer) {
	const dst, codes, state, last, to = "DI", "SI", "BX", "DX", "AX"
	rows := []string{"R8", "R9", "R10", "R11"}
	w.declare("lookupMany256", "(blocks int, dst, table *float64, codes *uint8, states int)", 40)
	w.op("MOVQ", "dst+8(FP)", dst)
	w.op("MOVQ", "codes+24(FP)", codes)
	w.op("MOVQ", "table+16(FP)", "R12")
	w.op("MOVQ", "states+32(FP)", "R13")
	w.op("LEAQ", "-4(R13)", last)
	w.repeat("CX", "blocks+0(FP)", func() {
		for site := 0; site < 8; site += len(rows) {
			for i, row := range rows {
				w.op("MOVBQZX", indexed(site+i, codes, "", 0), row)
				w.op("IMULQ", "R13", row)
				w.op("LEAQ", indexed(0, "R12", row, 8), row)
			}
			w.overlapping(state, last, 4, func() {
				w.op("IMUL3Q", "$64", state, to)
				w.transposeFour(
					func(i, offset int) string { return indexed(offset, rows[i], state, 8) },
					func(i int) string { return indexed(64*i+8*site, dst, to, 1) })
			})
		}
		w.op("IMUL3Q", "$64", "R13", to)
		w.op("ADDQ", to, dst)
		w.op("ADDQ", "$8", codes)
	})
	w.end()
}

// eachState writes a loop over the blocks, and within it one over the states. The
// parts are written for every register-full of sites, which they may number by place.half.
func (w *writer) eachState(before, each, after func(place)) {
	places := func(part func(place)) {
		for site := 0; site < 8 && part != nil; site += w.bits / 64 {
			part(place{w, site})
		}
	}
	label := w.label()
	places(before)
	for i, a := range w.arguments {
		if a.stride == perState {
			w.load(i)
		}
	}
	w.repeat("DX", w.register("states"), func() {
		places(each)
		w.advance(perRow, 64)
		w.advance(perState, 8)
	})
	places(after)
	w.advance(perSite, 64)
	w.op("DECQ", "CX")
	w.op("JNZ", label)
}

// advance moves on the arguments of one kind.
func (w *writer) advance(stride, bytes int) {
	for _, a := range w.arguments {
		if a.stride == stride {
			w.op("ADDQ", fmt.Sprint("$", bytes), a.register)
		}
	}
}

func (p place) half() int { return p.site / 4 }

var states = argument{name: "states", stride: count}

func multiplyRows(w *writer) {
	w.begin("multiplyRows", nil, argument{name: "dst", stride: perSite},
		argument{name: "a", stride: perSite}, argument{name: "b", stride: perSite})
	w.loop(func(p place) {
		p.product(0, 0)
		w.op("VMOVUPD", 0, p.row("dst", 0))
	})
	w.end()
}

func leastSum(w *writer) {
	const least = 2
	w.begin("leastSum", []string{"least"}, states, argument{name: "v", stride: perRow})
	w.one(least)
	w.eachState(
		func(p place) { w.zero(p.half(), 1) },
		func(p place) { w.op("VADDPD", p.row("v", 0), p.half(), p.half()) },
		func(p place) { w.op("VMINPD", p.half(), least, least) })
	w.fold("VMINPD", least, 0)
	w.result("least", 0, least)
	w.end()
}

func scaleMany(w *writer) {
	const entry = 2
	w.begin("scaleMany", nil, states, argument{name: "dst", stride: perRow}, argument{name: "factors", stride: perSite})
	w.eachState(
		func(p place) { w.op("VMOVUPD", p.row("factors", 0), p.half()) },
		func(p place) {
			w.op("VMULPD", p.row("dst", 0), p.half(), entry)
			w.op("VMOVUPD", entry, p.row("dst", 0))
		}, nil)
	w.end()
}

func dotMany(w *writer) {
	const entry, weight = 2, 3
	w.begin("dotMany", nil, states, argument{name: "sums", stride: perSite}, argument{name: "w", stride: perState},
		argument{name: "a", stride: perRow}, argument{name: "b", stride: perRow}, argument{name: "c", stride: perRow})
	w.eachState(
		func(p place) { w.op("VMOVUPD", p.row("sums", 0), p.half()) },
		func(p place) {
			p.product(0, entry)
			w.op("VMULPD", p.row("c", 0), entry, entry)
			w.op("VBROADCASTSD", w.at("w", 0), weight)
			w.op("VFMADD231PD", weight, entry, p.half())
		},
		func(p place) { w.op("VMOVUPD", p.half(), p.row("sums", 0)) })
	w.end()
}

func projectMany(w *writer) {
	const entry, weight = 6, 7
	sums := []string{"f0", "f1", "f2"}
	w.begin("projectMany", nil, states, argument{name: "f0", stride: perSite}, argument{name: "f1", stride: perSite},
		argument{name: "f2", stride: perSite}, argument{name: "m", stride: perState}, argument{name: "v", stride: perRow})
	w.op("IMUL3Q", "$8", w.register("states"), "AX")
	rows := []string{w.at("m", 0), w.at("m", 0) + "(AX*1)", w.at("m", 0) + "(AX*2)"}
	w.eachState(
		func(p place) {
			for k, name := range sums {
				w.op("VMOVUPD", p.row(name, 0), 3*p.half()+k)
			}
		},
		func(p place) {
			w.op("VMOVUPD", p.row("v", 0), entry)
			for k, row := range rows {
				w.op("VBROADCASTSD", row, weight)
				w.op("VFMADD231PD", weight, entry, 3*p.half()+k)
			}
		},
		func(p place) {
			for k, name := range sums {
				w.op("VMOVUPD", 3*p.half()+k, p.row(name, 0))
			}
		})
	w.end()
}

func information(w *writer) {
	const change, gain, size, damping, least, slope, sum = 0, 1, 2, 3, 4, 5, 6
	w.begin("information", []string{"slope", "information"}, argument{name: "gradient", stride: perSite},
		argument{name: "p", stride: perSite}, argument{name: "dp", stride: perSite}, argument{name: "constants"})
	w.op("VBROADCASTSD", w.at("constants", 0), damping)
	w.op("VBROADCASTSD", w.at("constants", 8), least)
	w.zero(slope, 2)
	w.loop(func(p place) {
		w.op("VMOVUPD", p.row("dp", 0), change)
		w.op("VMULPD", p.row("gradient", 0), change, gain)
		w.op("VADDPD", gain, slope, slope)
		w.zero(size, 1)
		w.op("VSUBPD", change, size, size)
		w.op("VMAXPD", change, size, size)
		w.op("VFMADD213PD", p.row("p", 0), damping, size)
		w.op("VMAXPD", least, size, size)
		w.op("VDIVPD", size, change, change)
		w.op("VFMADD231PD", gain, change, sum)
	})
	w.fold("VADDPD", slope, 0)
	w.fold("VADDPD", sum, 0)
	w.result("slope", 0, slope)
	w.result("information", 1, sum)
	w.end()
}
