// Package controls describes sliders, menus and tick boxes, and the function
// whose arguments they set. It knows nothing of how they are shown.
package controls

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
)

// A Kind says what a control looks like.
type Kind int

// The kinds of control.
const (
	Slider Kind = iota + 1
	Menu
	Checkbox
)

// A Request is a control as a cell asks for it.
type Request struct {
	Kind     Kind
	Name     string
	From, To float64
	Step     *float64
	Log      bool
	Choices  []any
	Start    any // nil leaves it to the kind
}

// A Control is a request that has been checked against the parameter that it sets.
type Control struct {
	Kind Kind
	Name string

	// Position is a slider's value, the index of a menu's choice, or 1 for a ticked box.
	Position float64

	From, To float64 // the least and greatest position
	Step     float64 // in powers of ten if Log
	Log      bool
	Whole    bool     // the slider stands at whole numbers only
	Labels   []string // of a menu's choices

	parameter reflect.Type
	choices   []reflect.Value
}

func newControl(r Request, parameter reflect.Type) (*Control, error) {
	c := &Control{Kind: r.Kind, Name: r.Name, parameter: parameter}
	if r.Kind != Slider && (r.Step != nil || r.Log) {
		return nil, errors.New("only a slider has Step and Log")
	}
	switch r.Kind {
	case Slider:
		return c, c.makeSlider(r)
	case Menu:
		return c, c.makeMenu(r)
	case Checkbox:
		return c, c.makeCheckbox(r)
	}
	return nil, errors.New("make it with display.Slider, display.Menu or display.Checkbox")
}

func (c *Control) makeSlider(r Request) error {
	zero := reflect.Zero(c.parameter)
	c.From, c.To, c.Log, c.Whole = r.From, r.To, r.Log, zero.CanInt() || zero.CanUint()
	switch {
	case !c.Whole && !zero.CanFloat():
		return fmt.Errorf("a slider gives a float64 or an int, but the function takes %v", c.parameter)
	case !(r.From < r.To) || math.IsInf(r.To-r.From, 0):
		return fmt.Errorf("a slider runs from a smaller number to a larger, not from %v to %v", r.From, r.To)
	case r.Log && r.From <= 0:
		return fmt.Errorf("a logarithmic slider must start above 0, not at %v", r.From)
	case r.Log && r.Step != nil:
		return errors.New("a logarithmic slider has no Step")
	case r.Step != nil && !(*r.Step > 0 && *r.Step <= r.To-r.From):
		return fmt.Errorf("a step of %v does not fit between %v and %v", *r.Step, r.From, r.To)
	}
	c.Step = c.usualStep()
	if r.Step != nil {
		c.Step = *r.Step
	}
	if c.Whole {
		numbers := []float64{c.From, c.To}
		if !c.Log {
			numbers = append(numbers, c.Step)
		}
		for _, number := range numbers {
			if _, ok := convert(number, c.parameter); !ok {
				return fmt.Errorf("the function takes %v, which cannot be %v", c.parameter, number)
			}
		}
	}
	if r.Start == nil {
		c.Move(c.middle())
		return nil
	}
	start, isNumber := convert(r.Start, reflect.TypeFor[float64]())
	if !isNumber || !(c.From <= start.Float() && start.Float() <= c.To) {
		return fmt.Errorf("it runs from %v to %v, so it cannot start at %v", c.From, c.To, r.Start)
	}
	if _, ok := convert(r.Start, c.parameter); !ok {
		return fmt.Errorf("the function takes %v, which cannot be %v", c.parameter, r.Start)
	}
	c.Position = start.Float()
	return nil
}

// usualStep is the round number that gives a slider from 100 to 1,000 positions.
func (c *Control) usualStep() float64 {
	switch {
	case c.Log:
		return (math.Log10(c.To) - math.Log10(c.From)) / 200
	case c.Whole:
		return 1
	}
	return math.Pow10(int(math.Floor(math.Log10(c.To-c.From)+1e-9)) - 2)
}

func (c *Control) middle() float64 {
	if c.Log {
		return math.Sqrt(c.From) * math.Sqrt(c.To)
	}
	return c.From + c.Step*math.Floor((c.To-c.From)/c.Step/2+1e-9)
}

func (c *Control) makeMenu(r Request) error {
	choices := spread(r.Choices, c.parameter)
	if len(choices) == 0 {
		return errors.New("a menu needs something to choose from")
	}
	for _, choice := range choices {
		value, ok := convert(choice, c.parameter)
		if !ok {
			return fmt.Errorf("the choice %s is %T, but the function takes %v", label(choice), choice, c.parameter)
		}
		c.choices, c.Labels = append(c.choices, value), append(c.Labels, label(choice))
	}
	c.To = float64(len(choices) - 1)
	if r.Start == nil {
		return nil
	}
	start := slices.Index(c.Labels, label(r.Start))
	if start < 0 {
		return fmt.Errorf("it cannot start at %s, which is not one of its choices", label(r.Start))
	}
	c.Position = float64(start)
	return nil
}

// spread takes a lone slice, such as an alignment's names, for the list of choices.
func spread(choices []any, parameter reflect.Type) []any {
	if len(choices) != 1 {
		return choices
	}
	list := reflect.ValueOf(choices[0])
	if list.Kind() != reflect.Slice || list.Type() == parameter {
		return choices
	}
	elements := make([]any, list.Len())
	for i := range elements {
		elements[i] = list.Index(i).Interface()
	}
	return elements
}

func label(choice any) string { return fmt.Sprintf("%.80s", fmt.Sprint(choice)) }

func (c *Control) makeCheckbox(r Request) error {
	c.To = 1
	if c.parameter.Kind() != reflect.Bool {
		return fmt.Errorf("a tick box gives a bool, but the function takes %v", c.parameter)
	}
	ticked, ok := r.Start.(bool)
	if !ok && r.Start != nil {
		return fmt.Errorf("a tick box starts at true or false, not at %v", r.Start)
	}
	if ticked {
		c.Position = 1
	}
	return nil
}

// convert gives a value the type t, where Go would do so for a constant.
func convert(value any, t reflect.Type) (reflect.Value, bool) {
	isNumber := func(v reflect.Value) bool { return v.CanInt() || v.CanUint() || v.CanFloat() }
	v, zero := reflect.ValueOf(value), reflect.Zero(t)
	switch {
	case !v.IsValid():
		return v, false
	case v.Type().AssignableTo(t):
		return v, true
	case isNumber(v) && isNumber(zero):
		converted, float := v.Convert(t), reflect.TypeFor[float64]()
		return converted, zero.CanFloat() || converted.Convert(float).Equal(v.Convert(float))
	case v.Kind() == t.Kind() && v.CanConvert(t):
		return v.Convert(t), true
	}
	return v, false
}

// Move puts the control at the nearest position that it can take.
func (c *Control) Move(position float64) {
	switch {
	case c.Kind != Slider || c.Whole:
		position = math.Round(position)
	case c.Log:
		position = significant(position, ShownLogDigits)
	default:
		position = significant(position, 12) // A browser's steps add up to 0.30000000000000004.
	}
	c.Position = min(max(position, c.From), c.To)
}

// ShownLogDigits is how many digits the values of a logarithmic slider have, so
// that the function gets the very number that the user reads.
const ShownLogDigits = 3

func significant(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}

func (c *Control) argument() reflect.Value {
	switch c.Kind {
	case Menu:
		return c.choices[int(c.Position)]
	case Checkbox:
		return reflect.ValueOf(c.Position == 1).Convert(c.parameter)
	}
	return reflect.ValueOf(c.Position).Convert(c.parameter)
}

// String gives the control's name and value. It runs none of the user's code.
func (c *Control) String() string {
	switch {
	case c.Kind == Menu:
		return c.Name + " = " + c.Labels[int(c.Position)]
	case c.Kind == Checkbox:
		return fmt.Sprint(c.Name, " = ", c.Position == 1)
	case c.Whole:
		return fmt.Sprintf("%s = %.0f", c.Name, c.Position)
	}
	return fmt.Sprint(c.Name, " = ", c.Position)
}
