package phylo

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func spellOutParts(parts []Partition) string {
	var list []string
	for _, p := range parts {
		text := fmt.Sprint(p.Name, p.Sites)
		if !p.sharesModel() {
			text += p.Model.String()
		}
		if p.Rate != 0 {
			text += fmt.Sprint("*", p.Rate)
		}
		list = append(list, text)
	}
	return strings.Join(list, " ")
}

func TestPartitionFileCases(t *testing.T) {
	a := Must(NewAlignment([]string{"a"}, []string{"ACGTAC"}))
	checkFileCases(t, "partitions.txt", func(content string) (string, error) {
		parts, err := a.ParsePartitions(content)
		return spellOutParts(parts), err
	})
}

func TestPartitionsOfOtherData(t *testing.T) {
	protein := Must(NewAlignment([]string{"a"}, []string{"MKVLEE"}))
	codons := Must(Must(NewAlignment([]string{"a"}, []string{"ATGAAACCC"})).Codons(1))
	for want, parts := range map[string][]Partition{
		"x[1 2]WAG+F y[3 4]LG+FO z[5 6]": Must(protein.ParsePartitions("WAGF, x=1-2\nLGX, y=3-4\nAUTO, z=5-6")),
		"x[1 2 3]JTT y[4 5 6]JTT":        Must(protein.ParsePartitions("NOVEL, x=1-3\nWAG, y=4-6", JTT)),
		"x[1 2 3 4 5 6]":                 Must(protein.ParsePartitions("begin mrbayes; charset x=1-6; lset rates=gamma;", Model{})),
		"x[1 3] y[2]":                    Must(codons.ParsePartitions("DNA, x=1-3, 7-9\nDNA, y=4-6")),
	} {
		if got := spellOutParts(parts); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	wantRefusal(t, refusalOf(codons.ParsePartitions(`DNA, x=1-9\3`)), "line 1", "codon 1")
	wantRefusal(t, refusalOf(protein.ParsePartitions("DNA, x=1-6")), "line 1", "protein")
	wantRefusal(t, refusalOf(protein.ParsePartitions("WAG, x=1-6", JTT, LG)), "not 2")
}

// IQ-TREE fits the parts of either kind of file, and saves what it found as another partition file.
func TestPartitionedFitsAgreeWithIQTREE(t *testing.T) {
	iqtree := peerProgram(t, "iqtree2", "--version")
	t.Chdir(t.TempDir())
	a, tree := exampleWithTree(t, "primates")
	Must(a.WritePortable("apes", tree))
	for _, text := range []string{
		"HKY+F, front = 1-600\\3, 2-600\\3\nK80, third = 3-600\\3\nJC+G4, rest = 601-888\n",
		"#nexus\nbegin sets;\ncharset front = 1-600\\3 2-600\\3;\n" +
			"charset third = 3-600\\3;\ncharset rest = 601-888;\n" +
			"charpartition mine = HKY+F:front, K80:third, JC+G4: rest;\nend;\n",
	} {
		Must(0, os.WriteFile("parts", []byte(text), 0o666))
		log := iqtree("-s", "apes.phy", "-p", "parts", "-te", "apes.nwk", "-redo", "-eps", "0.0001", "-nt", "1")
		want := Must(strconv.ParseFloat(regexp.MustCompile(`BEST SCORE FOUND : (\S+)`).FindStringSubmatch(log)[1], 64))
		fit := Must(FitTree(a, tree, JC69, Partitions(Must(a.ReadPartitions("parts"))...)))
		wantValue(t, "fitted lnL", 0.05, fit.LogL, want)

		theirs := Must(Must(ReadTree("parts.treefile")).Rename(a.SafeNames().Original))
		fitted := Partitions(Must(a.ReadPartitions("parts.best_model.nex"))...)
		wantValue(t, "lnL of their estimates", 0.05, Must(LogLikelihood(a, theirs, JC69, fitted)), want)
	}
}
