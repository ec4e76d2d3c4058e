package kernels

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coder/websocket"
)

// The frames are worked by hand from the tables in Jupyter Server's documentation.
func TestTables(t *testing.T) {
	pieces := [][]byte{[]byte("ab"), []byte("c")}
	zeros := strings.Repeat("\x00", 7)
	for frame, form := range map[string]table{
		"\x03" + zeros + "\x20" + zeros + "\x22" + zeros + "\x23" + zeros + "abc": v1Table,
		"\x00\x00\x00\x02\x00\x00\x00\x0c\x00\x00\x00\x0eabc":                     plainTable,
	} {
		if got := form.join(pieces); string(got) != frame {
			t.Errorf("joined to %q, want %q", got, frame)
		}
		if got, err := form.split([]byte(frame)); err != nil || !slices.EqualFunc(got, pieces, bytes.Equal) {
			t.Errorf("split into %q, %v", got, err)
		}
	}
}

func TestBuffersSurviveAndDamagedFramesDoNotPanic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	sent := newMessage(shell, "comm_msg", nil, map[string]string{"a": "b"})
	sent.parts = append(sent.parts, []byte{0, 255}, nil)
	for _, protocol := range []string{"", protocolV1} {
		kind, frame, err := encode(sent, protocol)
		if err != nil || kind != websocket.MessageBinary {
			t.Fatal(kind, err)
		}
		got, err := decode(kind, frame, protocol)
		if err != nil || got.channel != shell || !slices.EqualFunc(got.parts, sent.parts, bytes.Equal) {
			t.Fatalf("%q: %v, %v", protocol, got, err)
		}
		for range 5000 {
			damaged := slices.Clone(frame)
			damaged[random.IntN(64)] = byte(random.Uint32())
			_, _ = decode(kind, damaged[:random.IntN(len(damaged)+1)], protocol)
		}
	}
}

func TestAWrongSignatureIsRefused(t *testing.T) {
	frames := newStatus(idle).frames("key")
	if _, err := parseFrames(iopub, frames, "key"); err != nil {
		t.Error(err)
	}
	if _, err := parseFrames(iopub, frames, "other"); err == nil {
		t.Error("another key was accepted")
	}
}

func TestAMailboxIsBounded(t *testing.T) {
	var b mailbox
	megabyte := newText(nil, "stdout", strings.Repeat("x", 1<<20))
	for range 100 {
		b.put(megabyte)
	}
	b.put(newStatus(idle))
	var others []string
	for ; b.peek() != nil; b.advance() {
		if m := b.peek(); m != megabyte {
			others = append(others, string(m.parts[contentPart]))
		}
	}
	if b.next != 34 || len(others) != 2 {
		t.Fatalf("%d messages, with %q", b.next, others)
	}
	if !strings.Contains(others[0], "missing") || !strings.Contains(others[1], idle) {
		t.Errorf("the last two are %q", others)
	}
	b.resume(0)
	if b.unsent < maxKept || b.unsent > maxKept+2<<20 || b.kept != 0 || b.next != 0 {
		t.Errorf("%d bytes were remembered, and %d are left", b.unsent, b.kept)
	}
}

func TestADeathIsToldToTheCellThatRanThoughItsStatusWasLost(t *testing.T) {
	page := &client{}
	k := &kernel{clients: []*client{page}, awaiting: map[string]*client{}}
	k.changed.L = &k.mu
	var cells []*message
	for range 3 {
		cells = append(cells, newMessage(shell, "execute_request", nil, nil))
		k.note(nil, cells[len(cells)-1])
	}
	k.deliver(nil, newMessage(shell, "execute_reply", nil, nil).answering(cells[0]))
	k.tellRunning("died")
	if notice := page.peek(); notice == nil || notice.parent.ID != cells[1].header.ID {
		t.Errorf("the second cell was not told: %+v", notice)
	}
}
