package kernel

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/phylonb/phylonb/kernel/internal/wire"
)

func TestOutputKeepsItsOrder(t *testing.T) {
	c := startInProcess(t).welcomed()
	reply := c.run(fields{"code": `fmt.Print("a")
fmt.Fprint(os.Stderr, "b")
live := display.Live(1)
fmt.Print("c")
live.Update(2)
live.Update()
display.Clear()
6 * 7`}, "execute_input", "stream:stdout:a", "stream:stderr:b", "display_data:1", "stream:stdout:c", "update_display_data:2", "update_display_data:", "clear_output", "execute_result:42")
	expectJSON(t, reply, `{"execution_count":1,"payload":[],"status":"ok","user_expressions":{}}`)
}

func TestManyLinesComeInFewMessages(t *testing.T) {
	c := startInProcess(t).welcomed()
	const lines = 50_000
	outputs := c.outputs(c.start(fmt.Sprintf(`for i := range %d { fmt.Println(i, "κ😀") }`, lines)))[2:]
	var got, want strings.Builder
	for _, output := range outputs {
		got.WriteString(strings.TrimPrefix(output, "stream:stdout:"))
	}
	for i := range lines {
		fmt.Fprintln(&want, i, "κ😀")
	}
	if got.String() != want.String() || len(outputs) > lines/20 {
		t.Errorf("%d bytes of %d in %d messages", got.Len(), want.Len(), len(outputs))
	}
}

func TestCharacterSplitBetweenWritesStaysWhole(t *testing.T) {
	c := startInProcess(t).welcomed()
	c.run(fields{"code": `fmt.Print("\xce"); time.Sleep(100 * time.Millisecond); fmt.Print("\xba")`}, "execute_input", "stream:stdout:κ")
}

func TestSilentAndUnstoredCells(t *testing.T) {
	c := startInProcess(t).welcomed()
	reply := c.run(fields{"code": `x := 20; fmt.Println("quiet"); x`, "silent": true, "user_expressions": fields{"good": "x + 1", "bad": "y"}})
	results := reply["user_expressions"].(fields)
	expectJSON(t, results["good"], `{"data":{"text/plain":"21"},"metadata":{},"status":"ok"}`)
	if bad := results["bad"].(fields); bad["status"] != "error" || bad["ename"] != "CompileError" {
		t.Errorf("got %v", bad)
	}
	c.run(fields{"code": "x", "store_history": false}, "execute_input", "execute_result:20")
	for _, code := range []string{"x * 2", "x * 3", "x * 2"} {
		id := c.start(code)
		c.outputs(id)
		reply = c.reply(c.shell, id)
	}
	expectJSON(t, reply["execution_count"], "3")
	for want, request := range map[string]fields{
		`[[1,3,["x * 2","40"]]]`:        {"hist_access_type": "tail", "n": 1, "output": true},
		`[[1,1,"x * 2"],[1,2,"x * 3"]]`: {"hist_access_type": "range", "start": 1, "stop": 3},
		`[[1,2,"x * 3"],[1,3,"x * 2"]]`: {"hist_access_type": "search", "pattern": "x*?", "unique": true},
		`[]`:                            {"hist_access_type": "range", "session": -1},
	} {
		expectJSON(t, c.ask(c.shell, "history_request", request)["history"], want)
	}
}

func TestFailureAbortsWaitingCellsOnly(t *testing.T) {
	c := startInProcess(t).welcomed()
	for _, stop := range []bool{true, false} {
		failing := c.send(c.shell, "execute_request", fields{"code": `time.Sleep(200 * time.Millisecond); panic("no")`, "stop_on_error": stop})
		waiting, info := c.start("1"), c.send(c.shell, "kernel_info_request", nil)
		reply := c.reply(c.shell, failing)
		if traceback := fmt.Sprint(reply["traceback"]); reply["status"] != "error" || !strings.Contains(traceback, "\x1b[1;31m") {
			t.Errorf("got %v", reply)
		}
		if reply := c.reply(c.shell, waiting); stop {
			expectJSON(t, reply, `{"execution_count":1,"status":"aborted"}`)
		} else {
			expectJSON(t, reply["status"], `"ok"`)
		}
		expectJSON(t, c.reply(c.shell, info)["status"], `"ok"`)
		c.evaluates("2", "2")
	}
}

func TestControlIsAnsweredWhileACellRuns(t *testing.T) {
	c := startInProcess(t).welcomed()
	expectJSON(t, c.ask(c.control, "interrupt_request", nil), `{"status":"ok"}`) // when idle, it does nothing
	id := c.start(`x := 5; fmt.Println("running"); for {}`)
	c.await(id, "stream")
	expectJSON(t, c.ask(c.control, "kernel_info_request", nil)["language_info"].(fields)["codemirror_mode"], `"go"`)

	heartbeat := c.dial(c.connection.Heartbeat, zmq4.Req)
	c.sendFrames(heartbeat, [][]byte{{}, []byte("ping")})
	if echo, err := heartbeat.zmq.RecvMsg(); err != nil || len(echo.Frames) != 2 || string(echo.Frames[1]) != "ping" {
		t.Errorf("heartbeat: %v, %v", echo, err)
	}

	c.ask(c.control, "interrupt_request", nil)
	expectJSON(t, c.reply(c.shell, id)["ename"], `"Interrupt"`)
	c.evaluates("x", "5")
}

func TestEndlessPrintingToAStuckClientIsBoundedAndInterruptible(t *testing.T) {
	c := startInProcess(t).welcomed()
	c.evaluates(`line := strings.Repeat("x", 1<<16); len(line)`, "65536")
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heap()
	id := c.start(`for { fmt.Println(line) }`)
	c.await(id, "stream")
	time.Sleep(time.Second) // long enough for hundreds of megabytes
	if grown := heap() - before; grown > 16<<20 {
		t.Errorf("the heap grew by %d MB", grown>>20)
	}
	c.ask(c.control, "interrupt_request", nil)
	expectJSON(t, c.reply(c.shell, id)["ename"], `"Interrupt"`)
	if outputs := c.outputs(id); outputs[len(outputs)-1] != "error:Interrupt" {
		t.Error("the error is not the last output")
	}
}

func TestInput(t *testing.T) {
	c := startInProcess(t).welcomed()
	other := newClient(t, c.connection).welcomed()
	const code = `display.Input("Name? ")`

	id := c.start(code)
	expectJSON(t, c.reply(c.stdin, id), `{"password":false,"prompt":"Name? "}`)
	other.ask(other.control, "interrupt_request", nil)
	expectJSON(t, c.reply(c.shell, id)["ename"], `"Interrupt"`)

	id = other.start(code)
	other.reply(other.stdin, id)
	other.send(other.stdin, "input_reply", fields{"value": "Motoo"})
	if outputs := c.outputs(id); !slices.Contains(outputs, "execute_result:Motoo") {
		t.Errorf("the first client saw %v", outputs)
	}

	reply := c.ask(c.shell, "execute_request", fields{"code": code, "allow_stdin": false})
	if !strings.Contains(fmt.Sprint(reply["evalue"]), "cannot ask for input") {
		t.Errorf("got %v", reply)
	}
}

func TestForgedAndReplayedRequestsRunNothing(t *testing.T) {
	c := startInProcess(t).welcomed()
	c.evaluates("runs := 0; runs", "0")
	forger, err := wire.NewSession("hmac-sha256", "another key")
	check(t, err)
	forged, _, err := forger.Encode(nil, "execute_request", nil, fields{"code": "runs += 100"})
	check(t, err)
	genuine, id, err := c.session.Encode(nil, "execute_request", nil, fields{"code": "runs++"})
	check(t, err)
	for _, frames := range [][][]byte{forged, {[]byte("nonsense")}, genuine, genuine} {
		c.sendFrames(c.shell, frames)
	}
	c.reply(c.shell, id)
	c.evaluates("runs", "1")
}

func TestOtherRequests(t *testing.T) {
	c := startInProcess(t).welcomed()
	expectJSON(t, c.ask(c.shell, "comm_info_request", nil), `{"comms":{},"status":"ok"}`)
	expectJSON(t, c.await(c.send(c.shell, "comm_open", fields{"comm_id": "w", "target_name": "widget"}), "comm_close"), `{"comm_id":"w","data":{}}`)
	expectJSON(t, c.ask(c.shell, "is_complete_request", fields{"code": "1"}), `{"status":"complete"}`)
	expectJSON(t, c.ask(c.shell, "execute_request", fields{"code": 7})["status"], `"error"`)
	expectJSON(t, c.ask(c.control, "debug_request", nil)["status"], `"error"`)

	reply := c.ask(c.shell, "complete_request", fields{"code": `"😀"; phylo.ReadAlig`, "cursor_pos": 1000})
	if matches := fmt.Sprint(reply["matches"]); !strings.Contains(matches, "ReadAlignment") || reply["cursor_end"] != 19.0 {
		t.Errorf("got %v", reply)
	}
	expectJSON(t, c.ask(c.shell, "inspect_request", fields{"code": "nothing", "cursor_pos": -1}), `{"data":{},"found":false,"metadata":{},"status":"ok"}`)
}
