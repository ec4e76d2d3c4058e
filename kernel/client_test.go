package kernel

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"

	"github.com/phylonb/phylonb/kernel/internal/sockets"
	"github.com/phylonb/phylonb/kernel/internal/wire"
)

const patience = time.Minute

// fields is the content of a message, in a form that shares nothing with the kernel's types.
type fields = map[string]any

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listenOnLoopback(t testing.TB) (listeners, wire.Connection) {
	var bound listeners
	c := wire.Connection{Transport: "tcp", IP: "127.0.0.1", Scheme: "hmac-sha256", Key: rand.Text()}
	for i, port := range [portCount]*int{shellPort: &c.Shell, controlPort: &c.Control, iopubPort: &c.IOPub, stdinPort: &c.Stdin, heartbeatPort: &c.Heartbeat} {
		l, err := sockets.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		bound[i], *port = l, l.Addr().(*net.TCPAddr).Port
	}
	return bound, c
}

// startInProcess serves a kernel until the test ends, and returns a client of it.
func startInProcess(t testing.TB) *client {
	_, c := startKernel(t)
	return c
}

func eventually(t testing.TB, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("what was awaited never happened")
		}
	}
}

func startKernel(t testing.TB) (*kernel, *client) {
	bound, connection := listenOnLoopback(t)
	ctx, cancel := context.WithCancel(context.Background())
	k, err := start(ctx, bound, connection)
	check(t, err)
	ended := make(chan error)
	go func() { ended <- k.serve() }()
	t.Cleanup(func() {
		cancel()
		check(t, <-ended)
	})
	return k, newClient(t, connection)
}

// A link is one of a client's sockets. It writes each message in one piece, as libzmq does.
type link struct {
	net.Conn
	buffers *bufio.ReadWriter
	zmq     *zmq4.Conn
}

func (l *link) Write(p []byte) (int, error) { return l.buffers.Write(p) }

func (l *link) Read(p []byte) (int, error) {
	if err := l.buffers.Flush(); err != nil {
		return 0, err
	}
	return l.buffers.Read(p)
}

type client struct {
	testing.TB
	connection                   wire.Connection
	session                      *wire.Session
	shell, control, iopub, stdin *link
}

func newClient(t testing.TB, connection wire.Connection) *client {
	session, err := wire.NewSession(connection.Scheme, connection.Key)
	check(t, err)
	c := &client{TB: t, connection: connection, session: session}
	c.shell, c.control = c.dial(connection.Shell, zmq4.Dealer), c.dial(connection.Control, zmq4.Dealer)
	c.stdin, c.iopub = c.dial(connection.Stdin, zmq4.Dealer), c.dial(connection.IOPub, zmq4.Sub)
	c.sendFrames(c.iopub, [][]byte{{1}})
	return c
}

func (c *client) dial(port int, kind zmq4.SocketType) *link {
	network, address := c.connection.Address(port)
	conn, err := net.Dial(network, address)
	for deadline := time.Now().Add(patience); err != nil && time.Now().Before(deadline); {
		time.Sleep(2 * time.Millisecond) // a process may not be listening yet
		conn, err = net.Dial(network, address)
	}
	check(c, err)
	c.Cleanup(func() { _ = conn.Close() })
	check(c, conn.SetDeadline(time.Now().Add(patience)))
	l := &link{Conn: conn, buffers: bufio.NewReadWriter(bufio.NewReader(conn), bufio.NewWriter(conn))}
	l.zmq, err = zmq4.Open(l, null.Security(), kind, zmq4.SocketIdentity(c.session.ID()), false, nil)
	check(c, err)
	check(c, l.buffers.Flush())
	return l
}

// welcomed waits until the subscription is in force.
func (c *client) welcomed() *client {
	if kind, _, content := c.receive(c.iopub); kind != "iopub_welcome" || content["subscription"] != "" {
		c.Fatalf("the first message is %s %v", kind, content)
	}
	return c
}

func (c *client) sendFrames(l *link, frames [][]byte) {
	check(c, l.zmq.SendMsg(zmq4.NewMsgFrom(frames...)))
	check(c, l.buffers.Flush())
}

func (c *client) send(l *link, kind string, content fields) (id string) {
	frames, id, err := c.session.Encode(nil, kind, nil, content)
	check(c, err)
	c.sendFrames(l, frames)
	return id
}

func (c *client) receive(l *link) (kind, parent string, content fields) {
	c.Helper()
	check(c, l.SetDeadline(time.Now().Add(patience)))
	frames, err := l.zmq.RecvMsg()
	check(c, err)
	message, err := c.session.Decode(frames.Frames)
	check(c, err)
	check(c, json.Unmarshal(message.Content, &content))
	return message.Header.Type, message.ParentID, content
}

func (c *client) reply(l *link, id string) fields {
	c.Helper()
	kind, parent, content := c.receive(l)
	if parent != id {
		c.Fatalf("%s answers %s, not %s", kind, parent, id)
	}
	return content
}

func (c *client) ask(l *link, kind string, content fields) fields {
	c.Helper()
	return c.reply(l, c.send(l, kind, content))
}

// await reads iopub up to a message of a kind that a request caused.
func (c *client) await(id, want string) fields {
	c.Helper()
	for {
		if kind, parent, content := c.receive(c.iopub); parent == id && kind == want {
			return content
		}
	}
}

// outputs reads iopub up to a request's idle, and gives each message as "kind:gist".
func (c *client) outputs(id string) (all []string) {
	c.Helper()
	for {
		kind, parent, content := c.receive(c.iopub)
		if parent != id {
			continue
		}
		if content["execution_state"] == "idle" {
			return all
		}
		data, _ := content["data"].(fields)
		var gist strings.Builder
		for _, part := range []any{content["execution_state"], content["name"], content["text"], content["ename"], data["text/plain"]} {
			if part != nil {
				fmt.Fprint(&gist, ":", part)
			}
		}
		all = append(all, kind+gist.String())
	}
}

func (c *client) start(code string) (id string) {
	return c.send(c.shell, "execute_request", fields{"code": code})
}

// run executes a request, checks its outputs after busy, and returns its reply.
func (c *client) run(request fields, want ...string) fields {
	c.Helper()
	id := c.send(c.shell, "execute_request", request)
	if got, want := strings.Join(c.outputs(id), " | "), strings.Join(append([]string{"status:busy"}, want...), " | "); got != want {
		c.Fatalf("%v\n got %q\nwant %q", request, got, want)
	}
	return c.reply(c.shell, id)
}

func (c *client) evaluates(code, want string) {
	c.Helper()
	c.run(fields{"code": code}, "execute_input", "execute_result:"+want)
}

func expectJSON(t testing.TB, value any, want string) {
	t.Helper()
	if got, err := json.Marshal(value); err != nil || string(got) != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
