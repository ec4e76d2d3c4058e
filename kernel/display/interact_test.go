package display_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/kernel/display"
	"github.com/phylonb/phylonb/phylo"
)

// A recorder is a frontend that notes what it is shown.
type recorder struct {
	display.Frontend
	events []string
}

func (r *recorder) Show(b display.Bundle, _ string) {
	r.events = append(r.events, "show "+string(b.Data["text/plain"]))
}

func TestControlsStartWhereTheyShould(t *testing.T) {
	number, whole := func(x float64) float64 { return x }, func(n int) int { return n }
	text := func(s string) string { return s }
	for _, c := range []struct {
		function any
		control  display.Control
		want     string
	}{
		{number, display.Slider("x", 1, 20), "10.5"},
		{number, display.Slider("x", 0, 0.6).Step(0.1), "0.3"},
		{number, display.Slider("x", 0.01, 100).Log(), "1"},
		{number, display.Slider("x", 0, 1).Start(0), "0"},
		{whole, display.Slider("x", 1, 20), "10"},
		{whole, display.Slider("x", 100, 500).Step(300), "100"},
		{whole, display.Slider("x", 10, 1000).Log(), "100"},
		{number, display.Menu("x", 1, 2.5).Start(2.5), "2.5"},
		{text, display.Menu("x", []string{"a", "b"}), "a"},
		{phylo.Model.String, display.Menu("x", phylo.JC69, phylo.K80).Start(phylo.K80), "K80"},
		{func(b bool) bool { return b }, display.Checkbox("x").Start(true), "true"},
	} {
		r := &recorder{}
		err := display.NewScreen(r, nil).Interact(c.function, c.control)
		if want := []string{"show x = " + c.want, "show " + c.want}; err != nil || !slices.Equal(r.events, want) {
			t.Errorf("got %q and %v, want %q", r.events, err, want)
		}
	}
}

func TestInteractSaysWhatIsWrong(t *testing.T) {
	screen := display.NewScreen(&recorder{}, nil)
	number, whole, x := func(float64) {}, func(int) {}, display.Slider("x", 0, 1)
	for want, err := range map[string]error{
		"must be a function, not display.Control": screen.Interact(x),
		"the function is nil":                     screen.Interact((func(int))(nil), x),
		"there is no control":                     screen.Interact(number),
		"so 1 and not 2":                          screen.Interact(number, x, x),
		"make it with":                            screen.Interact(number, display.Control{}),
		`control 1, "x": a slider gives`:          screen.Interact(func(string) {}, x),
		"not from 2 to 1":                         screen.Interact(number, display.Slider("x", 2, 1)),
		"not from NaN":                            screen.Interact(number, display.Slider("x", math.NaN(), 1)),
		"must start above 0":                      screen.Interact(number, x.Log()),
		"a step of 0 ":                            screen.Interact(number, x.Step(0)),
		"cannot start at 2":                       screen.Interact(number, x.Start(2)),
		"int, which cannot be 0.5":                screen.Interact(whole, x.Step(0.5)),
		"the choice 1.5 is float64":               screen.Interact(whole, display.Menu("x", 1, 1.5)),
		"something to choose from":                screen.Interact(whole, display.Menu("x", []int{})),
		"not one of its choices":                  screen.Interact(whole, display.Menu("x", 1).Start(2)),
		"only a slider":                           screen.Interact(whole, display.Menu("x", 1).Log()),
		"a tick box gives a bool":                 screen.Interact(whole, display.Checkbox("x")),
		"at x = 0.5: EOF":                         screen.Interact(func(float64) error { return io.EOF }, x),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestFunctionsAndMatrixValues(t *testing.T) {
	shown := func(value any) string { return string(phylo.Must(display.Render(value)).Data["text/plain"]) }
	dense, symmetric, vector := mat.NewDense(1, 2, []float64{1, 2}), mat.NewSymDense(1, []float64{3}), mat.NewVecDense(2, nil)
	for _, c := range [][2]string{
		{shown(*dense), shown(dense)},
		{shown(*symmetric), shown(symmetric)},
		{shown(*vector), shown(vector)},
		{shown(strings.Repeat), "func(string, int) string (a function: to call it, add parentheses)"},
		{shown([]func(...any){func(...any) {}, nil}), "[func(...any) <nil>]"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
