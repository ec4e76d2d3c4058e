package phylo

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// Rename returns the tree with new names for some tips or nodes:
//
//	tree.Rename(map[string]string{"human": "Homo sapiens", "human+gibbon": "apes"})
func (t *Tree) Rename(newNames map[string]string) (*Tree, error) {
	if t.empty() {
		return nil, fmt.Errorf("Tree.Rename: %w", errNoTree)
	}
	d := t.nodes.Draft()
	for _, old := range slices.Sorted(maps.Keys(newNames)) {
		v, err := t.findNode(old)
		if err != nil {
			return nil, fmt.Errorf("Tree.Rename: %w", err)
		}
		d.Label[v] = strings.TrimSpace(newNames[old])
	}
	renamed := &Tree{nodes: d.Build()}
	if err := seqfile.CheckNames(renamed.Tips()); err != nil {
		return nil, fmt.Errorf("Tree.Rename: %w", err)
	}
	return renamed, nil
}

// NameNumberedTips returns the tree with its tip "1" named names[0], and so on.
// PAML's trees number their tips so, by the order of the alignment.
func (t *Tree) NameNumberedTips(names []string) (*Tree, error) {
	newNames := map[string]string{}
	for _, tip := range t.Tips() {
		i, err := strconv.Atoi(tip)
		if err != nil || i < 1 || i > len(names) {
			return nil, fmt.Errorf("Tree.NameNumberedTips: the tip %q is not a number from 1 to %d", tip, len(names))
		}
		newNames[tip] = names[i-1]
	}
	return t.Rename(newNames)
}

func (t *Tree) tipsAreNumbers() bool {
	return !slices.ContainsFunc(t.nodes.Tips, func(v int) bool {
		return strings.Trim(t.nodes.Label[v], "0123456789") != ""
	})
}

// matchTips finds each tip among the names of an alignment. A space and an
// underscore count as the same, and a tip may have only a name's first word. The
// error lists what is found on one side only.
func (t *Tree) matchTips(names []string) (tree.Matched, error) {
	return t.matchTipsIn("the alignment", names)
}

// matchTipsIn is matchTips for names that come from some other place.
func (t *Tree) matchTipsIn(place string, names []string) (tree.Matched, error) {
	if t.empty() {
		return tree.Matched{}, errNoTree
	}
	row := slices.Repeat([]int{tree.None}, t.nodes.Len())
	used := make([]bool, len(names))
	exact := make(map[string]int, len(names))
	for i, name := range names {
		exact[name] = i
	}
	left := slices.Clone(t.nodes.Tips)
	match := func(find func(string) (int, bool)) {
		left = slices.DeleteFunc(left, func(v int) bool {
			i, ok := find(t.nodes.Label[v])
			if !ok || used[i] {
				return false
			}
			row[v], used[i] = i, true
			return true
		})
	}
	// Exact matches go first, so that "a b" and "a_b" can both be present.
	match(func(name string) (int, bool) {
		i, ok := exact[name]
		return i, ok
	})
	if len(left) > 0 {
		match(newNameIndex(names).find)
	}
	if len(left) == 0 && len(names) == len(t.nodes.Tips) {
		return tree.Matched{Tree: t.nodes, Row: row}, nil
	}
	return tree.Matched{}, t.mismatch(place, left, names, used)
}

func (t *Tree) mismatch(place string, left []int, names []string, used []bool) error {
	var inTree, elsewhere, parts []string
	for _, v := range left {
		inTree = append(inTree, t.nodes.Label[v])
	}
	for i, name := range names {
		if !used[i] {
			elsewhere = append(elsewhere, name)
		}
	}
	if inTree != nil {
		parts = append(parts, "only in the tree: "+listTipNames(inTree))
	}
	if elsewhere != nil {
		parts = append(parts, "only in "+place+": "+listTipNames(elsewhere))
	}
	if len(left) == len(names) && t.tipsAreNumbers() {
		parts = append(parts, "if the numbers are the sequences' places, as in PAML, "+
			"call tree.NameNumberedTips(aln.Names())")
	}
	return fmt.Errorf("the tree's tips do not match the names in %s; %s", place, strings.Join(parts, "; "))
}

func listTipNames(names []string) string {
	const most = 30
	quoted := make([]string, min(len(names), most))
	for i := range quoted {
		quoted[i] = fmt.Sprintf("%q", names[i])
	}
	list := strings.Join(quoted, ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return list
}
