package kernels

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A spec says how to start the one kind of kernel that is served.
type spec struct {
	name, dir string
	file      json.RawMessage // kernel.json
	logos     []string
	Argv      []string          `json:"argv"`
	Env       map[string]string `json:"env"`
}

func readSpec(dir string) (*spec, error) {
	path := filepath.Join(dir, "kernel.json")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	s := &spec{name: filepath.Base(dir), dir: dir, file: text}
	if err := json.Unmarshal(text, s); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(s.Argv) == 0 {
		return nil, fmt.Errorf("%s gives no argv", path)
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), "logo-") {
			s.logos = append(s.logos, entry.Name())
		}
	}
	return s, err
}

type specModel struct {
	Name      string            `json:"name"`
	Spec      json.RawMessage   `json:"spec"`
	Resources map[string]string `json:"resources"`
}

func (s *spec) routes(mux *api.Mux) {
	model := specModel{Name: s.name, Spec: s.file, Resources: map[string]string{}}
	for _, logo := range s.logos {
		model.Resources[strings.TrimSuffix(logo, filepath.Ext(logo))] = "/kernelspecs/" + s.name + "/" + logo
	}
	mux.On("GET /api/kernelspecs", api.Constant(struct {
		Default string               `json:"default"`
		Specs   map[string]specModel `json:"kernelspecs"`
	}{s.name, map[string]specModel{s.name: model}}))
	mux.On("GET /api/kernelspecs/"+s.name, api.Constant(model))
	mux.On("GET /kernelspecs/"+s.name+"/{logo}", func(w http.ResponseWriter, r *http.Request) error {
		logo := r.PathValue("logo")
		if !slices.Contains(s.logos, logo) {
			return api.Errorf(http.StatusNotFound, "the kernel has no picture %q", logo)
		}
		http.ServeFile(w, r, filepath.Join(s.dir, logo))
		return nil
	})
}
