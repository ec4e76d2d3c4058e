package phylo

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func wantValues(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(g, w float64) bool { return g == w || math.Abs(g-w) <= tolerance }) {
		t.Errorf("%s = %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

func wantValue(t *testing.T, what string, tolerance, got, want float64) {
	t.Helper()
	wantValues(t, what, tolerance, []float64{got}, want)
}

func wantMatrix(t *testing.T, what string, tolerance float64, got, want mat.Matrix) {
	t.Helper()
	wantValues(t, what, tolerance, mat.DenseCopyOf(got).RawMatrix().Data, mat.DenseCopyOf(want).RawMatrix().Data...)
}

func refusalOf[T any](_ T, err error) error { return err }

func newickTree(text string) *Tree { return Must(ParseTree(text)) }

func wantNewick(t *testing.T, got *Tree, want string) {
	t.Helper()
	if got.Newick() != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func wantRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func exampleWithTree(t testing.TB, name string) (*Alignment, *Tree) {
	t.Helper()
	return Must(Example(name)), Must(ExampleTree(name))
}

// twelveSPair is the 12S rRNA of orangutan and human (Yang 2014, table 1.3).
func twelveSPair() Pair {
	return Must(PairFromCounts("TCAG", [][]float64{{179, 23, 1, 0}, {30, 219, 2, 0}, {2, 1, 291, 10}, {0, 0, 21, 169}}))
}

func limitsOf(iv Interval) []float64 { return []float64{iv.Low, iv.High} }

// expectedPair returns the counts that a model expects of so many sites at the distance d.
func expectedPair(m Model, d, sites float64) Pair {
	joint := Must(Must(m.chain()).PairDistribution(d))
	for k := range joint {
		joint[k] *= sites
	}
	return Must(PairFromCounts(m.States(), slices.Collect(slices.Chunk(joint, len(m.States())))))
}

// drawnPair simulates a pair site by site.
func drawnPair(expected Pair, sites int, random *rand.Rand) Pair {
	drawn := Pair{alphabet: expected.alphabet, counts: make([]float64, len(expected.counts))}
	for range sites {
		cell, u := 0, random.Float64()*expected.Sites()
		for ; cell < len(drawn.counts)-1 && u >= expected.counts[cell]; cell++ {
			u -= expected.counts[cell]
		}
		drawn.counts[cell]++
	}
	return drawn
}

func tempFileOf[T string | []byte](t testing.TB, content T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.txt")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// peerProgram returns a function that runs a program in the current folder, once the probe succeeds.
func peerProgram(t *testing.T, program string, probe ...string) func(args ...string) string {
	t.Helper()
	if err := exec.Command(program, probe...).Run(); err != nil && os.Getenv("PHYLONB_REQUIRE_TOOLS") == "1" {
		t.Fatalf("%s %v: %v", program, probe, err)
	} else if err != nil {
		t.Skipf("%s %v: %v", program, probe, err)
	}
	return func(args ...string) string {
		t.Helper()
		out, err := exec.Command(program, args...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, out)
		}
		return string(out)
	}
}
