package phylo

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// ratesFileLines returns a .dat file in which amino acids i and j exchange at i + j,
// counted from 0, and the frequencies rise in step.
func ratesFileLines() (lines []string) {
	var frequencies []string
	for i := range 20 {
		var row []string
		for j := range i {
			row = append(row, fmt.Sprint(i+j))
		}
		lines = append(lines, strings.Join(row, " "))
		frequencies = append(frequencies, fmt.Sprintf("%.6f", float64(i+1)/210))
	}
	return append(lines, "", strings.Join(frequencies, " "), "", "Notes, with 3 numbers: 1 2")
}

func TestAProteinModelIsReadFromItsFile(t *testing.T) {
	lines := ratesFileLines()
	inRows := strings.Join(lines, "\r\n")
	for _, text := range []string{
		inRows, "# a comment\n" + inRows, strings.Join(lines[:22], " "), strings.Replace(inRows, " 30 31", "\n30 31", 1),
	} {
		m := Must(ReadProteinModel(tempFileOf(t, text)))
		q, pi := Must(m.Q()), Must(m.Stationary())
		unit := q.At(0, 1) / pi[1]
		wantValues(t, "frequencies", 1e-6, []float64{pi[0], pi[19]}, 1.0/210, 20.0/210)
		wantValues(t, "exchangeabilities", 1e-9, []float64{q.At(7, 3) / pi[3] / unit, q.At(18, 19) / pi[19] / unit}, 10, 37)
	}
}

func TestFaultsInAProteinModelNameTheirLine(t *testing.T) {
	for _, c := range []struct {
		line       int // to replace, from 1
		with, want string
		wantLine   int
	}{
		{4, "3 4", "the row of D has 2 numbers where it needs 3", 4},
		{4, "3 4 5 6", "the row of D has 4 numbers", 4},
		{4, "3 4,5 5", `"4,5" is not a number`, 4},
		{4, "3 -4 5", "cannot be -4", 4},
		{4, "3 NaN 5", "cannot be NaN", 4},
		{1, "0", "lower triangle, without its diagonal", 2},
		{22, strings.Repeat("0.06 ", 20), "sum to 1.2", 22},
		{22, strings.Repeat("0.05 ", 21), "more than 20 frequencies", 22},
		{22, strings.Repeat("0.05 ", 19), "only 209", 24},
	} {
		lines := ratesFileLines()
		lines[c.line-1] = c.with
		_, err := ParseProteinModel(strings.Join(lines, "\n"))
		wantRefusal(t, err, c.want)
		if fault, ok := errors.AsType[*ParseError](err); !ok || fault.Line != c.wantLine {
			t.Errorf("%v: want a ParseError on line %d", err, c.wantLine)
		}
	}
	lines := ratesFileLines()
	wantRefusal(t, refusalOf(ParseProteinModel(strings.Join(lines[:12], "\n"))), "line 12", "ends after 66 numbers")
	lines[19] = strings.Repeat("0 ", 19)
	wantRefusal(t, refusalOf(ParseProteinModel(strings.Join(lines, "\n"))), "can never change")
}

func TestTheBuiltInMatricesAreThoseOfPAML(t *testing.T) {
	const folder = "/usr/lib/paml/data/dat" // of Debian's paml
	if _, err := os.Stat(folder); err != nil && os.Getenv("PHYLONB_REQUIRE_TOOLS") != "1" {
		t.Skip("PAML's matrices are not installed")
	}
	read := func(name string) Model { return Must(ReadProteinModel(filepath.Join(folder, name+".dat"))) }
	for name, m := range map[string]Model{
		"dayhoff": Dayhoff, "jones": JTT, "wag": WAG, "lg": LG, "mtREV24": MtREV, "mtmam": MtMam, "cpREV10": CpREV,
	} {
		wantMatrix(t, name, 1e-13, Must(m.Q()), Must(read(name).Q()))
	}
	for _, name := range []string{"cpREV64", "dayhoff-dcmut", "jones-dcmut", "mtArt"} {
		wantValue(t, name, 1e-12, Must(Must(read(name).Q()).MeanRate()), 1)
	}
	a, tree := exampleWithTree(t, "stomach-lysozyme")
	wantValue(t, "MtZoa, as in IQ-TREE and phangorn", 1e-3, Must(LogLikelihood(a, tree, read("MtZoa"))), -1154.6551)
}

func FuzzParseProteinModel(f *testing.F) {
	f.Add(strings.Join(ratesFileLines(), "\n"))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := ParseProteinModel(text)
		if _, isFault := errors.AsType[*ParseError](err); err != nil && !isFault || err == nil && m.Err() != nil {
			t.Errorf("got %v and %v", m, err)
		}
	})
}
