// Package wire turns Jupyter messages into signed frames and back. It knows
// nothing of sockets or of what the messages mean.
package wire

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

// Version is the version of the Jupyter protocol that is spoken.
const Version = "5.5"

const delimiter = "<IDS|MSG>"

// The reasons for which Decode refuses a message.
var (
	ErrMalformed = errors.New("malformed message")
	ErrSignature = errors.New("wrong signature")
	ErrReplay    = errors.New("replayed message")
)

// A Header names a message and its sender.
type Header struct {
	ID       string `json:"msg_id"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Type     string `json:"msg_type"`
	Version  string `json:"version"`
}

// A Message is a message that was received and found genuine.
type Message struct {
	Route    [][]byte // the frames before the delimiter
	Header   Header
	ParentID string
	Metadata json.RawMessage
	Content  json.RawMessage

	rawHeader []byte // replies quote it whole, with the fields that Header lacks
}

// A Session signs and checks messages with one key. It is safe for concurrent use.
type Session struct {
	id   string
	key  []byte
	hash func() hash.Hash
	sent atomic.Uint64

	mu sync.Mutex
	// Eight bytes of every signature are kept for good: a window would let an
	// old message in again, and a million requests take under 20 MB.
	seen map[uint64]struct{}
}

// NewSession starts a session. With an empty key, nothing is signed or checked.
func NewSession(scheme, key string) (*Session, error) {
	s := &Session{id: rand.Text(), key: []byte(key), seen: map[uint64]struct{}{}}
	switch scheme {
	case "hmac-sha256", "":
		s.hash = sha256.New
	case "hmac-sha384":
		s.hash = sha512.New384
	case "hmac-sha512":
		s.hash = sha512.New
	case "hmac-sha1":
		s.hash = sha1.New
	default:
		return nil, fmt.Errorf("the signature scheme %q is not supported; use hmac-sha256", scheme)
	}
	return s, nil
}

// ID is unique to the session.
func (s *Session) ID() string { return s.id }

// Encode returns the frames of a new message, and its id. The parent may be nil.
func (s *Session) Encode(route [][]byte, kind string, parent *Message, content any) (frames [][]byte, id string, err error) {
	return s.EncodeWithMetadata(route, kind, parent, json.RawMessage("{}"), content)
}

// EncodeWithMetadata is Encode for a message that has metadata, which is a JSON object.
func (s *Session) EncodeWithMetadata(
	route [][]byte, kind string, parent *Message, metadata json.RawMessage, content any,
) (frames [][]byte, id string, err error) {
	body, err := json.Marshal(content)
	if err != nil {
		return nil, "", err
	}
	id = s.id + "_" + strconv.FormatUint(s.sent.Add(1), 10)
	header, err := json.Marshal(Header{
		ID: id, Session: s.id, Username: "kernel", Type: kind, Version: Version,
		Date: time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"),
	})
	if err != nil {
		return nil, "", err
	}
	parts := [][]byte{header, []byte("{}"), metadata, body}
	if parent != nil {
		parts[1] = parent.rawHeader
	}
	signature := hex.AppendEncode(nil, s.sign(parts))
	return slices.Concat(route, [][]byte{[]byte(delimiter), signature}, parts), id, nil
}

// Decode checks a message's signature, before anything in it is parsed, and
// that it has not been received before.
func (s *Session) Decode(frames [][]byte) (*Message, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 || len(frames) < at+6 {
		return nil, ErrMalformed
	}
	parts := frames[at+2 : at+6]
	if err := s.verify(frames[at+1], parts); err != nil {
		return nil, err
	}
	m := &Message{Route: frames[:at], Metadata: parts[2], Content: parts[3], rawHeader: parts[0]}
	var parent Header
	if err := errors.Join(json.Unmarshal(parts[0], &m.Header), json.Unmarshal(parts[1], &parent)); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	if m.Header.Type == "" {
		return nil, fmt.Errorf("%w: it has no type", ErrMalformed)
	}
	m.ParentID = parent.ID
	return m, nil
}

func (s *Session) sign(parts [][]byte) []byte {
	if len(s.key) == 0 {
		return nil
	}
	mac := hmac.New(s.hash, s.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return mac.Sum(nil)
}

func (s *Session) verify(signature []byte, parts [][]byte) error {
	if len(s.key) == 0 {
		return nil
	}
	want := s.sign(parts)
	if !hmac.Equal(bytes.ToLower(signature), hex.AppendEncode(nil, want)) {
		return ErrSignature
	}
	fingerprint := binary.BigEndian.Uint64(want)
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, replayed := s.seen[fingerprint]; replayed {
		return ErrReplay
	}
	s.seen[fingerprint] = struct{}{}
	return nil
}
