package widgets

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// A frame travels whole at each change, so it must stay small.
const (
	maxFrameText  = 256 << 10
	maxFrameParts = 200
)

// A Frame gathers what one run of a panel's function prints and shows. It is
// safe for concurrent use.
type Frame struct {
	mu      sync.Mutex
	parts   []part
	printed int
	cut     bool
	failure *jupyter.Failure
	changed bool
}

// A part is printed text if it has a stream, and otherwise something shown.
type part struct {
	stream string
	text   []byte
	shown  screen.Bundle
	id     string
}

// Print adds text to the stream "stdout" or "stderr".
func (f *Frame) Print(stream string, text []byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if room := maxFrameText - f.printed; len(text) > room {
		text, f.cut = text[:room], true
	}
	if len(text) == 0 {
		return
	}
	continues := len(f.parts) > 0 && f.parts[len(f.parts)-1].stream == stream
	if continues || f.add(part{stream: stream}) {
		last := &f.parts[len(f.parts)-1]
		last.text = append(last.text, text...)
		f.printed, f.changed = f.printed+len(text), true
	}
}

func (f *Frame) add(p part) (added bool) {
	if len(f.parts) == maxFrameParts {
		f.cut = true
		return false
	}
	f.parts, f.changed = append(f.parts, p), true
	return true
}

// Show is as in screen.Frontend.
func (f *Frame) Show(b screen.Bundle, id string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.add(part{shown: b, id: id})
}

// Update is as in screen.Frontend. It reports whether id is part of the frame.
func (f *Frame) Update(b screen.Bundle, id string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	i := slices.IndexFunc(f.parts, func(p part) bool { return p.id == id })
	if i >= 0 {
		f.parts[i].shown, f.changed = b, true
	}
	return i >= 0
}

// Clear empties the frame.
func (f *Frame) Clear() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.parts, f.printed, f.cut = nil, 0, false
}

// Fail ends the frame with an error.
func (f *Frame) Fail(err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.failure = new(jupyter.FailureOf(err))
}

// Changed reports whether there is something new since the frame was last drawn.
func (f *Frame) Changed() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.changed
}

// Replay passes on all that was printed and shown, in order.
func (f *Frame) Replay(printed func(stream, text string), shown func(screen.Bundle)) {
	f.mu.Lock()
	parts, cut := slices.Clone(f.parts), f.cut
	f.mu.Unlock()
	for _, p := range parts {
		if p.stream != "" {
			printed(p.stream, strings.ToValidUTF8(string(p.text), "\uFFFD"))
		} else if len(p.shown.Data) > 0 {
			shown(p.shown)
		}
	}
	if cut {
		printed("stderr", fmt.Sprintf("[Cut short: controls show %d kB of text and %d outputs.]\n",
			maxFrameText>>10, maxFrameParts))
	}
}

// An output has the form that it has in a notebook file.
type output struct {
	Kind string `json:"output_type"`
	Name string `json:"name,omitempty"`
	Text string `json:"text,omitempty"`
	*jupyter.Rich
	*jupyter.Failure
}

func (f *Frame) outputs() []output {
	f.mu.Lock()
	failure := f.failure
	f.changed = false
	f.mu.Unlock()
	list := []output{}
	f.Replay(func(stream, text string) {
		list = append(list, output{Kind: "stream", Name: stream, Text: text})
	}, func(b screen.Bundle) {
		list = append(list, output{Kind: "display_data", Rich: new(jupyter.Encode(b))})
	})
	if failure != nil {
		list = append(list, output{Kind: "error", Failure: failure})
	}
	return list
}

// In a notebook that is opened with no kernel behind its controls, JupyterLab puts
// "Error displaying widget: model not found" above the still. This says what to do instead.
const (
	deadControls = `.jp-OutputArea-child:has(+ * [class^=` + jupyter.StillClass + `]):not(:has(.widget-vbox))` +
		` > .jp-OutputArea-output`
	deadControlsStyle = deadControls + `{font-size:0}` + deadControls +
		`::after{content:"Run this cell to move its controls.";font-size:var(--jp-content-font-size1);opacity:.6}`
)

// Still returns a finished frame as one ordinary output, under its controls' values.
func (v *View) Still(f *Frame) screen.Bundle {
	blocks := []any{preformatted(v.Panel.Caption())}
	var pictures []screen.Bundle
	f.Replay(func(_, text string) {
		blocks = append(blocks, preformatted(text))
	}, func(b screen.Bundle) {
		if len(b.Data) == 1 {
			b = preformatted(string(b.Data["text/plain"]))
		} else if b.Data["image/png"] != nil {
			pictures = append(pictures, b)
		}
		blocks = append(blocks, b)
	})
	if f.failure != nil {
		blocks = append(blocks, preformatted(f.failure.Name+": "+f.failure.Message))
	}
	still, _ := screen.Render(blocks...) // bundles have no methods that could fail
	still.Data["text/html"] = fmt.Appendf(nil, "<div class=%q>%s<style>%s</style></div>",
		v.StillID, still.Data["text/html"], deadControlsStyle)
	if len(pictures) == 1 { // for where HTML is not shown, as in a PDF
		still.Data["image/png"] = pictures[0].Data["image/png"]
		still.Width, still.Height = pictures[0].Width, pictures[0].Height
	}
	return still
}

func preformatted(text string) screen.Bundle {
	text = strings.TrimSuffix(text, "\n")
	return screen.Bundle{Data: map[string][]byte{
		"text/plain": []byte(text),
		"text/html":  []byte(`<pre style="margin:0.5em 0">` + html.EscapeString(text) + "</pre>"),
	}}
}
