package display

import (
	"context"
	"io"

	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// A Bundle is one value in the forms that a notebook can show.
//
// Deprecated: It is not meant for users. A program that embeds the engine has it as cells.Bundle.
type Bundle = screen.Bundle

// A Frontend is where a cell's rich output goes.
//
// Deprecated: It is not meant for users. A program that embeds the engine has it as cells.Frontend.
type Frontend = screen.Frontend

// Render returns values in the forms that a notebook can show.
//
// Deprecated: It is not meant for users. Use [Show].
func Render(values ...any) (Bundle, error) { return screen.Render(values...) }

// Terminal returns a frontend that writes plain text to out, and reads input from in.
//
// Deprecated: It is not meant for users. Outside a notebook, [Show] writes plain text by itself.
func Terminal(out io.Writer, in io.Reader) Frontend { return screen.Terminal(out, in) }

// A Screen sends display calls to one frontend. Each function of this package that
// shows something is a method of Screen too, with the same signature.
//
// Deprecated: It is not meant for users. Call this package's functions, such as [Show].
type Screen struct{ inner }

// inner lends Screen its methods without becoming a field that others can name.
type inner = screen.Screen

// NewScreen returns a screen that shows its output on f. The function ctx returns
// the context of the running cell, which ends a wait for input; it may be nil.
//
// Deprecated: It is not meant for users. Call this package's functions, such as [Show].
func NewScreen(f Frontend, ctx func() context.Context) *Screen { return &Screen{*screen.New(f, ctx)} }

// Live is [Live] on this screen.
func (s *Screen) Live(values ...any) *Output { return (*Output)(s.inner.Live(values...)) }

// Interact is [Interact] on this screen.
func (s *Screen) Interact(function any, with ...Control) error {
	return screen.Interact(&s.inner, function, with)
}
