package kernel

import (
	"context"
	"slices"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/screen"
	"github.com/phylonb/phylonb/kernel/internal/widgets"
)

// Printed text is gathered until there is batchBytes of it or it is batchDelay old.
const (
	batchBytes = 64 << 10
	batchDelay = 25 * time.Millisecond
)

// An audience is the request that output belongs to.
type audience struct {
	ctx     context.Context // when it ends, output no longer waits for a slow client
	request *request
	cell    string // the front end's id for the cell, or else its source
	browser bool   // the request is known to have come through a server
	silent  bool   // output is discarded
	answers bool   // the client can be asked for input
	aside   bool   // the request is no cell, so later output does not go to it

	frame *widgets.Frame // if set, it takes the output
}

// output publishes what cells print and show, in the order in which they do so
// and no faster than Jupyter Server allows. It is the engine's screen.Frontend.
type output struct {
	life     context.Context
	channels *channels
	widgets  *widgets.Manager // is never called with mu held
	asking   chan struct{}    // holds a token while the user is being asked for input

	mu       sync.Mutex
	to       audience
	throttle throttle
	texts    []pendingText // one for each stream at most, the last written last
	updates  []heldUpdate  // one for each id at most
	timer    *time.Timer   // runs while either waits to be sent
	resting  map[string]*time.Timer
}

type pendingText struct {
	stream string
	text   []byte
}

type heldUpdate struct {
	id     string
	bundle screen.Bundle
}

func newOutput(life context.Context, c *channels) *output {
	o := &output{
		life: life, channels: c, asking: make(chan struct{}, 1),
		to: audience{ctx: life}, throttle: newThrottle(), resting: map[string]*time.Timer{},
	}
	o.widgets = widgets.NewManager(o.publishComm)
	return o
}

// address sends output to an audience until the function that it returns is
// called. After that, what goroutines print goes to the last cell that was shown.
func (o *output) address(to audience) (finish func()) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendText(allBytes)
	after := audience{ctx: o.life, request: to.request, cell: to.cell, browser: to.browser}
	if to.silent || to.aside {
		after = o.to
	}
	o.to, o.throttle = to, newThrottle() // The server starts counting anew after each request.
	return func() {
		o.flush()
		o.mu.Lock()
		defer o.mu.Unlock()
		o.sendText(allBytes)
		o.to = after
	}
}

func (o *output) audience() audience {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.to
}

// pace holds a cell back while it is ahead of the throttle or of every client,
// which also bounds the memory that endless printing takes. It fails if the cell
// is interrupted meanwhile. No lock is held, so the kernel itself never waits.
func (o *output) pace() error {
	o.mu.Lock()
	ctx, delay := o.to.ctx, o.delay()
	o.throttle.delayed += delay
	o.mu.Unlock()
	if delay > 0 {
		select {
		case <-time.After(delay):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return o.channels.iopub.Wait(ctx)
}

// delay is how long the next message should wait. The caller holds mu.
func (o *output) delay() time.Duration {
	if !o.to.browser && o.throttle.delayed >= maxDelay {
		return 0
	}
	return max(o.throttle.messages.delay(), o.throttle.text.delay())
}

// send publishes a message and charges it to the throttle. The caller holds mu.
func (o *output) send(kind string, content any) {
	size := o.channels.publish(o.to.request, kind, content)
	o.throttle.messages.pour(1)
	if kind == "stream" {
		o.throttle.text.pour(size)
	}
}

// A stream is the standard output or standard error of cells.
type stream struct {
	output *output
	name   string
}

func (s stream) Write(text []byte) (written int, err error) {
	for written < len(text) {
		if err := s.output.pace(); err != nil {
			return written, err
		}
		end := min(written+batchBytes, len(text))
		s.output.print(s.name, text[written:end])
		written = end
	}
	return written, nil
}

func (o *output) print(name string, text []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch {
	case o.to.silent:
		return
	case o.to.frame != nil:
		o.to.frame.Print(name, text)
		return
	}
	if n := len(o.texts); n > 0 && o.texts[n-1].stream != name && o.throttle.changes.admit() {
		o.sendText(wholeRunes)
	}
	pending := pendingText{stream: name}
	if i := slices.IndexFunc(o.texts, func(p pendingText) bool { return p.stream == name }); i >= 0 {
		pending = o.texts[i]
		o.texts = slices.Delete(o.texts, i, i+1)
	}
	pending.text = append(pending.text, text...)
	o.texts = append(o.texts, pending)
	if len(pending.text) >= batchBytes {
		o.sendText(wholeRunes)
	} else {
		o.sendSoon()
	}
}

// sendSoon has what is pending sent within batchDelay. The caller holds mu.
func (o *output) sendSoon() {
	if o.timer != nil {
		return
	}
	o.timer = time.AfterFunc(batchDelay, func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.timer = nil
		o.sendText(wholeRunes)
		for len(o.updates) > 0 && o.delay() == 0 {
			o.sendUpdate()
		}
		if len(o.updates) > 0 {
			o.sendSoon()
		}
	})
}

func allBytes(text []byte) int { return len(text) }

// wholeRunes is the length of text without a last character that is not yet complete.
func wholeRunes(text []byte) int {
	for i := len(text) - 1; i >= 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

// sendText publishes as much of each stream's pending text as length says. The caller holds mu.
func (o *output) sendText(length func(text []byte) int) {
	rest := o.texts[:0]
	for _, p := range o.texts {
		n := length(p.text)
		if n > 0 {
			o.send("stream", streamContent{p.stream, string(p.text[:n])})
		}
		if n < len(p.text) {
			rest = append(rest, pendingText{p.stream, p.text[n:]})
		}
	}
	clear(o.texts[len(rest):])
	o.texts = rest
}

// sendUpdate publishes the update that has been held longest. The caller holds mu.
func (o *output) sendUpdate() {
	u := o.updates[0]
	o.updates = slices.Delete(o.updates, 0, 1)
	if len(u.bundle.Data) == 0 { // The classic Notebook ignores an update that has no form at all.
		u.bundle.Data = map[string][]byte{"text/html": nil, "text/plain": nil}
	}
	o.send("update_display_data", displayData{jupyter.Encode(u.bundle), transient{u.id}})
}

// flush sends all pending text and the last value of every output.
func (o *output) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendText(allBytes)
	for held := len(o.updates); held > 0; held-- { // A goroutine may go on adding to them.
		o.mu.Unlock()
		_ = o.pace() // even after an interrupt, the update that removes a progress bar must go out
		o.mu.Lock()
		if len(o.updates) > 0 {
			o.sendUpdate()
		}
	}
}

// publish sends rich output after the text that was printed before it.
func (o *output) publish(kind string, content any) {
	_ = o.pace() // what an interrupted cell shows on its way out is not lost
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.to.silent {
		o.sendText(allBytes)
		o.send(kind, content)
	}
}

func (o *output) Show(b screen.Bundle, id string) {
	if frame := o.audience().frame; frame != nil {
		frame.Show(b, id)
		return
	}
	o.publish("display_data", displayData{jupyter.Encode(b), transient{id}})
}

// Update sends the first few updates at once. After them, each replaces any that is still held.
func (o *output) Update(b screen.Bundle, id string) {
	_ = o.channels.iopub.Wait(o.audience().ctx) // as in publish
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.to.silent || o.to.frame != nil && o.to.frame.Update(b, id) {
		return
	}
	o.hold(b, id)
	if o.delay() == 0 && o.throttle.updates.admit() {
		o.sendText(wholeRunes)
		o.sendUpdate()
	}
}

// hold keeps an update to be sent soon. The caller holds mu.
func (o *output) hold(b screen.Bundle, id string) {
	if i := slices.IndexFunc(o.updates, func(u heldUpdate) bool { return u.id == id }); i >= 0 {
		o.updates[i].bundle = b
	} else {
		o.updates = append(o.updates, heldUpdate{id, b})
	}
	o.sendSoon()
}

func (o *output) Clear(wait bool) {
	if frame := o.audience().frame; frame != nil {
		frame.Clear()
		return
	}
	o.publish("clear_output", clearOutput{wait})
}
