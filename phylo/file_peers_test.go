package phylo

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// writeForPeers saves an alignment with every kind of character in each format.
func writeForPeers(t *testing.T) *Alignment {
	t.Chdir(t.TempDir())
	primates := Must(Example("primates"))
	_, codes := randomRows(Must(newSettings("", nil)).random(0), primates.Len(), 70, "ACGTRYKMSWBDHVN-")
	a := Must(Concatenate(primates, Must(NewAlignment(primates.Names(), codes))))
	a = Must(a.Rename(map[string]string{"human": "Homo_sapiens.with_a_long_name"}))
	for ending, write := range alignmentWriters {
		Must(0, write(a, "ours."+ending))
	}
	return a
}

func TestFilesRoundTripThroughApe(t *testing.T) {
	r := peerProgram(t, "Rscript", "-e", "library(ape)")
	a := writeForPeers(t)
	d := Must(ParseDistances("a\nb 0.123456789012\nc 1e-7 2"))
	Must(0, d.WriteCSV("ours.csv"))
	Must(0, d.WritePHYLIP("ours.dist"))
	r(tempFileOf(t, []byte(`library(ape)
		x <- read.dna("ours.fasta", "fasta")
		write.dna(x, "1.out", "interleaved"); write.dna(x, "2.out", "sequential")
		write.dna(read.dna("ours.phy", "sequential"), "3.out", "fasta")
		write.nexus.data(read.nexus.data("ours.nex"), "4.out")
		write.csv(read.csv("ours.csv", row.names = 1), "1.matrix")
		write.csv2(read.table("ours.dist", skip = 1, row.names = 1), "2.matrix")`)))
	for i := 1; i <= 4; i++ {
		if b, err := ReadAlignment(fmt.Sprint(i, ".out")); err != nil || spellOut(b) != spellOut(a) {
			t.Errorf("file %d came back as\n%v\n%v", i, b, err)
		}
	}
	for i := 1; i <= 2; i++ {
		if e, err := ReadDistances(fmt.Sprint(i, ".matrix")); err != nil || spellOutMatrix(e) != spellOutMatrix(d) {
			t.Errorf("matrix %d came back as %s, %v", i, spellOutMatrix(e), err)
		}
	}
}

func TestFilesRoundTripThroughIQTREE(t *testing.T) {
	iqtree := peerProgram(t, "iqtree2", "--version")
	a := writeForPeers(t)
	binary := Must(Must(Example("primates")).RecodeRY())
	for ending, write := range alignmentWriters {
		Must(0, write(binary, "binary."+ending))
		for stem, want := range map[string]*Alignment{"ours.": a, "binary.": binary} {
			iqtree("-s", stem+ending, "--out-aln", "back", "-redo")
			// IQ-TREE has one symbol for N and a gap.
			sameStates := func(p, q byte) bool { return want.alphabet.Allows(p) == want.alphabet.Allows(q) }
			sameRow := func(x, y []byte) bool { return slices.EqualFunc(x, y, sameStates) }
			got, err := ReadAlignment("back")
			if err != nil || !slices.Equal(got.names, want.names) || !slices.EqualFunc(got.rows, want.rows, sameRow) {
				t.Errorf("%s%s came back as\n%v\n%v", stem, ending, got, err)
			}
		}
	}
}

func TestIQTREEReadsDataOverOtherStates(t *testing.T) {
	iqtree := peerProgram(t, "iqtree2", "--version")
	t.Chdir(t.TempDir())
	for letters, kind := range map[string]string{"012": "MORPH", "ARNDCQEGHILKMFPSTWYV": "AA"} {
		states, _, err := alphabet.New(letters)
		Must(0, err)
		names, sequences := randomRows(rand.New(rand.NewPCG(1, 2)), 4, 90, letters+"-")
		var rows [][]byte
		for _, sequence := range sequences {
			rows = append(rows, []byte(sequence))
		}
		for ending, write := range alignmentWriters {
			Must(0, write(newAlignment(names, rows, states), "ours."+ending))
			iqtree("-s", "ours."+ending, "-st", kind, "--out-aln", "back", "-redo")
			back := string(Must(os.ReadFile("back")))
			if slices.ContainsFunc(sequences, func(s string) bool { return !strings.Contains(back, s) }) {
				t.Errorf("%s as %s came back as\n%s", letters, ending, back)
			}
		}
	}
}
