package contents

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io/fs"
	"mime"
	"net/http"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
	"github.com/phylonb/phylonb/kernel/notebook"
)

// The types of a model.
const (
	typeFolder   = "directory"
	typeFile     = "file"
	typeNotebook = "notebook"
)

// The formats of a model's content.
const (
	formatJSON   = "json"
	formatText   = "text"
	formatBase64 = "base64"
)

// A model describes a file or folder. What is not known, or not asked for, is null.
type model struct {
	Name          string          `json:"name"`
	Path          string          `json:"path"`
	Type          string          `json:"type"`
	Writable      bool            `json:"writable"`
	Created       string          `json:"created"`
	Modified      string          `json:"last_modified"`
	Size          *int64          `json:"size"`
	MIME          *string         `json:"mimetype"`
	Format        *string         `json:"format"`
	Content       json.RawMessage `json:"content"`
	Hash          *string         `json:"hash"`
	HashAlgorithm *string         `json:"hash_algorithm"`
}

// A query says how a client wants a file. An empty kind or format is for the server to choose.
type query struct {
	kind, format  string
	content, hash bool
}

func badType(format string, args ...any) error {
	return &api.Error{Status: http.StatusBadRequest, Message: fmt.Sprintf(format, args...), Reason: "bad type"}
}

func badFormat(format string, args ...any) error {
	return &api.Error{Status: http.StatusBadRequest, Message: fmt.Sprintf(format, args...), Reason: "bad format"}
}

func isWritable(info fs.FileInfo) bool { return info.Mode().Perm()&ownerWrites != 0 }

func (f *Folder) describe(name string) (*model, error) {
	info, err := f.stat(name)
	if err != nil {
		return nil, err
	}
	modified := api.Timestamp(info.ModTime())
	m := &model{Type: typeFolder, Writable: isWritable(info), Created: modified, Modified: modified}
	if name != "." {
		m.Name, m.Path = path.Base(name), name
	}
	switch {
	case info.IsDir():
	case notebook.IsNotebookName(name):
		m.Type, m.Size = typeNotebook, new(info.Size())
	default:
		m.Type, m.Size = typeFile, new(info.Size())
		if kind := mimeType(name); kind != "" {
			m.MIME = &kind
		}
	}
	return m, nil
}

func mimeType(name string) string {
	kind, _, _ := strings.Cut(mime.TypeByExtension(path.Ext(name)), ";")
	return kind
}

func (f *Folder) get(name string, q query) (*model, error) {
	m, err := f.describe(name)
	if err != nil {
		return nil, err
	}
	kind := cmp.Or(q.kind, m.Type)
	switch {
	case kind != typeFolder && kind != typeFile && kind != typeNotebook:
		return nil, badType("%q is not a type of content", kind)
	case (kind == typeFolder) != (m.Type == typeFolder):
		return nil, badType("%q is a %s, not a %s", name, m.Type, kind)
	case kind == typeFolder && q.content:
		return m, f.list(name, m)
	}
	m.Type = kind
	if kind == typeFolder || !q.content && !q.hash {
		return m, nil
	}
	data, err := f.root.ReadFile(name)
	if err != nil {
		return nil, err
	}
	if q.hash {
		sum := sha256.Sum256(data)
		m.Hash, m.HashAlgorithm = new(hex.EncodeToString(sum[:])), new("sha256")
	}
	switch {
	case !q.content:
		return m, nil
	case kind == typeNotebook:
		return m, f.fillNotebook(m, data)
	}
	return m, m.fillFile(data, q.format)
}

func (f *Folder) list(name string, m *model) error {
	entries, err := fs.ReadDir(f.root.FS(), name)
	if err != nil {
		return err
	}
	children := []*model{}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		if child, err := f.describe(path.Join(name, entry.Name())); err == nil {
			children = append(children, child)
		}
	}
	return fill(m, formatJSON, children)
}

func (f *Folder) fillNotebook(m *model, data []byte) error {
	doc, err := parseDocument(m.Path, data)
	if err != nil {
		return err
	}
	doc.markTrust(f.notary.knows(doc))
	return fill(m, formatJSON, doc)
}

func (m *model) fillFile(data []byte, format string) error {
	switch {
	case format != "" && format != formatText && format != formatBase64:
		return badFormat("a file's format is text or base64, not %q", format)
	case format != formatBase64 && utf8.Valid(data):
		m.MIME = cmp.Or(m.MIME, new("text/plain"))
		return fill(m, formatText, string(data))
	case format == formatText:
		return badFormat("%q is not UTF-8 text; if it is text, save it as UTF-8 in the program that made it", m.Path)
	}
	m.MIME = cmp.Or(m.MIME, new("application/octet-stream"))
	return fill(m, formatBase64, base64.StdEncoding.EncodeToString(data))
}

func fill[T any](m *model, format string, content T) (err error) {
	m.Format = &format
	m.Content, err = json.Marshal(content)
	return err
}
