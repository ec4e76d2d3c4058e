package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// genesOf names its sequences a, b, c and so on.
func genesOf(sequences ...string) *Alignment {
	return Must(NewAlignment(strings.Split("abcdefgh"[:len(sequences)], ""), sequences))
}

func wantSequences(t *testing.T, a *Alignment, want ...string) {
	t.Helper()
	for i := range max(a.Len(), len(want)) {
		if i >= len(want) || a.Sequence(i) != strings.ReplaceAll(want[i], " ", "") {
			t.Fatalf("got\n%swant %q", a.FASTA(), want)
		}
	}
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("no %q in\n%s", part, got)
		}
	}
}

func notesOf(a *Alignment) string { return strings.Join(a.Table().Notes, "\n") }

func everyTriplet(letters string) (triplets []string) {
	for i := range len(letters) * len(letters) * len(letters) {
		n := len(letters)
		triplets = append(triplets, string([]byte{letters[i/n/n], letters[i/n%n], letters[i%n]}))
	}
	return triplets
}

func TestTranslationAgreesWithBiopython(t *testing.T) {
	python := peerProgram(t, "/usr/bin/python3", "-c", "import Bio")
	triplets := everyTriplet("ACGTRYMKSWN")
	out := python("-W", "ignore", "-c", `import sys
from Bio.Data.CodonTable import unambiguous_dna_by_id as tables
from Bio.Seq import Seq
for number in tables: print(number, Seq(sys.argv[1]).translate(number))`, strings.Join(triplets, ""))
	codes := 0
	for line := range strings.Lines(out) {
		var number int
		var want string
		Must(fmt.Sscan(line, &number, &want))
		code := Must(alphabet.NewGeneticCode(number))
		var gene strings.Builder
		for _, bases := range triplets {
			if !code.IsStop([]byte(bases)) {
				gene.WriteString(bases)
			}
		}
		got := Must(genesOf(gene.String()).Translate(number)).Sequence(0)
		if want = strings.ReplaceAll(want, "*", ""); got != want {
			t.Errorf("code %d gives\n%s, want\n%s", number, got, want)
		}
		codes++
	}
	if codes < 25 {
		t.Errorf("only %d codes were compared", codes)
	}
}

func TestFinalStopsAreDropped(t *testing.T) {
	for _, c := range []struct{ dna, codons, protein []string }{
		{[]string{"ATG AAA TAA", "ATG AAG TGA"}, []string{"ATG AAA", "ATG AAG"}, []string{"MK", "MK"}},
		{[]string{"ATG TAG --- ---", "ATG AAG TAR NNN"}, []string{"ATG ---", "ATG AAG"}, []string{"M-", "MK"}},
		{[]string{"ATG TAA", "ATG TGG"}, []string{"ATG ---", "ATG TGG"}, []string{"M-", "MW"}},
	} {
		codons, protein := Must(genesOf(c.dna...).Codons(1)), Must(genesOf(c.dna...).Translate(1))
		wantSequences(t, codons, c.codons...)
		wantSequences(t, protein, c.protein...)
		wantSequences(t, Must(codons.Translate(1)), c.protein...)
		wantText(t, notesOf(codons), "Final stops were dropped", `of "a"`)
		wantText(t, notesOf(protein), "Final stops were dropped")
	}
	wantSequences(t, Must(genesOf("ATG TGA AGA").Translate(2)), "MW")

	joined := Must(Must(Concatenate(genesOf("ATG AAA TAA"), genesOf("ATG CCC TGA"))).Codons(1))
	wantSequences(t, joined, "ATG AAA --- ATG CCC")
	wantSequences(t, Must(joined.Charset("part2")), "ATG CCC")
	wantSequences(t, Must(Must(joined.DNA()).Charset("part2")), "ATG CCC")
	wantText(t, notesOf(Must(Must(Concatenate(genesOf("ATGA"), genesOf("AA"))).Codons(1))), "left out: part1, part2")
}

func TestWrongFramesAreRefusedWithAdvice(t *testing.T) {
	gene, mitochondrial := Must(Example("lysozyme")), Must(Example("ape-mito-genes"))
	rows := []string{gene.Sequence(0), gene.Sequence(1), gene.Sequence(2)[:30] + "TAG" + gene.Sequence(2)[33:]}
	for _, c := range []struct {
		dna  *Alignment
		want []string
	}{
		{Must(gene.Range(1, 389)), []string{"389 sites", `codon 130 of "Hsa_Human"`, "use Range(1, 387) first"}},
		{Must(gene.Range(2, 388)), []string{`"Hsa_Human" has the stop`, "from site 3: use Range(3, 386) first"}},
		{Must(gene.Range(3, 390)), []string{"388 sites", "use Range(2, 388) first"}},
		{Must(gene.ReverseComplement()), []string{"other strand: use ReverseComplement() first"}},
		{mitochondrial, []string{"the stop TGA", "under code 2 (vertebrate mitochondrial)"}},
		{Must(mitochondrial.Range(2, 9991)), []string{"code 2 (vertebrate", "Range(3, 9989)"}},
		{genesOf(rows...), []string{`"c" has the stop TAG at codon 11, sites 31 to 33`, "pseudogene"}},
		{Must(Example("laurasiatherians")), []string{"no other frame"}},
		{genesOf("AC"), []string{"no whole codon"}},
		{genesOf("TAA"), []string{"nothing but a stop"}},
		{genesOf("010101"), []string{"0/1 data"}},
		{Must(mitochondrial.Codons(2)), []string{"codons under code 2", "DNA first"}},
		{nil, []string{"nil"}},
	} {
		wantRefusal(t, refusalOf(c.dna.Codons(1)), c.want...)
		wantRefusal(t, refusalOf(c.dna.Translate(1)), c.want...)
	}
	wantRefusal(t, refusalOf(gene.Codons(0)), "no genetic code 0", "1 is the standard")
	wantRefusal(t, refusalOf(Concatenate(Must(gene.Codons(1)), Must(gene.Codons(12)))), "code 1 (", "code 12 (")
	wantSequences(t, Must(genesOf("AACGTRYKMBDHVSWN-?").ReverseComplement()), "?-NWSBDHVKMRYACGTT")
}

// Every triplet must allow at least the sense codons that it could be, and exactly those unless a note says otherwise.
func TestAmbiguousCodonsKeepTheirReadings(t *testing.T) {
	for _, number := range []int{1, 2, 27} {
		code := Must(alphabet.NewGeneticCode(number))
		for _, bases := range everyTriplet("ACGTRYWBN-") {
			var want alphabet.Set
			for state, label := range code.Codons().Labels() {
				if !slices.ContainsFunc([]int{0, 1, 2}, func(k int) bool {
					return alphabet.DNA.Allows(bases[k])&alphabet.DNA.Allows(label[k]) == 0
				}) {
					want |= alphabet.Only(state)
				}
			}
			if want == 0 {
				continue
			}
			a := Must(genesOf(bases + "CCC").Codons(number))
			got, noted := a.alphabet.Allows(a.rows[0][0]), strings.Contains(notesOf(a), "keeps one R or Y")
			if got&want != want || (got != want) != noted || a.alphabet.Set(a.alphabet.Code(a.rows[0][0])) != got {
				t.Fatalf("%s under code %d is read as %s, with the notes %s", bases, number, a.Sequence(0), notesOf(a))
			}
		}
	}
	a := Must(genesOf("ACR YTA NNN ??? --- AC- ACW ANN").Codons(1))
	wantSequences(t, Must(a.DNA()), "ACR YTA NNN ??? --- ACN ACN ANN")
	wantText(t, notesOf(a), `codon 6 of "a" (AC-)`, `codon 7 of "a" (ACW)`)
}

func TestAmbiguousCodonsHaveCodemlsLikelihood(t *testing.T) {
	codeml := pamlOnGenes(t, "codeml")
	dna := genesOf("ATG AAR CCC --- TAN YTA AC- GGG", "ATG AAA CNA GGG TAC TTA ACT N-G", "ATG GAA CCA NNN TGR CTG ?CA GRG")
	tree := newickTree("(a:0.1,b:0.2,c:0.3);")
	if err := tree.WriteNewick("tree"); err != nil {
		t.Fatal(err)
	}
	report := codeml(dna, "treefile = tree\nseqtype = 1\ncleandata = 0\nCodonFreq = 0\nmodel = 0\nNSsites = 0\nicode = 0\n"+
		"fix_kappa = 1\nkappa = 2\nfix_omega = 1\nomega = 0.4\nfix_blength = 2\n")
	var want float64
	_, report, _ = strings.Cut(report, "lnL(")
	_, report, _ = strings.Cut(report, "):")
	Must(fmt.Sscan(report, &want))
	wantValue(t, "log L", 1e-5, Must(LogLikelihood(Must(dna.Codons(1)), tree, Must(ParseModel("GY94{2,0.4}+FQ")))), want)
}

func TestCodonsAreAlwaysShownAsBases(t *testing.T) {
	t.Chdir(t.TempDir())
	dna := genesOf("ATG AAR CCC --- TTN", "ATG AAA CCA GGG TTT", "ATG GAA CCA GGA TTT")
	a := Must(dna.Codons(1))
	for _, v := range []any{a, Must(a.Pair("b", "c"))} {
		for description, method := range reflect.ValueOf(v).Methods() {
			if method.Type().NumIn() > 0 {
				continue
			}
			for _, result := range method.Call(nil) {
				text := fmt.Sprint(result.Interface())
				if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && r != '\n' }) {
					t.Errorf("%s gives %q", description.Name, text)
				}
			}
		}
	}
	for _, write := range []func(string) error{a.WriteFASTA, a.WritePHYLIP, a.WriteNEXUS} {
		if err := write("codons"); err != nil || Must(ReadAlignment("codons")).FASTA() != dna.FASTA() {
			t.Errorf("wrote %s: %v", Must(os.ReadFile("codons")), err)
		}
	}
	wantText(t, a.String(), "3 × 5", "ATG AAR CCC --- TTN")
	wantText(t, a.SitePatterns().String(), "AAR AAA GAA")
	wantSequences(t, Must(a.Range(2, 3)), "AAR CCC", "AAA CCA", "GAA CCA")
	wantSequences(t, Must(a.CodonPositions(3)), "GRC-N", "GAAGT", "GAAAT")
	wantSequences(t, Must(Must(a.Select("b")).RecodeRY()), "010 000 110 000 111")
	wantValues(t, "bases", 0, a.BaseFrequencies().Overall, dna.BaseFrequencies().Overall...)
	tree := newickTree("(a:1,b:1,c:1);")
	wantValue(t, "parsimony", 0, Must(Fitch(a, tree)).Score, 3)
	wantRefusal(t, refusalOf(Distances(a, K80)), "the data are codons", "DNA()")
	wantRefusal(t, refusalOf(Distances(a, JC69)), "the data are codons")
	wantRefusal(t, refusalOf(FitTree(a, tree, JC69, Partitions(a.CodonPartitions()...))), "CodonPartitions divides DNA")
}

func TestFrameNotes(t *testing.T) {
	for _, name := range []string{"ape-mito-genes", "hiv-env", "lysozyme"} {
		gene := Must(Example(name))
		if note := gene.FrameWarning(); note != "" {
			t.Errorf("%s: %s", name, note)
		}
		for first := 2; first <= 3; first++ {
			shifted := Must(gene.Range(first, gene.Sites()))
			wantText(t, notesOf(Must(shifted.CodonPositions(3))), "not look in frame", fmt.Sprintf("Range(%d, ", 5-first))
		}
	}
	wantText(t, Must(Example("laurasiatherians")).FrameWarning(), "not look in frame")

	// These genes have no stop in any frame, and vary only at third positions.
	random, rows := rand.New(rand.NewPCG(1, 2)), make([]string, 4)
	for i := range rows {
		for range 60 {
			rows[i] += "GC" + string("CG"[random.IntN(2)])
		}
	}
	if note := genesOf(rows...).FrameWarning(); note != "" {
		t.Error(note)
	}
	wantText(t, Must(genesOf(rows...).Range(2, 178)).FrameWarning(), "position 2 varies", "Range(3, 176)")
}

func TestCodonUsage(t *testing.T) {
	usage := Must(Must(genesOf("CTG CTG CTG TTA ATG", "CTG CTN --- AAA AAG").Codons(1)).CodonUsage())
	for _, want := range []CodonCount{{"CTG", "L", 4, 4.8}, {"TTA", "L", 1, 1.2}, {"CTA", "L", 0, 0}, {"ATG", "M", 1, 1}} {
		if !slices.Contains(usage, want) {
			t.Errorf("no %v in\n%v", want, usage)
		}
	}
	if last := usage[60]; last.Codon != "TTT" || !math.IsNaN(last.RSCU) {
		t.Errorf("the last is %v", last)
	}
	wantText(t, usage.String(), "in 8 codons", "have no RSCU: A, C")
	wantRefusal(t, refusalOf(genesOf("ACG").CodonUsage()), "Codons(1)")
}

func TestResultsSpellTheirCodons(t *testing.T) {
	a, tree := Must(genesOf("ATG AAA", "ATG AAA", "ATG GAG").Codons(1)), newickTree("(a:0.1,b:0.1,c:0.1);")
	m := Must(ParseModel("GY94{2,0.5}+FQ"))
	ancestors := Must(AncestralStates(a, tree, m))
	wantText(t, ancestors.States+ancestors.String(), "AAA AAC AAG", "ATG AAA")

	labels, costs := a.Alphabet(), make([][]float64, a.States())
	slices.Reverse(labels)
	for i, from := range labels {
		for _, to := range labels {
			costs[i] = append(costs[i], Must(NewPair(from, to)).Differences())
		}
	}
	parsimony := Must(Sankoff(a, tree, strings.Join(labels, " "), costs))
	wantValue(t, "changes of base", 0, parsimony.Score, 2)

	h := Must(SimulateHistory(m, 3, 200))
	ends := Must(genesOf(h.Descendants[0], h.Descendants[1]).Codons(1))
	pair := Must(ends.Pair("a", "b"))
	if ends.Sites() != 200 || !reflect.DeepEqual(h.Pair().Counts(), pair.Counts()) ||
		float64(h.Counts().Differences) != pair.Differences() {
		t.Errorf("the history has %v, but its sequences %v", h, pair)
	}
	events := []Event{{From: "AAA", To: "ACA"}, {From: "ACA", To: "ACC"}, {From: "ACC", To: "AAC"}}
	if classifyEvents(events); events[2].Kind != "multiple" {
		t.Errorf("a new codon counts as %q", events[2].Kind)
	}
}

func TestAFitByCodonPositionNotesAWrongFrame(t *testing.T) {
	gene, tree := exampleWithTree(t, "lysozyme")
	for first, want := range map[int]bool{1: false, 2: true} {
		a := Must(gene.Range(first, 390))
		fit := Must(FitTree(a, tree, JC69, Partitions(a.CodonPartitions()...)))
		if strings.Contains(fit.String(), "not look in frame") != want {
			t.Errorf("from site %d: %v", first, fit)
		}
	}
}
