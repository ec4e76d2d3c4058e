package contents

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"path"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// lastChunk numbers the end of an upload, whose other chunks count from 1.
const lastChunk = -1

// A change is the body of a request that makes, saves, copies or moves something.
type change struct {
	Type     string          `json:"type"`
	Format   string          `json:"format"`
	Content  json.RawMessage `json:"content"`
	Chunk    int             `json:"chunk"`
	Path     string          `json:"path"`
	CopyFrom string          `json:"copy_from"`
	Ext      string          `json:"ext"`
}

// An upload is a large file on its way. Until its last chunk, any old file stays whole.
type upload struct {
	*draft
	chunks int
}

func (f *Folder) save(name string, c change) error {
	switch {
	case c.Type == typeFolder:
		return f.makeFolder(name)
	case c.Type != typeFile && c.Type != typeNotebook:
		return badType("the type of %q must be notebook, file or directory, not %q", name, c.Type)
	case len(c.Content) == 0 || string(c.Content) == "null":
		return api.Errorf(http.StatusBadRequest, "no content was given for %q", name)
	case c.Type == typeNotebook && c.Chunk != 0:
		return badType("only the type file can be sent in chunks")
	case c.Type == typeNotebook:
		return f.saveNotebook(name, c.Content)
	}
	data, err := c.bytes()
	if err != nil {
		return badFormat("the content of %q cannot be read: %v", name, err)
	}
	if c.Chunk != 0 {
		return f.saveChunk(name, c.Chunk, bytes.NewReader(data))
	}
	return f.write(name, bytes.NewReader(data))
}

func (c change) bytes() ([]byte, error) {
	var text string
	if err := json.Unmarshal(c.Content, &text); err != nil {
		return nil, err
	}
	switch c.Format {
	case formatText:
		return []byte(text), nil
	case formatBase64:
		return base64.StdEncoding.DecodeString(text)
	}
	return nil, errors.New("a file's format must be text or base64")
}

func (f *Folder) makeFolder(name string) error {
	if f.isTaken(name) {
		return f.checkFolder(name)
	}
	if err := f.checkFolder(path.Dir(name)); err != nil {
		return err
	}
	return f.root.Mkdir(name, 0o777)
}

func (f *Folder) saveNotebook(name string, content []byte) error {
	doc, err := decodeDocument(content)
	if err != nil {
		return api.Errorf(http.StatusBadRequest, "%q was not saved, since its content is no notebook: %v", name, err)
	}
	trusted := doc.isVouchedFor()
	doc.forgetTrust()
	text, err := doc.file()
	if err != nil {
		return err
	}
	if err := f.write(name, bytes.NewReader(text)); err != nil {
		return err
	}
	if trusted {
		_ = f.notary.sign(doc) // the work is saved, and at worst opens untrusted
	}
	return nil
}

func (f *Folder) trust(name string) error {
	text, err := f.read(name)
	if err != nil {
		return err
	}
	doc, err := parseDocument(name, text)
	if err != nil {
		return err
	}
	return f.notary.sign(doc)
}

func (f *Folder) saveChunk(name string, chunk int, data io.Reader) error {
	if chunk == 1 {
		f.abandonUpload(name)
		d, err := f.newDraft(name, anyone)
		if err != nil {
			return err
		}
		f.uploads[name] = &upload{draft: d}
	}
	u := f.uploads[name]
	if u == nil || chunk != lastChunk && chunk != u.chunks+1 {
		f.abandonUpload(name)
		return api.Errorf(http.StatusBadRequest, "chunk %d of %q came out of turn; upload the file again", chunk, name)
	}
	u.chunks++
	err := u.append(data)
	if err == nil && chunk == lastChunk {
		err = u.commit()
	}
	if err != nil || chunk == lastChunk {
		f.abandonUpload(name)
	}
	return err
}

func (f *Folder) abandonUpload(name string) {
	if u := f.uploads[name]; u != nil {
		u.discard()
		delete(f.uploads, name)
	}
}

// describeUpload describes a file that is not yet whole by what has come of it.
func (f *Folder) describeUpload(name string) (*model, error) {
	m, err := f.describe(f.uploads[name].name)
	if err == nil {
		m.Name, m.Path = path.Base(name), name
	}
	return m, err
}
