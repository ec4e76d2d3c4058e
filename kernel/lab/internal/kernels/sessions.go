package kernels

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A session ties a document to its kernel, so that a reloaded page finds it again.
type session struct {
	id, path, name, kind string
	kernel               *kernel
}

type sessionModel struct {
	ID     string      `json:"id"`
	Path   string      `json:"path"`
	Name   string      `json:"name"`
	Type   string      `json:"type"`
	Kernel kernelModel `json:"kernel"`
}

func (s *session) model() sessionModel {
	return sessionModel{s.id, s.path, s.name, s.kind, s.kernel.model()}
}

// sessionRoutes runs one request at a time, so that two tabs cannot start two kernels for one notebook.
func (m *Manager) sessionRoutes(mux *api.Mux) {
	on := func(pattern string, handle func(w http.ResponseWriter, s *session, wanted sessionModel) error) {
		mux.On(pattern, func(w http.ResponseWriter, r *http.Request) error {
			wanted, err := api.Body[sessionModel](r)
			if err != nil {
				return err
			}
			m.lock()
			defer m.mu.Unlock()
			id := r.PathValue("id")
			s := m.findSession(func(s *session) bool { return s.id == id })
			if id != "" && s == nil {
				return api.Errorf(http.StatusNotFound, "there is no session %s", id)
			}
			return handle(w, s, wanted)
		})
	}
	on("GET /api/sessions", m.listSessions)
	on("POST /api/sessions", m.createSession)
	on("PATCH /api/sessions/{id}", m.changeSession)
	on("GET /api/sessions/{id}", func(w http.ResponseWriter, s *session, _ sessionModel) error {
		return api.Reply(w, http.StatusOK, s.model())
	})
	on("DELETE /api/sessions/{id}", func(w http.ResponseWriter, s *session, _ sessionModel) error {
		s.kernel.shutDown()
		return api.Done(w, nil)
	})
}

func (m *Manager) findSession(matches func(*session) bool) *session {
	if at := slices.IndexFunc(m.sessions, matches); at >= 0 {
		return m.sessions[at]
	}
	return nil
}

func (m *Manager) listSessions(w http.ResponseWriter, _ *session, _ sessionModel) error {
	models := []sessionModel{}
	for _, s := range m.sessions {
		models = append(models, s.model())
	}
	return api.Reply(w, http.StatusOK, models)
}

func (m *Manager) createSession(w http.ResponseWriter, _ *session, wanted sessionModel) error {
	if wanted.Path == "" || wanted.Type == "" {
		return api.Errorf(http.StatusBadRequest, "a session needs a path and a type")
	}
	s := m.findSession(func(s *session) bool { return s.path == wanted.Path })
	if s == nil {
		k, err := m.kernelFor(wanted.Kernel, wanted.Path)
		if err != nil {
			return err
		}
		s = &session{id: newID(), path: wanted.Path, name: wanted.Name, kind: wanted.Type, kernel: k}
		m.sessions = append(m.sessions, s)
	}
	api.Locate(w, "/api/sessions/"+s.id)
	return api.Reply(w, http.StatusCreated, s.model())
}

func (m *Manager) changeSession(w http.ResponseWriter, s *session, wanted sessionModel) error {
	if wanted == (sessionModel{}) {
		return api.Errorf(http.StatusBadRequest, "the request names nothing to change")
	}
	path := cmp.Or(wanted.Path, s.path)
	if wanted.Kernel.ID != "" || wanted.Kernel.Name != "" {
		k, err := m.kernelFor(wanted.Kernel, path)
		if err != nil {
			return err
		}
		old := s.kernel
		s.kernel = k
		if m.findSession(func(other *session) bool { return other.kernel == old }) == nil {
			old.shutDown()
		}
	}
	s.path, s.name, s.kind = path, cmp.Or(wanted.Name, s.name), cmp.Or(wanted.Type, s.kind)
	s.kernel.update(func() { s.kernel.path = path })
	return api.Reply(w, http.StatusOK, s.model())
}

// kernelFor returns the running kernel that is wanted by its id, or else a new one.
func (m *Manager) kernelFor(wanted kernelModel, path string) (*kernel, error) {
	if wanted.ID != "" {
		return m.findKernel(wanted.ID)
	}
	return m.start(wanted.Name, path)
}
