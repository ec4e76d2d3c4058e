package textfile

import (
	"fmt"
	"strings"
)

// A Place is a position in clean text. Both numbers count from 1, and 0 means
// that a fault has no one line, or no one column.
type Place struct {
	Line   int
	Column int // in characters, of which a tab is one
}

// AtLine returns the place of a whole line.
func AtLine(number int) Place { return Place{Line: number} }

// Errorf returns an [Error] at this place, for [Text.Blame] to name its file.
func (p Place) Errorf(format string, args ...any) error {
	return &Error{Place: p, Err: fmt.Errorf(format, args...)}
}

// An Error is a fault in the content of a file.
type Error struct {
	File string // "" for text that was given directly
	Place
	Err error // the cause
}

func (e *Error) Error() string {
	var where []string
	if e.File != "" {
		where = append(where, e.File)
	}
	if e.Line > 0 {
		where = append(where, fmt.Sprint("line ", e.Line))
	}
	if e.Column > 0 {
		where = append(where, fmt.Sprint("column ", e.Column))
	}
	if where == nil {
		return fmt.Sprint(e.Err)
	}
	return fmt.Sprintf("%s: %v", strings.Join(where, ", "), e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Blame returns err as an [Error] of this text, or nil for nil. An error that
// has no place of its own is a fault of the text as a whole.
func (t *Text) Blame(err error) error {
	switch placed := err.(type) {
	case nil:
		return nil
	case *Error:
		return &Error{File: t.Name, Place: placed.Place, Err: placed.Err}
	}
	return &Error{File: t.Name, Err: err}
}
