package kernels

// A WebSocket carries messages in one of two forms, which are described under
// "WebSocket kernel wire protocols" in Jupyter Server's documentation.
//
// Under the subprotocol v1, a message is a count, a table of offsets and the
// pieces that these bound: the channel, the four JSON parts and the buffers.
// Numbers are 64 bits, little-endian, and the last offset is the end.
//
// Without it, a message is one JSON object in a text frame. If it has buffers,
// that object is the first piece of a like table, with numbers of 32 bits,
// big-endian, and no offset for the end.

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"slices"

	"github.com/coder/websocket"

	"github.com/phylonb/phylonb/kernel/internal/wire"
)

const protocolV1 = "v1.kernel.websocket.jupyter.org"

// A table is a way to join pieces into one frame.
type table struct {
	width  int
	hasEnd bool
	put    func([]byte, int) []byte
	get    func([]byte) uint64
}

var (
	v1Table = table{
		width: 8, hasEnd: true,
		put: func(b []byte, n int) []byte { return binary.LittleEndian.AppendUint64(b, uint64(n)) },
		get: func(b []byte) uint64 { return binary.LittleEndian.Uint64(b) },
	}
	plainTable = table{
		width: 4,
		put:   func(b []byte, n int) []byte { return binary.BigEndian.AppendUint32(b, uint32(n)) },
		get:   func(b []byte) uint64 { return uint64(binary.BigEndian.Uint32(b)) },
	}
)

func (t table) join(pieces [][]byte) []byte {
	if t.hasEnd {
		pieces = slices.Concat(pieces, [][]byte{nil})
	}
	head := t.put(nil, len(pieces))
	offset := t.width * (1 + len(pieces))
	for _, piece := range pieces {
		head = t.put(head, offset)
		offset += len(piece)
	}
	return slices.Concat(append([][]byte{head}, pieces...)...)
}

// split returns at least one piece, or an error.
func (t table) split(frame []byte) ([][]byte, error) {
	if len(frame) < t.width || t.get(frame) >= uint64(len(frame)/t.width) {
		return nil, wire.ErrMalformed
	}
	offsets := make([]uint64, t.get(frame))
	for i := range offsets {
		offsets[i] = t.get(frame[t.width*(1+i):])
	}
	if !t.hasEnd {
		offsets = append(offsets, uint64(len(frame)))
	}
	if len(offsets) < 2 || !slices.IsSorted(offsets) || offsets[len(offsets)-1] > uint64(len(frame)) {
		return nil, wire.ErrMalformed
	}
	pieces := make([][]byte, len(offsets)-1)
	for i := range pieces {
		pieces[i] = frame[offsets[i]:offsets[i+1]]
	}
	return pieces, nil
}

type plainMessage struct {
	Channel  string          `json:"channel"`
	Header   json.RawMessage `json:"header"`
	Parent   json.RawMessage `json:"parent_header"`
	Metadata json.RawMessage `json:"metadata"`
	Content  json.RawMessage `json:"content"`
	// Jupyter repeats these two from the header, and clients have come to use them.
	ID   string `json:"msg_id"`
	Type string `json:"msg_type"`
}

func encode(m *message, protocol string) (websocket.MessageType, []byte, error) {
	if protocol == protocolV1 {
		return websocket.MessageBinary, v1Table.join(append([][]byte{[]byte(m.channel)}, m.parts...)), nil
	}
	text, err := json.Marshal(plainMessage{
		Channel: m.channel, ID: m.header.ID, Type: m.header.Type,
		Header: m.parts[headerPart], Parent: m.parts[parentPart],
		Metadata: m.parts[metadataPart], Content: m.parts[contentPart],
	})
	if buffers := m.parts[jsonParts:]; len(buffers) > 0 {
		return websocket.MessageBinary, plainTable.join(append([][]byte{text}, buffers...)), err
	}
	return websocket.MessageText, text, err
}

func decode(kind websocket.MessageType, frame []byte, protocol string) (*message, error) {
	if kind == websocket.MessageText {
		return decodePlain(frame, nil)
	}
	if protocol == protocolV1 {
		pieces, err := v1Table.split(frame)
		if err != nil {
			return nil, err
		}
		return parseMessage(string(pieces[0]), pieces[1:])
	}
	pieces, err := plainTable.split(frame)
	if err != nil {
		return nil, err
	}
	return decodePlain(pieces[0], pieces[1:])
}

func decodePlain(text []byte, buffers [][]byte) (*message, error) {
	empty := func() json.RawMessage { return json.RawMessage("{}") }
	plain := plainMessage{Parent: empty(), Metadata: empty(), Content: empty()}
	if err := json.Unmarshal(text, &plain); err != nil {
		return nil, err
	}
	parts := append([][]byte{plain.Header, plain.Parent, plain.Metadata, plain.Content}, buffers...)
	return parseMessage(cmp.Or(plain.Channel, shell), parts)
}
