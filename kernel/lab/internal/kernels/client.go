package kernels

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/coder/websocket"
)

const (
	// comfortableBacklog is how far a kernel may run ahead of its fastest connected client.
	comfortableBacklog = 1 << 20
	// maxAway is how many clients are waited for. Each reload of a page leaves one.
	maxAway = 4
	// writePatience is how long a client may take over one message before it counts as away.
	writePatience = time.Minute
	// maxIncoming is a little below what the kernel accepts.
	maxIncoming = 60 << 20
)

// A client is one user of a kernel, such as a browser's tab. It is known again
// by its name, the session_id, when it connects anew. The kernel's mu guards it.
type client struct {
	mailbox
	floodgate
	name   string
	hangUp context.CancelFunc // nil while the client is away
}

func (c *client) isAway() bool { return c.hangUp == nil }

// configure reads the two parameters that our front end adds to Jupyter's protocol.
func (c *client) configure(query url.Values) {
	if received, err := strconv.ParseUint(query.Get("received"), 10, 31); err == nil {
		c.resume(int(received))
	}
	if limit, err := strconv.ParseUint(query.Get("text_limit"), 10, 31); err == nil {
		c.limit = int(limit)
	}
}

// serveChannels carries a client's messages both ways until its WebSocket or the kernel ends.
func (k *kernel) serveChannels(w http.ResponseWriter, r *http.Request) {
	ctx, hangUp := context.WithCancel(r.Context())
	defer hangUp()
	// The client is admitted first, so that it misses nothing once its socket is open.
	c := k.admit(r.URL.Query().Get("session_id"), hangUp)
	defer k.dismiss(c)
	k.update(func() { c.configure(r.URL.Query()) })
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{Subprotocols: []string{protocolV1}})
	if err != nil {
		return // Accept has replied
	}
	conn.SetReadLimit(maxIncoming)
	var reading sync.WaitGroup
	reading.Go(func() {
		k.readFrom(ctx, c, conn)
		hangUp()
	})
	k.writeTo(ctx, c, conn)
	_ = conn.Close(websocket.StatusNormalClosure, "") // fails if the other side has gone
	hangUp()
	reading.Wait()
}

// admit takes over from a connection of the same name, which may have died unnoticed.
func (k *kernel) admit(name string, hangUp context.CancelFunc) *client {
	k.mu.Lock()
	defer k.mu.Unlock()
	for {
		at := slices.IndexFunc(k.clients, func(c *client) bool { return c.name == name && name != "" })
		if at < 0 {
			break
		}
		c := k.clients[at]
		if c.isAway() {
			c.hangUp = hangUp
			return c
		}
		c.hangUp()
		k.changed.Wait()
	}
	c := &client{name: name, hangUp: hangUp}
	if k.running != nil {
		c.put(k.running) // else a page that is reloaded during a long cell could not show that it runs
	}
	k.clients = append(k.clients, c)
	return c
}

// dismiss keeps a client's place, at the cost of the one that has been away longest.
func (k *kernel) dismiss(c *client) {
	k.update(func() {
		c.hangUp = nil
		k.clients = slices.DeleteFunc(k.clients, func(other *client) bool { return other == c })
		if c.name != "" {
			k.clients = append(k.clients, c)
		}
		if len(k.clients)-k.connections() > maxAway {
			oldest := slices.IndexFunc(k.clients, (*client).isAway)
			k.clients = slices.Delete(k.clients, oldest, oldest+1)
		}
	})
}

func (k *kernel) readFrom(ctx context.Context, c *client, conn *websocket.Conn) {
	for {
		kind, frame, err := conn.Read(ctx)
		if err != nil {
			return
		}
		m, err := decode(kind, frame, conn.Subprotocol())
		switch {
		case err != nil:
			k.report("A message for a kernel was ignored: %v", err)
		case m.channel != shell && m.channel != control && m.channel != stdin:
			k.report("A message for a kernel was ignored: it cannot be sent on the channel %q", m.channel)
		default:
			_ = k.send(ctx, c, m) // if the kernel has ended, writeTo closes the connection
		}
	}
}

func (k *kernel) writeTo(ctx context.Context, c *client, conn *websocket.Conn) {
	for {
		k.mu.Lock()
		k.await(ctx, func() bool { return c.peek() != nil || k.state == dead })
		m := c.peek()
		k.mu.Unlock()
		if m == nil || ctx.Err() != nil || write(ctx, conn, m) != nil {
			return
		}
		k.update(c.advance)
	}
}

func write(ctx context.Context, conn *websocket.Conn, m *message) error {
	kind, frame, err := encode(m, conn.Subprotocol())
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, writePatience)
	defer cancel()
	return conn.Write(ctx, kind, frame)
}

func (k *kernel) broadcast(m *message) {
	for _, c := range k.clients {
		for _, passed := range c.filter(m) {
			c.put(passed)
		}
	}
}

// hasRoom reports whether output may go on. With nobody connected, a cell runs at its own pace.
func (k *kernel) hasRoom() bool {
	keepsUp := func(c *client) bool { return !c.isAway() && c.unsent < comfortableBacklog }
	return k.connections() == 0 || slices.ContainsFunc(k.clients, keepsUp)
}

func (k *kernel) connections() int {
	n := 0
	for _, c := range k.clients {
		if !c.isAway() {
			n++
		}
	}
	return n
}
