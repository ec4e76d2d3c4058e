// Package screen does the work of package display: it turns values into MIME
// bundles, and sends them to a front end.
package screen

import (
	"context"
	"crypto/rand"
	"fmt"
	"reflect"

	"github.com/phylonb/phylonb/phylo"
)

// A Screen sends display calls to one [Frontend]. Each function of package
// display that shows something is a method of Screen too.
type Screen struct {
	frontend Frontend
	ctx      func() context.Context
}

// New returns a screen that shows its output on f. The function ctx
// returns the context of the running cell, which ends a wait for input; it may be nil.
func New(f Frontend, ctx func() context.Context) *Screen {
	if ctx == nil {
		ctx = context.Background
	}
	return &Screen{frontend: f, ctx: ctx}
}

// Show is display.Show on this screen.
func (s *Screen) Show(values ...any) error {
	values, err := withoutError(values)
	if err == nil {
		err = s.showEach(values)
	}
	if err != nil {
		return s.fail("Show", err)
	}
	return nil
}

func (s *Screen) showEach(values []any) error {
	parts, err := renderEach(values)
	if err != nil {
		return err
	}
	for _, part := range parts {
		s.frontend.Show(part, "")
	}
	return nil
}

// withoutError splits off the error that ends the results of a call.
func withoutError(values []any) ([]any, error) {
	last := len(values) - 1
	if last < 1 {
		return values, nil
	}
	if _, labelled := values[0].(string); labelled && values[last] != nil {
		return values, nil // as in Show("the error was:", err)
	}
	if err, ok := values[last].(error); ok || values[last] == nil {
		return values[:last], err
	}
	return values, nil
}

// fail shows the error as well as returning it, since few callers look.
func (s *Screen) fail(call string, err error) error {
	err = fmt.Errorf("display.%s: %w", call, err)
	s.frontend.Show(textBundle(err.Error()), "")
	return err
}

// Markdown is display.Markdown on this screen.
func (s *Screen) Markdown(source string) {
	s.frontend.Show(richBundle(mimeMarkdown, source, source), "")
}

// LaTeX is display.LaTeX on this screen.
func (s *Screen) LaTeX(source string) {
	s.frontend.Show(richBundle(mimeLaTeX, asMathematics(source), source), "")
}

// HTML is display.HTML on this screen.
func (s *Screen) HTML(source string) {
	s.frontend.Show(richBundle(mimeHTML, source, source), "")
}

// Image is display.Image on this screen.
func (s *Screen) Image(source any) error {
	b, err := loadImage(source)
	if err != nil {
		return s.fail("Image", err)
	}
	s.frontend.Show(b, "")
	return nil
}

// Table is display.Table on this screen.
func (s *Screen) Table(rows any, headings ...string) error {
	t, err := tableFromRows(reflect.ValueOf(rows), headings)
	if err != nil {
		return s.fail("Table", err)
	}
	return s.Show(t)
}

func tableFromRows(v reflect.Value, headings []string) (*phylo.Table, error) {
	var t *phylo.Table
	switch {
	case v.Kind() == reflect.Map:
		t = mapTable(v)
	case !v.IsValid() || !isList(v.Type()):
		return nil, fmt.Errorf("need a slice of rows, such as a [][]any, not a value of kind %v", v.Kind())
	case isList(v.Type().Elem()):
		t = rowsTable(v)
		clear(t.Columns)
	default:
		if t = structTable(v.Type().Elem(), v.Len(), v.Index); t == nil {
			t = listTable(v.Len(), v.Index)
		}
	}
	if len(headings) == 0 {
		return t, nil
	}
	if t.Rows() > 0 && len(headings) != len(t.Columns) {
		return nil, fmt.Errorf("%d headings for %d columns", len(headings), len(t.Columns))
	}
	t.Columns = headings
	return t, nil
}

// Input is display.Input on this screen.
func (s *Screen) Input(prompt string) (string, error) {
	return s.frontend.Input(s.ctx(), prompt, false)
}

// Clear is display.Clear on this screen.
func (s *Screen) Clear() { s.frontend.Clear(false) }

// Live is display.Live on this screen.
func (s *Screen) Live(values ...any) *Output {
	o := &Output{screen: s, id: rand.Text()}
	b, _ := renderOrExplain(values)
	s.frontend.Show(b, o.id)
	return o
}

// An Output is something shown by [Screen.Live], which can be changed in place.
type Output struct {
	screen *Screen
	id     string
}

// Update replaces what is shown with values. With none, it removes the output.
func (o *Output) Update(values ...any) (err error) {
	if o == nil || o.screen == nil {
		return fmt.Errorf("display: Update needs an output made by display.Live")
	}
	var b Bundle
	if len(values) > 0 {
		b, err = renderOrExplain(values)
	}
	o.screen.frontend.Update(b, o.id)
	return err
}

// renderOrExplain returns the error's text as the bundle if values cannot be shown.
func renderOrExplain(values []any) (b Bundle, err error) {
	if values, err = withoutError(values); err == nil {
		b, err = Render(values...)
	}
	if err != nil {
		b = textBundle("display: " + err.Error())
	}
	return b, err
}
