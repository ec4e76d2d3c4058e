package treefile

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// Words in parentheses parse as a tree. These are the checks that tell them apart.

// atRemark reports whether this line is words in parentheses, such as "(K80 distances,
// 1000 replicates)". That has the form of a tree without its semicolon, and is taken
// for one if it names the tips of the tree before or after it, or there is no such tree.
func (f *newickFile) atRemark() bool {
	const longest = 1000
	if rest := f.Rest(); len(rest) > longest && !bytes.ContainsRune(rest[:longest], '\n') {
		return false
	}
	line := f.RestOfLine()
	after := bytes.TrimSpace(f.Rest()[len(line):])
	inside, isFlat := insideParentheses(line)
	switch {
	case endsWith(line, ';'), bytes.IndexAny(after[:min(len(after), 1)], ";:,)") == 0:
		return false
	case !bytes.ContainsAny(line, ",:;") && bytes.ContainsRune(line, ')') && isBalanced(line):
		return true
	case !isFlat:
		return false
	case f.last != nil:
		tips := f.last.TipLabels()
		return !mostlyKnown(inside, func(name string) bool { return slices.Contains(tips, name) })
	}
	hasLengths := bytes.Count(inside, []byte(":")) > bytes.Count(inside, []byte(","))
	nextTree, _, _ := bytes.Cut(after[max(bytes.IndexByte(after, '('), 0):], []byte(";"))
	return !hasLengths && bytes.HasPrefix(nextTree, []byte("(")) &&
		!mostlyKnown(inside, func(name string) bool { return bytes.Contains(nextTree, []byte(name)) && !isDigits(name) })
}

// insideParentheses returns what the first pair holds, and whether the line has only pairs that do not nest.
func insideParentheses(line []byte) (inside []byte, isFlat bool) {
	open := -1
	for i, c := range line {
		switch {
		case c == '(' && open >= 0, c == ')' && open < 0:
			return nil, false
		case c == '(':
			open = i
		case c == ')' && inside == nil:
			inside, open = line[open+1:i], -1
		case c == ')':
			open = -1
		}
	}
	return inside, inside != nil && open < 0
}

// mostlyKnown reports whether more than half the names in a list such as "a:1,b:2" are known.
func mostlyKnown(list []byte, known func(name string) bool) bool {
	balance := 0
	for item := range strings.SplitSeq(string(list), ",") {
		name, _, _ := strings.Cut(item, ":")
		if known(strings.Trim(name, ` '"`)) {
			balance++
		} else {
			balance--
		}
	}
	return balance > 0
}

// isConvincing tells a tree from the parentheses of prose and of programs, which parse as
// one: a single pair, with no lengths. That must have little else in its file.
func (f *newickFile) isConvincing(t *tree.Tree, named bool, after *nexus.Lexer) bool {
	const fewLines = 10
	isFlat := t.Len() == len(t.Tips)+1
	if !isFlat || slices.ContainsFunc(t.Length, func(x float64) bool { return !math.IsNaN(x) }) {
		return true
	}
	isAlone := f.notes.passed.Count == 0 && !named
	isCode := slices.ContainsFunc(t.Label, func(name string) bool { return strings.ContainsAny(name, "=&*${") })
	if endsWith(after.Before(), ';') {
		return isAlone || f.last != nil && f.declared.trees > 0 ||
			f.notes.passed.Count <= fewLines*(1+f.trees) && len(t.Tips) > 1 && !isCode
	}
	linesLeft := 0
	for line := range bytes.Lines(after.Rest()) {
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if line[0] == '(' || linesLeft > fewLines {
			break
		}
		linesLeft++
	}
	others := f.notes.passed.Count + linesLeft
	return others <= fewLines && (len(t.Tips) > 2 || others == 0) && !isCode && !strings.Contains(t.Label[0], " ")
}
