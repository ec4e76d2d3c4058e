package contents

import (
	"bytes"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
	"github.com/phylonb/phylonb/kernel/notebook"
)

// sandbox gives a file an origin of its own, so that its scripts cannot call the server.
const sandbox = "sandbox allow-scripts; frame-ancestors 'self'"

func (f *Folder) serveFile(w http.ResponseWriter, r *http.Request, name string) error {
	info, err := f.statFile(name)
	if err != nil {
		return err
	}
	file, err := f.root.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	send(w, r, path.Base(name), info.ModTime(), file)
	return nil
}

func send(w http.ResponseWriter, r *http.Request, name string, modified time.Time, content io.ReadSeeker) {
	w.Header().Set("Content-Security-Policy", sandbox)
	if download := r.URL.Query().Get("download"); download == "1" || download == "true" {
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	}
	http.ServeContent(w, r, name, modified, content)
}

// An export is a form that "Save and Export Notebook As" offers.
type export struct {
	MIME   string `json:"output_mimetype"`
	ext    string
	render func(*Folder, *notebook.Notebook, string) ([]byte, error)
}

// exports has the names that nbconvert uses, which JupyterLab has labels for.
func exports() map[string]export {
	return map[string]export{
		"html":   {"text/html", ".html", (*Folder).page},
		"script": {"text/x-go", ".go", (*Folder).script},
	}
}

func listExports(w http.ResponseWriter, _ *http.Request) error {
	return api.Reply(w, http.StatusOK, exports())
}

func (f *Folder) serveExport(w http.ResponseWriter, r *http.Request, name string) error {
	form, known := exports()[r.PathValue("format")]
	if !known {
		return api.Errorf(http.StatusNotFound, "the exports are html and script, not %q", r.PathValue("format"))
	}
	text, err := f.read(name)
	if err != nil {
		return err
	}
	nb, err := notebook.Parse(f.onDisk(name), text)
	if err == nil {
		text, err = form.render(f, nb, name)
	}
	if err != nil {
		return api.Errorf(http.StatusBadRequest, "cannot export %q: %v", name, err)
	}
	w.Header().Set("Content-Type", form.MIME+"; charset=utf-8")
	send(w, r, strings.TrimSuffix(path.Base(name), path.Ext(name))+form.ext, time.Time{}, bytes.NewReader(text))
	return nil
}

func (*Folder) script(nb *notebook.Notebook, _ string) ([]byte, error) { return nb.Script() }

// page refuses to carry a picture from outside the folder into a page that is about to be shared.
func (f *Folder) page(nb *notebook.Notebook, name string) ([]byte, error) {
	for _, picture := range nb.PictureFiles() {
		inside, err := clean(path.Join(path.Dir(name), picture))
		if err == nil {
			_, err = f.statFile(inside)
		}
		if err != nil {
			return nil, fmt.Errorf("its picture %w", err)
		}
	}
	return nb.HTML()
}
