package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestAlignmentOperations(t *testing.T) {
	a := Must(ParseAlignment(">a x\nACGTRY-\n>b\nAC-TNS-\n>c\nTG-AAC-\n"))
	before := spellOut(a)
	result := func(b *Alignment, err error) string {
		if err != nil {
			return err.Error()
		}
		return spellOut(b)
	}
	for _, c := range [][2]string{
		{result(a.Select("c", "a_x")), "c=TG-AAC- a x=ACGTRY-"},
		{result(a.Select("A X")), `Select: no sequence is named "A X"; did you mean "a x"?`},
		{result(a.Select("a")), "a x=ACGTRY-"},
		{result(Must(a.Rename(map[string]string{"b": "a y"})).Select("a")), `Select: no sequence is named "a"; the names are a x, a y, c`},
		{result(a.Select("b", "b")), `Select: the name "b" is given twice`},
		{result(a.Drop("c", "a x")), "b=AC-TNS-"},
		{result(a.Drop("c", "b", "a x")), "Drop: no sequence would be left"},
		{result(a.Rename(map[string]string{"b": "c", "c": "b"})), "a x=ACGTRY- c=AC-TNS- b=TG-AAC-"},
		{result(a.Rename(map[string]string{"b": "c"})), `Rename: the name "c" is repeated; duplicate names are not allowed`},
		{result(a.Range(2, 4)), "a x=CGT b=C-T c=G-A"},
		{result(a.Range(0, 4)), "Range: there is no site 0: the sites are numbered from 1 to 7"},
		{result(a.SelectSites(4, 1, 1)), "a x=TAA b=TAA c=ATT"},
		{result(a.DropSites(1, 7, 3)), "a x=CTRY b=CTNS c=GAAC"},
		{result(a.CodonPositions(3)), "a x=GY b=-S c=-C"},
		{result(a.CodonPositions(2, 1)), "a x=ACTR- b=ACTN- c=TGAA-"},
		{result(a.DropGappySites(0)), "a x=ACTY b=ACTS c=TGAC"},
		{result(a.DropGappySites(1.0 / 3)), "a x=ACTRY b=ACTNS c=TGAAC"},
		{result(a.DropGappySites(1)), "a x=ACGTRY b=AC-TNS c=TG-AAC"},
		{result(a.DropGappySites(50)), "DropGappySites: the share must be from 0 to 1, not 50"},
		{result(a.RecodeRY()), "a x=010101- b=01-1??- c=10-001-"},
		{result(Concatenate(a, Must(ParseAlignment(">d\nGG\n>a_x\nTT\n")))), "a x=ACGTRY-TT b=AC-TNS-?? c=TG-AAC-?? d=???????GG"},
		{result(Concatenate(a, Must(a.RecodeRY()))), "Concatenate: part 1 is DNA but part 2 is 0/1 data"},
		{result(Concatenate(a, Must(ParseAlignment(">z\nA")))), "Concatenate: part 2 shares no name with the parts before it; it has z"},
		{result(Concatenate(Must(ParseAlignment(">p q\nA")), Must(ParseAlignment(">p_q\nC\n>p q\nG")))), "p q=AG p_q=?C"},
		{result(NewAlignment([]string{"p", "q"}, []string{"ac u", "A-x"})), "p=ACT q=A-N"},
		{result(NewAlignment([]string{"p\nq"}, []string{"A"})), `NewAlignment: the name "p\nq" holds a control character`},
		{spellOut(a), before},
	} {
		if c[0] != c[1] {
			t.Errorf("got  %s\nwant %s", c[0], c[1])
		}
	}
}

func TestAlignmentCharsets(t *testing.T) {
	a := Must(ParseAlignment(`#NEXUS
		begin data; dimensions nchar=9; matrix a ACGTRYKMS; end;
		begin sets; charset 'first half' = 1 - 4; charset third = 3-.\3;
		charset * both (characters = x) = third, 'first half' 8; charset odd (vector) = 10101 0101;
		charset beyond = 5-10; end;`))
	path := filepath.Join(t.TempDir(), "sets.nex")
	Must(0, a.WriteNEXUS(path))
	for _, b := range []*Alignment{a, Must(ReadAlignment(path))} {
		for name, want := range map[string]string{"first_half": "ACGT", "THIRD": "GYS", "both": "ACGTYMS", "odd": "AGRKS"} {
			if got := Must(b.Charset(name)).Sequence(0); got != want {
				t.Errorf("%s is %s, want %s", name, got, want)
			}
		}
	}
	if got := Must(a.CharsetSites("third")); !slices.Equal(got, []int{3, 6, 9}) {
		t.Errorf("third has the sites %v", got)
	}
	if !strings.Contains(a.String(), `"beyond" on line 5 was left out`) {
		t.Errorf("no note of the bad charset in\n%v", a)
	}
	if got := Must(Must(Concatenate(a, Must(a.Range(2, 3)))).Charset("part2")).Sequence(0); got != "CG" {
		t.Errorf("part2 is %s", got)
	}
}

func TestAlignmentSummaryMatchesPeers(t *testing.T) {
	// IQ-TREE 2.0.7 prints these counts, and ape's base.freq these frequencies.
	got := Must(Example("vertebrates")).Summary()
	if got.Patterns != 1152 || got.Informative != 1009 || got.Constant != 686 || got.Variable != 1009+303 {
		t.Errorf("got\n%v", got)
	}
	f := Must(Example("woodmouse")).BaseFrequencies()
	for i, want := range []float64{0.3065414, 0.2613083, 0.1260264, 0.3061239} {
		if math.Abs(f.Overall[i]-want) > 1e-7 {
			t.Errorf("got %v", f.Overall)
		}
	}
	small := Must(ParseAlignment(">a\nAAC-\n>b\nARTN\n")).Summary()
	if want := (AlignmentSummary{Sequences: 2, Sites: 4, Patterns: 4, Constant: 3, Variable: 1, Complete: 2, Gaps: 0.125, Ambiguous: 0.25}); small != want {
		t.Errorf("got\n%v", small)
	}
}

func TestSitePatternsMatchDirectCounts(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 60 {
		letters := []string{"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAC", "ACGTR?", "01?"}[rng.IntN(3)]
		names, rows := randomRows(rng, 1+rng.IntN(40), 1+rng.IntN(5000), letters)
		want := map[string]int{}
		for s := range rows[0] {
			var column []byte
			for _, row := range rows {
				column = append(column, row[s])
			}
			want[string(column)]++
		}
		got := map[string]int{}
		for _, p := range Must(NewAlignment(names, rows)).SitePatterns() {
			got[p.Pattern] = p.Count
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%d patterns, want %d", len(got), len(want))
		}
	}
	if groupColumns([]uint64{1, 1}).fill(Must(ParseAlignment(">a\nAC"))) {
		t.Error("a collision of hashes went unnoticed")
	}
}

func TestEveryExampleMatchesItsTree(t *testing.T) {
	sizes := map[string]string{"primates": "9 888", "ape-mito-genes": "7 9993", "hiv2": "33 1107",
		"vertebrates": "17 1998", "woodmouse": "15 965", "laurasiatherians": "47 3179",
		"hiv-env": "13 273", "lysozyme": "7 390", "stomach-lysozyme": "6 130", "chloroplast": "19 5144"}
	for name, size := range sizes {
		a, tips := Must(Example(name)), Must(ExampleTree(name)).Tips()
		slices.Sort(tips)
		if fmt.Sprint(a.Len(), a.Sites()) != size || !slices.Equal(tips, slices.Sorted(slices.Values(a.Names()))) {
			t.Errorf("%s: %d × %d, tips %v", name, a.Len(), a.Sites(), tips)
		}
		if !strings.Contains(a.String(), "Source: ") || !strings.Contains(Examples().String(), name) {
			t.Errorf("%s lacks its credit or is not listed", name)
		}
	}
	_, err := Example("primate")
	wantRefusal(t, err, `did you mean "primates"`)
}

func TestEmptyAlignmentsAndTablesDoNotPanic(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, v := range []any{(*Alignment)(nil), &Alignment{}, (*Table)(nil), &Table{}, BaseFrequencies{}, AlignmentSummary{}, SitePatterns(nil)} {
		for description, method := range reflect.ValueOf(v).Methods() {
			t.Run(fmt.Sprintf("%T.%s", v, description.Name), func(*testing.T) {
				var args []reflect.Value
				for in := range method.Type().Ins() {
					args = append(args, reflect.Zero(in))
				}
				if method.Type().IsVariadic() {
					args = args[:len(args)-1]
				}
				method.Call(args)
			})
		}
	}
}

func ExampleParseAlignment() {
	aln := Must(ParseAlignment(`
		>human
		ACGUUGCA
		>chimp
		acgt-aca`))
	fmt.Println(aln)
	// Output:
	// Alignment of DNA: 2 × 8 (sequences × sites)
	// name   sites 1 to 8
	// human  ACGTTGCA
	// chimp  ACGT-ACA
}

func ExampleAlignment_CodonPositions() {
	genes := Must(Example("ape-mito-genes"))
	for position := 1; position <= 3; position++ {
		fmt.Println(position, Must(genes.CodonPositions(position)).Summary().Variable)
	}
	// Output:
	// 1 683
	// 2 292
	// 3 2207
}

func ExampleParseDistances() {
	d := Must(ParseDistances(`
		human
		chimp    0.09
		gorilla  0.11  0.12`))
	fmt.Println(d.Names(), d.At(0, 2))
	// Output: [human chimp gorilla] 0.11
}
