package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
)

func spellOutMatrix(d *DistanceMatrix) string { return fmt.Sprint(d.Names(), d.Values()) }

func TestMatrixFileCases(t *testing.T) {
	checkFileCases(t, "matrices.txt", func(content string) (string, error) {
		d, err := ParseDistances(content)
		return spellOutMatrix(d), err
	})
}

func TestCountFileCases(t *testing.T) {
	checkFileCases(t, "counts.txt", func(content string) (string, error) {
		p, err := ParseCounts(content)
		return fmt.Sprint(p.Counts()), err
	})
}

func TestTableOptionsSettleAmbiguity(t *testing.T) {
	for comma, want := range map[bool]float64{true: 1.234, false: 1234} {
		if got := Must(ParseDistances("a\nb;1,234\n", DecimalComma(comma))).At(0, 1); got != want {
			t.Errorf("DecimalComma(%v): got %v, want %v", comma, got, want)
		}
	}
	for size, want := range map[int]string{3: "[a b c] [0.1 0.2 0.3]", 4: "[taxon a b c] [1 2 0.1 3 0.2 0.3]"} {
		if got := spellOutMatrix(Must(ParseDistances("taxon 1 2 3\na 0.1 0.2\nb 0.3\nc", MatrixSize(size)))); got != want {
			t.Errorf("MatrixSize(%d): got %s, want %s", size, got, want)
		}
	}
	p := Must(ParseCounts("1 2 3 4\n5 6 7 8\n9 10 11 12\n13 14 15 16", BaseOrder("ucag")))
	if got := fmt.Sprint(p.Counts()[0]); got != "[11 10 12 9]" {
		t.Errorf("the row of A is %s", got)
	}
	if again := Must(ParseCounts(p.Table().CSV())); fmt.Sprint(again.Counts()) != fmt.Sprint(p.Counts()) {
		t.Errorf("%s was read as %v", p.Table().CSV(), again.Counts())
	}
}

func TestWrittenMatricesReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		names := []string{"Homo sapiens", "=cmd()", "'-x", `a,"b"`, "7", "0.5", "NA", "中", "x;y", "'q'", "-"}
		rng.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		names = names[:2+rng.IntN(len(names)-1)]
		lower := make([][]float64, len(names))
		for i := range lower {
			for range i {
				choices := []float64{rng.Float64(), 1e-9 * rng.Float64(), 1.234, 0, 3, math.NaN()}
				lower[i] = append(lower[i], choices[rng.IntN(len(choices))])
			}
		}
		d, path := Must(NewDistanceMatrix(names, lower)), filepath.Join(t.TempDir(), "d")
		for i, write := range []func(string) error{d.WriteCSV, d.WritePHYLIP} {
			Must(0, write(path))
			want := spellOutMatrix(d)
			if i == 1 {
				want = strings.Replace(want, "Homo sapiens", "Homo_sapiens", 1)
			}
			if got, err := ReadDistances(path); err != nil || spellOutMatrix(got) != want {
				t.Fatalf("writer %d: got %s, %v\nwant %s", i, spellOutMatrix(got), err, want)
			}
		}
	}
}
