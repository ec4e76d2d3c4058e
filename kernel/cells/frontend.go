package cells

import (
	"github.com/phylonb/phylonb/kernel/display"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// A Bundle is one value in the forms that a notebook can show. Its Data holds the
// bytes of each form under its MIME type, such as "text/plain" or "image/png". Its
// Width and Height give an image's size on the page in CSS pixels, or are 0.
type Bundle = screen.Bundle

// A Frontend is where a cell's rich output goes. Its methods may be called from any goroutine:
//
//	Show(b Bundle, id string)   // add b; an id that is not empty names it for Update
//	Update(b Bundle, id string) // replace what was shown; an empty bundle removes it
//	Clear(wait bool)            // empty the output, at once or when more arrives
//	Input(ctx context.Context, prompt string, secret bool) (string, error)
type Frontend = screen.Frontend

// A cellScreen has each function of package display that shows something as a
// method with the same signature. Cells get the method in place of the function.
type cellScreen struct{ *screen.Screen }

func (s cellScreen) Live(values ...any) *display.Output {
	return (*display.Output)(s.Screen.Live(values...))
}

func (s cellScreen) Interact(function any, with ...display.Control) error {
	return screen.Interact(s.Screen, function, with)
}
