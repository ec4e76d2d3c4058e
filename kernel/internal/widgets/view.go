package widgets

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/controls"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// maxViews bounds what is kept for front ends that do not say which cell they run again.
const maxViews = 100

// fadedClass marks a box whose result belongs to earlier values of its controls.
const fadedClass = "phylonb-faded"

// A View is a panel as it stands in a notebook.
type View struct {
	Panel *controls.Panel
	// StillID is the display id of the still, and its class in the page.
	StillID string

	cell   string
	models []string // each after those that it refers to
	output string
	box    string
	stale  bool   // a control has moved since the function last ran
	drawn  *Frame // what stands under the controls
	faded  bool
}

// Show opens the models of a panel that belongs to a cell. It returns the output that shows them.
func (m *Manager) Show(p *controls.Panel, cell string, first *Frame) (*View, screen.Bundle) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.views) == maxViews {
		oldest := m.views[0]
		m.closeViews(func(v *View) bool { return v == oldest })
	}
	v := &View{Panel: p, StillID: jupyter.StillClass + rand.Text(), cell: cell, drawn: first}
	m.views = append(m.views, v)

	width := labelWidth(p.Controls)
	style, layout := reference(m.open(v, styleState(width))), reference(m.open(v, layoutState(width)))
	var children, names []string
	for _, c := range p.Controls {
		id := m.open(v, controlState(c).with("style", style).with("layout", layout))
		m.comms[id].control = c
		children, names = append(children, reference(id)), append(names, c.Name)
	}
	v.output = m.open(v, newState(outputModule, "Output").with("outputs", first.outputs()))
	hidden := m.open(v, newState(baseModule, "Layout").with("display", "none"))
	styleSheet := m.open(v, newState(controlsModule, "HTML").with("layout", reference(hidden)).
		with("value", "<style>."+v.StillID+"{display:none}."+fadedClass+" .widget-output{opacity:.3}</style>"))
	children = append(children, reference(v.output), reference(styleSheet))
	v.box = m.open(v, newState(controlsModule, "VBox").with("children", children))

	return v, screen.Bundle{Data: map[string][]byte{
		jupyter.WidgetMIME: fmt.Appendf(nil, `{"version_major":2,"version_minor":0,"model_id":%q}`, v.box),
		"text/plain": fmt.Appendf(nil, "[To change %s, run this cell in phylonb notebook or with ipywidgets.]",
			strings.Join(names, ", ")),
	}}
}

// Draw replaces what stands under a view's controls.
func (m *Manager) Draw(v *View, f *Frame) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.update(v.output, state{}.with("outputs", f.outputs()))
	v.drawn = f
	if v.faded {
		v.faded = false
		m.update(v.box, state{}.with("_dom_classes", []string{}))
	}
}

// Fade dims what stands under a view's controls until the next Draw, unless it is part of the frame being made.
func (m *Manager) Fade(v *View, making *Frame) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !v.faded && v.drawn != making {
		v.faded = true
		m.update(v.box, state{}.with("_dom_classes", []string{fadedClass}))
	}
}

// NextStale returns a view whose function must run again, or nil.
func (m *Manager) NextStale() *View {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, v := range m.views {
		if v.stale {
			v.stale = false
			return v
		}
	}
	return nil
}

// Free closes the views of some cells, and those whose engine is gone.
func (m *Manager) Free(cells ...string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.closeViews(func(v *View) bool { return v.Panel.Expired() || slices.Contains(cells, v.cell) })
}
