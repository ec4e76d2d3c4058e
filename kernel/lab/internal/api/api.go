// Package api holds what the handlers of the Jupyter Server API share: JSON
// requests and replies, and errors in the form that JupyterLab shows.
package api

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"time"
)

// MaxBody limits one request. Larger files are uploaded in chunks.
const MaxBody = 512 << 20

// An Error is a refusal, with its HTTP status.
type Error struct {
	Status  int    `json:"-"`
	Message string `json:"message"`
	Reason  string `json:"reason,omitempty"` // for programs, such as "bad format"
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an [Error].
func Errorf(status int, format string, args ...any) error {
	return &Error{Status: status, Message: fmt.Sprintf(format, args...)}
}

// A Handler answers a request, or returns why it cannot.
type Handler func(http.ResponseWriter, *http.Request) error

func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		Fail(w, err)
	}
}

// A Mux routes requests to handlers.
type Mux struct{ http.ServeMux }

// On adds a handler for a pattern of [http.ServeMux].
func (m *Mux) On(pattern string, h Handler) { m.Handle(pattern, h) }

// Fail replies with an error.
func Fail(w http.ResponseWriter, err error) {
	refusal, ok := errors.AsType[*Error](err)
	if !ok {
		refusal = &Error{Status: statusOf(err), Message: err.Error()}
	}
	_ = Reply(w, refusal.Status, refusal) // strings always have a JSON form
}

func statusOf(err error) int {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return http.StatusNotFound
	case errors.Is(err, fs.ErrPermission):
		return http.StatusForbidden
	}
	return http.StatusInternalServerError
}

// Reply sends a value as JSON.
func Reply[T any](w http.ResponseWriter, status int, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(body) // a client that has gone needs no reply
	return nil
}

// Constant returns a handler whose reply is always the same.
func Constant[T any](value T) Handler {
	return func(w http.ResponseWriter, _ *http.Request) error { return Reply(w, http.StatusOK, value) }
}

// Done replies that there is nothing to say, unless there is an error, which it returns.
func Done(w http.ResponseWriter, err error) error {
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}

// Locate names, in a reply's header, the path of what was made or moved.
func Locate(w http.ResponseWriter, path string) {
	w.Header().Set("Location", (&url.URL{Path: path}).EscapedPath())
}

// Body decodes a request's JSON. An empty body gives the zero value.
func Body[T any](r *http.Request) (T, error) {
	var value T
	body, err := io.ReadAll(http.MaxBytesReader(nil, r.Body, MaxBody))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return value, Errorf(http.StatusRequestEntityTooLarge, "the request is larger than %d MB", MaxBody>>20)
	}
	if err == nil && len(body) > 0 {
		err = json.Unmarshal(body, &value)
	}
	if err != nil {
		return value, Errorf(http.StatusBadRequest, "the request's JSON cannot be read: %v", err)
	}
	return value, nil
}

// Timestamp writes a time as Jupyter does.
func Timestamp(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000000Z") }
