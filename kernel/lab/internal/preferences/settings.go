package preferences

import (
	"encoding/json"
	"net/http"
	"slices"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A Plugin is a part of the front end that has settings.
type Plugin struct {
	ID      string          `json:"id"`
	Version string          `json:"version"`
	Schema  json.RawMessage `json:"schema"`
}

// A setting is what the user chose for a plugin. It is JSON5, with the user's
// comments. The front end parses it, and checks it against the schema.
type setting struct {
	Plugin
	Raw      string `json:"raw"`
	Modified string `json:"last_modified,omitempty"`
}

type settings struct {
	shelf
	plugins []Plugin
}

// SettingRoutes serves the settings of some plugins, and keeps them in dir.
func SettingRoutes(mux *api.Mux, dir string, plugins []Plugin) {
	s := settings{shelf(dir), plugins}
	mux.On("GET /lab/api/settings", s.list)
	mux.On("GET /lab/api/settings/{$}", s.list)
	mux.On("GET /lab/api/settings/{id...}", s.fetch)
	mux.On("PUT /lab/api/settings/{id...}", s.save)
}

func (s settings) find(id string) (Plugin, error) {
	at := slices.IndexFunc(s.plugins, func(p Plugin) bool { return p.ID == id })
	if at < 0 {
		return Plugin{}, api.Errorf(http.StatusNotFound, "there are no settings called %q", id)
	}
	return s.plugins[at], nil
}

func (s settings) load(p Plugin) (setting, error) {
	raw, err := s.get(p.ID)
	if raw == nil {
		raw = []byte("{}")
	}
	return setting{p, string(raw), s.modified(p.ID)}, err
}

func (s settings) list(w http.ResponseWriter, r *http.Request) error {
	all := make([]setting, len(s.plugins))
	for i, p := range s.plugins {
		if r.URL.Query().Get("ids_only") == "true" {
			all[i].ID = p.ID
			continue
		}
		var err error
		if all[i], err = s.load(p); err != nil {
			return err
		}
	}
	return api.Reply(w, http.StatusOK, map[string][]setting{"settings": all})
}

func (s settings) fetch(w http.ResponseWriter, r *http.Request) error {
	p, err := s.find(r.PathValue("id"))
	if err != nil {
		return err
	}
	one, err := s.load(p)
	if err != nil {
		return err
	}
	return api.Reply(w, http.StatusOK, one)
}

func (s settings) save(w http.ResponseWriter, r *http.Request) error {
	p, err := s.find(r.PathValue("id"))
	if err != nil {
		return err
	}
	given, err := api.Body[struct{ Raw string }](r)
	if err != nil {
		return err
	}
	if given.Raw == "" {
		return api.Errorf(http.StatusBadRequest, `the settings of %s must be given as text, under "raw"`, p.ID)
	}
	return api.Done(w, s.put(p.ID, []byte(given.Raw)))
}
