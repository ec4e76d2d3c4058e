package preferences

import (
	"encoding/json"
	"net/http"
	"os"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A workspace is a layout of tabs and panels.
type workspace struct {
	Data     map[string]json.RawMessage `json:"data"`
	Metadata struct {
		ID       string `json:"id"`
		Modified string `json:"last_modified,omitempty"`
	} `json:"metadata"`
}

type workspaces struct{ shelf }

// WorkspaceRoutes serves workspaces, and keeps them in dir.
func WorkspaceRoutes(mux *api.Mux, dir string) {
	s := workspaces{shelf(dir)}
	mux.On("GET /lab/api/workspaces", s.list)
	mux.On("GET /lab/api/workspaces/{$}", s.list)
	mux.On("GET /lab/api/workspaces/{id...}", func(w http.ResponseWriter, r *http.Request) error {
		return api.Reply(w, http.StatusOK, s.load(r.PathValue("id")))
	})
	mux.On("PUT /lab/api/workspaces/{id...}", s.save)
	mux.On("DELETE /lab/api/workspaces/{id...}", func(w http.ResponseWriter, r *http.Request) error {
		return api.Done(w, os.Remove(s.file(r.PathValue("id"))))
	})
}

// load returns an empty workspace for one that is new or damaged, so that JupyterLab still opens.
func (s workspaces) load(id string) workspace {
	var loaded workspace
	text, err := s.get(id)
	if err != nil || json.Unmarshal(text, &loaded) != nil || loaded.Data == nil {
		loaded.Data = map[string]json.RawMessage{}
	}
	loaded.Metadata.ID, loaded.Metadata.Modified = id, s.modified(id)
	return loaded
}

func (s workspaces) list(w http.ResponseWriter, _ *http.Request) error {
	type listing struct {
		IDs    []string    `json:"ids"`
		Values []workspace `json:"values"`
	}
	all := listing{[]string{}, []workspace{}}
	for _, id := range s.names() {
		all.IDs = append(all.IDs, id)
		all.Values = append(all.Values, s.load(id))
	}
	return api.Reply(w, http.StatusOK, map[string]listing{"workspaces": all})
}

func (s workspaces) save(w http.ResponseWriter, r *http.Request) error {
	given, err := api.Body[workspace](r)
	if err != nil {
		return err
	}
	id := r.PathValue("id")
	if id == "" || strings.TrimPrefix(given.Metadata.ID, "/") != id {
		return api.Errorf(http.StatusBadRequest, "the workspace %q cannot be saved as %q", given.Metadata.ID, id)
	}
	text, err := json.Marshal(given)
	if err != nil {
		return err
	}
	return api.Done(w, s.put(id, text))
}
