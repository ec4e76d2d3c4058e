package kernel

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// A panel is live controls as a front end sees them.
type panel struct {
	*client
	models map[string]fields // by comm
	still  fields
}

// startIn runs code as JupyterLab does, naming the cell.
func (c *client) startIn(metadata, code string) (id string) {
	frames, id, err := c.session.EncodeWithMetadata(nil, "execute_request", nil, []byte(metadata), fields{"code": code})
	check(c, err)
	c.sendFrames(c.shell, frames)
	return id
}

// untilIdle visits the messages that a request causes.
func (c *client) untilIdle(id string, visit func(kind string, content fields)) {
	c.Helper()
	for {
		kind, parent, content := c.receive(c.iopub)
		if parent == id && content["execution_state"] == "idle" {
			return
		}
		visit(kind, content)
	}
}

func (c *client) interact(cell, code string) *panel {
	c.Helper()
	p := &panel{client: c, models: map[string]fields{}}
	id := c.startIn(`{"cellId":"`+cell+`"}`, code)
	c.untilIdle(id, func(kind string, content fields) {
		switch kind {
		case "comm_open":
			p.models[content["comm_id"].(string)] = content["data"].(fields)["state"].(fields)
		case "display_data":
			p.still = content
		}
	})
	if reply := c.reply(c.shell, id); reply["status"] != "ok" {
		c.Fatal(reply)
	}
	return p
}

// find returns the comm of the model that has an attribute.
func (p *panel) find(attribute, value string) string {
	p.Helper()
	for id, state := range p.models {
		if state[attribute] == value {
			return id
		}
	}
	p.Fatalf("no model has %s %q", attribute, value)
	return ""
}

func (p *panel) move(name string, state fields) (id string) {
	data := fields{"method": "update", "state": state, "buffer_paths": []string{}}
	return p.send(p.shell, "comm_msg", fields{"comm_id": p.find("description", name), "data": data})
}

// frames returns the gist of each frame that is drawn before a request is over.
func (p *panel) frames(id string) (all []string) {
	p.Helper()
	p.untilIdle(id, func(kind string, content fields) {
		if kind == "comm_msg" && content["comm_id"] == p.find("_model_name", "OutputModel") {
			all = append(all, gist(content["data"].(fields)["state"].(fields)))
		}
	})
	return all
}

// nextState returns the next change that a request makes to a model.
func (p *panel) nextState(id, model string) fields {
	p.Helper()
	for {
		if content := p.await(id, "comm_msg"); content["comm_id"] == p.find("_model_name", model) {
			return content["data"].(fields)["state"].(fields)
		}
	}
}

func gist(outputModel fields) string {
	var parts []string
	for _, output := range outputModel["outputs"].([]any) {
		output := output.(fields)
		data, _ := output["data"].(fields)
		for _, part := range []any{output["text"], data["text/plain"], output["ename"], output["evalue"]} {
			if part != nil {
				parts = append(parts, part.(string))
			}
		}
	}
	return strings.Join(parts, "|")
}

func (p *panel) draws(name string, state fields, want string) {
	p.Helper()
	if got := p.frames(p.move(name, state)); len(got) == 0 || got[len(got)-1] != want {
		p.Errorf("%s at %v drew %q, want %q", name, state, got, want)
	}
}

func (c *client) openComms() int {
	return len(c.ask(c.shell, "comm_info_request", fields{"target_name": "jupyter.widget"})["comms"].(fields))
}

func TestControlsRunTheirFunctionAgain(t *testing.T) {
	c := startInProcess(t).welcomed()
	p := c.interact("a", `display.Interact(func(x float64, n int, m phylo.Model, twice bool) float64 {
	fmt.Print(m, " ", twice)
	return x * float64(n)
}, display.Slider("x", 0, 1), display.Slider("n", 1, 9).Start(2),
	display.Menu("model", phylo.JC69, phylo.K80), display.Checkbox("twice"))`)
	expectJSON(t, gist(p.models[p.find("_model_name", "OutputModel")]), `"JC69 false|1"`)
	expectJSON(t, p.still["data"].(fields)["text/plain"], `"x = 0.5, n = 2, model = JC69, twice = false\nJC69 false\n1"`)
	expectJSON(t, p.models[p.find("description", "n")]["_model_name"], `"IntSliderModel"`)

	p.draws("x", fields{"value": 0.1 + 0.2}, "JC69 false|0.6")
	p.draws("n", fields{"value": 1e9}, "JC69 false|2.6999999999999997")
	p.draws("x", fields{"value": 1}, "JC69 false|9")
	p.draws("model", fields{"index": 1}, "K80 false|9")
	p.draws("twice", fields{"value": true}, "K80 true|9")
	for _, nonsense := range []fields{{"index": nil}, {"index": "one"}, {"other": 0}, nil} {
		if drawn := p.frames(p.move("model", nonsense)); drawn != nil {
			t.Errorf("%v drew %q", nonsense, drawn)
		}
	}

	// A reloaded page asks for everything.
	c.send(c.shell, "comm_open", fields{"comm_id": "all", "target_name": "jupyter.widget.control"})
	id := c.send(c.shell, "comm_msg", fields{"comm_id": "all", "data": fields{"method": "request_states"}})
	states := c.await(id, "comm_msg")["data"].(fields)["states"].(fields)
	state := func(id string) fields { return states[id].(fields)["state"].(fields) }
	expectJSON(t, state(p.find("description", "n"))["value"], "9")
	expectJSON(t, gist(state(p.find("_model_name", "OutputModel"))), `"K80 true|9"`)
}

func TestTheStillFollowsTheControls(t *testing.T) {
	c := startInProcess(t).welcomed()
	p := c.interact("a", `display.Interact(func(n int) string { return "<b>" }, display.Slider("n", 1, 9))`)
	p.move("n", fields{"value": 7})
	for {
		if kind, _, content := c.receive(c.iopub); kind == "update_display_data" {
			want, err := json.Marshal(p.still["transient"])
			check(t, err)
			expectJSON(t, content["transient"], string(want))
			if html := content["data"].(fields)["text/html"].(string); !strings.Contains(html, "n = 7") || strings.Contains(html, "<b>") {
				t.Errorf("the still is %s", html)
			}
			return
		}
	}
}

func TestAMovingFigureIsSVGAndItsStillHasAPNG(t *testing.T) {
	c := startInProcess(t).welcomed()
	p := c.interact("a", `runs := 0
display.Interact(func(n int) (*plots.Figure, error) {
	runs++
	x, y := make([]float64, n), make([]float64, n)
	for i := range n {
		x[i], y[i] = float64(i%40), float64(i/40)
	}
	return plots.Points(x, y)
}, display.Slider("n", 2, 1600).Start(2))`)
	forms := func(n int) []string {
		outputs := p.nextState(p.move("n", fields{"value": n}), "OutputModel")["outputs"].([]any)
		return slices.Sorted(maps.Keys(outputs[0].(fields)["data"].(fields)))
	}
	expectJSON(t, forms(1600), `["image/png","text/plain"]`)
	expectJSON(t, forms(3), `["image/svg+xml","text/plain"]`)
	for {
		_, _, content := c.receive(c.iopub)
		if still, _ := content["data"].(fields); strings.HasPrefix(fmt.Sprint(still["text/plain"]), "n = 3") {
			expectJSON(t, slices.Sorted(maps.Keys(still)), `["image/png","text/html","text/plain"]`)
			break
		}
	}
	c.evaluates("runs", "3")
}

func TestAnOldResultFadesWhileASlowFunctionRuns(t *testing.T) {
	c := startInProcess(t).welcomed()
	p := c.interact("a", `display.Interact(func(slow bool) { for slow {} }, display.Checkbox("slow"))`)
	id := p.move("slow", fields{"value": true})
	expectJSON(t, p.nextState(id, "VBoxModel"), `{"_dom_classes":["phylonb-faded"]}`)
	c.ask(c.control, "interrupt_request", nil)
	expectJSON(t, p.nextState(id, "VBoxModel"), `{"_dom_classes":[]}`)
}

func TestStalePositionsAreDropped(t *testing.T) {
	k, c := startKernel(t)
	p := c.welcomed().interact("a", `display.Interact(func(n int) int { return n }, display.Slider("n", 0, 1000))`)
	busy := c.start(`fmt.Println("busy"); for {}`)
	c.await(busy, "stream")
	var last string
	for n := range 100 {
		last = p.move("n", fields{"value": n})
	}
	eventually(t, func() bool { return len(k.channels.shell) == 100 })
	c.ask(c.control, "interrupt_request", nil)
	expectJSON(t, p.frames(last), `["99"]`)
}

func TestControlsOutliveFailures(t *testing.T) {
	c := startInProcess(t).welcomed()
	p := c.interact("a", `display.Interact(func(n int) (int, error) {
	switch n {
	case 1:
		return 0, errors.New("saturated")
	case 2:
		panic("no")
	case 3:
		fmt.Print("endless")
		for {}
	case 4:
		return 0, display.Interact(func(bool) {}, display.Checkbox("inner"))
	}
	return n, nil
}, display.Slider("n", 0, 9).Start(0))`)
	p.draws("n", fields{"value": 1}, "Error|saturated")
	p.draws("n", fields{"value": 2}, "Panic|no")

	id := p.move("n", fields{"value": 3})
	expectJSON(t, gist(p.nextState(id, "OutputModel")), `"endless"`)
	c.ask(c.control, "interrupt_request", nil)
	expectJSON(t, p.frames(id), `["endless|Interrupt|interrupted"]`)

	if got := fmt.Sprint(p.frames(p.move("n", fields{"value": 4}))); !strings.Contains(got, "another Interact") {
		t.Errorf("got %s", got)
	}
	p.draws("n", fields{"value": 5}, "5")
}

func TestFailureAtTheFirstValuesFailsTheCell(t *testing.T) {
	c := startInProcess(t).welcomed()
	c.run(fields{"code": `display.Interact(func(bool) { fmt.Print("before"); panic("no") }, display.Checkbox("b"))`},
		"execute_input", "stream:stdout:before", "error:Panic")
	c.run(fields{"code": `fmt.Print("after")`}, "execute_input", "stream:stdout:after")
	expectJSON(t, c.openComms(), "0")
}

func TestOldControlsAreFreed(t *testing.T) {
	c := startInProcess(t).welcomed()
	const code = `display.Interact(func(b bool) bool { return b }, display.Checkbox("b"))`
	old := c.interact("a", code)
	each := len(old.models)
	c.interact("b", code)
	expect := func(when string, panels int) {
		t.Helper()
		if open := c.openComms(); open != panels*each {
			t.Errorf("%s, %d comms are open, want %d", when, open, panels*each)
		}
	}
	expect("with two cells", 2)
	c.interact("a", code+" // edited")
	expect("after a cell has run again", 2)
	if drawn := old.frames(old.move("b", fields{"value": true})); drawn != nil {
		t.Errorf("a freed control drew %q", drawn)
	}
	c.reply(c.shell, c.startIn(`{"cellId":"c","deletedCells":["b"]}`, "1"))
	expect("after a cell is deleted", 1)
	c.reply(c.shell, c.start(code))
	c.reply(c.shell, c.start(code))
	expect("after a cell with no id has run twice", 2)
	c.reply(c.shell, c.start("%reset"))
	expect("after %reset", 0)
}
