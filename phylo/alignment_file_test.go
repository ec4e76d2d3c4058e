package phylo

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// spellOut gives "name=sequence" for each row.
func spellOut(a *Alignment) string {
	var rows []string
	for i, name := range a.Names() {
		rows = append(rows, name+"="+a.Sequence(i))
	}
	return strings.Join(rows, " ")
}

// fileCases reads testdata whose cases are "== title", the file, and "-> expectation".
func fileCases(t testing.TB, name string) (cases [][3]string) {
	t.Helper()
	for _, c := range strings.Split("\n"+string(Must(os.ReadFile(filepath.Join("testdata", name)))), "\n== ")[1:] {
		title, rest, _ := strings.Cut(c, "\n")
		content, want, ok := strings.Cut(rest, "\n-> ")
		if !ok {
			t.Fatalf("%s: %s has no expectation", name, title)
		}
		cases = append(cases, [3]string{title, content + "\n", strings.TrimSpace(want)})
	}
	return cases
}

// checkFileCases reads each case as it stands and as other systems would save it.
// An expectation of "error: a | b" calls for an error with both a and b in it.
func checkFileCases(t *testing.T, name string, read func(content string) (string, error)) {
	for _, c := range fileCases(t, name) {
		t.Run(c[0], func(t *testing.T) {
			for way, content := range savedOtherwise(c[1]) {
				got, err := read(content)
				if parts, refused := strings.CutPrefix(c[2], "error: "); refused {
					wantRefusal(t, err, strings.Split(parts, " | ")...)
				} else if err != nil || got != c[2] {
					t.Errorf("got %s, %v\nwant %s", got, err, c[2])
				}
				if t.Failed() {
					t.Fatalf("saved as: %s (result %s)", way, got)
				}
			}
		})
	}
}

func gzipOf(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	Must(w.Write([]byte(content)))
	Must(0, w.Close())
	return b.String()
}

func savedOtherwise(s string) map[string]string {
	crlf := strings.ReplaceAll(s, "\n", "\r\n")
	ways := map[string]string{
		"plain": s,
		"CRLF":  crlf, "CR": strings.ReplaceAll(s, "\n", "\r"),
		"CR CR LF":          strings.ReplaceAll(s, "\n", "\r\r\n"),
		"BOM":               "\ufeff" + s,
		"no final newline":  strings.TrimSuffix(s, "\n"),
		"Ctrl-Z":            crlf + "\x1a",
		"no-break spaces":   strings.ReplaceAll(s, " ", "\u00a0"),
		"trailing blanks":   strings.ReplaceAll(s, "\n", " \t\n"),
		"zero-width spaces": strings.ReplaceAll(s, "A", "A\u200b"),
		"gzip":              gzipOf(s),
		"gzip twice":        gzipOf(gzipOf(crlf)),
	}
	for name, e := range map[string]encoding.Encoding{
		"UTF-16LE":              unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":              unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 without a mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-32":                utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"Windows-1252":          charmap.Windows1252,
	} {
		if encoded, err := e.NewEncoder().String(crlf); err == nil {
			ways[name] = encoded
		}
	}
	return ways
}

func TestAlignmentFileCases(t *testing.T) {
	for _, name := range []string{"alignments.txt", "alignments-protein.txt", "alignments-refused.txt"} {
		checkFileCases(t, name, func(content string) (string, error) {
			a, err := ParseAlignment(content)
			return spellOut(a), err
		})
	}
}

func TestAlignmentOptionsSettleAmbiguity(t *testing.T) {
	const layout, dots = "2 4\na AC\nc A\ng T\nGTT\n", ">a\nACGTAC\n>b\nA....T\n"
	for _, c := range []struct {
		text, want string
		option     Option
	}{
		{layout, "a=ACGT c=AGTT", Interleaved(true)},
		{layout, "a=ACCA g=TGTT", Interleaved(false)},
		{dots, "a=ACGTAC b=A----T", DotsAreGaps(true)},
		{dots, "a=ACGTAC b=ACGTAT", DotsAreGaps(false)},
		{">\xcc\xfb\xf8\xfc\nAC\n", "Мышь=AC", Encoding("windows-1251")},
	} {
		text, want := c.text, c.want
		_, err := ParseAlignment(text)
		wantRefusal(t, err, "phylo."+c.option.String())
		if a, err := ParseAlignmentWith(text, c.option); err != nil || spellOut(a) != want {
			t.Errorf("%q with %v: got %s, %v; want %s", text, c.option, spellOut(a), err, want)
		}
	}
}

func TestWesternCodePagesAreRecognised(t *testing.T) {
	for _, page := range []*charmap.Charmap{charmap.Windows1252, charmap.Macintosh, charmap.CodePage850} {
		a, err := ParseAlignment(Must(page.NewEncoder().String(">Müller\nAC\n>Guinée\nAG\n")))
		if err != nil || spellOut(a) != "Müller=AC Guinée=AG" || !strings.Contains(a.String(), "Encoding") {
			t.Errorf("%v: got %v, %v", page, a, err)
		}
	}
	typeset := Must(charmap.Macintosh.NewEncoder().String(">a\rACGT\u00a0ACGT–A"))
	if a, err := ParseAlignment(typeset); err != nil || spellOut(a) != "a=ACGTACGT-A" {
		t.Errorf("got %v, %v", a, err)
	}
	// A code page matters only to the names.
	if a, err := ParseAlignment("\xcc\xfb\xf8\xfc\n>a\nAC\n"); err != nil || spellOut(a) != "a=AC" {
		t.Errorf("got %v, %v", a, err)
	}
}

func TestUnreadableFilesAreNamed(t *testing.T) {
	for content, cause := range map[string]string{
		"": "empty", " \r\n": "empty", "\ufeff": "empty", gzipOf(""): "empty",
		"PK\x03\x04\x00word/document.xml":                       "word-processor",
		`{\rtf1\ansi >a\par ACGT}`:                              "word-processor",
		"\xd0\xcf\x11\xe0":                                      "Word",
		"PK\x03\x04\x00xl/workbook.xml":                         "spreadsheet",
		"%PDF-1.4":                                              "PDF",
		"<!DOCTYPE html>":                                       "web page",
		"\x7fELF\x00\x01\x02":                                   "binary",
		gzipOf(">a\nACGT\n")[:20]:                               "cut short",
		gzipOf(gzipOf(gzipOf(gzipOf(">a\nA")))):                 "limit",
		strings.Repeat(gzipOf(strings.Repeat("A", 1<<20)), 100): "limit",
		"#NEXUS\n" + strings.Repeat("[", 2000):                  "nested",
	} {
		path := tempFileOf(t, []byte(content))
		_, err := ReadAlignment(path)
		wantRefusal(t, err, path, cause)
	}
	path := tempFileOf(t, "")
	_, err := ReadAlignment(strings.TrimSuffix(path, ".txt"))
	wantRefusal(t, err, "did you mean", "data.txt")
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v is not ErrNotExist", err)
	}
	_, err = ReadAlignment(filepath.Dir(path))
	wantRefusal(t, err, "folder")
	_, err = ReadAlignment(">a\nACGT\n")
	wantRefusal(t, err, "Parse")
}

func randomRows(rng *rand.Rand, n, sites int, letters string) (names, rows []string) {
	for i := range n {
		row := make([]byte, sites)
		for s := range row {
			row[s] = letters[rng.IntN(len(letters))]
		}
		names, rows = append(names, fmt.Sprint("seq", i)), append(rows, string(row))
	}
	return names, rows
}

// phylipText lays out rows in lines of the given width, in groups of ten.
func phylipText(names, rows []string, width int, interleaved bool) []byte {
	sites := len(rows[0])
	text := fmt.Appendf(nil, "%d %d\n", len(rows), sites)
	line := func(i, start int) {
		if start == 0 {
			text = fmt.Appendf(text, "%-10s", names[i])
		}
		for end := min(start+width, sites); start < end; start += 10 {
			text = append(append(text, ' '), rows[i][start:min(start+10, end)]...)
		}
		text = append(text, '\n')
	}
	blocks := (sites + width - 1) / width
	for k := range blocks * len(rows) {
		if interleaved {
			line(k%len(rows), k/len(rows)*width)
		} else {
			line(k/blocks, k%blocks*width)
		}
	}
	return text
}

func TestPHYLIPLayoutsOfAnySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		sequences, sites := 1+rng.IntN(8), 1+rng.IntN(1<<rng.IntN(12))
		names, rows := randomRows(rng, sequences, sites, []string{"ACGT-RN?", "01-?"}[rng.IntN(2)])
		want := Must(NewAlignment(names, rows))
		text := phylipText(names, rows, 5+rng.IntN(200), rng.IntN(2) == 0)
		got, err := ParseAlignment(string(text))
		if err != nil || spellOut(got) != spellOut(want) || got.States() != want.States() {
			t.Fatalf("%s\ngot %s, %v", text, spellOut(got), err)
		}
		// Whatever the layout, one site lost or gained must not go unnoticed.
		if at := len(text) - 2 - rng.IntN(len(rows[0])); strings.ContainsRune("ACGT", rune(text[at])) {
			shorter := slices.Delete(slices.Clone(text), at, at+1)
			for _, damaged := range [][]byte{shorter, slices.Insert(text, at, 'A')} {
				if got, err := ParseAlignment(string(damaged)); err == nil {
					t.Fatalf("%s\nwas read as %s", damaged, spellOut(got))
				}
			}
		}
	}
}

var alignmentWriters = map[string]func(*Alignment, string) error{
	"fasta": (*Alignment).WriteFASTA, "phy": (*Alignment).WritePHYLIP, "nex": (*Alignment).WriteNEXUS,
}

func sameSites(a, b *Alignment) bool {
	return a.States() == b.States() && slices.EqualFunc(a.rows, b.rows, bytes.Equal)
}

// checkWrittenAlignment reads back what each writer makes of a.
func checkWrittenAlignment(t *testing.T, a *Alignment, suffix string) {
	t.Helper()
	for ending, write := range alignmentWriters {
		path := filepath.Join(t.TempDir(), "out."+ending+suffix)
		if err := write(a, path); err != nil {
			t.Fatal(err)
		}
		want := a.Names()
		for i := range want {
			if ending == "phy" {
				want[i] = strings.ReplaceAll(want[i], " ", "_")
			}
		}
		b, err := ReadAlignment(path)
		if err != nil || !slices.Equal(b.Names(), want) || !sameSites(a, b) {
			t.Errorf("%s: wrote %s\nread %s, %v", ending, spellOut(a), spellOut(b), err)
		}
	}
}

func TestWrittenAlignmentsReadBack(t *testing.T) {
	names := []string{
		"Homo sapiens", "it's", "a;b[c]", "=1+1", "中", "ACGT", "12", "end", "d’or", `"q"`,
		"a_very_long_name_of_a_strain/2019|x",
	}
	for _, letters := range []string{"ACGTRYN-?", "01-?", "0123456789-?"} {
		for _, sites := range []int{1, 60, 131} {
			_, rows := randomRows(rand.New(rand.NewPCG(3, 4)), len(names), sites, letters)
			checkWrittenAlignment(t, Must(NewAlignment(names, rows)), "")
		}
	}
	checkWrittenAlignment(t, Must(Example("woodmouse")), ".gz")
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := tempFileOf(t, []byte("old"))
	wantRefusal(t, Must(NewAlignment([]string{"a b", "a_b"}, []string{"A", "C"})).WritePHYLIP(path), `"a b"`, `"a_b"`)
	wantRefusal(t, (*Alignment)(nil).WriteFASTA(path), "nil")
	if got := Must(os.ReadFile(path)); string(got) != "old" {
		t.Errorf("the file now holds %q", got)
	}
}
