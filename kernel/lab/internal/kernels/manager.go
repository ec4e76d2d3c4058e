// Package kernels runs kernels as processes of their own, and serves the parts
// of the Jupyter Server API that reach them: kernelspecs, kernels and sessions.
//
// The server holds one set of ZeroMQ sockets to each kernel, for the kernel's
// whole life. It copies output to every client's mailbox, and puts a reply in
// the mailbox of the client that asked. A WebSocket only empties a mailbox, so
// nothing is lost with a connection.
package kernels

import (
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"slices"
	"sync"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A Manager holds a server's kernels and sessions.
type Manager struct {
	spec     *spec
	folderOf func(path string) string
	log      io.Writer

	mu       sync.Mutex
	kernels  []*kernel
	sessions []*session
	closed   bool
}

// NewManager serves the kernel whose kernel.json is in specDir. A kernel runs in
// the folder that folderOf gives for its notebook's path. Whatever kernels print
// outside cells goes to log, which must be safe for concurrent use.
func NewManager(specDir string, folderOf func(path string) string, log io.Writer) (*Manager, error) {
	s, err := readSpec(specDir)
	if err != nil {
		return nil, err
	}
	return &Manager{spec: s, folderOf: folderOf, log: log}, nil
}

// Close ends every kernel, and lets no more start.
func (m *Manager) Close() {
	m.lock()
	defer m.mu.Unlock()
	m.closed = true
	var stopping sync.WaitGroup
	for _, k := range m.kernels {
		stopping.Go(k.shutDown)
	}
	stopping.Wait()
}

// Count returns how many kernels run, and how many connections they have.
func (m *Manager) Count() (kernels, connections int) {
	models := m.kernelModels()
	for _, model := range models {
		connections += model.Connections
	}
	return len(models), connections
}

// lock takes mu, and forgets the kernels that have ended, with their sessions.
func (m *Manager) lock() {
	m.mu.Lock()
	m.kernels = slices.DeleteFunc(m.kernels, (*kernel).isDead)
	m.sessions = slices.DeleteFunc(m.sessions, func(s *session) bool { return s.kernel.isDead() })
}

// Routes adds the manager's handlers.
func (m *Manager) Routes(mux *api.Mux) {
	m.spec.routes(mux)
	m.sessionRoutes(mux)
	mux.On("GET /api/kernels", func(w http.ResponseWriter, _ *http.Request) error {
		return api.Reply(w, http.StatusOK, m.kernelModels())
	})
	mux.On("POST /api/kernels", m.createKernel)
	on := func(pattern string, handle func(*kernel, http.ResponseWriter, *http.Request) error) {
		mux.On(pattern, func(w http.ResponseWriter, r *http.Request) error {
			m.lock()
			k, err := m.findKernel(r.PathValue("id"))
			m.mu.Unlock()
			if err != nil {
				return err
			}
			return handle(k, w, r)
		})
	}
	on("GET /api/kernels/{id}", func(k *kernel, w http.ResponseWriter, _ *http.Request) error {
		return api.Reply(w, http.StatusOK, k.model())
	})
	on("DELETE /api/kernels/{id}", func(k *kernel, w http.ResponseWriter, _ *http.Request) error {
		k.shutDown()
		return api.Done(w, nil)
	})
	on("POST /api/kernels/{id}/interrupt", func(k *kernel, w http.ResponseWriter, r *http.Request) error {
		return api.Done(w, k.interrupt(r.Context()))
	})
	on("POST /api/kernels/{id}/restart", func(k *kernel, w http.ResponseWriter, _ *http.Request) error {
		if err := k.restart(); err != nil {
			return err
		}
		api.Locate(w, "/api/kernels/"+k.id)
		return api.Reply(w, http.StatusOK, k.model())
	})
	on("GET /api/kernels/{id}/channels", func(k *kernel, w http.ResponseWriter, r *http.Request) error {
		k.serveChannels(w, r)
		return nil
	})
}

func (m *Manager) kernelModels() []kernelModel {
	m.lock()
	defer m.mu.Unlock()
	models := []kernelModel{}
	for _, k := range m.kernels {
		models = append(models, k.model())
	}
	return models
}

func (m *Manager) createKernel(w http.ResponseWriter, r *http.Request) error {
	wanted, err := api.Body[struct{ Name, Path string }](r)
	if err != nil {
		return err
	}
	m.lock()
	defer m.mu.Unlock()
	k, err := m.start(wanted.Name, wanted.Path)
	if err != nil {
		return err
	}
	api.Locate(w, "/api/kernels/"+k.id)
	return api.Reply(w, http.StatusCreated, k.model())
}

func (m *Manager) findKernel(id string) (*kernel, error) {
	at := slices.IndexFunc(m.kernels, func(k *kernel) bool { return k.id == id })
	if at < 0 {
		return nil, api.Errorf(http.StatusNotFound, "there is no kernel %s", id)
	}
	return m.kernels[at], nil
}

func (m *Manager) start(name, path string) (*kernel, error) {
	if m.closed {
		return nil, api.Errorf(http.StatusServiceUnavailable, "the server is shutting down")
	}
	if name != "" && name != m.spec.name {
		return nil, api.Errorf(http.StatusNotImplemented, "there is no kernel %q here, only %q", name, m.spec.name)
	}
	k, err := startKernel(m.spec, path, m.folderOf, m.log)
	if err != nil {
		return nil, err
	}
	m.kernels = append(m.kernels, k)
	return k, nil
}

// newID returns a random UUID, which is the form that the API promises.
func newID() string {
	var b [16]byte
	_, _ = rand.Read(b[:]) // never fails
	const version4, variant1 = 0x40, 0x80
	b[6] = b[6]&0x0f | version4
	b[8] = b[8]&0x3f | variant1
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}
