package kernels

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/phylonb/phylonb/kernel/internal/wire"
	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// The channels of a kernel.
const (
	shell   = "shell"
	control = "control"
	stdin   = "stdin"
	iopub   = "iopub"
)

// The parts of a message, in their order. Binary buffers may follow.
const (
	headerPart = iota
	parentPart
	metadataPart
	contentPart
	jsonParts
)

const delimiter = "<IDS|MSG>"

// A message is passed on as it came. Only its headers are read, and it is never changed.
type message struct {
	channel        string
	parts          [][]byte
	header, parent wire.Header
}

func parseMessage(channel string, parts [][]byte) (*message, error) {
	if len(parts) < jsonParts {
		return nil, wire.ErrMalformed
	}
	m := &message{channel: channel, parts: parts}
	return m, errors.Join(json.Unmarshal(parts[headerPart], &m.header), json.Unmarshal(parts[parentPart], &m.parent))
}

// newMessage makes a message of the server's own. If sibling is not nil, it
// joins the output of the request that sibling answers.
func newMessage(channel, kind string, sibling *message, content map[string]string) *message {
	m := &message{channel: channel, header: wire.Header{
		ID: rand.Text(), Session: "server", Username: "server", Type: kind,
		Date: api.Timestamp(time.Now()), Version: wire.Version,
	}}
	m.parts = [][]byte{nil, []byte("{}"), []byte("{}"), []byte("{}")}
	if sibling != nil {
		m.parent, m.parts[parentPart] = sibling.parent, sibling.parts[parentPart]
		// JupyterLab takes a change of session for a new kernel, and forgets what it has yet to show.
		m.header.Session = sibling.header.Session
	}
	m.parts[headerPart], _ = json.Marshal(m.header) // strings always have a JSON form
	if content != nil {
		m.parts[contentPart], _ = json.Marshal(content)
	}
	return m
}

func newStatus(state string) *message {
	return newMessage(iopub, "status", nil, map[string]string{"execution_state": state})
}

func newText(sibling *message, stream, text string) *message {
	return newMessage(iopub, "stream", sibling, map[string]string{"name": stream, "text": text})
}

// newNotice tells the user something, under the cell that sibling belongs to.
func newNotice(sibling *message, line string) *message { return newText(sibling, "stderr", line+"\n") }

// answering moves a message that was just made to the output of a request.
func (m *message) answering(request *message) *message {
	m.parent, m.parts[parentPart] = request.header, request.parts[headerPart]
	return m
}

// state returns what a status message says.
func (m *message) state() string {
	var content struct {
		State string `json:"execution_state"`
	}
	_ = json.Unmarshal(m.parts[contentPart], &content) // a damaged status says nothing
	return content.State
}

// isOutput reports whether a client can finish its cells without the message.
func (m *message) isOutput() bool { return m.channel == iopub && m.header.Type != "status" }

func (m *message) size() int {
	size := 0
	for _, part := range m.parts {
		size += len(part)
	}
	return size
}

// frames returns the message as ZeroMQ carries it.
func (m *message) frames(key string) [][]byte {
	return append([][]byte{[]byte(delimiter), m.signature(key)}, m.parts...)
}

func parseFrames(channel string, frames [][]byte, key string) (*message, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 || at+2 > len(frames) {
		return nil, wire.ErrMalformed
	}
	m, err := parseMessage(channel, frames[at+2:])
	if err == nil && !hmac.Equal(frames[at+1], m.signature(key)) {
		return nil, wire.ErrSignature
	}
	return m, err
}

func (m *message) signature(key string) []byte {
	mac := hmac.New(sha256.New, []byte(key))
	for _, part := range m.parts[:jsonParts] {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}
