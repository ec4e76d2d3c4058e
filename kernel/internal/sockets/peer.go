package sockets

import (
	"bufio"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

const (
	// maxBacklog is how far a peer may fall behind before it is disconnected.
	// ZeroMQ clients connect again by themselves.
	maxBacklog = 32 << 20
	// maxCharge caps what one message adds to the backlog, so that a single huge
	// figure is not taken for a peer that has stopped reading.
	maxCharge = 2 << 20
	// maxBatch is about how much is written at once, so that a slow peer is seen to move.
	maxBatch = 64 << 10
	// queueOverhead stands for the memory that a queued message takes beyond its bytes.
	queueOverhead = 64
)

// ErrNoPeer means that a message was not sent because its addressee is not connected.
var ErrNoPeer = errors.New("the client is not connected")

// A Peer is one connection to a socket.
type Peer struct {
	conn     net.Conn
	reader   *bufio.Reader
	identity string
	progress func() // called when the backlog shrinks

	mu      sync.Mutex
	changed sync.Cond
	queue   [][]byte
	backlog int
	movedAt time.Time // when the backlog began or last shrank
	closed  bool      // nothing more may be queued
}

func newPeer(conn net.Conn, identity string, progress func()) *Peer {
	p := &Peer{conn: conn, reader: bufio.NewReader(conn), identity: identity, progress: progress}
	p.changed.L = &p.mu
	return p
}

// Identity is the name that the peer gave itself. A Jupyter client uses the
// same one on its shell and stdin sockets. It may be empty.
func (p *Peer) Identity() string { return p.identity }

// receive returns the next message. It answers PING, and gives the subscription
// commands of ZMTP 3.1 the form that ZMTP 3.0 sends them in.
func (p *Peer) receive() ([][]byte, error) {
	var frames [][]byte
	for room := maxMessageBytes; len(frames) < maxFrames; {
		flags, body, err := readFrame(p.reader, room)
		if err != nil {
			return nil, err
		}
		if flags&flagCommand != 0 {
			if message, err := p.command(body); message != nil || err != nil {
				return message, err
			}
			continue
		}
		frames, room = append(frames, body), room-len(body)
		if flags&flagMore == 0 {
			return frames, nil
		}
	}
	return nil, errTooLarge
}

func (p *Peer) command(body []byte) (message [][]byte, err error) {
	name, data, err := parseCommand(body)
	switch name {
	case zmq4.CmdPing:
		// Two bytes of time to live, then up to sixteen to be echoed.
		if len(data) < 2 || len(data) > 18 {
			return nil, errBadCommand
		}
		return nil, p.send(encodeCommand(zmq4.CmdPong, data[2:]))
	case "SUBSCRIBE":
		return [][]byte{append([]byte{subscribe}, data...)}, nil
	case "CANCEL":
		return [][]byte{append([]byte{unsubscribe}, data...)}, nil
	}
	return nil, err
}

// send queues encoded bytes. It never waits.
func (p *Peer) send(encoded []byte) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.closed && p.backlog > maxBacklog {
		p.closed, p.queue = true, nil
		_ = p.conn.Close()
	}
	if p.closed {
		return ErrNoPeer
	}
	if p.backlog == 0 {
		p.movedAt = time.Now()
	}
	p.queue = append(p.queue, encoded)
	p.backlog += charge(encoded)
	p.changed.Signal()
	return nil
}

func charge(encoded []byte) int { return min(len(encoded), maxCharge) + queueOverhead }

// behind returns the backlog and, if there is one, how long it has not moved.
func (p *Peer) behind() (backlog int, stalled time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.backlog, time.Since(p.movedAt)
}

// write sends the queue until the peer is closed and the queue is empty.
func (p *Peer) write() {
	defer func() { _ = p.conn.Close() }()
	for {
		batch, charged := p.take()
		if len(batch) == 0 {
			return
		}
		if _, err := batch.WriteTo(p.conn); err != nil {
			p.close(0)
			return
		}
		p.mu.Lock()
		p.backlog, p.movedAt = p.backlog-charged, time.Now()
		p.mu.Unlock()
		p.progress()
	}
}

func (p *Peer) take() (batch net.Buffers, charged int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.queue) == 0 && !p.closed {
		p.changed.Wait()
	}
	for len(batch) < len(p.queue) && charged < maxBatch {
		next := p.queue[len(batch)]
		batch, charged = append(batch, next), charged+charge(next)
	}
	clear(p.queue[:len(batch)])
	p.queue = p.queue[len(batch):]
	return batch, charged
}

// close ends the connection once the queue is sent, or after linger at the latest.
func (p *Peer) close(linger time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	_ = p.conn.SetWriteDeadline(time.Now().Add(linger))
	p.changed.Signal()
}
