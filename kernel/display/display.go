package display

import (
	"os"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// standard is the screen of a program that runs outside a notebook.
var standard = sync.OnceValue(func() *Screen { return NewScreen(screen.Terminal(os.Stdout, os.Stdin), nil) })

// Show shows each value at once, as if it were the last line of a cell. Plain
// values that follow one another share a line:
//
//	display.Show("kappa is", kappa)
//	display.Show(plots.Saturation(aln, phylo.K80))
//
// As in the second line, the results of a call can be passed straight in: an
// error that is not nil is then shown and returned.
func Show(values ...any) error { return standard().Show(values...) }

// Markdown shows formatted text, which may hold mathematics between dollar signs.
func Markdown(source string) { standard().Markdown(source) }

// LaTeX shows a formula. Dollar signs round it are optional:
//
//	display.LaTeX(`p = \frac{3}{4} (1 - e^{-4d/3})`)
func LaTeX(source string) { standard().LaTeX(source) }

// HTML shows source as part of the page. Nothing in it is escaped.
func HTML(source string) { standard().HTML(source) }

// Image shows a PNG, JPEG, GIF or SVG picture. The source is a file's name, a
// file's bytes or an image.Image.
func Image(source any) error { return standard().Image(source) }

// Table shows rows under the given headings. The rows are a slice of slices, a
// slice of structs or a map:
//
//	display.Table([][]any{{"JC69", 0.1015}, {"K80", 0.1046}}, "model", "distance")
func Table(rows any, headings ...string) error { return standard().Table(rows, headings...) }

// Input asks the user for a line of text and waits for it.
func Input(prompt string) (string, error) { return standard().Input(prompt) }

// Clear removes what the cell has printed and shown so far.
func Clear() { standard().Clear() }

// Live shows values, and returns a handle that changes them in place:
//
//	out := display.Live("starting")
//	for i := range 100 {
//		out.Update("replicate", i)
//	}
func Live(values ...any) *Output { return standard().Live(values...) }

// An Output is something shown by [Live], which can be changed in place.
type Output screen.Output

// Update replaces what is shown with values. With none, it removes the output.
func (o *Output) Update(values ...any) error { return (*screen.Output)(o).Update(values...) }

// String says what the value is for.
func (o *Output) String() string { return "[live output: change it with Update]" }
