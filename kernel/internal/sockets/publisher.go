package sockets

import (
	"context"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// The first byte of a subscriber's message.
const (
	unsubscribe = 0
	subscribe   = 1
)

const (
	// comfortableBacklog is how far Wait lets the publisher run ahead of its fastest subscriber.
	comfortableBacklog = 1 << 20

	// stuckAfter is how long a subscriber may take nothing and still set the pace.
	stuckAfter = 2 * time.Second

	maxTopics     = 256
	maxTopicBytes = 1 << 10
)

// A Publisher is an XPUB socket that drops nothing: a subscriber gets every
// message, in order, for as long as it stays connected.
type Publisher struct {
	socket
	welcome func(topic string) [][]byte

	subscribers sync.Mutex
	topics      map[*Peer][]string
	moved       sync.Cond // a backlog shrank, or the subscribers changed
}

// NewPublisher serves on l, which it closes in Close. The first message after
// each subscription is the one that welcome returns for its topic.
func NewPublisher(l net.Listener, welcome func(topic string) [][]byte) *Publisher {
	p := &Publisher{welcome: welcome, topics: map[*Peer][]string{}}
	p.moved.L = &p.subscribers
	p.socket = socket{listener: l, kind: zmq4.XPub, received: p.changeTopics, progress: p.wake, left: p.forget}
	go p.accept()
	return p
}

// Publish queues a message for each peer that subscribes to a prefix of its
// first frame. It never waits; a caller with much to send calls Wait first.
func (p *Publisher) Publish(frames [][]byte) {
	encoded, subject := encodeMessage(frames), string(frames[0])
	p.subscribers.Lock()
	defer p.subscribers.Unlock()
	for peer, topics := range p.topics {
		if slices.ContainsFunc(topics, func(topic string) bool { return strings.HasPrefix(subject, topic) }) {
			_ = peer.send(encoded) // a peer that has gone is forgotten by its reader
		}
	}
}

// Wait returns when some subscriber has nearly caught up, there is none, or ctx
// ends. The fastest one sets the pace, so that a stuck peer stalls no other.
// Nor is one that has stopped reading waited for, since it may never start again:
// its messages are queued until it is so far behind that it is disconnected.
func (p *Publisher) Wait(ctx context.Context) error {
	p.subscribers.Lock()
	defer p.subscribers.Unlock()
	if p.hasRoom() {
		return nil
	}
	defer context.AfterFunc(ctx, p.wake)()
	for !p.hasRoom() {
		if err := ctx.Err(); err != nil {
			return err
		}
		again := time.AfterFunc(stuckAfter/4, p.wake)
		p.moved.Wait()
		again.Stop()
	}
	return nil
}

func (p *Publisher) hasRoom() bool {
	reading := false
	for peer := range p.topics {
		backlog, stalled := peer.behind()
		if backlog < comfortableBacklog {
			return true
		}
		reading = reading || stalled < stuckAfter
	}
	return !reading
}

func (p *Publisher) changeTopics(peer *Peer, frames [][]byte) {
	if len(frames[0]) == 0 || len(frames[0]) > maxTopicBytes {
		return
	}
	action, topic := frames[0][0], string(frames[0][1:])
	p.subscribers.Lock()
	defer p.subscribers.Unlock()
	topics := p.topics[peer]
	switch i := slices.Index(topics, topic); {
	case action == subscribe && len(topics) < maxTopics:
		topics = append(topics, topic)
		_ = peer.send(encodeMessage(p.welcome(topic)))
	case action == unsubscribe && i >= 0:
		topics = slices.Delete(topics, i, i+1)
	}
	if p.topics[peer] = topics; len(topics) == 0 {
		delete(p.topics, peer)
	}
	p.moved.Broadcast()
}

func (p *Publisher) forget(peer *Peer) {
	p.subscribers.Lock()
	defer p.subscribers.Unlock()
	delete(p.topics, peer)
	p.moved.Broadcast()
}

func (p *Publisher) wake() {
	p.subscribers.Lock()
	defer p.subscribers.Unlock()
	p.moved.Broadcast()
}
