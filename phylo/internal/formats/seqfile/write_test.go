package seqfile

import (
	"io"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

func dataOver(t *testing.T, letters, row string) *Data {
	t.Helper()
	a, _, err := alphabet.New(letters)
	if err != nil {
		t.Fatal(err)
	}
	return &Data{Names: []string{"one"}, Rows: [][]byte{[]byte(row)}, Alphabet: a}
}

func TestAnyAlphabetIsWrittenOrRefused(t *testing.T) {
	code, err := alphabet.NewGeneticCode(1)
	if err != nil {
		t.Fatal(err)
	}
	codons := &Data{Names: []string{"one"}, Alphabet: code.Codons()}
	letters := codons.Alphabet.Letters()
	codons.Rows = [][]byte{{letters[0], alphabet.Gap, letters[60], alphabet.Missing}}
	codons.Charsets = []Charset{{"odd", []Span{{1, 3, 2}}}}
	for _, c := range []struct {
		write func(io.Writer, *Data) error
		data  *Data
		want  string // in the file, or in the error
	}{
		{WriteFASTA, dataOver(t, "xyz", "zy-x?"), ">one\nzy-x?\n"},
		{WritePHYLIP, dataOver(t, "012", "210"), "1 3\none       210\n"},
		{WriteNEXUS, dataOver(t, "ACGT", "AR"), "FORMAT DATATYPE=DNA MISSING=? GAP=-;"},
		{WriteNEXUS, dataOver(t, "01", "10"), `FORMAT DATATYPE=STANDARD SYMBOLS="01" MISSING=? GAP=-;`},
		{WriteNEXUS, dataOver(t, "xyz", "zy"), `FORMAT DATATYPE=STANDARD SYMBOLS="xyz" MISSING=? GAP=-;`},
		{WriteNEXUS, dataOver(t, "Aab", "aA"), `STANDARD RESPECTCASE SYMBOLS="Aab"`},
		{WriteNEXUS, dataOver(t, "+-", "-+"), `SYMBOLS="+-" MISSING=?;`},
		{WriteFASTA, codons, "AAA---TTT???\n"},
		{WritePHYLIP, codons, "1 12\n"},
		{WriteNEXUS, codons, "NCHAR=12;\n  FORMAT DATATYPE=DNA"},
		{WriteNEXUS, codons, `CHARSET odd = 1-7\6 2-8\6 3-9\6;`},
		{WriteFASTA, dataOver(t, "<=>", "><"), "FASTA cannot hold the state '>'"},
		{WritePHYLIP, dataOver(t, "o.", ".o"), "PHYLIP cannot hold the state '.'"},
		{WriteNEXUS, dataOver(t, "ab;", "a;"), "NEXUS cannot hold the state ';'"},
	} {
		var file strings.Builder
		err := c.write(&file, c.data)
		got := file.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got\n%s\nwant %q in it", c.data.Alphabet.Name(), got, c.want)
		}
	}
}
