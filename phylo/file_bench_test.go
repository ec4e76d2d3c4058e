package phylo

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var bigFileLayouts = []struct {
	name string
	text func(names, rows []string) []byte
}{
	{"FASTA", func(names, rows []string) []byte { return []byte(Must(NewAlignment(names, rows)).FASTA()) }},
	{"FASTA-lower-CRLF", func(names, rows []string) []byte {
		return []byte(strings.ReplaceAll(strings.ToLower(Must(NewAlignment(names, rows)).FASTA()), "\n", "\r\n"))
	}},
	{"PHYLIP", func(names, rows []string) []byte {
		text := fmt.Appendf(nil, "%d %d\n", len(rows), len(rows[0]))
		for i, row := range rows {
			text = fmt.Appendf(text, "%-10s%s\n", names[i], row)
		}
		return text
	}},
	{"PHYLIP-wrapped", func(names, rows []string) []byte { return phylipText(names, rows, 60, false) }},
	{"PHYLIP-interleaved", func(names, rows []string) []byte { return phylipText(names, rows, 60, true) }},
	{"NEXUS", func(names, rows []string) []byte {
		header := fmt.Sprintf("#NEXUS\nbegin data; dimensions nchar=%d; matrix\n", len(rows[0]))
		return blocksText(header, names, rows, len(rows[0]))
	}},
	{"NEXUS-interleaved", func(names, rows []string) []byte {
		return blocksText("#NEXUS\nbegin data; format interleave; matrix\n", names, rows, 60)
	}},
	{"Clustal", func(names, rows []string) []byte { return blocksText("CLUSTAL W\n", names, rows, 60) }},
}

// blocksText lays out rows in blocks of the given width, with names in each.
func blocksText(header string, names, rows []string, width int) []byte {
	text := []byte(header)
	for start := 0; start < len(rows[0]); start += width {
		text = append(text, '\n')
		for i, row := range rows {
			text = fmt.Appendf(text, "%-10s%s\n", names[i], row[start:min(start+width, len(row))])
		}
	}
	return text
}

// allocatedBy returns all the bytes that work allocates, which bounds its peak use.
func allocatedBy(work func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// BenchmarkReadAlignment counts only sites as bytes read, and gives memory as a multiple of them.
func BenchmarkReadAlignment(b *testing.B) {
	const sites = 100_000
	for _, layout := range bigFileLayouts {
		for _, n := range []int{200, 2000} {
			b.Run(fmt.Sprintf("%s/%dMB", layout.name, n*sites/1e6), func(b *testing.B) {
				names, rows := randomRows(rand.New(rand.NewPCG(1, 1)), n, sites, "ACGTACGTACGT-")
				path := tempFileOf(b, layout.text(names, rows))
				b.SetBytes(int64(n * sites))
				memory := allocatedBy(func() { Must(ReadAlignment(path)) })
				for b.Loop() {
					Must(ReadAlignment(path))
				}
				b.ReportMetric(memory/float64(n*sites), "memory/size")
			})
		}
	}
}

// BenchmarkReadTrees reads 100 trees of 1,000 tips.
func BenchmarkReadTrees(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	clades, _ := randomRows(rng, 1000, 1, "A")
	for len(clades) > 1 {
		joined := fmt.Sprintf("(%s:%.6f,%s:%.6f)%d", clades[0], rng.Float64(), clades[1], rng.Float64(), rng.IntN(101))
		clades = append(clades[2:], joined)
	}
	trees := slices.Repeat([]*Tree{Must(ParseTree(clades[0]))}, 100)
	writers := map[string]func(string, []*Tree) error{"Newick": WriteNewickTrees, "NEXUS": WriteNEXUSTrees}
	for name, write := range writers {
		b.Run(name, func(b *testing.B) {
			path := tempFileOf(b, "")
			Must(0, write(path, trees))
			for b.Loop() {
				Must(ReadTrees(path))
			}
		})
	}
}

func BenchmarkReadDistances(b *testing.B) {
	a := Must(NewAlignment(randomRows(rand.New(rand.NewPCG(1, 1)), 500, 997, "AAAAAC")))
	path := tempFileOf(b, "")
	Must(0, Must(Distances(a, JC69)).WritePHYLIP(path))
	for b.Loop() {
		Must(ReadDistances(path))
	}
}

func BenchmarkSitePatterns(b *testing.B) {
	a := Must(NewAlignment(randomRows(rand.New(rand.NewPCG(1, 1)), 200, 100_000, strings.Repeat("A", 200)+"C")))
	b.SetBytes(int64(a.Len() * a.Sites()))
	for b.Loop() {
		a.patterns()
	}
}

func TestHeaderClaimsCostNoMemory(t *testing.T) {
	for _, text := range []string{
		"2000000000 2000000000\na ACGT\n", "1 1 P\na A\n2000000000\n",
		"#NEXUS\nbegin data; dimensions ntax=2000000000 nchar=2000000000; matrix a ACGT; end;",
	} {
		var err error
		if n := allocatedBy(func() { _, err = ParseAlignment(text) }); err == nil || n > 4<<20 {
			t.Errorf("%q: %v bytes, error %v", text, n, err)
		}
	}
}
