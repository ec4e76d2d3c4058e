package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A treeStyle is one way to write trees down, which shares no code with the writers.
type treeStyle struct {
	nexus, translate, header  bool
	lengths, supports, marks  bool
	blank, comment, semicolon string
	title, footer             string
}

// A plainNode is the known data.
type plainNode struct {
	tip           int // from 1, or 0 for an inner node
	children      []*plainNode
	length        float64
	support, mark int
}

var treeTaxa = []string{"", "wren", "Parus major", "O'Neill", "A/Ohio/2009", "Müller", "x(1),y", "crow_2", "clone#7"}

func randomPlainTree(rng *rand.Rand, tips int, s treeStyle) *plainNode {
	var nodes []*plainNode
	add := func(n *plainNode) {
		n.length = math.NaN()
		if s.lengths && rng.IntN(10) > 0 {
			n.length = float64(1+rng.IntN(999)) / 1000
		}
		if s.supports && n.tip == 0 {
			n.support = 1 + rng.IntN(100)
		}
		if s.marks && rng.IntN(3) == 0 {
			n.mark = 1
		}
		nodes = slices.Insert(nodes, rng.IntN(len(nodes)+1), n)
	}
	for tip := range tips {
		add(&plainNode{tip: tip + 1})
	}
	for len(nodes) > 3 {
		children := slices.Clone(nodes[:2])
		nodes = nodes[2:]
		add(&plainNode{children: children})
	}
	return &plainNode{children: nodes, length: math.NaN()}
}

func quotedTaxon(tip int) string {
	if name := treeTaxa[tip]; !strings.ContainsAny(name, " '(#") {
		return name
	}
	return "'" + strings.ReplaceAll(treeTaxa[tip], "'", "''") + "'"
}

func (s treeStyle) subtree(n *plainNode) (text string) {
	var children []string
	for _, child := range n.children {
		children = append(children, s.subtree(child))
	}
	switch {
	case n.tip == 0:
		text = "(" + strings.Join(children, ","+s.blank) + ")"
	case s.nexus:
		text = fmt.Sprint(n.tip)
	default:
		text = quotedTaxon(n.tip)
	}
	if n.support > 0 {
		text += fmt.Sprint(n.support)
	}
	if n.mark > 0 {
		text += strings.Trim(s.blank, "\n") + "#1"
	}
	if !math.IsNaN(n.length) || s.lengths && s.comment == "" && s.blank == "" {
		text += fmt.Sprint(s.comment, ":", n.length)
	}
	return text
}

func (s treeStyle) file(trees []*plainNode, tips int) string {
	var labels, table, lines []string
	for tip := 1; tip <= tips; tip++ {
		labels, table = append(labels, quotedTaxon(tip)), append(table, fmt.Sprint(tip, " ", quotedTaxon(tip)))
	}
	for _, t := range trees {
		lines = append(lines, map[bool]string{true: "tree t = [&U] "}[s.nexus]+s.subtree(t)+s.semicolon+"\n")
	}
	body := strings.Join(lines, "")
	switch {
	case s.nexus && s.translate:
		return fmt.Sprintf("#NEXUS\nbegin trees;\ntranslate %s;\n%send;\n", strings.Join(table, ",\n"), body)
	case s.nexus:
		return fmt.Sprintf("#NEXUS\nbegin taxa; title birds; dimensions ntax=%d; taxlabels %s; end;\n"+
			"begin taxa; title lice; taxlabels l1 l2 l3 l4 l5 l6 l7 l8; end;\n"+
			"begin trees; link taxa = Birds;\n%send;\n", tips, strings.Join(labels, " "), body)
	case s.header:
		body = fmt.Sprintln(tips, len(trees)) + body
	}
	return s.title + body + s.footer
}

// known lists the nodes in preorder, as spellOutNodes does.
func (n *plainNode) known() string {
	support := map[bool]float64{true: float64(n.support), false: math.NaN()}[n.support > 0]
	text := fmt.Sprintln(treeTaxa[n.tip], len(n.children), n.length, support, n.mark > 0)
	for _, child := range n.children {
		text += child.known()
	}
	return text
}

func spellOutNodes(trees []*Tree) (text string) {
	for _, t := range trees {
		for _, n := range t.Nodes() {
			text += fmt.Sprintln(n.Label, len(n.Children), n.Length, n.Support, slices.Contains(t.Marked(1), n.Name))
		}
	}
	return text
}

// damageTree makes a slip that leaves a trace: in the last tree, or in what the file declares.
func damageTree(rng *rand.Rand, text, last string, s treeStyle) string {
	start := strings.LastIndex(text, last)
	var parentheses []int
	for i, c := range strings.ReplaceAll(last, "'x(1),y'", "'x_1_,y'") {
		if c == '(' || c == ')' {
			parentheses = append(parentheses, start+i)
		}
	}
	i := oneOf(rng, parentheses...)
	slips := []string{
		text[:i] + text[i+1:], text[:i+1] + text[i:],
		text[:start+1+rng.IntN(slices.Max(parentheses)-start)],
		text[:start] + strings.Replace(text[start:], ":0.", ":O.", 1),
		strings.Replace(text, "taxlabels wren ", "taxlabels ", 1),
		strings.Replace(text, "tree t =", "tre t =", 1),
	}
	if s.header && !s.nexus {
		slips = append(slips, text[:start])
	}
	return oneOf(rng, slips...)
}

func TestTreesAreReadExactlyOrRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 3))
	yes := func() bool { return rng.IntN(2) == 0 }
	for range 3000 {
		s := treeStyle{
			nexus: rng.IntN(3) == 0, translate: yes(), header: yes(), lengths: yes(), supports: yes(), marks: yes(),
			blank: oneOf(rng, "", " ", "\n "), comment: oneOf(rng, "", "[&rate=1.5,hpd={1,2}]"),
			semicolon: oneOf(rng, ";", ";", ""), footer: oneOf(rng, "", "the end\n", "(rooted by eye, not by clock)\n"),
			title: oneOf(rng, "", "Birds (ML), 2020\n", "NJ tree\n(K80 distances, 1000 replicates)\n"),
		}
		tips, want := 4+rng.IntN(5), ""
		trees := make([]*plainNode, 1+rng.IntN(3))
		for i := range trees {
			trees[i] = randomPlainTree(rng, tips, s)
			want += trees[i].known()
		}
		text := s.file(trees, tips)
		got, err := ParseTrees(text)
		if err != nil || spellOutNodes(got) != want {
			t.Fatalf("whole:\n%sgot %v, %v", text, got, err)
		}
		if notes := fmt.Sprint(got[0].Table().Notes); !s.nexus && s.title != "" && !strings.Contains(notes, s.title[:5]) {
			t.Fatalf("the title of\n%sis not among the notes %s", text, notes)
		}
		text = damageTree(rng, text, s.subtree(trees[len(trees)-1]), s)
		if got, err := ParseTrees(text); err == nil && spellOutNodes(got) != want {
			t.Fatalf("damaged:\n%s\ngot %v", text, got)
		}
	}
}

func TestOtherTextsAreNoTrees(t *testing.T) {
	for _, text := range []string{
		"begin mrbayes;\n  execute birds.nex;\nend;\n",
		"Order;Family;Genus;\n",
		">P1;crab\nACGT*\n",
		"library(ape)\noptions(width = 80, digits = 3)\n",
		"int main() {\n\tprintf(format, &count);\n}\n",
		"Read me\n(see above, and below) for more\n" + strings.Repeat("and more\n", 20),
		"4 1\n(a,b,c);",
	} {
		if tree, err := ParseTree(text); err == nil {
			t.Errorf("%q was read as %v", text, tree)
		}
	}
}

func TestNotesSayWhatFollowsTheFirstTree(t *testing.T) {
	for text, want := range map[string]string{
		"(a,b,c);\n":             "[]",
		"(a,b,c);\n(a,c,b);":     "more trees",
		"(a,b,c);\n(a,c,":        "fault (line 2)",
		"(a,b,c);\nby parsimony": `line 2 ("by parsimony")`,
		"(a#1,b,c);":             `"a#1" was taken for PAML's mark`,
	} {
		if got := fmt.Sprint(Must(ParseTree(text)).Table().Notes); !strings.Contains(got, want) {
			t.Errorf("%q has the notes %s, want %s", text, got, want)
		}
	}
}
