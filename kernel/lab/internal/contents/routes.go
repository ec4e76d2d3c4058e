package contents

import (
	"net/http"
	"path"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

const contentsPath = "/api/contents"

// Routes adds the folder's handlers.
func (f *Folder) Routes(mux *api.Mux) {
	mux.On(contentsPath, named(f.serveContents))
	mux.On(contentsPath+"/{path...}", named(f.serveContents))
	mux.On("GET /files/{path...}", named(f.serveFile))
	mux.On("GET /api/nbconvert", listExports)
	mux.On("GET /nbconvert/{format}/{path...}", named(f.serveExport))
}

// named gives a handler the request's path, once that is found to be one that is served.
func named(handle func(w http.ResponseWriter, r *http.Request, name string) error) api.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		name, err := clean(r.PathValue("path"))
		if err != nil {
			return err
		}
		return handle(w, r, name)
	}
}

func (f *Folder) serveContents(w http.ResponseWriter, r *http.Request, name string) error {
	c, err := api.Body[change](r)
	if err != nil {
		return err
	}
	if r.Method != http.MethodGet {
		f.changing.Lock()
		defer f.changing.Unlock()
	}
	// What follows the name of a file is an action. So a folder may be called "checkpoints" or "trust".
	parent, last := path.Dir(name), path.Base(name)
	switch {
	case last == "checkpoints" && f.isFile(parent):
		return f.serveCheckpoints(w, r.Method, parent, "")
	case path.Base(parent) == "checkpoints" && f.isFile(path.Dir(parent)):
		return f.serveCheckpoints(w, r.Method, path.Dir(parent), last)
	case last == "trust" && f.isFile(parent) && r.Method == http.MethodPost:
		if err := f.trust(parent); err != nil {
			return err
		}
		w.WriteHeader(http.StatusCreated)
		return nil
	}
	switch r.Method {
	case http.MethodGet:
		return f.serveModel(w, r, name)
	case http.MethodPut:
		return f.put(w, name, c)
	case http.MethodPost:
		return f.post(w, name, c)
	case http.MethodPatch:
		return f.patch(w, name, c)
	case http.MethodDelete:
		return api.Done(w, f.remove(name))
	}
	return api.Errorf(http.StatusMethodNotAllowed, "%s is not a method of the contents API", r.Method)
}

func (f *Folder) isFile(name string) bool {
	_, err := f.statFile(name)
	return err == nil
}

func (f *Folder) serveModel(w http.ResponseWriter, r *http.Request, name string) error {
	asked := r.URL.Query()
	m, err := f.get(name, query{
		kind: asked.Get("type"), format: asked.Get("format"),
		content: asked.Get("content") != "0", hash: asked.Get("hash") == "1",
	})
	if err != nil {
		return err
	}
	return api.Reply(w, http.StatusOK, m)
}

func (f *Folder) put(w http.ResponseWriter, name string, c change) error {
	status := http.StatusCreated
	if f.isTaken(name) || f.uploads[name] != nil {
		status = http.StatusOK
	}
	if err := f.save(name, c); err != nil {
		return err
	}
	if c.Chunk > 0 && f.uploads[name] != nil {
		m, err := f.describeUpload(name)
		if err != nil {
			return err
		}
		return api.Reply(w, status, m)
	}
	return f.replyWith(w, status, name)
}

func (f *Folder) post(w http.ResponseWriter, dir string, c change) error {
	if err := f.checkFolder(dir); err != nil {
		return err
	}
	from, err := clean(c.CopyFrom)
	if err != nil {
		return err
	}
	var name string
	if c.CopyFrom != "" {
		name, err = f.duplicate(from, dir)
	} else {
		name, err = f.create(dir, c.Type, c.Ext)
	}
	if err != nil {
		return err
	}
	return f.replyWith(w, http.StatusCreated, name)
}

func (f *Folder) patch(w http.ResponseWriter, from string, c change) error {
	if c.Path == "" {
		return api.Errorf(http.StatusBadRequest, "no new path was given for %q", from)
	}
	to, err := clean(c.Path)
	if err != nil {
		return api.Errorf(http.StatusBadRequest, "%v", err)
	}
	if err := f.rename(from, to); err != nil {
		return err
	}
	return f.replyWith(w, http.StatusOK, to)
}

func (f *Folder) replyWith(w http.ResponseWriter, status int, name string) error {
	m, err := f.describe(name)
	if err != nil {
		return err
	}
	api.Locate(w, path.Join(contentsPath, name))
	return api.Reply(w, status, m)
}
