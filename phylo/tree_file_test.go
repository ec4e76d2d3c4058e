package phylo

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestTreeFilesHoweverSaved(t *testing.T) {
	const plain = "((Müller:0.1,b:0.2)90:0.05,\nc:0.3,d:0.4);\n"
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	Must(w.Write([]byte(plain)))
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	for _, content := range []string{
		"\ufeff" + plain, zipped.String(), "My tree\r\r" + strings.ReplaceAll(plain, "\n", "\r"),
		strings.ReplaceAll(plain, ":", "\u00a0:\u200b"),
		Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)),
		Must(charmap.Windows1252.NewEncoder().String(plain)),
		plain + "((a tree that a crash cut",
	} {
		wantNewick(t, Must(ReadTree(tempFileOf(t, content))), "((Müller:0.1,b:0.2)90:0.05,c:0.3,d:0.4);")
	}
	russian := tempFileOf(t, Must(charmap.Windows1251.NewEncoder().String("(человек,горилла);")))
	_, err := ReadTree(russian)
	wantRefusal(t, err, "Encoding")
	wantNewick(t, Must(ReadTreeWith(russian, Encoding("windows-1251"))), "(человек,горилла);")
}

func TestTreeFileRefusalsNameTheFile(t *testing.T) {
	for content, want := range map[string]string{
		"(a,b,c);\r\n\r\n(a,(b,c);": "data.txt, line 3, column 1: this parenthesis is never closed",
		"\n":                        "data.txt: the file is empty",
		"#NEXUS\n":                  "data.txt: this NEXUS text has no TREE",
	} {
		_, err := ReadTrees(tempFileOf(t, content))
		wantRefusal(t, err, want)
	}
	path := tempFileOf(t, "(a,b);")
	wantRefusal(t, WriteNewickTrees(path, []*Tree{newickTree("(c,d);"), nil}), "tree 2")
	wantNewick(t, Must(ReadTree(path)), "(a,b);")
}

func TestWrittenTreesAreReadBack(t *testing.T) {
	trees := Must(ParseTrees("(('Salmo (trout); it''s':1e-09,中:0.1)95/100:2,'2':1,'a b',a_b,x-y);" +
		"(('2',x-y)apes,'#1');"))
	for _, write := range []func(string, []*Tree) error{WriteNewickTrees, WriteNEXUSTrees} {
		path := tempFileOf(t, "old")
		if err := write(path, trees); err != nil {
			t.Fatal(err)
		}
		if again := Must(ReadTrees(path)); fmt.Sprint(again) != fmt.Sprint(trees) {
			t.Errorf("got %v, want %v", again, trees)
		}
	}
}

func TestPeersReadOurTrees(t *testing.T) {
	tree := newickTree("((orang-utan:0.1,Homo_sapiens:0.25)95:1e-05," +
		"(A/Ohio/2009|H1:0.3,x.1:0.125)70:0.5,'Pan paniscus':0.2);")
	t.Chdir(t.TempDir())
	err := errors.Join(tree.WriteNewick("t.nwk"), tree.WriteNEXUS("t.nex"), Must(Simulate(tree, JC69, 200)).WriteNEXUS("a.nex"))
	if err != nil {
		t.Fatal(err)
	}
	wantSame := func(t *testing.T, name string) {
		again := Must(ReadTree(name))
		if Must(RobinsonFoulds(again, tree)) != 0 || fmt.Sprintf("%.6f", again.Length()) != "1.475010" {
			t.Errorf("%s holds %v", name, again)
		}
	}
	t.Run("ape", func(t *testing.T) {
		r := peerProgram(t, "Rscript", "-e", "library(ape)")
		r("-e", `library(ape); write.tree(read.tree("t.nwk"), "1.nwk")`,
			"-e", `write.nexus(read.nexus("t.nex"), file="2.nex")`)
		wantSame(t, "1.nwk")
		wantSame(t, "2.nex")
	})
	t.Run("IQ-TREE", func(t *testing.T) {
		iqtree := peerProgram(t, "iqtree2", "--version")
		iqtree("-s", "a.nex", "-te", "t.nwk", "-m", "JC", "-blfix", "-pre", "iq", "-nt", "1")
		wantSame(t, "iq.treefile")
	})
}

func TestPaddedNamesStillMatchAfterNEXUS(t *testing.T) {
	tree, path := newickTree("(('a ':1,b:1):1,c:1,' d':1);"), tempFileOf(t, "")
	if err := tree.WriteNEXUS(path); err != nil {
		t.Fatal(err)
	}
	again := Must(ReadTree(path))
	if Must(RobinsonFoulds(tree, again))+Must(RobinsonFoulds(again, tree)) != 0 {
		t.Errorf("got %v", again)
	}
}
