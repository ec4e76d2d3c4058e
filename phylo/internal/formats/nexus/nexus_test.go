package nexus

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

func words(l Lexer, end *Delimiters) (list []string, err error) {
	for l.More() {
		list = append(list, l.Word(end))
	}
	return list, l.Err()
}

func lexerOf(content string) Lexer {
	return NewLexer(&textfile.Text{Data: []byte(content)}, 0, len(content))
}

func TestWords(t *testing.T) {
	for content, want := range map[string]string{
		"a b\tc\nd":               "a|b|c|d",
		"a=b;c":                   "a|=|b|;|c",
		"A/Ohio/2009 5'UTR a_b":   "A/Ohio/2009|5'UTR|a_b",
		"a[it's [nested];]b [\n]": "a|b",
		`'it''s [a];' "b ""c"""`:  `it's [a];|b "c"`,
		"' padded\tname ' '' x":   "padded name||x",
		"‘O’’Brien’ “a b” „c d“":  "O'Brien|a b|c d",
		"'d’or' ‘a b'":            "d’or|a b",
		"'tis a\nb'":              "'tis|a|b'",
		"a\né [b":                 "line 2, column 3: this [ opens a comment that is never closed",
	} {
		list, err := words(lexerOf(content), BlanksAnd("=;"))
		got := strings.Join(list, "|")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

// commandsOf lists each command with its block. It reads the arguments of those named "read".
func commandsOf(content string) (list []string, err error) {
	for c, err := range Commands(&textfile.Text{Data: []byte(content)}, 0) {
		if err != nil {
			return list, err
		}
		list = append(list, c.Block.Name+"."+c.Name)
		switch c.Name {
		case "read":
			arguments, _ := words(c.Arguments(), Blanks)
			list = append(list, arguments...)
		case "matrix":
			rows, _ := words(c.Matrix(), Blanks)
			list = append(list, rows...)
		case "show":
			list = append(list, fmt.Sprint(c.Taxa, c.Block.Settings.Value("gap"), c.Block.Settings.IsOn("interleave")))
		}
	}
	return list, nil
}

func TestCommands(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{"#NEXUS\nBEGIN A; Read 1 'x;y' [;]; ; skip 'z;'; END;", "a.begin a.read 1 x;y a.skip"},
		{"#NEXUS a remark; read 1;\nbegin a; endblock; read 2; begin b;", "a.begin b.begin"},
		{"begin a\nread 1;\nend\nbegin b read 2", "a.begin a.read 1 b.begin b.read 2"},
		{"begin a; matrix\nx 1\nend [a];\nread 1;", "a.begin a.matrix x 1"},
		{"begin a; matrix\nend 1\n;\nread 2;", "a.begin a.matrix end 1 a.read 2"},
		{"begin a; text text = 'one; [\nit''s two' ; read 1;", "a.begin a.text a.read 1"},
		{"begin a; format gap=';\nread 'b';", "a.begin a.format a.read b"},
		{"begin a; format GAP = – interleave; taxlabels x y; show;", "a.begin a.format a.taxlabels a.show [x y]-true"},
		{"begin a; format gap=-; end; begin a; show;", "a.begin a.format a.begin a.show []false"},
		{"begin a; taxlabels x; end; begin b; show;", "a.begin a.taxlabels b.begin b.show [x]false"},
		{"begin a; format gap=- interleave=no; begin a; show;", "a.begin a.format a.begin a.show []-false"},
	} {
		list, err := commandsOf(c.content)
		if got := strings.Join(list, " "); err != nil || got != c.want {
			t.Errorf("%q:\n got %s, %v\nwant %s", c.content, got, err, c.want)
		}
	}
}

// Whatever a name holds, its token is one word of one command.
func TestTokensAreReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	characters := []rune(`ab5_ '"[];,=()*“„é`)
	for range 2000 {
		want := []string{"a.begin", "a.read"}
		var tokens []string
		for range 1 + rng.IntN(4) {
			name := make([]rune, 1+rng.IntN(6))
			for i := range name {
				name[i] = characters[rng.IntN(len(characters))]
			}
			want = append(want, strings.TrimSpace(string(name)))
			tokens = append(tokens, Token(string(name)))
		}
		arguments := strings.Join(tokens, []string{" ", "\n", "[';]"}[rng.IntN(3)])
		content := "begin a; read " + arguments + "; skip " + arguments + "; last;"
		want = append(want, "a.skip", "a.last")
		got, err := commandsOf(content)
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s\n got %q, %v\nwant %q", content, got, err, want)
		}
	}
}
