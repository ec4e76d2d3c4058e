package notebook

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"maps"
	"mime"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"codeberg.org/go-fonts/latin-modern/lmmath"

	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/notebook/internal/markup"
)

//go:embed page.css
var pageStyle string

// HTML returns the notebook as one web page that needs no other file and no
// network: its pictures and the font of its mathematics are inside it.
func (nb *Notebook) HTML() ([]byte, error) {
	p := &page{text: markup.NewDocument(), folder: filepath.Dir(nb.path)}
	for _, c := range nb.Cells {
		if err := p.cell(c); err != nil {
			return nil, fmt.Errorf("%s: the cell that starts %q: %w", nb.path, firstLine(c.Source), err)
		}
	}
	name := strings.TrimSuffix(filepath.Base(nb.path), filepath.Ext(nb.path))
	var out bytes.Buffer
	fmt.Fprintf(&out, `<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="phylonb">
<link rel="icon" href="data:,">
<title>%s</title>
<style>
%s</style>
</head>
<body>
%s<main>
%s</main>
`, cmp.Or(p.text.Title(), html.EscapeString(name)), pageStyle, p.text.Contents(), p.body.Bytes())
	if p.text.HasMath() {
		// Brackets and roots only stretch with a mathematics font, which many
		// systems lack. It comes last so that the text need not wait for it.
		fmt.Fprintf(&out, "<!-- Latin Modern Math, by B. Jackowski, P. Strzelczyk and P. Pianowski, under the GUST Font License -->\n"+
			"<style>@font-face { font-family: \"Page Math\"; src: url(%s); }</style>\n", dataURL("font/otf", lmmath.TTF))
	}
	out.WriteString("</body>\n</html>\n")
	return out.Bytes(), nil
}

type page struct {
	body   bytes.Buffer
	text   *markup.Document
	folder string // where the pictures that Markdown names are
}

func (p *page) element(tag, class, content string) {
	fmt.Fprintf(&p.body, "<%s class=\"%s\">%s</%[1]s>\n", tag, class, content)
}

func (p *page) cell(c *Cell) error {
	switch {
	case c.Kind == Markdown:
		return p.markdown("text", c.Source, c)
	case c.Kind != Code || strings.TrimSpace(c.Source) == "":
		return nil
	}
	p.body.WriteString(`<section class="cell">` + "\n")
	if c.Count > 0 {
		p.element("span", "count", fmt.Sprint(c.Count))
	}
	p.element("pre", "source", "<code>"+markup.Go(c.Source)+"</code>")
	for _, o := range settled(c.Outputs) {
		if err := p.output(o, c); err != nil {
			return err
		}
	}
	p.body.WriteString("</section>\n")
	return nil
}

func (p *page) markdown(class, source string, c *Cell) error {
	content, err := p.text.Markdown(source, func(address string) string { return p.embed(address, c) })
	p.element("div", class, "\n"+content)
	return err
}

func (p *page) output(o Output, c *Cell) error {
	switch {
	case o.isLiveControls(): // The next output is their still.
	case o.Kind == Stream && o.Name == "stderr":
		p.element("pre", "output stderr", markup.Terminal(o.Text))
	case o.Kind == Stream:
		p.element("pre", "output", markup.Terminal(o.Text))
	case o.Kind == Failure:
		p.element("pre", "output error", markup.Terminal(cmp.Or(strings.Join(o.traceback, "\n"), o.Text)))
	case o.Data["text/html"] != nil:
		p.element("div", "output", string(o.Data["text/html"]))
	case o.Data["text/markdown"] != nil:
		return p.markdown("output text", string(o.Data["text/markdown"]), c)
	case o.Data["text/latex"] != nil:
		return p.markdown("output text", string(o.Data["text/latex"]), c)
	default:
		if picture := o.picture(); picture != "" {
			p.element("figure", "output", picture)
		} else {
			p.element("pre", "output", markup.Terminal(string(o.Data["text/plain"])))
		}
	}
	return nil
}

// picture returns an img element, or "" if the output has no picture.
func (o Output) picture() string {
	for _, kind := range []string{"image/svg+xml", "image/png", "image/jpeg", "image/gif"} {
		if o.Data[kind] == nil {
			continue
		}
		var size jupyter.Size
		width := ""
		if json.Unmarshal(o.metadata[kind], &size) == nil && size.Width > 0 {
			width = fmt.Sprintf(` width="%d"`, size.Width)
		}
		return fmt.Sprintf(`<img src="%s"%s alt="%s">`, dataURL(kind, o.Data[kind]), width, html.EscapeString(string(o.Data["text/plain"])))
	}
	return ""
}

// embed returns a picture that Markdown names as a data URL, if it is attached
// to the cell or is a file that can be read, and otherwise the address itself.
func (p *page) embed(address string, c *Cell) string {
	name := unescaped(address)
	if strings.HasPrefix(address, "attachment:") {
		return cmp.Or(c.attached(name), c.attached(address), address)
	}
	if kind := mime.TypeByExtension(filepath.Ext(name)); strings.HasPrefix(kind, "image/") && !strings.Contains(name, ":") {
		if data, err := os.ReadFile(filepath.Join(p.folder, filepath.FromSlash(name))); err == nil {
			return dataURL(kind, data)
		}
	}
	return address
}

// unescaped returns the name in an address, in which a lone "%" stands for itself.
func unescaped(address string) string {
	if name, err := url.PathUnescape(address); err == nil {
		return name
	}
	return address
}

// attached returns the data URL of the picture at an "attachment:" address, or "".
func (c *Cell) attached(address string) string {
	var attachments map[string]map[string]multiline
	_ = json.Unmarshal(c.rest["attachments"], &attachments) // a damaged one shows as a broken picture, as in Jupyter
	forms := attachments[strings.TrimPrefix(address, "attachment:")]
	for _, kind := range slices.Sorted(maps.Keys(forms)) {
		if !strings.HasPrefix(kind, "image/") {
			continue
		}
		// Jupyter attaches every picture in base64, though an SVG output is plain text.
		data, err := base64.StdEncoding.DecodeString(string(forms[kind]))
		if err != nil {
			data = []byte(forms[kind])
		}
		return dataURL(kind, data)
	}
	return ""
}

func dataURL(kind string, data []byte) string {
	return "data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(data)
}
