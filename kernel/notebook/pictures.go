package notebook

import (
	"path/filepath"
	"strings"

	"github.com/phylonb/phylonb/kernel/notebook/internal/markup"
)

// PictureFiles lists the files that [Notebook.HTML] would put into its page, by
// the paths that the Markdown gives. They may lie outside the notebook's folder.
func (nb *Notebook) PictureFiles() (paths []string) {
	p := &page{text: markup.NewDocument(), folder: filepath.Dir(nb.path)}
	for _, c := range nb.Cells {
		note := func(address string) string {
			name := unescaped(address)
			if !strings.HasPrefix(name, "attachment:") && p.embed(address, c) != address {
				paths = append(paths, name)
			}
			return address
		}
		// Text that cannot be converted stops HTML too.
		if c.Kind == Markdown {
			_, _ = p.text.Markdown(c.Source, note)
		}
		for _, o := range c.Outputs {
			_, _ = p.text.Markdown(string(o.Data["text/markdown"]), note)
			_, _ = p.text.Markdown(string(o.Data["text/latex"]), note)
		}
	}
	return paths
}
