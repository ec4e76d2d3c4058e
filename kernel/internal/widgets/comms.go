// Package widgets shows panels of controls through Jupyter's comms, in version 2.1
// of the ipywidgets protocol (packages/schema/messages.md in ipywidgets).
//
// A panel is two outputs of its cell. The first is a box of widgets: the controls,
// and the function's output. The second is a still: the same output as plain HTML,
// which a style sheet in the box hides. So wherever the box cannot be shown, as in
// a saved notebook, the still is seen.
package widgets

import (
	"crypto/rand"
	"encoding/json"
	"maps"
	"slices"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/controls"
)

const (
	modelTarget   = "jupyter.widget"
	controlTarget = "jupyter.widget.control" // through which a reloaded page asks for all models
)

// Metadata goes with each comm_open.
const Metadata = `{"version":"2.1.0"}`

// A Message is the content of a comm_open, comm_msg or comm_close.
type Message struct {
	ID     string `json:"comm_id"`
	Target string `json:"target_name,omitempty"`
	Data   Data   `json:"data"`
}

// Data is what ipywidgets puts in a message.
type Data struct {
	Method      string                `json:"method,omitempty"`
	State       state                 `json:"state,omitzero"`
	States      map[string]savedModel `json:"states,omitzero"`
	BufferPaths []string              `json:"buffer_paths,omitzero"`
}

type savedModel struct {
	Name    json.RawMessage `json:"model_name"`
	Module  json.RawMessage `json:"model_module"`
	Version json.RawMessage `json:"model_module_version"`
	State   state           `json:"state"`
}

// Info describes an open comm.
type Info struct {
	Target string `json:"target_name"`
}

// A comm is the kernel's end of one model, or of a front end's control channel.
type comm struct {
	target  string
	state   state
	view    *View             // that the model is part of
	control *controls.Control // that it stands for, if any
}

// A Manager holds the open comms of a kernel. It is safe for concurrent use.
type Manager struct {
	publish func(kind string, m Message)

	mu    sync.Mutex
	comms map[string]*comm
	views []*View // oldest first
}

// NewManager returns a manager that sends its messages with publish.
func NewManager(publish func(kind string, m Message)) *Manager {
	return &Manager{publish: publish, comms: map[string]*comm{}}
}

// List returns the open comms with a target, or all if that is empty.
func (m *Manager) List(target string) map[string]Info {
	m.mu.Lock()
	defer m.mu.Unlock()
	list := map[string]Info{}
	for id, c := range m.comms {
		if target == "" || target == c.target {
			list[id] = Info{c.target}
		}
	}
	return list
}

// Receive handles a front end's comm_open, comm_msg or comm_close.
func (m *Manager) Receive(kind string, message Message) {
	m.mu.Lock()
	defer m.mu.Unlock()
	c, known := m.comms[message.ID]
	switch {
	case kind == "comm_open" && known:
	case kind == "comm_open" && message.Target == controlTarget:
		m.comms[message.ID] = &comm{target: controlTarget}
	case kind == "comm_open": // The protocol asks that an unknown target be closed at once.
		m.publish("comm_close", Message{ID: message.ID})
	case !known:
	case kind == "comm_close":
		delete(m.comms, message.ID)
		m.closeViews(func(v *View) bool { return v == c.view })
	case c.target == controlTarget && message.Data.Method == "request_states":
		m.send(message.ID, Data{Method: "update_states", States: m.models()})
	case c.target == modelTarget && message.Data.Method == "request_state":
		m.send(message.ID, Data{Method: "update", State: c.state})
	case c.control != nil && message.Data.Method == "update":
		m.moved(message.ID, c, message.Data.State)
	}
}

func (m *Manager) send(id string, data Data) {
	data.BufferPaths = []string{}
	m.publish("comm_msg", Message{ID: id, Data: data})
}

func (m *Manager) models() map[string]savedModel {
	models := map[string]savedModel{}
	for id, c := range m.comms {
		if s := c.state; c.target == modelTarget {
			models[id] = savedModel{s["_model_name"], s["_model_module"], s["_model_module_version"], s}
		}
	}
	return models
}

// moved takes a control's new position, and echoes it to all front ends.
func (m *Manager) moved(id string, c *comm, changed state) {
	name, before := positionName(c.control), c.control.Position
	attribute, ok := changed[name]
	if !ok {
		return
	}
	move(c.control, attribute)
	c.state[name] = position(c.control)
	c.view.stale = c.view.stale || c.control.Position != before
	m.send(id, Data{Method: "echo_update", State: state{name: c.state[name]}})
}

// open makes a model that is part of a view, and returns its id.
func (m *Manager) open(v *View, s state) string {
	id := rand.Text()
	m.comms[id] = &comm{target: modelTarget, state: s, view: v}
	v.models = append(v.models, id)
	m.publish("comm_open", Message{ID: id, Target: modelTarget, Data: Data{State: s, BufferPaths: []string{}}})
	return id
}

func (m *Manager) update(id string, changed state) {
	if c, open := m.comms[id]; open {
		maps.Copy(c.state, changed)
		m.send(id, Data{Method: "update", State: changed})
	}
}

func (m *Manager) closeViews(ended func(*View) bool) {
	m.views = slices.DeleteFunc(m.views, func(v *View) bool {
		if !ended(v) {
			return false
		}
		for _, id := range slices.Backward(v.models) {
			if m.comms[id] != nil {
				delete(m.comms, id)
				m.publish("comm_close", Message{ID: id})
			}
		}
		return true
	})
}
