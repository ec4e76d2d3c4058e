package phylo

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func spellOutCharsets(a *Alignment) string {
	var sets []string
	for _, name := range a.Charsets() {
		sets = append(sets, fmt.Sprint(name, Must(a.CharsetSites(name))))
	}
	return strings.Join(sets, " ")
}

func TestReadingIsAccountedFor(t *testing.T) {
	const data = "#NEXUS\nbegin data; dimensions ntax=1 nchar=4; format datatype=dna; matrix a ACGT; "
	for text, notes := range map[string][]string{
		"My apes\nof 2019\n>a\nACGT":                  {`a title (2 lines from line 1, "My apes")`},
		">a\nACGT\n;>b\n;ACGA":                        {`comments (2 lines from line 3, ";>b")`},
		"CLUSTAL W\n\na ACGT 64\n\na AC 66":           {`beside "a" do not count from 1`},
		data + "end;\ncharset x = 1-2;":               {"CHARSET outside any block (line 3)"},
		data + "end; begin mrbayes; lset nst=6; end;": {"LSET, so its model"},
		">a\nACGT 4":                                                  {"numbers beside the sites"},
		"1 4\na ACGT\n\n1\n(a);":                                      {"text after the data (2 lines from line 4"},
		"2 4\na\nACGTAA\nb\nACGACC":                                   {"surplus of 2 sites", "every sequence"},
		"2 3\na\nACG\nb\nACGTAG":                                      {"surplus of 3 sites", "1 sequence"},
		"# STOCKHOLM 1.0\n#=GF ID x\na ACGT":                          {"cut short", "annotations (line 2)"},
		"#MEGA\n!Gene=coi;\n#a ACGT":                                  {`commands (line 2, "!Gene=coi;")`},
		data + "end; begin assumptions; exset * x = 1; end;":          {"EXSET, so no site"},
		data + "\nb ACGA; end;":                                       {"the command B (line 3)"},
		data + "end; begin trees; tree t = (a,b); end;":               {"TREES block"},
		">a\nMKVHWDRSTY\n>b\nMKVHWDRSTA":                              {"either DNA or protein", `DataType("protein")`},
		">a\nMKULEEFULPQ":                                             {"selenocysteine", "2 places"},
		">a\n0110\n>b\n0140":                                          {"5 states", "no sequence has 2 or 3"},
		"#MEGA\n!Format DataType=Protein;\n#a ACGTACGTACGTACGTACGTAC": {"looks like DNA"},
		">a\nACGTRYN\n>b\nACGT-?A":                                    nil,
		">a\nRYYRRY":                                                  nil,
		"1 8\na MKVLEEFI":                                             nil,
		data + "end;":                                                 nil,
	} {
		a, err := ParseAlignment(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		got := strings.Join(a.notes, " ")
		if notes == nil && got != "" {
			t.Errorf("%q has the needless note %q", text, got)
		}
		for _, note := range notes {
			if !strings.Contains(a.String(), strings.Fields(note)[0]) || !strings.Contains(got, note) {
				t.Errorf("%q has the notes %q, want %q", text, got, note)
			}
		}
	}
}

func TestDataTypeOverridesLooksAndDeclarations(t *testing.T) {
	const calledDNA = "#NEXUS\nbegin data; dimensions ntax=1 nchar=4; format datatype=dna; matrix a KIFE; end;"
	for _, c := range []struct {
		text, datatype, want string
		states               int
	}{
		{">a\nACGTNX", "protein", "a=ACGTNX", 20},
		{"1 6\na ACGTEA", "Protein", "a=ACGTEA", 20},
		{calledDNA, "protein", "a=KIFE", 20},
		{">a\nMKVHWX", "DNA", "a=MKVHWN", 4},
		{">a\n0110", "0123", "a=0110", 4},
		{"1 3\na 0{01}1", "012", "a=0{01}1", 3},
	} {
		a, err := ParseAlignmentWith(c.text, DataType(c.datatype))
		if err != nil || spellOut(a) != c.want || a.States() != c.states || a.notes != nil {
			t.Errorf("%q as %s: got %v, %v", c.text, c.datatype, a, err)
		}
	}
	wantRefusal(t, refusalOf(ParseAlignmentWith(">a\nMKVLE", DataType("DNA"))), "line 2", "protein")
	wantRefusal(t, refusalOf(ParseAlignmentWith(">a\n012", DataType("01"))), "'2'", "0 to 1")
	wantRefusal(t, refusalOf(ParseAlignmentWith(">a\nA", DataType("codons"))), `"codons"`, `"protein"`)
}

func TestDamagedDNAIsNeverProtein(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 500 {
		names, rows := randomRows(rng, 2+rng.IntN(4), 10+rng.IntN(80), "AAACCCGGGTTTRYN-")
		for i, row := range rows { // up to a tenth of the sites
			spoilt := []byte(row)
			for range len(row) / 10 {
				spoilt[rng.IntN(len(row))] = "EFILPQZJO*"[rng.IntN(10)]
			}
			rows[i] = string(spoilt)
		}
		if a, err := NewAlignment(names, rows); err == nil {
			t.Fatalf("read as\n%v", a)
		}
		if a, err := ParseAlignment(string(phylipText(names, rows, 30, rng.IntN(2) == 0))); err == nil {
			t.Fatalf("read as\n%v", a)
		}
	}
}

func TestCharsetsFollowTheirMatrix(t *testing.T) {
	const (
		coi   = "#NEXUS\nbegin characters; title coi; dimensions nchar=4; format datatype=dna; matrix a ACGT; end;"
		bones = "begin characters; title 'leg bones'; dimensions nchar=3; format datatype=standard; matrix a 012; end;"
		mixed = "#NEXUS\nbegin data; dimensions ntax=2 nchar=11; format matchchar=. interleave\n" +
			"datatype = mixed (Standard:1-3, DNA:4-6 10-11, protein: 7-9); matrix\n" +
			"a 0{12}2ACG\nb 1..A{AG}.\n\na MKL TT\nb .E. .C\n; end;\n" +
			"begin mrbayes; charset legs = 1-3; charset ends = 1 4 9-.; end;"
	)
	for _, c := range []struct{ text, datatype, rows, charsets string }{
		{coi + "begin sets; charset x = 1-2; end;" + bones + "begin sets; charset y = 2; end;", "", "a=ACGT", "x[1 2]"},
		{coi + bones + "begin sets; link characters=COI; charset x = 3-.; end;", "", "a=ACGT", "x[3 4]"},
		{coi + bones + "begin sets; charset x (characters=coi) = 1; charset y = 2; end;", "", "a=ACGT", "x[1]"},
		{coi + bones + "begin sets; link characters=leg_bones; charset y = 2-.; end;", "", "a=ACGT", ""},
		{coi + bones + "begin sets; link characters=leg_bones; charset y = 2-.; end;", "012", "a=012", "y[2 3]"},
		{mixed, "", "a=ACGTT b=ARGTC", "ends[1 4 5]"},
		{mixed, "protein", "a=MKL b=MEL", "ends[3]"},
		{mixed, "012", "a=0{12}2 b=1{12}2", "legs[1 2 3] ends[1]"},
		{"1 6 G\nG 2  2 4\na  ACGTAC", "", "a=ACGTAC", "gene1[1 2] gene2[3 4 5 6]"},
		{"1 6 G\nG3\n123 123\na  ACGTAC", "", "a=ACGTAC", "gene1[1 4] gene2[2 5] gene3[3 6]"},
		{"1 6 G\nG2\n21\n1\nACGTAC", "", "1=ACGTAC", "gene1[4 5 6] gene2[1 2 3]"},
	} {
		var option Option
		if c.datatype != "" {
			option = DataType(c.datatype)
		}
		a, err := ParseAlignmentWith(c.text, option)
		if err != nil || spellOut(a) != c.rows || spellOutCharsets(a) != c.charsets {
			t.Errorf("%s\nas %q: got %s with %s, %v", c.text, c.datatype, spellOut(a), spellOutCharsets(a), err)
		}
	}
}

func TestEveryTypeOfDataIsWrittenAndReadBack(t *testing.T) {
	names, rows := randomRows(rand.New(rand.NewPCG(7, 8)), 4, 131, "ARNDCQEGHILKMFPSTWYVBZJX*-?")
	checkWrittenAlignment(t, Must(NewAlignment(names, rows)), "")
	checkWrittenAlignment(t, Must(NewAlignment(names[:2], []string{"0{12}3-", "(013)2?1"})), "")

	dna := Must(NewAlignment(names[:2], []string{"ATGAAR---CCC", "ATGNNNTTYCCA"}))
	codons := Must(dna.Codons(1))
	alignmentWriters := map[string]func(*Alignment, string) error{
		"FASTA": (*Alignment).WriteFASTA, "PHYLIP": (*Alignment).WritePHYLIP, "NEXUS": (*Alignment).WriteNEXUS,
		"strict":   (*Alignment).WriteStrictPHYLIP,
		"portable": func(a *Alignment, path string) error { return refusalOf(a.WritePortable(path, nil)) },
	}
	for format, write := range alignmentWriters {
		path := t.TempDir() + "/codons.phy"
		Must(0, write(codons, path))
		if back, err := ReadAlignment(path); err != nil || !sameSites(back, dna) {
			t.Errorf("codons in %s came back as %s, %v", format, spellOut(back), err)
		}
	}
}

func TestConcatenateWidensDigits(t *testing.T) {
	names := []string{"a", "b"}
	two, four := Must(NewAlignment(names, []string{"0?", "1-"})), Must(NewAlignment(names, []string{"3", "{02}"}))
	three := Must(NewAlignment(names, []string{"{12}", "?"}))
	if a, err := Concatenate(two, four, three); err != nil || spellOut(a) != "a=0?3{12} b=1-{02}?" || a.States() != 4 {
		t.Errorf("got %v, %v", a, err)
	}
}
