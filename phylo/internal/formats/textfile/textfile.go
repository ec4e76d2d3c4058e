// Package textfile turns a file, however it was saved, into clean text.
//
// Clean text is valid UTF-8 with "\n" line ends and no byte-order mark. Every
// kind of space but the tab is " ", and invisible characters are gone. Dashes
// and curly quotes stay, since they may belong to a name: see [Plain].
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
)

// MaxNesting is how deep brackets may nest in a comment.
const MaxNesting = 1000

// Text is the clean content of a file.
type Text struct {
	Name string // the path, or "" for text that was given directly
	Data []byte // the caller's own, to overwrite if it likes

	guess *encodingGuess
}

// Read returns the text of the file at path. An empty file is an error. The
// encoding is a name such as "windows-1251", or "" to have it recognised.
func Read(path, encoding string) (*Text, error) {
	t := &Text{Name: path}
	data, err := load(path)
	if err != nil {
		return nil, explainOpening(path, err)
	}
	return t.decode(data, encoding)
}

// Parse is [Read] for a file's content.
func Parse(content, encoding string) (*Text, error) {
	if int64(len(content)) > maxSize {
		return nil, errTooLarge
	}
	return new(Text).decode([]byte(content), encoding)
}

func (t *Text) decode(data []byte, encoding string) (*Text, error) {
	data, err := unpack(data)
	if err == nil {
		err = refuseOtherKinds(data)
	}
	if err == nil {
		data, t.guess, err = toUTF8(data, encoding)
	}
	if err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	t.Data = tidy(data)
	if len(bytes.TrimSpace(t.Data)) > 0 {
		return t, nil
	}
	if t.Name == "" {
		return nil, errors.New("the text is empty")
	}
	return nil, t.Errorf(0, "the file is empty")
}

// Errorf returns an error that names the file and the line, counted from 1.
// Line 0 stands for the file as a whole.
func (t *Text) Errorf(line int, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	switch {
	case t.Name != "" && line > 0:
		return fmt.Errorf("%s, line %d: %w", t.Name, line, err)
	case t.Name != "":
		return fmt.Errorf("%s: %w", t.Name, err)
	case line > 0:
		return fmt.Errorf("line %d: %w", line, err)
	}
	return err
}

// LineAt returns the number of the line that holds Data[offset].
func (t *Text) LineAt(offset int) int {
	return 1 + bytes.Count(t.Data[:min(offset, len(t.Data))], []byte{'\n'})
}

// Plain returns the typewriter form of a word processor's dash or quotation
// mark, and any other character as it is.
func Plain(r rune) rune {
	switch r {
	case '‐', '‑', '‒', '–', '—', '―', '−', '﹣', '－':
		return '-'
	case '‘', '’', '‚', '‛':
		return '\''
	case '“', '”', '„', '‟':
		return '"'
	}
	return r
}

// Lines steps through text. A copy of it marks a place to return to.
type Lines struct {
	Rest   []byte // what has not been read
	Number int    // of the line last returned, counted from 1
}

// Next returns the next line, without its end.
func (l *Lines) Next() (line []byte, ok bool) {
	if len(l.Rest) == 0 {
		return nil, false
	}
	l.Number++
	if i := bytes.IndexByte(l.Rest, '\n'); i >= 0 {
		line, l.Rest = l.Rest[:i], l.Rest[i+1:]
	} else {
		line, l.Rest = l.Rest, l.Rest[len(l.Rest):]
	}
	return line, true
}

// NextFilled returns the next line that is not blank.
func (l *Lines) NextFilled() (line []byte, ok bool) {
	for {
		if line, ok = l.Next(); !ok || len(bytes.TrimSpace(line)) > 0 {
			return line, ok
		}
	}
}

// withoutPath drops the system's own mention of the path and the operation.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
