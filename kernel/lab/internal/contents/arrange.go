package contents

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
	"github.com/phylonb/phylonb/kernel/notebook"
)

// create makes something empty in a folder, under a name that is free.
func (f *Folder) create(dir, kind, ext string) (name string, err error) {
	if strings.ContainsAny(ext, `/\`) {
		return "", api.Errorf(http.StatusBadRequest, "%q is not the ending of a file's name", ext)
	}
	if ext != "" {
		ext = "." + strings.TrimPrefix(ext, ".")
	}
	switch {
	case kind == typeFolder:
		name = f.freeName(dir, "Untitled Folder", " ", "")
		return name, f.makeFolder(name)
	case kind == typeNotebook || kind == "" && notebook.IsNotebookName(ext):
		name = f.freeName(dir, "Untitled", "", ".ipynb")
		return name, f.saveNotebook(name, []byte(emptyNotebook))
	case kind == typeFile || kind == "":
		name = f.freeName(dir, "untitled", "", ext)
		return name, f.write(name, strings.NewReader(""))
	}
	return "", badType("%q is not a type of content", kind)
}

// freeName tries stem+ext, and then puts joint and a number between them.
func (f *Folder) freeName(dir, stem, joint, ext string) string {
	name := path.Join(dir, stem+ext)
	for n := 1; f.isTaken(name); n++ {
		name = path.Join(dir, stem+joint+strconv.Itoa(n)+ext)
	}
	return name
}

// duplicate copies a file or folder into dir. A copy of a.txt or a-Copy1.txt may be a-Copy2.txt.
func (f *Folder) duplicate(from, dir string) (string, error) {
	if _, err := f.stat(from); err != nil {
		return "", err
	}
	if from == "." || isWithin(dir, from) {
		return "", api.Errorf(http.StatusBadRequest, "%q cannot be copied into itself", from)
	}
	const joint = "-Copy"
	ext := path.Ext(from)
	stem := strings.TrimSuffix(path.Base(from), ext)
	if !f.isTaken(path.Join(dir, stem+ext)) {
		return path.Join(dir, stem+ext), f.copyTree(from, path.Join(dir, stem+ext))
	}
	if original, isCopy := strings.CutSuffix(strings.TrimRight(stem, "0123456789"), joint); isCopy && original != "" {
		stem = original
	}
	name := f.freeName(dir, stem, joint, ext)
	return name, f.copyTree(from, name)
}

func isWithin(name, dir string) bool { return strings.HasPrefix(name+"/", dir+"/") }

// copyTree lists everything before it copies anything, since a link may lead the copy into the original.
func (f *Folder) copyTree(from, to string) error {
	var steps []func() error
	err := fs.WalkDir(f.root.FS(), from, func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		copied := to + strings.TrimPrefix(name, from)
		steps = append(steps, func() error { return f.copyEntry(name, copied, entry.Type()) })
		return nil
	})
	for i := 0; i < len(steps) && err == nil; i++ {
		err = steps[i]()
	}
	return err
}

func (f *Folder) copyEntry(from, to string, kind fs.FileMode) error {
	switch kind {
	case fs.ModeDir:
		return f.root.Mkdir(to, 0o777)
	case fs.ModeSymlink:
		target, err := f.root.Readlink(from)
		if err != nil {
			return err
		}
		return f.root.Symlink(target, to)
	}
	return f.copyFile(from, to)
}

// rename never overwrites.
func (f *Folder) rename(from, to string) error {
	if _, err := f.stat(from); err != nil || from == to {
		return err
	}
	if err := f.checkFolder(path.Dir(to)); err != nil {
		return err
	}
	if f.isTaken(to) && !f.differInCaseOnly(from, to) {
		return api.Errorf(http.StatusConflict, "%q exists already", to)
	}
	if from == "." || isWithin(to, from) {
		return api.Errorf(http.StatusBadRequest, "%q cannot be moved into itself", from)
	}
	if err := f.root.Rename(from, to); err != nil {
		return fmt.Errorf("cannot rename %q: %w", from, cause(err))
	}
	f.moveCheckpoint(from, to)
	return nil
}

// differInCaseOnly is true of two spellings of one name, on a disk that ignores case.
func (f *Folder) differInCaseOnly(a, b string) bool {
	first, errA := f.root.Lstat(a)
	second, errB := f.root.Lstat(b)
	return errors.Join(errA, errB) == nil && strings.EqualFold(a, b) && os.SameFile(first, second)
}

// remove deletes a file, or a folder that holds nothing but checkpoints. There is no trash to undo it from.
func (f *Folder) remove(name string) error {
	if name == "." {
		return api.Errorf(http.StatusBadRequest, "the folder that is served cannot be deleted")
	}
	if _, err := f.stat(name); err != nil {
		return err
	}
	if info, err := f.root.Lstat(name); err != nil || !info.IsDir() {
		if err := f.root.Remove(name); err != nil {
			return fmt.Errorf("cannot delete %q: %w", name, cause(err))
		}
		_ = f.root.Remove(checkpointOf(name)) // most files have none
		return nil
	}
	entries, err := fs.ReadDir(f.root.FS(), name)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.Name() != checkpointFolder && entry.Name() != ".DS_Store" {
			return api.Errorf(http.StatusBadRequest, "the folder %q is not empty: it holds %q", name, entry.Name())
		}
	}
	return f.root.RemoveAll(name)
}
