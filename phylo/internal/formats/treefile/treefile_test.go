package treefile

import (
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

func parseAll(content string) (trees []*tree.Tree, err error) {
	text, err := textfile.Parse(content, "")
	if err != nil {
		return nil, err
	}
	for t, err := range Trees(text, &Notes{}) {
		if err != nil {
			return nil, err
		}
		trees = append(trees, t)
	}
	return trees, nil
}

func newickOf(trees []*tree.Tree) string {
	var b []byte
	for _, t := range trees {
		b = AppendNewick(b, t)
	}
	return string(b)
}

var readable = []struct{ about, text, want string }{
	{"plain", "((a:0.1,b:0.2):0.05,c:0.3,d:0.4);", "((a:0.1,b:0.2):0.05,c:0.3,d:0.4);"},
	{"spread out", "(\n (a : 0.1, b : 2e-1) : 5E-2,\n c : .3\n)\n", "((a:0.1,b:0.2):0.05,c:0.3);"},
	{"missing lengths", "((a,b:1),c:,d);", "((a,b:1),c,d);"},
	{"supports", "[&U] ((a,b)95.2/100:1,(c,d)80%,e)root:0.0;", "((a,b)95.2/100:1,(c,d)80%,e)root;"},
	{
		"BEAST",
		`((a[&r=1,hpd={0.1,0.2}]:1,b:[&x="u,v"]2)[&posterior=0.9]:3[90],'c':4[&&NHX:S=x]);`,
		"((a:1,b:2)0.9:3,c:4);",
	},
	{"RAxML", "((a,b):0.1[73],c,d);", "((a,b)73:0.1,c,d);"},
	{"GTDB", "((a,b)'55.0:f__Paridae',(c,d)'12:30',e);", "((a,b)f__Paridae[&support=55.0],(c,d)'12:30',e);"},
	{"MrBayes", "((a[&prob=1],b)[&prob=9.5e-01,prob_stddev=0]:1[&length_mean=2],c,d);", "((a,b)9.5e-01:1,c,d);"},
	{"name and support", "((a,b)apes[&&NHX:B=7],(c,d)'1990',e);", "((a,b)apes[&support=7],(c,d)'1990',e);"},
	{"quotes", `('x (y); it''s':1,"b c",中,O'Neill);`, `('x (y); it''s':1,'b c',中,'O''Neill');`},
	{"word processor", "(‘a b’:1e–2,“c”:−0.5,d);", "('a b':0.01,c:-0.5,d);"},
	{"names kept exactly outside NEXUS", "(' a ',„b“,‘c’’d’);", "(' a ','„b“','c’d');"},
	{"bare spaces", "(Homo  sapiens:1, Pan_paniscus ,c);", "('Homo sapiens':1,Pan_paniscus,c);"},
	{"title", "Tree of apes (ML), 2020\n\n(a,b,c);", "(a,b,c);"},
	{"title with a semicolon", "Apes (ML); draft\n(a,b,c);", "(a,b,c);"},
	{"title in parentheses", "(draft) tree of apes\n(a,b,c);", "(a,b,c);"},
	{"PAML", " 5 1\n\n((a #1,b) #2:0.1,c:0.2 #1,(d#3,e)$1);\n// end of file\n", "((a #1,b):0.1 #2,c:0.2 #1,(d #3,e #1) #1);"},
	{"PHYLIP weights", "(a,b,c)[0.5000];\n(a,c,b)[0.5000];", "(a,b,c);(a,c,b);"},
	{"many", "(a,b,c);(a,c,b);\n\n(c,b,a);", "(a,b,c);(a,c,b);(c,b,a);"},
	{"many without semicolons", "(a,b,c)\n(a,c,b)\nthe end", "(a,b,c);(a,c,b);"},
	{"named trees", "one(a,b,c);\ntree two = [&U] (a,c,b);", "(a,b,c);(a,c,b);"},
	{"in a log", "Trees: (ML and NJ)\nBest tree: (a,b,c);", "(a,b,c);"},
	{
		"hard wrapped",
		"(a[" + strings.Repeat("x", 60) + "]:0.\n25,[" + strings.Repeat("x", 60) + "]Homo_sap\niens);",
		"(a:0.25,Homo_sapiens);",
	},
	{"one tip", "a;", "a;"},
	{"one child", "((a:1):2);", "((a:1):2);"},
	{"numbers as names", "((1:1,2:2):1,3:1,4);", "((1:1,2:2):1,3:1,4);"},
	{"a number after a length", "(a:1, 2,3:1);", "(a:1,'2',3:1);"},
	{
		"translate",
		"#NEXUS\nbegin trees;\n [a; [nested] (comment)]\n translate 1 a,\n 2 'b c',\n 3 d,\n;\n" +
			" tree * one = [&R] ((1:1,2:2):3,3:4);\nend;",
		"((a:1,'b c':2):3,d:4);",
	},
	{
		"numbered taxa",
		"Title\n#nexus\nBEGIN TAXA; DIMENSIONS NTAX=3; TAXLABELS a b_c 'd e'; END;\n" +
			"BEGIN TREES; UTREE t=(3,1,b_c); TREE 'u=v' [&lnP=-1] = (1,2,3); ENDBLOCK;",
		"('d e',a,b_c);(a,b_c,'d e');",
	},
	{
		"other blocks",
		"#NEXUS\nbegin data; matrix\nO'Neill AC(GT)\n'tis ACG\n'x;y' ACG\n;end;\nA remark\n" +
			"begin trees; title it's; tree t = (a,b,c); end;\nbegin figtree; set x=\"y\"; end;",
		"(a,b,c);",
	},
	{
		"two blocks",
		"#NEXUS\nbegin trees; translate 1 a, 2 b; tree t = (1,2); end; begin trees; tree t = (1,2);",
		"(a,b);(1,2);",
	},
	{
		"FigTree",
		"#NEXUS\nbegin taxa; taxlabels a[&!color=#ff0000] b; end;\n" +
			"begin trees; tree t = [&R] (a[&!color=#ff0000]:1,b:1); end;",
		"(a:1,b:1);",
	},
}

func TestReadsTreesAsProgramsWriteThem(t *testing.T) {
	for _, c := range readable {
		trees, err := parseAll(c.text)
		if got := newickOf(trees); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.about, got, err, c.want)
		}
	}
}

const fourTaxa = "#NEXUS\nbegin taxa; dimensions ntax=4; taxlabels a b c d_d; end; begin trees;\n"

func TestTreesAreComparedWithTheirTaxa(t *testing.T) {
	for content, want := range map[string]string{
		fourTaxa + "tree t = (A,b,c,'d d'); end;\ntree length = 12 (steps)": "",
		fourTaxa + "tree t = (1,2,3,4); tree u = (a,c,d_d);":                `Tree 2 has only 3 of the 4 taxa in TAXLABELS; the first that it lacks is "b".`,
		fourTaxa + "translate 1 ape; tree t = (1,2,3,4);":                   `Tree 1 has the tip "ape", which is not in TAXLABELS.`,
		strings.Replace(fourTaxa, "=4", "=5", 1) + "tree t = (a,b,c,d_d);":  "NTAX promises 5 taxa, but TAXLABELS has 4.",
	} {
		var notes Notes
		for _, err := range Trees(&textfile.Text{Data: []byte(content)}, &notes) {
			if err != nil {
				t.Errorf("%q: %v", content, err)
			}
		}
		if got := strings.Join(notes.List(), " "); got != want {
			t.Errorf("%q has the notes %q, want %q", content, got, want)
		}
	}
}

var unreadable = []struct{ text, want string }{
	{"((a:1,b:1):1,c:1;", "line 1, column 1: this parenthesis is never closed"},
	{"(a,b,c);\n(a,(b,", "line 2, column 4: this parenthesis is never closed"},
	{"(a,b),c);", "line 1, column 6: this comma is outside"},
	{"(a,b,c));", "has no opening one"},
	{"a,(b,c);", "outside the tree's parentheses"},
	{"(a,b,c);\na,b),\nc);", "line 2"},
	{"(a,\nb,\na);", `line 3, column 1: the tip name "a" is repeated`},
	{"(a,,b);", "no name"},
	{"(a:0.1 b:0.2,c);", "expected a comma"},
	{"(a\nb,c);", "line 2, column 1: expected a comma"},
	{"(a:x,b);", `"x" is not a number`},
	{"[&W much] (a,b);", `line 1, column 11: the tree's weight "much"`},
	{"[&W 1/0] (a,b);", "weight"},
	{"(a:Inf,b);", "not a number"},
	{"(a:1e999,b);", "not a number"},
	{"(a:0,1,b:0,25,c:1,5);", "decimal comma"},
	{"('a,b);", "quote is not closed"},
	{"(a[,b);", "comment that is never closed"},
	{">a (human)\nACGT\n", "FASTA"},
	{"just words", "found no tree"},
	{fourTaxa + "tree t = ((a,b),c,x);", `line 3, column 19: the tip "x" is not among the 4 taxa`},
	{fourTaxa + "tree t = ((a,b),c,d_d,e);", `the tip "e" is not among the 4 taxa`},
	{fourTaxa + "tree t = (a,b,c); end;\ntree u = [&U] (a,c,b);", "line 4, column 1: this tree stands outside"},
	{fourTaxa + "tree t = (a,b,c); end;\nbegin tress; tree u = (a,c,b);", "line 4, column 14: this tree stands outside"},
	{"#NEXUS\nbegin data; end;", "no TREE command"},
	{"#NEXUS\nbegin trees;\ntree t (a,b);", "line 3, column 1: this TREE command has no ="},
	{"#NEXUS\nbegin trees; translate 1 a, 1 b;", "repeated in TRANSLATE"},
	{"#NEXUS\nbegin trees; translate 1 a\n2 b;", "each entry of TRANSLATE"},
	{"#NEXUS\nbegin trees; translate 1 a 2 b; tree t = (1,2);", "TRANSLATE"},
	{"#NEXUS\nbegin trees; translate 1 a, 2 b; tree t = (1,2,3);", "TRANSLATE"},
	{"#NEXUS\nbegin trees; translate 1 a, 2 a; tree t = (1,2);", "repeated"},
}

func TestRefusalsNameThePlaceAndCause(t *testing.T) {
	tooDeep := []struct{ text, want string }{
		{strings.Repeat("(", MaxDepth+1), "nested more than 1000000 deep"},
		{"(a" + strings.Repeat("[", 2000), "nested more than 1000 deep"},
	}
	for _, c := range append(tooDeep, unreadable...) {
		if _, err := parseAll(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

// fuzzRoundTrip checks that whatever is read can be written and read back the same.
func fuzzRoundTrip(f *testing.F, prefix string, write func([]*tree.Tree) string) {
	for _, c := range readable {
		f.Add(strings.TrimPrefix(c.text, "#NEXUS"))
	}
	for _, c := range unreadable {
		f.Add(strings.TrimPrefix(c.text, "#NEXUS"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		trees, err := parseAll(prefix + text)
		if err != nil {
			return
		}
		for i := range trees {
			written := write(trees[i : i+1])
			again, err := parseAll(written)
			if err != nil || newickOf(again) != newickOf(trees[i:i+1]) {
				t.Fatalf("wrote %q, which reads as %q, %v", written, newickOf(again), err)
			}
		}
	})
}

func FuzzNewick(f *testing.F) { fuzzRoundTrip(f, "", newickOf) }

func FuzzNexus(f *testing.F) {
	fuzzRoundTrip(f, "#NEXUS\n", func(trees []*tree.Tree) string { return string(AppendNexus(nil, trees)) })
}
