package widgets

import (
	"encoding/json"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/phylonb/phylonb/kernel/internal/controls"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
)

// A state holds the attributes of a model, named as in ipywidgets 8. Those that
// are left out have their defaults.
type state map[string]json.RawMessage

func (s state) with(name string, value any) state {
	s[name] = jupyter.Raw(value)
	return s
}

// A module is a JavaScript package of models and views.
type module struct{ name, version string }

var (
	baseModule     = module{"@jupyter-widgets/base", "2.0.0"}
	controlsModule = module{"@jupyter-widgets/controls", "2.0.0"}
	outputModule   = module{"@jupyter-widgets/output", "1.0.0"}
)

// newState describes a widget whose classes are kind+"Model" and kind+"View".
func newState(m module, kind string) state {
	return state{}.with("_model_name", kind+"Model").with("_model_module", m.name).
		with("_model_module_version", m.version).viewedAs(m, kind)
}

func (s state) viewedAs(m module, kind string) state {
	return s.with("_view_name", kind+"View").with("_view_module", m.name).with("_view_module_version", m.version)
}

// reference is how one model's state names another.
func reference(id string) string { return "IPY_MODEL_" + id }

// labelWidth, in ems, makes room for the longest name, which would else be cut short.
func labelWidth(all []*controls.Control) float64 {
	longest := 0
	for _, c := range all {
		if c.Kind != controls.Checkbox { // whose name comes after it
			longest = max(longest, utf8.RuneCountInString(c.Name))
		}
	}
	return 1 + 0.6*float64(longest)
}

func styleState(labelWidth float64) state {
	return newState(controlsModule, "DescriptionStyle").viewedAs(baseModule, "Style").
		with("description_width", fmt.Sprintf("%.1fem", labelWidth))
}

func layoutState(labelWidth float64) state {
	return newState(baseModule, "Layout").with("width", fmt.Sprintf("%.1fem", labelWidth+30)).with("max_width", "98%")
}

func controlState(c *controls.Control) state {
	var s state
	switch c.Kind {
	case controls.Menu:
		s = newState(controlsModule, "Dropdown").with("_options_labels", c.Labels)
	case controls.Checkbox:
		s = newState(controlsModule, "Checkbox")
	default:
		s = sliderState(c).with("step", c.Step).with("continuous_update", true)
	}
	return s.with("description", c.Name).with(positionName(c), position(c))
}

func sliderState(c *controls.Control) state {
	switch {
	case c.Log:
		format := fmt.Sprintf(".%d~r", controls.ShownLogDigits)
		if c.Whole {
			format = ".0f"
		}
		return newState(controlsModule, "FloatLogSlider").with("base", 10).
			with("min", math.Log10(c.From)).with("max", math.Log10(c.To)).with("readout_format", format)
	case c.Whole:
		return newState(controlsModule, "IntSlider").with("min", c.From).with("max", c.To)
	}
	return newState(controlsModule, "FloatSlider").with("min", c.From).with("max", c.To).with("readout_format", ".8~g")
}

// positionName is the attribute that the user changes.
func positionName(c *controls.Control) string {
	if c.Kind == controls.Menu {
		return "index"
	}
	return "value"
}

func position(c *controls.Control) json.RawMessage {
	if c.Kind == controls.Checkbox {
		return jupyter.Raw(c.Position == 1)
	}
	return jupyter.Raw(c.Position)
}

// move sets a control from its attribute. Anything but a number or a tick leaves it where it is.
func move(c *controls.Control, attribute json.RawMessage) {
	var number *float64
	switch {
	case string(attribute) == "true":
		c.Move(1)
	case string(attribute) == "false":
		c.Move(0)
	case json.Unmarshal(attribute, &number) == nil && number != nil:
		c.Move(*number)
	}
}
