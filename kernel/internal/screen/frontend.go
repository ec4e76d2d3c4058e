package screen

import "context"

// A Bundle is one value in the forms that a notebook can show.
type Bundle struct {
	// Data holds each form under its MIME type, such as "text/plain" or
	// "image/png". Images are raw bytes, not base64.
	Data map[string][]byte

	// Width and Height give an image's size on the page in CSS pixels, or are 0.
	Width, Height int
}

// A Frontend is where a cell's rich output goes: Jupyter, a notebook file or a
// terminal. Its methods may be called from any goroutine.
type Frontend interface {
	// Show adds b to the output. An id that is not empty names it for Update.
	Show(b Bundle, id string)
	// Update replaces what was shown under id. An empty bundle removes it from view.
	Update(b Bundle, id string)
	// Clear empties the cell's output, at once or, with wait, when more arrives.
	Clear(wait bool)
	// Input asks the user for a line of text, hidden as it is typed if secret.
	Input(ctx context.Context, prompt string, secret bool) (string, error)
}
