package controls

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
)

// A Panel is a function with a control for each of its parameters.
type Panel struct {
	Controls []*Control

	// Expired reports whether the engine that the function belongs to is gone,
	// as it is after %reset. The function must not be called then.
	Expired func() bool

	function reflect.Value
	show     func(results []any) error
}

// A Frontend can keep a panel alive after its cell has ended.
type Frontend interface {
	// Offer gathers all output until the function that it returns is called. If that
	// is told that the panel was drawn, it shows the controls with the output under
	// them; if not, the output alone. The error is [errors.ErrUnsupported] if there
	// can be no live controls after all.
	Offer(p *Panel) (finish func(drawn bool), err error)
}

// NewPanel checks the requests against the parameters of function, whose results
// will be given to show.
func NewPanel(function any, requests []Request, show func(results []any) error) (*Panel, error) {
	p := &Panel{function: reflect.ValueOf(function), show: show, Expired: func() bool { return false }}
	switch {
	case p.function.Kind() != reflect.Func:
		return nil, fmt.Errorf("the first argument must be a function, not %T", function)
	case p.function.IsNil():
		return nil, errors.New("the function is nil")
	case len(requests) == 0:
		return nil, errors.New(`there is no control; add one after the function, such as display.Slider("κ", 1, 20)`)
	}
	t := p.function.Type()
	parameters := t.NumIn()
	if t.IsVariadic() {
		parameters-- // such as the options of a function of plots
	}
	if parameters != len(requests) {
		return nil, fmt.Errorf("a %v needs one control for each parameter, so %d and not %d", t, parameters, len(requests))
	}
	for i, r := range requests {
		c, err := newControl(r, t.In(i))
		if err != nil {
			return nil, fmt.Errorf("control %d, %q: %w", i+1, r.Name, err)
		}
		p.Controls = append(p.Controls, c)
	}
	return p, nil
}

// Draw calls the function with the controls' values and shows what it returns.
// It runs the user's code, so it must be called as a cell is.
func (p *Panel) Draw() error {
	results, err := p.call()
	if err != nil {
		return err
	}
	return p.show(results)
}

func (p *Panel) call() (results []any, err error) {
	var arguments []reflect.Value
	for _, c := range p.Controls {
		arguments = append(arguments, c.argument())
	}
	returned := p.function.Call(arguments)
	if last := len(returned) - 1; last >= 0 && p.function.Type().Out(last) == reflect.TypeFor[error]() {
		if !returned[last].IsNil() {
			return nil, returned[last].Interface().(error)
		}
		returned = returned[:last]
	}
	for _, result := range returned {
		results = append(results, result.Interface())
	}
	return results, nil
}

// Caption says where the controls stand, as in "κ = 2, model = K80".
func (p *Panel) Caption() string {
	var settings []string
	for _, c := range p.Controls {
		settings = append(settings, c.String())
	}
	return strings.Join(settings, ", ")
}
