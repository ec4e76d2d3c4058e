package notebook

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/phylonb/phylonb/kernel/cells"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// maxPrinted is how much printed text is stored for one cell, so that endless
// printing cannot use up the memory.
const maxPrinted = 64 << 20

// A recorder is the front end of a run. It passes output on to a terminal and
// gathers it by cell, in a form that does not depend on timing.
type recorder struct {
	stdout, stderr io.Writer
	stdin          io.Reader
	terminal       screen.Frontend
	discard        bool

	mu        sync.Mutex
	cells     []*recordedCell // the last is the one that runs
	named     map[string][]*entry
	clearNext bool
}

type recordedCell struct {
	cell    *Cell
	entries []*entry
	printed int
}

type entry struct {
	Output
	text []byte // of a stream, while it grows
}

func newRecorder(opts Options) *recorder {
	r := &recorder{
		stdout:  cmp.Or(opts.Stdout, io.Discard),
		stderr:  cmp.Or(opts.Stderr, io.Discard),
		stdin:   cmp.Or[io.Reader](opts.Stdin, strings.NewReader("")),
		discard: opts.Discard,
		named:   map[string][]*entry{},
	}
	r.terminal = screen.Terminal(r.stdout, byteAtATime{r.stdin})
	return r
}

// byteAtATime keeps display.Input from buffering lines that fmt.Scan should get.
type byteAtATime struct{ io.Reader }

func (r byteAtATime) Read(p []byte) (int, error) { return r.Reader.Read(p[:min(len(p), 1)]) }

func (r *recorder) config(args []string) cells.Config {
	config := cells.Config{Stdout: r.stdout, Stderr: r.stderr, Stdin: r.stdin, Args: args, Frontend: r}
	if !r.discard {
		config.Stdout = io.MultiWriter(recordedStream{r, "stdout"}, r.stdout)
		config.Stderr = io.MultiWriter(recordedStream{r, "stderr"}, r.stderr)
	}
	return config
}

func (r *recorder) begin(c *Cell) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.cells, r.clearNext = append(r.cells, &recordedCell{cell: c}), false
}

// current returns the running cell, about to get more output. The caller holds mu.
func (r *recorder) current() *recordedCell {
	c := r.cells[len(r.cells)-1]
	if r.clearNext {
		c.entries, c.printed, r.clearNext = nil, 0, false
	}
	return c
}

type recordedStream struct {
	*recorder
	name string
}

func (s recordedStream) Write(text []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := s.current()
	if c.printed > maxPrinted {
		return len(text), nil
	}
	if n := len(c.entries); n == 0 || c.entries[n-1].Kind != Stream || c.entries[n-1].Name != s.name {
		c.entries = append(c.entries, &entry{Output: Output{Kind: Stream, Name: s.name}})
	}
	last := c.entries[len(c.entries)-1]
	last.text = append(last.text, text...)
	if c.printed += len(text); c.printed > maxPrinted {
		last.text = fmt.Appendf(last.text, "\n[Cut short: a cell's first %d MB of text are stored.]\n", maxPrinted>>20)
	}
	return len(text), nil
}

func (r *recorder) add(o Output, id string) {
	if r.discard || id == "" && o.isEmpty() {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	c, e := r.current(), &entry{Output: o}
	c.entries = append(c.entries, e)
	if id != "" {
		r.named[id] = append(r.named[id], e)
	}
}

func (r *recorder) Show(b screen.Bundle, id string) {
	r.terminal.Show(b, id)
	r.add(richOutput(Display, b), id)
}

func (r *recorder) Update(b screen.Bundle, id string) {
	r.terminal.Update(b, id)
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, e := range r.named[id] {
		e.Output = richOutput(Display, b)
	}
}

func (r *recorder) Clear(wait bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.clearNext = true; !wait {
		r.current()
	}
}

func (r *recorder) Input(ctx context.Context, prompt string, secret bool) (string, error) {
	return r.terminal.Input(ctx, prompt, secret)
}

// store puts the outputs into their cells.
func (r *recorder) store() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, c := range r.cells {
		var outputs []Output
		for _, e := range c.entries {
			if e.Kind == Stream {
				e.Text = string(e.text)
			}
			outputs = append(outputs, e.Output)
		}
		c.cell.Outputs = settled(outputs)
	}
}

// isEmpty is also true of the blank that a removed display leaves in Jupyter.
func (o Output) isEmpty() bool {
	for _, form := range o.Data {
		if len(form) > 0 || o.Kind == Result {
			return false
		}
	}
	return o.Kind == Display || o.Kind == Result
}

// settled drops outputs that were removed from view, such as progress bars, and
// joins printed text that they or the timing of batches had split.
func settled(outputs []Output) []Output {
	var joined []Output
	for rest := slices.DeleteFunc(slices.Clone(outputs), Output.isEmpty); len(rest) > 0; {
		o, n := rest[0], 1
		texts := []string{o.Text}
		for ; o.Kind == Stream && n < len(rest) && rest[n].Kind == Stream && rest[n].Name == o.Name; n++ {
			texts = append(texts, rest[n].Text)
		}
		o.Text = strings.ToValidUTF8(strings.Join(texts, ""), "\uFFFD")
		joined, rest = append(joined, o), rest[n:]
	}
	return joined
}
