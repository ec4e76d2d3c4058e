package plots_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

// branches returns the lines that go up or down from a node, and then right to its child.
func (p picture) branches() picture {
	return p.where(func(m mark) bool { return isStroke(m) && len(m.at) == 3 })
}

// newick writes out the tree below a point. describe gives what follows the
// children of the node at the end of a branch.
func (p picture) newick(node xy, describe func(branch mark, isTip bool) string) string {
	below := p.branches().where(func(m mark) bool { return m.at[0] == node }).marks
	if len(below) == 0 {
		return ""
	}
	slices.SortFunc(below, func(a, b mark) int { return cmp.Compare(a.at[2].y, b.at[2].y) })
	var children []string
	for _, branch := range below {
		clade := p.newick(branch.at[2], describe)
		children = append(children, clade+describe(branch, clade == ""))
	}
	return "(" + strings.Join(children, ",") + ")"
}

func (p picture) root() xy { return p.branches().marks[0].at[0] }

func TestTreeDraws(t *testing.T) {
	const newick = "((ape:0.10,bat:0.35)97:0.20,(cow:0.15,(dog:0.40,elk:0.05)62:0.25)81:0.30,fox:0.55)"
	tree := must(phylo.ParseTree(newick + ";"))
	p := look(t, must(plots.Tree(tree, plots.Highlight("dog+elk"))))
	scale := p.find("0.2") // with no unit, which a file does not give
	bar := p.where(func(m mark) bool { return isSegment(m) && m.size().y == 0 }).nearest(scale.centre())
	unit := bar.size().x / valueOf(strings.Fields(scale.text)[0])
	var highlighted []string
	wantEqual(t, "the tree", p.newick(p.root(), func(branch mark, isTip bool) string {
		label := p.where(isText).nearest(branch.at[2])
		if branch.colour == firstColour {
			highlighted = append(highlighted, label.text)
		}
		return fmt.Sprintf("%s:%.2f", label.text, branch.size().x/unit)
	}), newick)
	wantEqual(t, "what is highlighted", fmt.Sprint(highlighted), "[dog elk 62]")

	p = look(t, must(plots.Tree(tree, plots.Cladogram())))
	wantEqual(t, "the cladogram", p.newick(p.root(), func(branch mark, isTip bool) string {
		if !isTip {
			return ""
		}
		wantNear(t, "the end of a tip's branch", branch.at[2].x, p.find("fox").at[0].x, 5)
		return p.rightOf(branch.end()).String()
	}), "((ape,bat),(cow,(dog,elk)),fox)")
}

// end returns the last point of a line.
func (m mark) end() mark { return mark{at: m.at[len(m.at)-1:]} }

// vectorAt reads the box left of a node as its labels and entries, and checks that each entry's bar shows it.
func (p picture) vectorAt(node xy) string {
	box := p.where(func(m mark) bool { return isStroke(m) && len(m.at) >= 4 && m.holds(xy{node.x - 10, node.y}) }).marks[0]
	inside := p.where(func(m mark) bool { return box.holds(m.centre()) })
	var entries []string
	var values, widths []float64
	for line := range slices.Chunk(inside.where(isText).marks, 2) {
		label, value := line[0], line[1]
		wantNear(p.t, "the height of the entry for "+label.text, value.centre().y, label.centre().y, slack)
		bar := inside.where(func(m mark) bool {
			return m.filled && m.colour != "#ffffff" && math.Abs(m.centre().y-label.centre().y) < slack
		}).nearest(label.centre())
		wantTint(p.t, "the bar of "+label.text, bar.colour, baseColours[label.text[:1]])
		entries = append(entries, label.text+" "+value.text)
		values, widths = append(values, valueOf(value.text)), append(widths, bar.size().x/box.size().x)
	}
	for i, width := range widths {
		wantNear(p.t, "the bar of "+entries[i], width, values[i]/slices.Max(values), 0.01)
	}
	return "[" + strings.Join(entries, " ") + "]"
}

// A vector has the probability of some tips, given A, C, G or T above them.
type vector [4]float64

// up moves a vector to the top of a branch, under K80 with κ = 2.
func (below vector) up(length float64) (above vector) {
	s, v := kimura(length, 2)
	for i := range above {
		above[i] = (1-s-v)*below[i] + s*below[(i+2)%4] + v/2*(below[(i+1)%4]+below[(i+3)%4])
	}
	return above
}

func (a vector) times(b vector) vector {
	return vector{a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]}
}

func (a vector) String() string {
	return fmt.Sprintf("[A %.6f C %.6f G %.6f T %.6f]", a[0], a[1], a[2], a[3])
}

func TestPruningDraws(t *testing.T) {
	tipA, tipC, tipT := vector{0: 1}.up(0.2), vector{1: 1}.up(0.2), vector{3: 1}.up(0.2)
	oneTwo, fourFive := tipT.times(tipC), tipC.times(tipC)
	oneThree := oneTwo.up(0.1).times(tipA)
	root := oneThree.up(0.1).times(fourFive.up(0.1))

	p := look(t, must(plots.Pruning(smallTrace(phylo.K80.WithKappa(2), "TCACC"))))
	got := p.newick(p.root(), func(branch mark, isTip bool) string {
		length := ":" + p.coloured(guideColour).where(isText).nearest(branch.at[1]).text
		if isTip {
			return p.rightOf(branch.end()).String() + length
		}
		return p.vectorAt(branch.at[2]) + length
	})
	wantEqual(t, "the trace", got+p.vectorAt(p.root()), fmt.Sprintf(
		"(((T one (0, 0, 0, 1):0.2,C two (0, 1, 0, 0):0.2)%v:0.1,A three (1, 0, 0, 0):0.2)%v:0.1,"+
			"(C four (0, 1, 0, 0):0.2,C five (0, 1, 0, 0):0.2)%v:0.1)%v", oneTwo, oneThree, fourFive, root))
	likelihood := (root[0] + root[1] + root[2] + root[3]) / 4
	p.says(fmt.Sprintf("likelihood, %.4g", likelihood), fmt.Sprintf("logarithm is −%.5f", -math.Log(likelihood)))

	// The two halves of the exponential distribution have the means 1 ∓ ln 2.
	look(t, must(plots.Pruning(smallTrace(phylo.JC69.WithDiscreteGamma(2, 1), "TCACR")))).
		says("rate 0.3069, weight 0.5", "rate 1.693, weight 0.5", "? five (1, 0, 1, 0)")
	look(t, must(plots.Pruning(smallTrace(phylo.JC69.WithCovarion(1, 1), "TCACR")))).
		says("T one (0, 0, 0, 1, 0, 0, 0, 1)")
}

func TestStatesMayHaveLongNames(t *testing.T) {
	p := look(t, must(plots.Pruning(&phylo.PruningTrace{
		Tree: must(phylo.ParseTree("(ape,bat);")), States: []string{"AAA", "AAC", "AAG"}, Root: []float64{0.2, 0.3, 0.5},
		Passes: []phylo.PruningPass{{Vectors: [][]float64{{0.1, 0.2, 0.3}, {0, 1, 0}, {1, 0, 1}}, Exponents: []int{0, 0, 0}}},
	})))
	p.says("AAC ape (0, 1, 0)", "? bat (1, 0, 1)")
}

func TestMarkedBranchesAreLabelled(t *testing.T) {
	p := look(t, must(plots.Tree(must(phylo.ParseTree("((a:1,b:1)90 #1:1,c #2:1,d:1);")))))
	p.says("90 #1")
	p.says("#2")
}
