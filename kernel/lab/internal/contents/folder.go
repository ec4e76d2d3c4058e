// Package contents serves the files of one folder: the contents API, with its
// checkpoints and trust, /files, and exports.
//
// Every path is resolved by an [os.Root], which follows no link out of the
// folder. Names that start with a dot are not served, as in Jupyter.
package contents

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A Folder is what a server shows of the disk.
type Folder struct {
	root   *os.Root
	notary *notary

	changing sync.Mutex // held from the check that a name is free until it is taken
	uploads  map[string]*upload
}

// Open serves dir, and keeps the signatures of trusted notebooks in trustDir.
func Open(dir, trustDir string) (*Folder, error) {
	n, err := openNotary(trustDir)
	if err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	return &Folder{root: root, notary: n, uploads: map[string]*upload{}}, nil
}

// Close discards the uploads that were never finished.
func (f *Folder) Close() error {
	f.changing.Lock()
	defer f.changing.Unlock()
	for name := range f.uploads {
		f.abandonUpload(name)
	}
	return f.root.Close()
}

// Nearest returns the deepest folder on the disk that is on the way to a client's path.
func (f *Folder) Nearest(given string) string {
	name, err := clean(given)
	for ; err == nil && name != "."; name = path.Dir(name) {
		if info, err := f.stat(name); err == nil && info.IsDir() {
			return f.onDisk(name)
		}
	}
	return f.root.Name()
}

func (f *Folder) onDisk(name string) string {
	return filepath.Join(f.root.Name(), filepath.FromSlash(name))
}

// clean turns a client's path into a name under the root, which is itself ".".
func clean(given string) (string, error) {
	name := strings.Trim(given, "/")
	if name == "" {
		return ".", nil
	}
	if _, err := filepath.Localize(name); err != nil {
		return "", api.Errorf(http.StatusNotFound, "%q is not a path inside the folder that is served", given)
	}
	if strings.Contains("/"+name, "/.") {
		return "", api.Errorf(http.StatusNotFound, "%q is not served: names that start with a dot are hidden", given)
	}
	return name, nil
}

// stat knows only of files and folders. To read a pipe or a device might never end.
func (f *Folder) stat(name string) (fs.FileInfo, error) {
	info, err := f.root.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, api.Errorf(http.StatusNotFound, "there is no file or folder %q", name)
	case errors.Is(err, fs.ErrPermission):
		return nil, err
	case err != nil:
		return nil, api.Errorf(http.StatusNotFound, "%q is not within the served folder: %v", name, cause(err))
	case !info.IsDir() && !info.Mode().IsRegular():
		return nil, api.Errorf(http.StatusNotFound, "%q is neither a file nor a folder", name)
	}
	return info, nil
}

func (f *Folder) statFile(name string) (fs.FileInfo, error) {
	info, err := f.stat(name)
	if err == nil && info.IsDir() {
		return nil, badType("%q is a folder, not a file", name)
	}
	return info, err
}

func (f *Folder) checkFolder(name string) error {
	info, err := f.stat(name)
	if err == nil && !info.IsDir() {
		return badType("%q is a file, not a folder", name)
	}
	return err
}

func (f *Folder) read(name string) ([]byte, error) {
	if _, err := f.statFile(name); err != nil {
		return nil, err
	}
	return f.root.ReadFile(name)
}

// isTaken is true of a broken link too.
func (f *Folder) isTaken(name string) bool {
	_, err := f.root.Lstat(name)
	return err == nil
}

// cause leaves out the system call and the path, which may be a temporary one.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
