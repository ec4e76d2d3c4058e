package phylo

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func ExampleParseError() {
	_, err := ParseTree("((human:0.1,\n  chimp:O.1),gorilla);")
	var fault *ParseError
	if errors.As(err, &fault) {
		fmt.Println(fault.Line, fault.Column)
		fmt.Println(fault)
	}
	// Output:
	// 2 9
	// line 2, column 9: the branch length "O.1" is not a number; a name with a colon needs quotes
}

func errorOnly[T any](_ T, err error) error { return err }

var readers = map[string]struct{ read, parse func(string) error }{
	"alignment": {
		func(path string) error { return errorOnly(ReadAlignment(path)) },
		func(text string) error { return errorOnly(ParseAlignment(text)) },
	},
	"tree": {
		func(path string) error { return errorOnly(ReadTree(path)) },
		func(text string) error { return errorOnly(ParseTree(text)) },
	},
	"trees": {
		func(path string) error { return errorOnly(ReadTrees(path)) },
		func(text string) error { return errorOnly(ParseTrees(text)) },
	},
	"distances": {
		func(path string) error { return errorOnly(ReadDistances(path)) },
		func(text string) error { return errorOnly(ParseDistances(text)) },
	},
	"counts": {
		func(path string) error { return errorOnly(ReadCounts(path)) },
		func(text string) error { return errorOnly(ParseCounts(text)) },
	},
	"bootstrap": {read: func(path string) error { return errorOnly(ReadBootstrap(path)) }},
	"samples":   {read: func(path string) error { return errorOnly(ReadSamples(path)) }},
	"recovery":  {read: func(path string) error { return errorOnly(ReadRecovery(path)) }},
}

func wantParseError(t *testing.T, err error, file string, line, column int) {
	t.Helper()
	fault, ok := errors.AsType[*ParseError](err)
	if !ok || fault.File != file || fault.Line != line || fault.Column != column || fault.Err == nil {
		t.Errorf("got %T %v; want a ParseError in %q at line %d, column %d", err, err, file, line, column)
	}
}

func TestParseErrorsGiveThePlace(t *testing.T) {
	for _, c := range []struct {
		reader, text string
		line, column int
	}{
		{"alignment", ">a\nACGT\n>b\nAC\n", 3, 0},
		{"alignment", "2 2 P\na AC\nb AG\n3 x\n", 4, 3},
		{"alignment", "#NEXUS\nbegin data;\n dimensions nchar=x;\nmatrix a A;", 3, 13},
		{"alignment", "#NEXUS\nbegin data; format datatype=continuous;\nmatrix a A;", 2, 20},
		{"alignment", "#NEXUS\nbegin data; matrix\na AC{AG\n;", 3, 5},
		{"alignment", "#MEGA\n[a\nb]\n!Format DataType=Distance;\n#a AC", 4, 9},
		{"alignment", ">\xcc\xfb\xf8\xfc\nAC\n", 0, 0},
		{"tree", "(Müller,b,\r\n\t中,中);", 2, 4},
		{"tree", "#NEXUS\n", 0, 0},
		{"trees", "(a,b);\n(a,(b);", 2, 1},
		{"distances", "é,0,0.1,0.2\nö,O.1,0,0.3\nü,0.2,0.3,0\n", 2, 3},
		{"distances", "a;0;-1\nb;1;0\n", 1, 5},
		{"distances", "a 0 1\nb 2 0\n", 2, 0},
		{"counts", "A 1 2 3 4\nC 1 2 3 4\nG 1 2 NA 4\nT 1 2 3 4\n", 3, 7},
		{"bootstrap", "{\n \"Format\": 1,\n oops}", 3, 2},
		{"bootstrap", `{"Format": 2}`, 0, 0},
		{"samples", "{\n \"Kind\": 7\n}", 2, 10},
		{"recovery", "{}", 0, 0},
	} {
		t.Run(c.reader, func(t *testing.T) {
			reader, path := readers[c.reader], tempFileOf(t, []byte(c.text))
			wantParseError(t, reader.read(path), path, c.line, c.column)
			if reader.parse != nil {
				wantParseError(t, reader.parse(c.text), "", c.line, c.column)
			}
		})
	}
}

func TestOnlyFaultsInTheContentAreParseErrors(t *testing.T) {
	for name, reader := range readers {
		for _, content := range []string{"", "%PDF-1.4"} {
			path := tempFileOf(t, []byte(content))
			wantParseError(t, reader.read(path), path, 0, 0)
		}
		err := reader.read(filepath.Join(t.TempDir(), "absent"))
		if _, isParseError := errors.AsType[*ParseError](err); isParseError || !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: a missing file gives %T %v", name, err, err)
		}
	}
	for _, err := range []error{
		errorOnly(ParseCounts("1 2 3 4", BaseOrder("ACG"))),
		errorOnly(ParseDistances("a\nb 1", Encoding("runes"))),
		errorOnly(NewAlignment([]string{"a"}, []string{"A!"})),
	} {
		if _, isParseError := errors.AsType[*ParseError](err); isParseError || err == nil {
			t.Errorf("a wrong argument gives %T %v", err, err)
		}
	}
}

// Each @ is a site. One of them is damaged, and the error must point at it.
func TestStrayCharactersAreLocatedInEveryFormat(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, layout := range []string{
		"Title\n>é\n  1 @@@@@@@@@@ @@–@\n@@@@@@\n\n>ö\n@@@@@@@@@@@@@@@@@@@@\n",
		"2 20\nMüller     @@@@@@@@@@ @@@@@@@@@@\nBrontë     @@@@@@@@@@ @@@@@@@@@@\n",
		"#NEXUS\nbegin data; dimensions nchar=8; matrix\n'é é' @@[ü\nü]@@{AG}@@@\nö\t@@@@ [ü] @@@@;",
		"#NEXUS\nbegin data; format interleave; matrix\né @@@\nö @@@\n\né [ü] @@@\nö @@@;",
		"CLUSTAL W\n\né  @@@@ 4\nö  @@@@ 4\n\né  @@@@ 8\nö  @@@@ 8\n",
		"#MEGA\n[ü\nü]\n!Title ü;\n#é  @@@ [ü] @@@\n#ö\n@@@@@@\n",
		"# STOCKHOLM 1.0\né @@@@@@\n ö @@@@@@\n//\n",
		"x MSF: 6 ..\n//\n   1 6\n  é @@@ @@@\n  ö @@@ @@@\n",
	} {
		for damaged := range len(layout) {
			if layout[damaged] != '@' {
				continue
			}
			text := []byte(layout)
			for i, c := range text {
				if c == '@' {
					text[i] = "ACGT"[rng.IntN(4)]
				}
			}
			text[damaged] = '%'
			lines := strings.Split(layout[:damaged], "\n")
			column := 1 + utf8.RuneCountInString(lines[len(lines)-1])
			wantParseError(t, errorOnly(ParseAlignment(string(text))), "", len(lines), column)
			if t.Failed() {
				t.Fatalf("in\n%s", text)
			}
		}
	}
}
