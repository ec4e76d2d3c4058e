package phylo

import (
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
// annotations are dropped, but for support values in them. So is a length above
// the root.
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
	return treesFrom(textfile.Read, "ReadTrees", path, opts, math.MaxInt)
}

// ParseTrees is [ReadTrees] for text.
func ParseTrees(text string) ([]*Tree, error) {
	return treesFrom(textfile.Parse, "ParseTrees", text, nil, math.MaxInt)
}

func firstTreeFrom(source textSource, call, pathOrText string, opts []Option) (*Tree, error) {
	trees, err := treesFrom(source, call, pathOrText, opts, 1)
	if err != nil {
		return nil, err
	}
	return trees[0], nil
}

// treesFrom reads at least one tree, and at most limit.
func treesFrom(source textSource, call, pathOrText string, opts []Option, limit int) ([]*Tree, error) {
	text, s, err := source.open(call, pathOrText, opts)
	if err != nil {
		return nil, err
	}
	var trees []*Tree
	for nodes, err := range treefile.Trees(text) {
		if err != nil {
			return nil, publicError(err)
		}
		if _, err := text.CheckNames(nodes.TipLabels()); err != nil {
			return nil, publicError(err)
		}
		trees = append(trees, &Tree{nodes: nodes})
		if len(trees) == limit {
			break
		}
		s.report("reading trees", len(trees), 0)
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
	}
	nameTipsByMatrix(trees, text)
	return trees, nil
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
