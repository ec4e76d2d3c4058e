package phylo

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func savedTreeFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "tree.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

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
		wantNewick(t, Must(ReadTree(savedTreeFile(t, content))), "((Müller:0.1,b:0.2)90:0.05,c:0.3,d:0.4);")
	}
	russian := savedTreeFile(t, Must(charmap.Windows1251.NewEncoder().String("(человек,горилла);")))
	_, err := ReadTree(russian)
	wantRefusal(t, err, "Encoding")
	wantNewick(t, Must(ReadTreeWith(russian, Encoding("windows-1251"))), "(человек,горилла);")
}

func TestTreeFileRefusalsNameTheFile(t *testing.T) {
	for content, want := range map[string]string{
		"(a,b,c);\r\n\r\n(a,(b,c);": "tree.txt, line 3, column 1: this parenthesis is never closed",
		"\n":                        "tree.txt: the file is empty",
		"#NEXUS\n":                  "tree.txt: this NEXUS text has no TREE",
	} {
		_, err := ReadTrees(savedTreeFile(t, content))
		wantRefusal(t, err, want)
	}
	path := savedTreeFile(t, "(a,b);")
	wantRefusal(t, WriteNewickTrees(path, []*Tree{newickTree("(c,d);"), nil}), "tree 2")
	wantNewick(t, Must(ReadTree(path)), "(a,b);")
}

func TestWrittenTreesAreReadBack(t *testing.T) {
	trees := Must(ParseTrees("(('Salmo (trout); it''s':1e-09,中:0.1)95/100:2,'2':1,'a b',a_b,x-y);" +
		"(('2',x-y)apes,'#1');"))
	for _, write := range []func(string, []*Tree) error{WriteNewickTrees, WriteNEXUSTrees} {
		path := savedTreeFile(t, "old")
		if err := write(path, trees); err != nil {
			t.Fatal(err)
		}
		if again := Must(ReadTrees(path)); fmt.Sprint(again) != fmt.Sprint(trees) {
			t.Errorf("got %v, want %v", again, trees)
		}
	}
}

func runTreePeer(t *testing.T, dir, program string, args ...string) {
	t.Helper()
	command := exec.Command(program, args...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	absent := errors.Is(err, exec.ErrNotFound) || bytes.Contains(output, []byte("no package called"))
	if absent && os.Getenv("PHYLONB_REQUIRE_TOOLS") != "1" {
		t.Skipf("%s is not installed, or lacks a package", program)
	}
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
}

func TestPeersReadOurTrees(t *testing.T) {
	tree := newickTree("((orang-utan:0.1,Homo_sapiens:0.25)95:1e-05," +
		"(A/Ohio/2009|H1:0.3,x.1:0.125)70:0.5,'Pan paniscus':0.2);")
	dir := t.TempDir()
	err := errors.Join(tree.WriteNewick(filepath.Join(dir, "t.nwk")), tree.WriteNEXUS(filepath.Join(dir, "t.nex")),
		Must(Simulate(tree, JC69, 200)).WriteNEXUS(filepath.Join(dir, "a.nex")))
	if err != nil {
		t.Fatal(err)
	}
	wantSame := func(t *testing.T, name string) {
		again := Must(ReadTree(filepath.Join(dir, name)))
		if Must(RobinsonFoulds(again, tree)) != 0 || fmt.Sprintf("%.6f", again.Length()) != "1.475010" {
			t.Errorf("%s holds %v", name, again)
		}
	}
	t.Run("ape", func(t *testing.T) {
		runTreePeer(t, dir, "Rscript", "-e", `library(ape); write.tree(read.tree("t.nwk"), "1.nwk")`,
			"-e", `write.nexus(read.nexus("t.nex"), file="2.nex")`)
		wantSame(t, "1.nwk")
		wantSame(t, "2.nex")
	})
	t.Run("IQ-TREE", func(t *testing.T) {
		runTreePeer(t, dir, "iqtree2", "-s", "a.nex", "-te", "t.nwk", "-m", "JC", "-blfix", "-pre", "iq", "-nt", "1")
		wantSame(t, "iq.treefile")
	})
}
