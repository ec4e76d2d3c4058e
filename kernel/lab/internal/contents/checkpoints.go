package contents

import (
	"net/http"
	"path"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A file has at most one checkpoint, which is kept where Jupyter keeps it.
const (
	checkpointFolder = ".ipynb_checkpoints"
	checkpointID     = "checkpoint"
)

type checkpointModel struct {
	ID       string `json:"id"`
	Modified string `json:"last_modified"`
}

func checkpointOf(name string) string {
	ext := path.Ext(name)
	return path.Join(path.Dir(name), checkpointFolder, strings.TrimSuffix(path.Base(name), ext)+"-"+checkpointID+ext)
}

func (f *Folder) checkpoints(name string) []checkpointModel {
	info, err := f.statFile(checkpointOf(name))
	if err != nil {
		return []checkpointModel{}
	}
	return []checkpointModel{{checkpointID, api.Timestamp(info.ModTime())}}
}

func (f *Folder) makeCheckpoint(w http.ResponseWriter, name string) error {
	checkpoint := checkpointOf(name)
	if err := f.makeFolder(path.Dir(checkpoint)); err != nil {
		return err
	}
	if err := f.copyFile(name, checkpoint); err != nil {
		return err
	}
	info, err := f.stat(checkpoint)
	if err != nil {
		return err
	}
	api.Locate(w, path.Join(contentsPath, name, "checkpoints", checkpointID))
	return api.Reply(w, http.StatusCreated, checkpointModel{checkpointID, api.Timestamp(info.ModTime())})
}

// moveCheckpoint lets a checkpoint follow its file. A failure loses nothing, and the file has moved.
func (f *Folder) moveCheckpoint(from, to string) {
	if f.isTaken(checkpointOf(from)) && f.makeFolder(path.Dir(checkpointOf(to))) == nil {
		_ = f.root.Rename(checkpointOf(from), checkpointOf(to))
	}
}

// serveCheckpoints answers for FILE/checkpoints, where id is empty, and for FILE/checkpoints/ID.
func (f *Folder) serveCheckpoints(w http.ResponseWriter, method, name, id string) error {
	switch {
	case id == "" && method == http.MethodGet:
		return api.Reply(w, http.StatusOK, f.checkpoints(name))
	case id == "" && method == http.MethodPost:
		return f.makeCheckpoint(w, name)
	case id != checkpointID || len(f.checkpoints(name)) == 0:
		return api.Errorf(http.StatusNotFound, "%q has no checkpoint %q", name, id)
	case method == http.MethodPost:
		return api.Done(w, f.copyFile(checkpointOf(name), name))
	case method == http.MethodDelete:
		return api.Done(w, f.root.Remove(checkpointOf(name)))
	}
	return api.Errorf(http.StatusMethodNotAllowed, "a checkpoint is restored with POST, or deleted with DELETE")
}
