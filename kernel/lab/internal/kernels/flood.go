package kernels

import (
	"encoding/json"
	"fmt"
	"strings"
)

// tailBytes is how much of the end of a flood is shown.
const tailBytes = 2000

// A floodgate keeps a loop that prints without end from freezing the page, and
// the stop button with it. It passes the first limit bytes that a cell prints on
// each stream, and the last few lines when the cell ends. A limit of 0 passes all.
type floodgate struct {
	limit   int
	request string // whose text is being counted
	streams map[string]*flow
}

type flow struct {
	bytes int
	tail  string // of what was held back
}

// filter returns what to send in place of a message.
func (g *floodgate) filter(m *message) []*message {
	switch kind := m.header.Type; {
	case g.limit == 0:
	case kind == "stream":
		return g.filterText(m)
	case m.parent.ID != g.request:
	case kind == "clear_output":
		clear(g.streams)
	case kind == "execute_result" || kind == "error" || kind == "status":
		return append(g.tails(m), m)
	}
	return []*message{m}
}

func (g *floodgate) filterText(m *message) []*message {
	var printed struct{ Name, Text string }
	_ = json.Unmarshal(m.parts[contentPart], &printed) // a damaged message counts as empty
	if g.streams == nil || g.request != m.parent.ID {
		g.request, g.streams = m.parent.ID, map[string]*flow{}
	}
	f := g.streams[printed.Name]
	if f == nil {
		f = &flow{}
		g.streams[printed.Name] = f
	}
	room := g.limit - f.bytes
	f.bytes += len(printed.Text)
	if len(printed.Text) <= room {
		return []*message{m}
	}
	if room < 0 {
		f.hold(printed.Text)
		return nil
	}
	cut := strings.LastIndexByte(printed.Text[:room], '\n') + 1
	f.hold(printed.Text[cut:])
	return []*message{
		newText(m, printed.Name, printed.Text[:cut]),
		newNotice(m, fmt.Sprintf("[This cell has printed over %d kB. The rest is left out, but for its last lines. "+
			"Write long output to a file.]", g.limit/1000)),
	}
}

func (f *flow) hold(text string) {
	f.tail += text
	if len(f.tail) <= tailBytes {
		return
	}
	f.tail = strings.ToValidUTF8(f.tail[len(f.tail)-tailBytes:], "")
	if _, whole, _ := strings.Cut(f.tail, "\n"); whole != "" {
		f.tail = whole
	}
}

func (g *floodgate) tails(sibling *message) (messages []*message) {
	for _, name := range []string{"stdout", "stderr"} {
		if f := g.streams[name]; f != nil && f.tail != "" {
			messages = append(messages, newText(sibling, name, f.tail))
			f.tail = ""
		}
	}
	return messages
}
