package phylo

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var awkwardNames = []string{
	"Homo sapiens sapiens", "Homo sapiens (Neanderthal)", "12", "Müller's a+b; [x]:1", "Pan", "pan", "Pan_1", "中",
}

func TestSafeNames(t *testing.T) {
	key := Must(NewAlignment(awkwardNames, slices.Repeat([]string{"A"}, len(awkwardNames)))).SafeNames()
	for i, want := range strings.Fields("Homo_sap_1 Homo_sap_2 s12 Muller_s_a Pan pan_2 Pan_1 s") {
		if name := awkwardNames[i]; key.Safe[name] != want || key.Original[want] != name {
			t.Errorf("%q became %q, want %q", name, key.Safe[name], want)
		}
	}
	names, _ := randomRows(rand.New(rand.NewPCG(1, 2)), 1200, 1, "A")
	for i := range names {
		names[i] = []string{"a_long_name_", "a_long_" + strconv.Itoa(i%20) + "___", "", "a_long_"}[i%4] + names[i][3:]
	}
	key = Must(NewAlignment(names, slices.Repeat([]string{"A"}, len(names)))).SafeNames()
	isSafe := regexp.MustCompile(`^[A-Za-z]\w{0,9}$`).MatchString
	for _, name := range names {
		if safe := key.Safe[name]; !isSafe(safe) || key.Original[safe] != name {
			t.Fatalf("%q became %q, which stands for %q", name, safe, key.Original[safe])
		}
	}
}

func TestStrictPHYLIP(t *testing.T) {
	path := tempFileOf(t, "old")
	for name, sites := range map[string]string{"eleven_long": "01", "a(b)": "01", "é": "01", "a": "{12}0"} {
		a := Must(NewAlignment([]string{name}, []string{sites}))
		wantRefusal(t, a.WriteStrictPHYLIP(path), name, "WritePortable")
	}
	Must(0, Must(NewAlignment([]string{"Homo sapie", "Pan"}, []string{"AC", "AG"})).WriteStrictPHYLIP(path))
	if got := string(Must(os.ReadFile(path))); got != "2 2\nHomo_sapie  AC\nPan         AG\n" {
		t.Errorf("wrote %q", got)
	}
}

// writeAwkwardData saves sequences with every character, and a tree with all that a tree can carry.
func writeAwkwardData(t *testing.T, letters string) (*Alignment, *Tree, NameKey) {
	t.Chdir(t.TempDir())
	_, rows := randomRows(rand.New(rand.NewPCG(1, 2)), len(awkwardNames), 70, letters)
	a := Must(NewAlignment(awkwardNames, rows))
	tree := newickTree("((t0:0.3,t1:0.2)'great apes'[&support=3]:0.1,(t2:0.4,t3:0.3 #1)95:1e-05," +
		"((t4:0.2,t5:0.3):0.1,(t6:0.2,t7:0.4):0.2):0.1);")
	names := map[string]string{}
	for i, name := range awkwardNames {
		names["t"+strconv.Itoa(i)] = name
	}
	tree = Must(tree.Rename(names))
	return a, tree, Must(a.WritePortable("ours", tree))
}

func TestPortableFilesLoadInOtherPrograms(t *testing.T) {
	for _, data := range []struct{ letters, iqtree, raxml, paml, phylip string }{
		{strings.Repeat("ACGT", 40) + "RYKMSWBDHVN-?", "JC", "GTRGAMMA", "baseml", "dnaml"},
		{"ARNDCQEGHILKMFPSTWYVBZJX*-?", "WAG", "PROTGAMMAWAG", "codeml", "proml"},
	} {
		// Each returns the file in which the program saved the tree.
		for program, run := range map[string]func(t *testing.T) string{
			"IQ-TREE": func(t *testing.T) string {
				iqtree := peerProgram(t, "iqtree2", "--version")
				iqtree("-s", "ours.phy", "-te", "ours.nwk", "-m", data.iqtree, "-nt", "1")
				return "ours.phy.treefile"
			},
			"RAxML": func(t *testing.T) string {
				raxml := peerProgram(t, "raxmlHPC", "-v")
				raxml("-T", "2", "-f", "e", "-e", "100",
					"-s", "ours.phy", "-t", "ours.nwk", "-m", data.raxml, "-n", "x")
				return "RAxML_result.x"
			},
			"PAML": func(t *testing.T) string {
				control := "seqfile = ours.phy\ntreefile = ours.nwk\noutfile = out\n" +
					"model = 0\ncleandata = 0\nfix_blength = 2\n"
				if data.paml == "codeml" {
					control += "seqtype = 2\n"
				}
				Must(0, os.WriteFile(data.paml+".ctl", []byte(control), 0o666))
				runWithInput(t, "", data.paml)
				trees := regexp.MustCompile(`(?m)^\(.*;`).FindAll(Must(os.ReadFile("out")), -1)
				return tempFileOf(t, trees[len(trees)-1])
			},
			"PHYLIP": func(t *testing.T) string {
				runWithInput(t, "ours.phy\nU\nL\nY\nours.nwk\n", "phylip", data.phylip)
				return "outtree"
			},
		} {
			t.Run(program+" "+data.iqtree, func(t *testing.T) {
				a, tree, key := writeAwkwardData(t, data.letters)
				back := Must(Must(ReadTree(run(t))).Rename(key.Original))
				if rf, err := RobinsonFoulds(back, tree); err != nil || rf != 0 {
					t.Errorf("the tree came back as %v: %v, %v", back, rf, err)
				}
				got := Must(Must(ReadAlignment("ours.phy")).Rename(key.Original))
				if !slices.Equal(got.names, a.names) {
					t.Errorf("the names came back as %q", got.names)
				}
			})
		}
	}
}

// runWithInput runs a program that has no option to probe it with.
func runWithInput(t *testing.T, input, program string, args ...string) {
	t.Helper()
	peerProgram(t, "which", program)
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stdin = strings.NewReader(input)
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
}

func TestWritePortableSaysWhatItLeftOut(t *testing.T) {
	a, tree, key := writeAwkwardData(t, "ARNDCQEGHILKMFPSTWYVBZJ")
	rare := 0
	for i := range a.Len() {
		rare += len(regexp.MustCompile("[BZJ]").FindAllString(a.Sequence(i), -1))
	}
	notes := strings.Join(key.Table().Notes, " ")
	if !strings.Contains(notes, "without its supports") || !strings.Contains(notes, "X ("+strconv.Itoa(rare)+" of") {
		t.Errorf("the notes are %q, for %d of B, Z and J", notes, rare)
	}
	got := string(Must(os.ReadFile("ours.names.csv")))
	if !strings.Contains(got, "Homo_sap_2,Homo sapiens (Neanderthal)") {
		t.Errorf("the key is %s", got)
	}
	wantRefusal(t, refusalOf(a.WritePortable("other", Must(tree.Drop("12")))), "only in the alignment")
	if _, err := os.Stat("other.phy"); err == nil {
		t.Error("an alignment was written without its tree")
	}
}

func TestWritePortableSaysWhatOthersWillRefuse(t *testing.T) {
	t.Chdir(t.TempDir())
	a := Must(ParseAlignment(">a\nACGN\n>b\nACGT\n>c\nACGA\n>d\nTCGA\n>e\n-?NN"))
	for newick, want := range map[string]string{
		"((a:0,b:0):0,c:1e-12,(d:1,e:1):1);": `"b" and "c" differ`,
		"((a:0,b:0):1,c:0,(d:0,e:0):1);":     "",
		"((a,b),c,(d,e));":                   "",
	} {
		notes := strings.Join(Must(a.WritePortable("x", newickTree(newick))).Table().Notes, " ")
		if !strings.Contains(notes, want) || strings.Contains(notes, "underflow") != (want != "") ||
			!strings.Contains(notes, "the tree: e.") {
			t.Errorf("%s has the notes %q", newick, notes)
		}
	}
}

func TestStrictMatricesLoadInNeighbor(t *testing.T) {
	t.Chdir(t.TempDir())
	d := Must(Distances(Must(Example("hiv2")), K80))
	wantRefusal(t, d.WriteStrictPHYLIP("infile"), "ten ASCII characters", "SafeNames")
	wantRefusal(t, Must(ParseDistances("a\nb 0.1\nc NA 0.2")).WriteStrictPHYLIP("infile"), `"a" and "c"`)
	wantRefusal(t, refusalOf(d.Rename(map[string]string{"nobody": "x"})), "nobody")
	wantRefusal(t, refusalOf(d.Rename(map[string]string{d.names[0]: d.names[1]})), "repeated")
	key := d.SafeNames()
	Must(0, Must(d.Rename(key.Safe)).WriteStrictPHYLIP("infile"))
	runWithInput(t, "Y\n", "phylip", "neighbor")
	theirs := Must(Must(ReadTree("outtree")).Rename(key.Original))
	if rf := Must(RobinsonFoulds(theirs, Must(NeighborJoining(d)))); rf != 0 {
		t.Errorf("neighbor's tree differs by %d splits", rf)
	}
}
