package screen

import (
	"errors"
	"fmt"

	"github.com/phylonb/phylonb/kernel/internal/controls"
)

// A Control is what display.Control is made of. Users see none of its fields.
type Control = struct{ request controls.Request }

// NewControl returns the control for a request.
func NewControl(r controls.Request) Control { return Control{r} }

// RequestOf undoes NewControl.
func RequestOf(c Control) controls.Request { return c.request }

// Interact is display.Interact on a screen.
func Interact[C ~Control](s *Screen, function any, with []C) error {
	requests := make([]controls.Request, len(with))
	for i, c := range with {
		requests[i] = RequestOf(c)
	}
	panel, err := controls.NewPanel(function, requests, s.showEach)
	if err == nil {
		err = s.offer(panel)
	}
	if err != nil {
		return s.fail("Interact", err)
	}
	return nil
}

// offer draws a panel for the first time, with live controls if the front end has them.
func (s *Screen) offer(panel *controls.Panel) error {
	var finish func(drawn bool)
	err := errors.ErrUnsupported
	if frontend, ok := s.frontend.(controls.Frontend); ok {
		finish, err = frontend.Offer(panel)
	}
	drawn := false
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		s.frontend.Show(textBundle(panel.Caption()), "")
	case err != nil:
		return err
	default:
		defer func() { finish(drawn) }() // also after a panic or an interrupt
	}
	if err := panel.Draw(); err != nil {
		return fmt.Errorf("at %s: %w", panel.Caption(), err)
	}
	drawn = true
	return nil
}
