package phylo

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/treefile"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// ReadTree returns the first tree in a Newick or NEXUS file, which may be
// gzipped. The format is recognised from the content.
//
// Names stay as written, underscores too. A number after a closing parenthesis
// is a support value, and any other word there names the node. Comments and
// annotations are dropped, but for support values and the weight of a tree, which
// [Consensus] uses. So is a length above the root. PAML's marks of branches are kept:
// see [Tree.Marked]. Lines of text around the tree are listed under it.
//
// A fault in the file gives a [ParseError].
func ReadTree(path string) (*Tree, error) { return ReadTreeWith(path) }

// ReadTreeWith is [ReadTree] with options. It accepts [Encoding].
func ReadTreeWith(path string, opts ...Option) (*Tree, error) {
	return firstTreeFrom(textfile.Read, "ReadTreeWith", path, opts)
}

// ParseTree is [ReadTree] for text:
//
//	phylo.ParseTree("((human:0.05,chimp:0.06):0.02,gorilla:0.06,gibbon:0.2);")
func ParseTree(text string) (*Tree, error) {
	return firstTreeFrom(textfile.Parse, "ParseTree", text, nil)
}

// ReadTrees returns all the trees in a Newick or NEXUS file, such as bootstrap
// trees or a posterior sample. It accepts the option [Encoding].
func ReadTrees(path string, opts ...Option) ([]*Tree, error) {
	return allTreesFrom(textfile.Read, "ReadTrees", path, opts)
}

// ParseTrees is [ReadTrees] for text.
func ParseTrees(text string) ([]*Tree, error) {
	return allTreesFrom(textfile.Parse, "ParseTrees", text, nil)
}

// firstTreeFrom looks at what follows the first tree only to say so in a note.
func firstTreeFrom(source textSource, call, pathOrText string, opts []Option) (*Tree, error) {
	trees, err := treesFrom(source, call, pathOrText, opts, 2)
	if len(trees) == 0 {
		return nil, err
	}
	first := trees[0]
	switch fault, isFault := errors.AsType[*ParseError](err); {
	case isFault:
		first.notes = append(first.notes,
			fmt.Sprintf("After this tree the file has a fault (line %d): %v.", fault.Line, fault.Err))
	case err != nil:
		return nil, err
	case len(trees) > 1:
		first.notes = append(first.notes, "The file holds more trees; this is the first, and ReadTrees gives them all.")
	}
	return first, nil
}

func allTreesFrom(source textSource, call, pathOrText string, opts []Option) ([]*Tree, error) {
	trees, err := treesFrom(source, call, pathOrText, opts, math.MaxInt)
	if err != nil {
		return nil, err
	}
	return trees, nil
}

// treesFrom reads at most limit trees. With an error it returns those that came before it.
func treesFrom(source textSource, call, pathOrText string, opts []Option, limit int) (trees []*Tree, err error) {
	text, s, err := source.open(call, pathOrText, opts)
	if err != nil {
		return nil, err
	}
	var notes treefile.Notes
	var onEncoding string
	for nodes, fault := range treefile.Trees(text, &notes) {
		if fault == nil {
			onEncoding, fault = text.CheckNames(nodes.TipLabels())
		}
		err = cmp.Or(publicError(fault), s.ctx.Err())
		if err != nil {
			break
		}
		trees = append(trees, &Tree{nodes: nodes})
		if len(trees) == limit {
			break
		}
		s.report("reading trees", len(trees), 0)
	}
	if len(trees) > 0 {
		nameTipsByMatrix(trees, text)
		trees[0].notes = notes.List()
		if onEncoding != "" {
			trees[0].notes = append(trees[0].notes, onEncoding)
		}
	}
	return trees, err
}

// nameTipsByMatrix serves a NEXUS text whose trees number the rows of its own matrix.
func nameTipsByMatrix(trees []*Tree, text *textfile.Text) {
	if !trees[0].tipsAreNumbers() || !treefile.IsNexus(text) {
		return
	}
	matrix, err := seqfile.Parse(&textfile.Text{Data: text.Data}, seqfile.Options{})
	if err != nil || slices.Contains(matrix.Names, trees[0].Tips()[0]) {
		return
	}
	for i, t := range trees {
		if named, err := t.NameNumberedTips(matrix.Names); err == nil {
			trees[i] = named
		}
	}
}

// Newick returns the tree in Newick format, with every digit of its lengths.
// Names that need quotes get them.
func (t *Tree) Newick() string {
	if t.empty() {
		return ";"
	}
	return string(treefile.AppendNewick(nil, t.nodes))
}

// String returns the tree in Newick format.
func (t *Tree) String() string { return t.Newick() }

// WriteNewick saves the tree in Newick format. A space in a tip's name is
// written as an underscore, which other programs read better than quotes. If
// saving fails, a file that was there stays whole.
func (t *Tree) WriteNewick(path string) error { return WriteNewickTrees(path, []*Tree{t}) }

// WriteNEXUS saves the tree in NEXUS format, which keeps the spaces within names.
func (t *Tree) WriteNEXUS(path string) error { return WriteNEXUSTrees(path, []*Tree{t}) }

// WriteNewickTrees saves trees as [Tree.WriteNewick] does, one to a line.
func WriteNewickTrees(path string, trees []*Tree) error {
	return writeTrees(path, trees, treefile.AppendPortableNewick)
}

// WriteNEXUSTrees saves trees in NEXUS format, with a TRANSLATE table.
func WriteNEXUSTrees(path string, trees []*Tree) error {
	return writeTrees(path, trees, treefile.AppendNexus)
}

func writeTrees(path string, trees []*Tree, format func([]byte, []*tree.Tree) []byte) error {
	if len(trees) == 0 {
		return fmt.Errorf("%s: there are no trees to write", path)
	}
	nodes := make([]*tree.Tree, len(trees))
	for i, t := range trees {
		if t.empty() {
			return fmt.Errorf("%s: tree %d: %w", path, i+1, errNoTree)
		}
		nodes[i] = t.nodes
	}
	return saveFile(path, func(w io.Writer) error {
		_, err := w.Write(format(nil, nodes))
		return err
	})
}
