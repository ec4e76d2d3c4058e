package display

import (
	"fmt"

	"github.com/phylonb/phylonb/kernel/internal/controls"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// Interact shows controls, and runs function again whenever one of them moves:
//
//	display.Interact(func(kappa float64) (*plots.Figure, error) {
//		return plots.TransitionProbabilities(phylo.K80.WithKappa(kappa), "A")
//	}, display.Slider("κ", 1, 20))
//
// The function has one parameter for each [Slider], [Menu] or [Checkbox], in the
// same order. What it prints, shows and returns appears under the controls, and
// so does an error. Running the cell again replaces them.
//
// The controls need a running kernel, and a front end with ipywidgets such as that
// of "phylonb notebook". Anywhere else, and in a saved notebook, one result is
// shown with the values that gave it. For a slider that also moves in an exported
// page, use plots.Slider.
func Interact(function any, controls ...Control) error {
	return standard().Interact(function, controls...)
}

// A Control sets one argument of the function given to [Interact]. Make one with
// [Slider], [Menu] or [Checkbox].
type Control screen.Control

// Slider is a control for a number between from and to, which starts in the
// middle. If the function's parameter is an int, it stops at whole numbers only.
//
//	display.Slider("κ", 1, 20)
//	display.Slider("α", 0.05, 50).Log().Start(0.5)
//	display.Slider("sites", 100, 5000).Step(100)
func Slider(name string, from, to float64) Control {
	return screen.NewControl(controls.Request{Kind: controls.Slider, Name: name, From: from, To: to})
}

// Menu is a control for one of several choices, which starts at the first. The
// choices have the type of the function's parameter, and may come as one slice:
//
//	display.Menu("model", phylo.JC69, phylo.K80, phylo.HKY85)
//	display.Menu("outgroup", aln.Names())
func Menu(name string, choices ...any) Control {
	return screen.NewControl(controls.Request{Kind: controls.Menu, Name: name, Choices: choices})
}

// Checkbox is a tick box for a bool, which starts at false.
func Checkbox(name string) Control {
	return screen.NewControl(controls.Request{Kind: controls.Checkbox, Name: name})
}

// Start returns the control set to another first value: a number for a slider,
// one of the choices for a menu, or true for a tick box.
func (c Control) Start(value any) Control {
	r := screen.RequestOf(c)
	r.Start = value
	return screen.NewControl(r)
}

// Step returns a slider that moves by size at a time.
func (c Control) Step(size float64) Control {
	r := screen.RequestOf(c)
	r.Step = &size
	return screen.NewControl(r)
}

// Log returns a slider on a logarithmic scale, on which 0.1 is as far from 1 as 1 is from 10.
func (c Control) Log() Control {
	r := screen.RequestOf(c)
	r.Log = true
	return screen.NewControl(r)
}

// String says what the value is for.
func (c Control) String() string {
	return fmt.Sprintf("[control %q: give it to display.Interact, after a function]", screen.RequestOf(c).Name)
}
