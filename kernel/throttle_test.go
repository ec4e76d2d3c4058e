package kernel

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/phylonb/phylonb/kernel/internal/wire"
)

// underTheLimits runs a cell, and counts its output as Jupyter Server does, but by
// the times at which it was sent.
func (c *client) underTheLimits(code string, visit func(kind string, content fields)) {
	c.Helper()
	type sent struct {
		at   time.Time
		text int
	}
	var window []sent
	var text int
	for id := c.startIn(`{"cellId":"a"}`, code); ; {
		frames, err := c.iopub.zmq.RecvMsg()
		check(c, err)
		var message *wire.Message
		message, err = c.session.Decode(frames.Frames)
		check(c, err)
		var content fields
		check(c, json.Unmarshal(message.Content, &content))
		if message.ParentID == id && content["execution_state"] == "idle" {
			return
		}
		visit(message.Header.Type, content)

		var now sent
		now.at, err = time.Parse(time.RFC3339, message.Header.Date)
		check(c, err)
		if message.Header.Type == "stream" {
			now.text = len(frames.Bytes())
		}
		window, text = append(window, now), text+now.text
		for now.at.Sub(window[0].at) > 3*time.Second {
			window, text = window[1:], text-window[0].text
		}
		if len(window) > 3000 || text > 3_000_000 {
			c.Fatalf("%d messages and %d bytes of text in three seconds", len(window), text)
		}
	}
}

func TestLiveOutputsEndOnTheirLastValues(t *testing.T) {
	t.Parallel()
	last := map[any]any{}
	startInProcess(t).welcomed().underTheLimits(`a, b := display.Live(), display.Live()
for i := range 10000 { a.Update("a", i); b.Update("b", i) }`, func(kind string, content fields) {
		if kind == "update_display_data" {
			text := content["data"].(fields)["text/plain"].(string)
			last[text[:1]] = text
		}
	})
	expectJSON(t, []any{last["a"], last["b"]}, `["a 9999","b 9999"]`)
}

func TestInterleavedStreamsLoseNothing(t *testing.T) {
	t.Parallel()
	got, want, final := map[any]string{}, "", ""
	startInProcess(t).welcomed().underTheLimits(`for i := range 10000 { fmt.Println(i); fmt.Fprintln(os.Stderr, i) }
fmt.Print("end")`, func(kind string, content fields) {
		if kind == "stream" {
			final = content["text"].(string)
			got[content["name"]] += final
		}
	})
	for i := range 10000 {
		want += fmt.Sprintln(i)
	}
	if got["stdout"] != want+"end" || got["stderr"] != want || !strings.HasSuffix(final, "end") {
		t.Errorf("%d and %d bytes of %d, ending in %.20q", len(got["stdout"]), len(got["stderr"]), len(want), final)
	}
}

func TestFloodsAreSlowedAndNotThinned(t *testing.T) {
	t.Parallel()
	for code, want := range map[string]int{
		`for range 3100 { display.Show("x") }`:                 3100,
		`for range 31 { fmt.Print(strings.Repeat("x", 1e5)) }`: 3_100_000,
	} {
		t.Run(code, func(t *testing.T) {
			t.Parallel()
			got := 0
			startInProcess(t).welcomed().underTheLimits(code, func(kind string, content fields) {
				if text, ok := content["text"].(string); ok {
					got += len(text)
				} else if kind == "display_data" {
					got++
				}
			})
			expectJSON(t, got, fmt.Sprint(want))
		})
	}
}

func TestAClientThatNeverReadsOutputGetsItsReply(t *testing.T) {
	t.Parallel()
	c := startInProcess(t).welcomed()
	code := `page := strings.Repeat("x", 1<<20); for range 60 { display.HTML(page) }`
	expectJSON(t, c.reply(c.shell, c.start(code))["status"], `"ok"`)
}
