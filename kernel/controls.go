package kernel

import (
	"encoding/json"
	"errors"
	"sync/atomic"
	"time"

	"github.com/phylonb/phylonb/kernel/internal/controls"
	"github.com/phylonb/phylonb/kernel/internal/memory"
	"github.com/phylonb/phylonb/kernel/internal/screen"
	"github.com/phylonb/phylonb/kernel/internal/widgets"
	"github.com/phylonb/phylonb/plots"
)

const (
	// slowFrame is how often a function that is still running has its output shown, or the last result faded.
	slowFrame = 300 * time.Millisecond
	// stillDelay is how long controls must rest before their still is brought up to date.
	stillDelay = 500 * time.Millisecond
)

// cellMetadata is what JupyterLab and VS Code say of the cell that they run.
type cellMetadata struct {
	ID      string   `json:"cellId"`
	Deleted []string `json:"deletedCells"`
}

func (r *request) cellMetadata() (m cellMetadata) {
	_ = json.Unmarshal(r.Metadata, &m) // it is no part of the protocol, so it may be anything
	return m
}

// comm handles a comm_open, comm_msg or comm_close. Functions run again only at
// the last of the messages that are waiting, so stale positions are never drawn.
func (k *kernel) comm(r *request) (any, error) {
	var message widgets.Message
	err := r.decode(&message)
	if message.ID != "" { // Data that is not a widget's may fail to decode, and its comm is still refused.
		finish := k.output.address(audience{ctx: k.life, request: r, aside: true})
		k.output.widgets.Receive(r.Header.Type, message)
		finish()
	}
	if next := k.peek(); next != nil && next.Header.Type == "comm_msg" {
		return nil, err
	}
	for view := k.output.widgets.NextStale(); view != nil; view = k.output.widgets.NextStale() {
		k.redraw(r, view)
	}
	return nil, err
}

// redraw runs a view's function, and puts its output or its error under the controls.
func (k *kernel) redraw(r *request, view *widgets.View) {
	ctx, cancel := k.interruptible()
	defer cancel()
	ctx, release := memory.Guard(ctx)
	defer release()
	frame := &widgets.Frame{}
	defer k.output.address(audience{ctx: ctx, request: r, aside: true, frame: frame})()

	ended := make(chan error)
	var sketched atomic.Pointer[plots.Figure] // an interrupted function may outlive the call
	go func() {
		ended <- k.engine.Call(ctx, func() error {
			figure, err := view.Panel.Sketch()
			sketched.Store(figure)
			return err
		})
	}()
	ticker := time.NewTicker(slowFrame)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			if frame.Changed() {
				k.output.widgets.Draw(view, frame)
			} else {
				k.output.widgets.Fade(view, frame)
			}
		case err := <-ended:
			if err != nil {
				frame.Fail(err)
			}
			k.output.widgets.Draw(view, frame)
			still, figure := view.Still(frame), sketched.Load()
			k.output.updateAtRest(view.StillID, func() screen.Bundle { return k.withPNG(still, figure, view.Panel) })
			return
		}
	}
}

// withPNG gives a still the form that its panel's sketch of a figure lacks, for where HTML is not shown.
func (k *kernel) withPNG(still screen.Bundle, figure *plots.Figure, p *controls.Panel) screen.Bundle {
	if figure == nil || k.life.Err() != nil {
		return still
	}
	var png []byte
	err := k.engine.Call(k.life, func() (err error) { // since a figure may hold the user's functions
		if !p.Expired() {
			png, err = figure.Encode("png")
		}
		return err
	})
	if err == nil && png != nil {
		still.Data["image/png"] = png
		still.Width, still.Height = figure.Size()
	}
	return still
}

// updateAtRest changes an output once no other change has followed for stillDelay.
func (o *output) updateAtRest(id string, final func() screen.Bundle) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if earlier := o.resting[id]; earlier != nil {
		earlier.Stop()
	}
	var timer *time.Timer
	timer = time.AfterFunc(stillDelay, func() {
		b := final()
		o.mu.Lock()
		defer o.mu.Unlock()
		if o.resting[id] == timer {
			delete(o.resting, id)
			o.hold(b, id)
		}
	})
	o.resting[id] = timer
}

// Offer implements controls.Frontend.
func (o *output) Offer(p *controls.Panel) (finish func(drawn bool), err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch {
	case o.to.frame != nil:
		return nil, errors.New("it cannot be called while the function of another Interact runs")
	case o.to.silent:
		return nil, errors.ErrUnsupported
	}
	frame := &widgets.Frame{}
	o.to.frame = frame
	return func(drawn bool) {
		o.mu.Lock()
		to := o.to
		if to.frame == frame {
			o.to.frame = nil
		}
		o.mu.Unlock()
		switch {
		case to.frame != frame: // The cell has ended without it.
		case drawn:
			view, box := o.widgets.Show(p, to.cell, frame)
			o.Show(box, "")
			o.Show(view.Still(frame), view.StillID)
		default:
			frame.Replay(func(name, text string) { o.print(name, []byte(text)) }, func(b screen.Bundle) { o.Show(b, "") })
		}
	}, nil
}

// publishComm sends a message of the widgets after the text that was printed before it.
func (o *output) publishComm(kind string, message widgets.Message) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendText(wholeRunes)
	o.send(kind, message)
}
