// Package treefile reads and writes trees in the Newick and NEXUS formats.
// Nothing in it recurses, so the depth of a tree costs no stack.
package treefile

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// Limits on what is read, far above real use.
const (
	MaxDepth = 1_000_000  // parentheses open at once
	MaxNodes = 50_000_000 // in all the trees of a text together
)

// A Tree holds its nodes in preorder, the root first.
type Tree struct {
	Parent  []int     // -1 for the root
	Length  []float64 // NaN when missing
	Label   []string
	Support []string // as written; nil if no node has any
}

func (t Tree) isTip(v int) bool { return v+1 == len(t.Parent) || t.Parent[v+1] != v }

// An Error is a fault at a known place. A tree is often one long line, so the
// column matters.
type Error struct {
	Line, Column int // counted from 1
	Cause        string

	pos int
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Cause)
}

// Parse hands the trees of a clean text (see package textfile) to yield, until
// yield returns false. A text with no tree is an error.
func Parse(text string, yield func(Tree) bool) error {
	r := &reader{scanner: scanner{text: text}, yield: yield}
	read := r.newickFile
	if start := nexusStart(text); start >= 0 {
		r.pos, read = start, r.nexusFile
	}
	err := read()
	if e, ok := errors.AsType[*Error](err); ok {
		before := text[:e.pos]
		e.Line = 1 + strings.Count(before, "\n")
		e.Column = 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	}
	return err
}

type reader struct {
	scanner
	yield        func(Tree) bool
	satisfied    bool
	trees, nodes int
	translate    func(string) (string, error) // nil outside NEXUS
}

// SupportValue returns the number in a support label, the last one if there
// are several as in "88.1/97", or NaN if the label is not a support value.
func SupportValue(label string) float64 {
	value := math.NaN()
	for part := range strings.SplitSeq(label, "/") {
		var ok bool
		if value, ok = parseNumber(strings.TrimSuffix(part, "%")); !ok {
			return math.NaN()
		}
	}
	return value
}

// parseNumber reads a finite decimal number, whatever dash its minus sign is.
func parseNumber(word string) (float64, bool) {
	if word == "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(word, 64)
	if err != nil {
		x, err = strconv.ParseFloat(strings.Map(textfile.Plain, word), 64)
	}
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) && !strings.ContainsAny(word, "xX_")
}
