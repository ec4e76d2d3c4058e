package lab

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coder/websocket"
)

const suicide = "self, _ := os.FindProcess(os.Getpid()); self.Kill(); for {}"

// A tab talks to a kernel in the protocol's plain JSON form.
type tab struct {
	*server
	conn     *websocket.Conn
	received int
}

func (s *server) startKernel() string { return s.call(201, "POST /api/kernels", nil).at("id").(string) }

func (s *server) connect(kernel, query string) *tab {
	s.Helper()
	address := fmt.Sprintf("ws://%s/api/kernels/%s/channels?token=%s&%s", s.address.Host, kernel, s.token(), query)
	conn, _, err := websocket.Dial(s.Context(), address, nil)
	s.must(err)
	conn.SetReadLimit(-1)
	s.Cleanup(func() { _ = conn.CloseNow() })
	return &tab{server: s, conn: conn}
}

func (b *tab) execute(code string) (id string) {
	id = rand.Text()
	header := object{"msg_id": id, "msg_type": "execute_request", "session": "tab"}
	content := object{"code": code, "stop_on_error": false}
	request := b.encode(object{"header": header, "content": content})
	b.must(b.conn.Write(b.Context(), websocket.MessageText, []byte(request)))
	return id
}

func (b *tab) next() (message object, err error) {
	ctx, cancel := context.WithTimeout(b.Context(), patience)
	defer cancel()
	_, text, err := b.conn.Read(ctx)
	if err != nil {
		return nil, err
	}
	b.received++
	return message, json.Unmarshal(text, &message)
}

// until reads up to a message that is the last, and returns what was printed on the way.
func (b *tab) until(isLast func(message object) bool) string {
	b.Helper()
	var printed strings.Builder
	for {
		message, err := b.next()
		b.must(err)
		if message["msg_type"] == "stream" {
			printed.WriteString(dig(message, "content", "text").(string))
		}
		if isLast(message) {
			return printed.String()
		}
	}
}

func isText(message object) bool { return message["msg_type"] == "stream" }

func isState(state string) func(object) bool {
	return func(message object) bool { return dig(message, "content", "execution_state") == state }
}

func (b *tab) finish(id string) string {
	b.Helper()
	return b.until(func(message object) bool {
		return isState("idle")(message) && dig(message, "parent_header", "msg_id") == id
	})
}

func (b *tab) run(code string) string {
	b.Helper()
	return b.finish(b.execute(code))
}

func (s *server) awaitKernel(id, field string, value any) {
	s.Helper()
	s.await(fmt.Sprint(field, " ", value), func() bool { return s.get("/api/kernels/"+id).at(field) == value })
}

// waitFor is code that waits until the test makes a file.
func waitFor(name string) string {
	return fmt.Sprintf("\nfor { if _, err := os.Stat(%q); err == nil { break }; time.Sleep(1e6) }\n", name)
}

func TestSessions(t *testing.T) {
	s := newServer(t)
	s.write("week/data.txt", "here")
	wanted := object{"path": "week/n.ipynb", "type": "notebook", "kernel": object{"name": "phylonb"}}
	session := s.call(201, "POST /api/sessions", wanted)
	address, kernel := session.Header.Get("Location"), session.at("kernel", "id").(string)
	s.equal(s.call(201, "POST /api/sessions", wanted).at("kernel", "id"), kernel)
	b := s.connect(kernel, "")
	s.equal(b.run(`data, _ := os.ReadFile("data.txt"); fmt.Print(string(data), os.Getenv("LESSON"))`), "here7")

	s.equal(s.call(200, "PATCH "+address, object{"path": "m.ipynb"}).at("kernel", "id"), kernel)
	s.call(501, "PATCH "+address, object{"kernel": object{"name": "python3"}})
	s.call(400, "POST /api/sessions", nil)
	s.call(200, "PATCH "+address, object{"kernel": object{"name": "phylonb"}})
	s.call(404, "GET /api/kernels/"+kernel, nil)
	s.equal(s.get("/api/sessions").at(0, "path"), "m.ipynb")
	s.call(204, "DELETE "+address, nil)
	s.call(404, "GET "+address, nil)
	s.equal(s.get("/api/kernels").text+s.get("/api/sessions").text, "[][]")
}

func TestARestartFollowsANotebookThatHasMoved(t *testing.T) {
	s := newServer(t)
	s.write("old/data.txt", "old")
	s.write("new/data.txt", "new")
	session := s.call(201, "POST /api/sessions", object{"path": "old/n.ipynb", "type": "notebook"})
	kernel := session.at("kernel", "id").(string)
	s.call(200, "PATCH "+session.Header.Get("Location"), object{"path": "new/n.ipynb"})
	s.call(200, "POST /api/kernels/"+kernel+"/restart", nil)
	s.equal(s.connect(kernel, "").run(`data, _ := os.ReadFile("data.txt"); fmt.Print(string(data))`), "new")
}

func TestAReloadedPageIsToldOfThePromptThatItLost(t *testing.T) {
	s := newServer(t)
	kernel := s.startKernel()
	before := s.connect(kernel, "session_id=1")
	before.execute(`display.Input("name?")`)
	before.until(func(message object) bool { return message["msg_type"] == "input_request" })
	s.awaitKernel(kernel, "execution_state", "busy")
	s.must(before.conn.CloseNow())

	after := s.connect(kernel, "session_id=2")
	id := after.execute("1")
	s.finds(after.until(func(message object) bool {
		return isText(message) && dig(message, "parent_header", "msg_id") == id
	}), "waiting for input")
	s.call(204, "POST /api/kernels/"+kernel+"/interrupt", nil)
	after.finish(id)
	s.equal(after.run("fmt.Print(2)"), "2")
}

func TestOutputGoesToAllAndRepliesToOne(t *testing.T) {
	s := newServer(t)
	kernel := s.startKernel()
	first, second := s.connect(kernel, "session_id=1"), s.connect(kernel, "session_id=2")
	for _, nonsense := range []string{"{", "{}", `{"channel": "iopub", "header": {}}`} {
		s.must(first.conn.Write(t.Context(), websocket.MessageText, []byte(nonsense)))
	}
	isReply := func(message object) bool { return message["channel"] == "shell" }
	id := first.execute("fmt.Print(1)")
	first.until(isReply)
	s.equal(second.until(func(message object) bool { return isText(message) || isReply(message) }), "1")
	own := second.execute("")
	second.until(func(message object) bool {
		if isReply(message) && dig(message, "parent_header", "msg_id") == id {
			t.Error("a reply went to a client that did not ask")
		}
		return isReply(message) && dig(message, "parent_header", "msg_id") == own
	})
}

func TestInterruptAndRestart(t *testing.T) {
	s := newServer(t)
	kernel := s.startKernel()
	b := s.connect(kernel, "")
	b.run("x := 42")
	id := b.execute("fmt.Println(); for {}")
	b.until(isText)
	s.equal(s.get("/api/kernels/"+kernel).at("execution_state"), "busy")
	s.connect(kernel, "").until(isState("busy"))
	s.call(204, "POST /api/kernels/"+kernel+"/interrupt", nil)
	b.finish(id)
	s.equal(b.run("fmt.Print(x)"), "42")

	b.execute("fmt.Println(); for {}")
	b.until(isText)
	s.call(200, "POST /api/kernels/"+kernel+"/restart", nil)
	s.equal(b.run("fmt.Print(x)"), "")
	s.equal(b.run("fmt.Print(1)"), "1")
}

func TestAKernelThatDiesIsRestarted(t *testing.T) {
	s := newServer(t)
	b := s.connect(s.startKernel(), "")
	b.execute(suicide)
	s.finds(b.until(isState("restarting")), "The kernel died")
	s.equal(b.run("fmt.Print(1)"), "1")
	s.finds(s.log.String(), "A kernel died")
}

func TestAKernelWhoseFolderHasGone(t *testing.T) {
	s := newServer(t)
	s.write("gone/n.ipynb", "")
	b := s.connect(s.call(201, "POST /api/kernels", object{"path": "gone"}).at("id").(string), "")
	b.run(`os.Chdir(".."); os.RemoveAll("gone")`)
	b.execute(suicide)
	b.until(isState("restarting"))
	s.equal(b.run("fmt.Print(1)"), "1") // in the folder above
}

func TestAKernelThatCannotStartIsReported(t *testing.T) {
	s := newServer(t)
	s.stop()
	program, err := os.Executable()
	s.must(err)
	s.setKernel(program, "kernel", "no-such-file")
	s.start()
	s.finds(s.call(500, "POST /api/kernels", nil).text, "did not start", "exit status 1")
	s.finds(s.log.String(), "no-such-file")
	s.equal(s.get("/api/kernels").text, "[]")
}

func TestOutputSurvivesADroppedConnection(t *testing.T) {
	s := newServer(t)
	kernel := s.startKernel()
	b := s.connect(kernel, "session_id=1")
	id := b.execute(`fmt.Print("before ")` + waitFor("go") + `fmt.Print("while away")`)
	printed := b.until(isText)
	s.must(b.conn.CloseNow())
	s.awaitKernel(kernel, "connections", 0.0)
	s.write("go", "")
	s.awaitKernel(kernel, "execution_state", "idle")
	s.equal(printed+s.connect(kernel, "session_id=1").finish(id), "before while away")
}

func TestAClientThatCountsMissesNothingAndSeesNothingTwice(t *testing.T) {
	s := newServer(t)
	kernel := s.startKernel()
	b := s.connect(kernel, "session_id=1&received=0")
	id := b.execute("for i := range 20 { fmt.Println(i); display.HTML(``) }")
	var printed, want string
	for i := range 20 {
		printed += b.until(isText)
		want += fmt.Sprintln(i)
		// What was sent to the old connection is lost, and the server has no way to know it.
		b.conn.CloseRead(t.Context())
		received := b.received
		b = s.connect(kernel, fmt.Sprint("session_id=1&received=", received))
		b.received = received
	}
	s.equal(printed+b.finish(id), want)
}

func TestAFloodOfTextIsCutOnlyForAClientThatAsks(t *testing.T) {
	s := newServer(t)
	kernel := s.startKernel()
	page, program := s.connect(kernel, "text_limit=1000"), s.connect(kernel, "")
	id := page.execute(`fmt.Print(strings.Repeat("line\n", 100000)); fmt.Println("the end")`)
	start, end, _ := strings.Cut(page.finish(id), "[This cell has printed over 1 kB")
	s.equal(start, strings.Repeat("line\n", 200))
	s.equal(len(end) < 3000 && strings.HasSuffix(end, "line\nthe end\n"), true)
	s.equal(len(program.finish(id)), 500008)
	s.equal(page.run("fmt.Print(1)"), "1")
}

func TestKernelsEndWithTheServer(t *testing.T) {
	// The name of a socket file in the second folder would be too long, so ports are used, as on Windows.
	for _, folder := range []string{"", strings.Repeat("long", 30)} {
		top, err := os.MkdirTemp("", "")
		if err != nil {
			t.Fatal(err)
		}
		s := newServer(t)
		t.Cleanup(func() { s.must(os.RemoveAll(top)) })
		temporary := filepath.Join(top, folder)
		s.must(os.MkdirAll(temporary, 0o700))
		t.Setenv("TMPDIR", temporary)
		b := s.connect(s.startKernel(), "")
		b.execute("fmt.Println(os.Getpid()); for {}")
		var pid int
		_, err = fmt.Sscan(b.until(isText), &pid)
		s.must(err)
		s.call(200, "POST /api/shutdown", nil)
		for err == nil {
			_, err = b.next()
		}
		s.equal(websocket.CloseStatus(err), websocket.StatusNormalClosure)
		s.stop()
		if process, err := os.FindProcess(pid); err == nil && process.Kill() == nil {
			t.Error("the kernel outlived the server")
		}
		left, err := os.ReadDir(temporary)
		s.must(err)
		s.equal(left, "[]")
	}
}
