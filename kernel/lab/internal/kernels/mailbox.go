package kernels

import "fmt"

const (
	// maxUnsent is how much output is kept for a client that is away or stuck.
	maxUnsent = 32 << 20
	// maxKept is how much is remembered after it was sent, in case it never arrived.
	// It is more than a connection's buffers hold.
	maxKept = 8 << 20
)

// A mailbox holds the messages for one client, across its connections. They are
// numbered from 0, so that a client that counts what it receives can resume exactly.
type mailbox struct {
	messages     []*message // those that are kept, then those that are unsent
	first, next  int        // the numbers of messages[0], and of the next to send
	kept, unsent int        // in bytes
	overflowed   bool
}

// put adds a message. A full mailbox takes only what ends cells, and says so once.
func (b *mailbox) put(m *message) {
	if b.unsent > maxUnsent && m.isOutput() {
		if b.overflowed {
			return
		}
		b.overflowed = true
		m = newNotice(m, fmt.Sprintf("[Output is missing: over %d MB came while the page was away.]", maxUnsent>>20))
	}
	b.messages = append(b.messages, m)
	b.unsent += m.size()
}

// peek returns the next message to send, or nil.
func (b *mailbox) peek() *message {
	if b.next-b.first == len(b.messages) {
		return nil
	}
	return b.messages[b.next-b.first]
}

// advance records that the message of peek was sent.
func (b *mailbox) advance() {
	size := b.peek().size()
	b.next++
	b.kept += size
	b.unsent -= size
	b.overflowed = b.overflowed && b.unsent > maxUnsent
	for b.kept-b.messages[0].size() >= maxKept {
		b.kept -= b.messages[0].size()
		b.messages[0] = nil
		b.messages = b.messages[1:]
		b.first++
	}
}

// resume goes back to the first message that a client lacks, or as near to it
// as is remembered. Numbering goes on from the client's count.
func (b *mailbox) resume(received int) {
	for b.next > max(received, b.first) {
		b.next--
		size := b.peek().size()
		b.kept -= size
		b.unsent += size
	}
	b.first += received - b.next
	b.next = received
}
