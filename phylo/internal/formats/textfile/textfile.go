// Package textfile is what the readers of all formats stand on. It turns a
// file, however it was saved, into clean text, and it has their one [Error].
//
// Clean text is valid UTF-8 with "\n" line ends and no byte-order mark. Every
// kind of space but the tab is " ", and invisible characters are gone. Dashes
// and curly quotes stay, since they may belong to a name: see [Plain].
package textfile

import (
	"bytes"
	"errors"

	"golang.org/x/text/encoding/charmap"
)

// Text is the clean content of a file. It is not safe for concurrent use.
type Text struct {
	Name string // the path, or "" for text that was given directly
	Data []byte // the caller's own, to overwrite if it likes

	codePage *charmap.Charmap // the guess for a file that is not Unicode, or nil
	counted  lineCount
}

// Read returns the text of the file at path. The encoding is a name such as
// "windows-1251", or "" to have it recognised.
//
// A file that is empty or holds no text gives an [Error]. One that cannot be
// opened does not: its error wraps the system's.
func Read(path, encoding string) (*Text, error) {
	data, err := load(path)
	if err != nil {
		return nil, explainOpening(path, err)
	}
	return decode(path, data, encoding)
}

// Parse is [Read] for a file's content.
func Parse(content, encoding string) (*Text, error) {
	if int64(len(content)) > maxSize {
		return nil, errTooLarge
	}
	return decode("", []byte(content), encoding)
}

func decode(name string, data []byte, encoding string) (*Text, error) {
	t := &Text{Name: name}
	data, err := unpack(data)
	if err != nil {
		return nil, t.Blame(err)
	}
	if err := refuseOtherKinds(data); err != nil {
		return nil, t.Blame(err)
	}
	data, t.codePage, err = toUTF8(data, encoding)
	if err != nil {
		return nil, t.Blame(err)
	}
	t.Data = tidy(data)
	switch {
	case len(bytes.TrimSpace(t.Data)) > 0:
		return t, nil
	case name == "":
		return nil, t.Blame(errors.New("the text is empty"))
	}
	return nil, t.Blame(errors.New("the file is empty"))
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
