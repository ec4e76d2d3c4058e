package lab

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/phylonb/phylonb/docs"
	"github.com/phylonb/phylonb/kernel/lab/internal/api"
	"github.com/phylonb/phylonb/kernel/lab/internal/contents"
	"github.com/phylonb/phylonb/kernel/lab/internal/frontend"
	"github.com/phylonb/phylonb/kernel/lab/internal/kernels"
	"github.com/phylonb/phylonb/kernel/lab/internal/preferences"
)

// A site joins the parts of the API. It trusts its callers, so a guard stands before it.
type site struct {
	mux     api.Mux
	config  Config
	folder  *contents.Folder
	kernels *kernels.Manager
	started time.Time
	active  atomic.Pointer[time.Time]
}

func newSite(c Config, bundle fs.FS, stop func()) (*site, error) {
	text, err := fs.ReadFile(bundle, "plugins.json")
	if err != nil {
		return nil, err
	}
	var plugins []preferences.Plugin
	if err := json.Unmarshal(text, &plugins); err != nil {
		return nil, err
	}
	s := &site{config: c, started: time.Now()}
	if s.folder, err = contents.Open(c.Dir, filepath.Join(c.StateDir, "trusted")); err != nil {
		return nil, err
	}
	if s.kernels, err = kernels.NewManager(c.KernelDir, s.folder.Nearest, c.Log); err != nil {
		_ = s.folder.Close()
		return nil, err
	}
	s.folder.Routes(&s.mux)
	s.kernels.Routes(&s.mux)
	preferences.SettingRoutes(&s.mux, filepath.Join(c.StateDir, "settings"), plugins)
	preferences.WorkspaceRoutes(&s.mux, s.workspaceDir())
	frontend.Routes(&s.mux, bundle, docs.Manual)
	s.ownRoutes(stop)
	return s, nil
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.active.Store(new(time.Now()))
	s.mux.ServeHTTP(w, r)
}

func (s *site) close() error {
	s.kernels.Close()
	return s.folder.Close()
}

// workspaceDir differs for each folder that is served, since a workspace names that folder's files.
func (s *site) workspaceDir() string {
	sum := sha256.Sum256([]byte(s.config.Dir))
	return filepath.Join(s.config.StateDir, "workspaces", fmt.Sprintf("%x", sum[:8]))
}

// firstPage lets a student who comes back go on where they stopped.
func (s *site) firstPage() string {
	if _, err := os.Stat(s.workspaceDir()); err == nil || s.config.Open == "" {
		return "/lab"
	}
	return path.Join("/lab/tree", s.config.Open)
}

// The answers that never change: there is one user, and one language.
const (
	identity = `{"identity": {"username": "user", "name": "You", "display_name": "You", "initials": "Y",
		"avatar_url": null, "color": null}, "permissions": {}}`
	languages   = `{"data": {"en": {"displayName": "English", "nativeName": "English"}}, "message": ""}`
	translation = `{"data": {}, "message": ""}`
)

func (s *site) ownRoutes(stop func()) {
	v := frontend.ServerVersion
	version := api.Constant(map[string]string{"version": fmt.Sprintf("%d.%d.%d", v[0], v[1], v[2])})
	s.mux.On("GET /api", version)
	s.mux.On("GET /api/{$}", version)
	s.mux.On("GET /api/me", api.Constant(json.RawMessage(identity)))
	s.mux.On("GET /lab/api/translations", api.Constant(json.RawMessage(languages)))
	s.mux.On("GET /lab/api/translations/{$}", api.Constant(json.RawMessage(languages)))
	s.mux.On("GET /lab/api/translations/{language}", api.Constant(json.RawMessage(translation)))
	s.mux.On("GET /api/status", s.status)
	s.mux.On("GET /api/events/subscribe", holdEvents)
	s.mux.On("POST /api/shutdown", func(http.ResponseWriter, *http.Request) error {
		stop()
		return nil
	})
}

func (s *site) status(w http.ResponseWriter, _ *http.Request) error {
	running, connections := s.kernels.Count()
	return api.Reply(w, http.StatusOK, struct {
		Started      string `json:"started"`
		LastActivity string `json:"last_activity"`
		Kernels      int    `json:"kernels"`
		Connections  int    `json:"connections"`
	}{api.Timestamp(s.started), api.Timestamp(*s.active.Load()), running, connections})
}

// holdEvents keeps a socket open on which no event comes. JupyterLab would ask for one without end.
func holdEvents(w http.ResponseWriter, r *http.Request) error {
	if conn, err := websocket.Accept(w, r, nil); err == nil { // else Accept has replied
		<-conn.CloseRead(r.Context()).Done()
	}
	return nil
}
