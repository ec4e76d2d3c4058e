package phylo

import (
	"path/filepath"
	"slices"
	"testing"
)

func TestMarksAreReadAsPAMLReadsThem(t *testing.T) {
	for text, want := range map[string]string{
		"((a,b) #1,c,d);":                "((a,b) #1,c,d);",
		"((a#1,b#1)#1,c,d);":             "((a #1,b #1) #1,c,d);",
		"((a#1,b),c,d);":                 "((a #1,b),c,d);",
		"((a # 1:1,b:2#2)95#1:3,c,d);":   "((a:1 #1,b:2 #2)95:3 #1,c,d);",
		"((a,b)'#1',c,d);":               "((a,b) #1,c,d);",
		"(((a,b)$2,(c #0,d))$1,e,f);":    "(((a #2,b #2) #2,(c,d #1) #1) #1,e,f);",
		"((a,b) $1 #2,c,d);":             "((a #1,b #1) #2,c,d);",
		"((a #0.35,b #1.20) #0.07,c,d);": "((a,b),c,d);",
		"(clone#1,clone#2,c);":           "('clone#1','clone#2',c);",
		"(isolate#57,b,c);":              "('isolate#57',b,c);",
		"(a#1,b#2,c#3);":                 "('a#1','b#2','c#3');",
		"('a#1',b,c);":                   "('a#1',b,c);",
		"begin trees; translate 1 a#1, 2 b, 3 c; tree t = (1,2#1,3); end;": "('a#1',b #1,c);",
	} {
		tree, err := ParseTree(text)
		if err != nil || tree.Newick() != want {
			t.Errorf("%s: got %v, %v; want %s", text, tree, err, want)
		}
	}
}

func TestMarksStayWithTheirBranches(t *testing.T) {
	tree := Must(ParseTree("(((a,b),c) #1,(d,e #2),f);"))
	path := filepath.Join(t.TempDir(), "tree")
	saved := func(write func(string) error) *Tree {
		if err := write(path); err != nil {
			t.Fatal(err)
		}
		return Must(ReadTree(path))
	}
	for _, c := range []struct {
		got  *Tree
		want string
	}{
		{Must(tree.RootOn("a")), "(a,(b,(c,((d,e #2),f) #1)));"},
		{Must(tree.RootOn("e")), "(e #2,(d,(((a,b),c) #1,f)) #2);"},
		{Must(tree.RootOn("e")).Unrooted(), "(e #2,d,(((a,b),c) #1,f));"},
		{Must(tree.Drop("c", "d")), "((a,b) #1,e #2,f);"},
		{Must(tree.Drop("e")), "(((a,b),c) #1,d,f);"},
		{tree.Ladderize(), "(f,(d,e #2),(c,(a,b)) #1);"},
		{saved(tree.WriteNewick), tree.Newick()},
		{saved(tree.WriteNEXUS), tree.Newick()},
		{Must(tree.WithMarks(func(Node) int { return 0 })), "(((a,b),c),(d,e),f);"},
	} {
		if c.got.Newick() != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
	if got := tree.Marked(1); !slices.Equal(got, []string{"a+c"}) {
		t.Errorf("Marked(1) = %v", got)
	}
}
