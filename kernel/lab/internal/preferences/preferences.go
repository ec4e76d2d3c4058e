// Package preferences keeps JupyterLab's settings and workspaces between runs,
// and serves them as jupyterlab_server does.
package preferences

import (
	"errors"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
	"github.com/phylonb/phylonb/phylo/atomicfile"
)

// A shelf is a folder with a file for each name.
type shelf string

const (
	shelfEnding = ".json"
	maxFileName = 200
)

// file escapes a name, so that it is one file's on every system.
func (s shelf) file(name string) string {
	return filepath.Join(string(s), url.QueryEscape(name)+shelfEnding)
}

// get returns nil if nothing was put under the name.
func (s shelf) get(name string) ([]byte, error) {
	text, err := os.ReadFile(s.file(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return text, err
}

func (s shelf) put(name string, text []byte) error {
	if len(url.QueryEscape(name)) > maxFileName {
		return api.Errorf(http.StatusBadRequest, "the name %q is too long", name)
	}
	if err := os.MkdirAll(string(s), 0o700); err != nil {
		return err
	}
	return atomicfile.WriteFile(s.file(name), text)
}

func (s shelf) names() (names []string) {
	entries, _ := os.ReadDir(string(s)) // there is no folder until the first put
	for _, entry := range entries {
		escaped, ours := strings.CutSuffix(entry.Name(), shelfEnding)
		if name, err := url.QueryUnescape(escaped); ours && err == nil {
			names = append(names, name)
		}
	}
	return names
}

// modified is empty if nothing was put under the name.
func (s shelf) modified(name string) string {
	info, err := os.Stat(s.file(name))
	if err != nil {
		return ""
	}
	return api.Timestamp(info.ModTime())
}
