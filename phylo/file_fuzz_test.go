package phylo

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// fuzzAlignments starts from the cases whose titles hold the word. Whatever is
// accepted must be a sound alignment that survives being written.
func fuzzAlignments(f *testing.F, words ...string) {
	for _, c := range slices.Concat(
		fileCases(f, "alignments.txt"), fileCases(f, "alignments-protein.txt"), fileCases(f, "alignments-refused.txt"),
	) {
		if slices.ContainsFunc(words, func(word string) bool { return strings.Contains(c[0], word) }) {
			f.Add(c[1])
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		a, err := ParseAlignment(text)
		if err != nil || a.Sites() > 1<<16 {
			return
		}
		data := a.fileData()
		isForeign := func(c byte) bool { return data.Alphabet.Allows(c) == 0 }
		for _, row := range a.rows {
			if len(row) == 0 || len(row) != a.Sites() || slices.ContainsFunc(row, isForeign) {
				t.Fatalf("unsound: %s", spellOut(a))
			}
		}
		for _, name := range a.Charsets() {
			Must(a.Charset(name))
		}
		writers := []func(io.Writer, *seqfile.Data) error{seqfile.WriteFASTA, seqfile.WriteNEXUS, seqfile.WritePHYLIP}
		for i, write := range writers {
			var written strings.Builder
			if write(&written, data) != nil {
				continue
			}
			datatype := data.Alphabet.Name() // which the letters alone may leave open
			if data.Alphabet.IsDigits() {
				datatype = data.Alphabet.Letters()
			}
			b, err := ParseAlignmentWith(written.String(), DataType(datatype))
			keepsNames := i < 2
			sameRows := err == nil && slices.EqualFunc(a.rows, b.rows, bytes.Equal)
			if !sameRows || keepsNames && !slices.Equal(a.names, b.names) {
				t.Fatalf("%q was read back as %q, %v", written.String(), spellOut(b), err)
			}
		}
	})
}

func FuzzFASTA(f *testing.F)     { fuzzAlignments(f, "FASTA", "dash", "PIR") }
func FuzzPHYLIP(f *testing.F)    { fuzzAlignments(f, "PHYLIP", "PAML") }
func FuzzNEXUSData(f *testing.F) { fuzzAlignments(f, "NEXUS", "mixed") }
func FuzzClustal(f *testing.F)   { fuzzAlignments(f, "Clustal", "MSF") }
func FuzzMEGA(f *testing.F)      { fuzzAlignments(f, "MEGA") }
func FuzzStockholm(f *testing.F) { fuzzAlignments(f, "Stockholm") }

// FuzzPartitionFile requires parts whose sites exist and are in no other.
func FuzzPartitionFile(f *testing.F) {
	for _, c := range fileCases(f, "partitions.txt") {
		f.Add(c[1])
	}
	a := Must(NewAlignment([]string{"a"}, []string{"ACGTAC"}))
	f.Fuzz(func(t *testing.T, text string) {
		parts, _ := a.ParsePartitions(text)
		taken := map[int]bool{}
		for _, part := range parts {
			for _, site := range part.Sites {
				if site < 1 || site > a.Sites() || taken[site] {
					t.Fatalf("unsound: %s", spellOutParts(parts))
				}
				taken[site] = true
			}
		}
	})
}

func FuzzDistanceFile(f *testing.F) {
	for _, c := range fileCases(f, "matrices.txt") {
		f.Add(c[1])
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := ParseDistances(text)
		if err == nil && (d.Len() < 2 || slices.ContainsFunc(d.Values(), func(x float64) bool { return x < 0 })) {
			t.Fatalf("unsound: %s", spellOutMatrix(d))
		}
	})
}

func FuzzCountFile(f *testing.F) {
	for _, c := range fileCases(f, "counts.txt") {
		f.Add(c[1])
	}
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := ParseCounts(text); err == nil && (p.States() != "ACGT" || !(p.Sites() >= 0)) {
			t.Fatalf("unsound: %v", p.Counts())
		}
	})
}

func FuzzTextDecoding(f *testing.F) {
	for _, content := range savedOtherwise(">Müller A\nAC–T\n") {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		text, err := textfile.Parse(content, "")
		if err == nil && (!utf8.Valid(text.Data) || bytes.ContainsAny(text.Data, "\x00\r\ufeff\u00a0")) {
			t.Fatalf("not clean: %q", text.Data)
		}
	})
}
