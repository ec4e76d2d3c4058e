package kernel

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/sockets"
	"github.com/phylonb/phylonb/kernel/internal/widgets"
	"github.com/phylonb/phylonb/kernel/internal/wire"
)

// maxWaiting is how many requests a channel holds before their senders must wait.
const maxWaiting = 4096

// The five sockets of a kernel.
const (
	shellPort = iota
	controlPort
	iopubPort
	stdinPort
	heartbeatPort
	portCount
)

type listeners [portCount]net.Listener

func bind(c wire.Connection) (listeners, error) {
	var bound listeners
	ports := [portCount]int{shellPort: c.Shell, controlPort: c.Control, iopubPort: c.IOPub, stdinPort: c.Stdin, heartbeatPort: c.Heartbeat}
	for i, port := range ports {
		l, err := sockets.Listen(c.Address(port))
		if err != nil {
			bound.close()
			return bound, fmt.Errorf("cannot open the kernel's sockets: %w", err)
		}
		bound[i] = l
	}
	return bound, nil
}

func (bound listeners) close() {
	for _, l := range bound {
		if l != nil {
			_ = l.Close()
		}
	}
}

// A request is a genuine message, with the way back to its sender.
type request struct {
	*wire.Message
	socket *sockets.Router
	from   *sockets.Peer
}

// channels joins the sockets to the message format.
type channels struct {
	shell, control, answers chan *request

	session *wire.Session
	log     *slog.Logger
	iopub   *sockets.Publisher
	stdin   *sockets.Router
	sockets []io.Closer
}

func openChannels(life context.Context, bound listeners, session *wire.Session, log *slog.Logger) *channels {
	c := &channels{
		shell:   make(chan *request, maxWaiting),
		control: make(chan *request, maxWaiting),
		answers: make(chan *request, maxWaiting),
		session: session,
		log:     log,
	}
	c.iopub = sockets.NewPublisher(bound[iopubPort], c.welcome)
	c.stdin = sockets.NewRouter(bound[stdinPort], c.deliverTo(life, c.answers))
	c.sockets = []io.Closer{
		c.iopub,
		c.stdin,
		sockets.NewRouter(bound[shellPort], c.deliverTo(life, c.shell)),
		sockets.NewRouter(bound[controlPort], c.deliverTo(life, c.control)),
		sockets.NewRouter(bound[heartbeatPort], func(r *sockets.Router, from *sockets.Peer, frames [][]byte) {
			_ = r.Reply(from, frames) // a client that has gone needs no echo
		}),
	}
	return c
}

func (c *channels) deliverTo(life context.Context, queue chan<- *request) func(*sockets.Router, *sockets.Peer, [][]byte) {
	return func(socket *sockets.Router, from *sockets.Peer, frames [][]byte) {
		message, err := c.session.Decode(frames)
		if err != nil {
			c.log.Warn("phylonb ignored a message", "reason", err)
			return
		}
		select {
		case queue <- &request{message, socket, from}:
		case <-life.Done():
		}
	}
}

// encode is for the kernel's own content types, which always have a JSON form.
func (c *channels) encode(route [][]byte, kind string, parent *request, content any) (frames [][]byte, id string) {
	var message *wire.Message
	if parent != nil {
		message = parent.Message
	}
	metadata := "{}"
	if kind == "comm_open" {
		metadata = widgets.Metadata
	}
	frames, id, err := c.session.EncodeWithMetadata(route, kind, message, []byte(metadata), content)
	if err != nil {
		panic(fmt.Errorf("encoding %s: %w", kind, err))
	}
	return frames, id
}

func (c *channels) reply(to *request, kind string, content any) {
	frames, _ := c.encode(to.Route, kind, to, content)
	_ = to.socket.Reply(to.from, frames) // Jupyter's server often leaves without waiting for one
}

// publish returns the size of the message in bytes.
func (c *channels) publish(parent *request, kind string, content any) (size int) {
	frames, _ := c.encode([][]byte{[]byte(kind)}, kind, parent, content)
	c.iopub.Publish(frames)
	for _, frame := range frames {
		size += len(frame)
	}
	return size
}

func (c *channels) status(parent *request, state string) {
	c.publish(parent, "status", statusContent{state})
}

func (c *channels) welcome(topic string) [][]byte {
	frames, _ := c.encode([][]byte{[]byte(topic)}, "iopub_welcome", nil, welcomeContent{topic})
	return frames
}

// close sends what is queued and closes the sockets.
func (c *channels) close() {
	var closing sync.WaitGroup
	for _, socket := range c.sockets {
		closing.Go(func() { _ = socket.Close() })
	}
	closing.Wait()
}
