package phylo

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/treefile"
)

// ReadTree returns the first tree in a Newick or NEXUS file, which may be
// gzipped. The format is recognised from the content.
//
// Names stay as written, underscores too. A number after a closing parenthesis
// is a support value, and any other word there names the node. Comments and
// annotations are dropped, but for support values in them. So is a length above
// the root.
func ReadTree(path string) (*Tree, error) { return firstTree(textfile.Read(path, "")) }

// ReadTreeWith is [ReadTree] with options. It accepts [Encoding].
func ReadTreeWith(path string, opts ...Option) (*Tree, error) {
	s, err := newSettings("ReadTreeWith", opts, "Encoding")
	if err != nil {
		return nil, err
	}
	return firstTree(textfile.Read(path, s.encoding))
}

// ParseTree is [ReadTree] for text:
//
//	phylo.ParseTree("((human:0.05,chimp:0.06):0.02,gorilla:0.06,gibbon:0.2);")
func ParseTree(text string) (*Tree, error) { return firstTree(textfile.Parse(text, "")) }

// ReadTrees returns all the trees in a Newick or NEXUS file, such as bootstrap
// trees or a posterior sample. It accepts the option [Encoding].
func ReadTrees(path string, opts ...Option) ([]*Tree, error) {
	s, err := newSettings("ReadTrees", opts, "Encoding")
	if err != nil {
		return nil, err
	}
	text, err := textfile.Read(path, s.encoding)
	if err != nil {
		return nil, err
	}
	return treesInText(text, func(count int) (bool, error) {
		s.report("reading trees", count, 0)
		return true, s.ctx.Err()
	})
}

// ParseTrees is [ReadTrees] for text.
func ParseTrees(text string) ([]*Tree, error) {
	clean, err := textfile.Parse(text, "")
	if err != nil {
		return nil, err
	}
	return treesInText(clean, func(int) (bool, error) { return true, nil })
}

func firstTree(text *textfile.Text, err error) (*Tree, error) {
	if err != nil {
		return nil, err
	}
	trees, err := treesInText(text, func(int) (bool, error) { return false, nil })
	if err != nil {
		return nil, err
	}
	return trees[0], nil
}

// treesInText asks more, after each tree, whether to read another.
func treesInText(text *textfile.Text, more func(count int) (bool, error)) (trees []*Tree, failure error) {
	content := string(text.Data)
	err := treefile.Parse(content, func(r treefile.Tree) bool {
		t, _ := treeDraft{r.Parent, r.Length, r.Label, r.Support}.build(nil)
		trees = append(trees, t)
		var goOn bool
		if _, failure = text.CheckNames(t.Tips()); failure == nil {
			goOn, failure = more(len(trees))
		}
		return goOn && failure == nil
	})
	if fault, ok := errors.AsType[*treefile.Error](err); ok {
		return nil, text.Errorf(fault.Line, "%s (column %d)", fault.Cause, fault.Column)
	}
	if err != nil {
		return nil, text.Errorf(0, "%w", err)
	}
	if failure != nil {
		return nil, failure
	}
	nameTipsByMatrix(trees, content)
	return trees, nil
}

// nameTipsByMatrix serves a NEXUS text whose trees number the rows of its own matrix.
func nameTipsByMatrix(trees []*Tree, content string) {
	if !trees[0].tipsAreNumbers() || !treefile.IsNexus(content) {
		return
	}
	a, err := ParseAlignment(content)
	if err != nil || slices.Contains(a.names, trees[0].Tips()[0]) {
		return
	}
	for i, t := range trees {
		if named, err := t.NameNumberedTips(a.names); err == nil {
			trees[i] = named
		}
	}
}

func (t *Tree) record() treefile.Tree {
	return treefile.Tree{Parent: t.parent, Length: t.length, Label: t.label, Support: t.support}
}

// Newick returns the tree in Newick format, with every digit of its lengths.
// Names that need quotes get them.
func (t *Tree) Newick() string {
	if t.empty() {
		return ";"
	}
	return string(treefile.AppendNewick(nil, t.record()))
}

// String returns the tree in Newick format.
func (t *Tree) String() string { return t.Newick() }

// WriteNewick saves the tree in Newick format. A space in a tip's name is
// written as an underscore, which other programs read better than quotes. If
// saving fails, a file that was there stays whole.
func (t *Tree) WriteNewick(path string) error { return WriteNewickTrees(path, []*Tree{t}) }

// WriteNEXUS saves the tree in NEXUS format, with every name exactly as it is.
func (t *Tree) WriteNEXUS(path string) error { return WriteNEXUSTrees(path, []*Tree{t}) }

// WriteNewickTrees saves trees as [Tree.WriteNewick] does, one to a line.
func WriteNewickTrees(path string, trees []*Tree) error {
	return writeTrees(path, trees, func(b []byte, records []treefile.Tree) []byte {
		for _, r := range records {
			b = append(treefile.AppendPortableNewick(b, r), '\n')
		}
		return b
	})
}

// WriteNEXUSTrees saves trees in NEXUS format, with a TRANSLATE table.
func WriteNEXUSTrees(path string, trees []*Tree) error {
	return writeTrees(path, trees, treefile.AppendNexus)
}

func writeTrees(path string, trees []*Tree, format func([]byte, []treefile.Tree) []byte) error {
	if len(trees) == 0 {
		return fmt.Errorf("%s: there are no trees to write", path)
	}
	records := make([]treefile.Tree, len(trees))
	for i, t := range trees {
		if t.empty() {
			return fmt.Errorf("%s: tree %d: %w", path, i+1, errNoTree)
		}
		records[i] = t.record()
	}
	return saveFile(path, func(w io.Writer) error {
		_, err := w.Write(format(nil, records))
		return err
	})
}
