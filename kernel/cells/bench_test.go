package cells_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"
)

func BenchmarkTrivialCell(b *testing.B) {
	n := newNotebook(b)
	for b.Loop() {
		n.shown(b, "1 + 1")
	}
}

// BenchmarkChainOfCalls runs a cell in which each of 300 calls is made on the value of the last.
func BenchmarkChainOfCalls(b *testing.B) {
	for name, link := range map[string]string{"one-value": `t%d.RootOn("a")`, "must": `phylo.Must(t%d.RootOn("a"))`} {
		b.Run(name, func(b *testing.B) {
			lines := []string{`t0 := phylo.ParseTree("(a,b,c);")`}
			for i := range 300 {
				lines = append(lines, fmt.Sprintf("t%d := "+link, i+1, i))
			}
			n := newNotebook(b)
			for b.Loop() {
				n.shown(b, strings.Join(lines, "\n"))
			}
		})
	}
}

// BenchmarkLongNotebook compares the first and last thousand of 10,000 cells,
// each of which declares new names and old ones again.
func BenchmarkLongNotebook(b *testing.B) {
	for b.Loop() {
		n := newNotebook(b)
		var thousands []time.Duration
		for block := range 10 {
			start := time.Now()
			for i := block * 1000; i < (block+1)*1000; i++ {
				n.shown(b, fmt.Sprintf("type P struct{ n int }\nfunc (p P) Twice() int { return 2 * p.n }\nfunc f%d(x int) int { return x + 1 }\nv%[1]d, sum := f%[1]d(1), P{%[1]d}.Twice()\nsum + v%[1]d", i))
			}
			thousands = append(thousands, time.Since(start))
		}
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		b.ReportMetric(float64(memory.HeapAlloc)/1e7, "kB/cell")
		b.ReportMetric(thousands[0].Seconds(), "ms/first-cell")
		b.ReportMetric(thousands[9].Seconds(), "ms/last-cell")
	}
}

func BenchmarkInterpreted(b *testing.B) {
	for _, c := range []struct{ name, body string }{
		{"loop", "sum += i * 2"},
		{"index", "xs[i%8] += 1.5"},
		{"field", "p.n += i"},
		{"map", "m[i%8]++"},
		{"compiled-call", "xs[0] = math.Sqrt(2 + xs[0])"},
		{"call", "sum = add(sum, i)"},
	} {
		b.Run(c.name, func(b *testing.B) {
			n := newNotebook(b)
			n.shown(b, `func add(a, b int) int { return a + b }
func run(passes int) {
	sum, xs, m, p := 0, make([]float64, 8), map[int]int{}, &struct{ n int }{}
	for i := 0; i < passes; i++ { `+c.body+` }
	_, _, _, _ = sum, xs, m, p
}`)
			b.ResetTimer()
			n.shown(b, fmt.Sprintf("run(%d)", b.N))
		})
	}
}
