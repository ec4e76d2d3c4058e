package contents

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// Permissions of files.
const (
	anyone      = 0o666
	ownerWrites = 0o200
)

// A draft is a hidden file that takes another's place once it is whole. It does
// what package atomicfile does, but under a root, and over several requests.
type draft struct {
	*os.File
	root         *os.Root
	name, target string
}

// newDraft gives a new file the permissions perm, less the umask. An old one keeps its own.
func (f *Folder) newDraft(name string, perm fs.FileMode) (*draft, error) {
	if err := f.checkFolder(path.Dir(name)); err != nil {
		return nil, err
	}
	d := &draft{root: f.root, target: name}
	var old fs.FileInfo
	var err error
	if f.isTaken(name) {
		if old, err = f.statFile(name); err != nil {
			return nil, err
		}
		if !isWritable(old) {
			return nil, api.Errorf(http.StatusForbidden, "%q is read-only", name)
		}
		if d.target, err = f.followLinks(name); err != nil {
			return nil, err
		}
	}
	d.name = path.Join(path.Dir(d.target), ".saving-"+rand.Text())
	if d.File, err = f.root.OpenFile(d.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm); err != nil {
		return nil, d.failure(err)
	}
	if old != nil {
		_ = d.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return d, nil
}

// followLinks returns the file that a name stands for, so that a save does not replace a link.
func (f *Folder) followLinks(name string) (string, error) {
	top, err := filepath.EvalSymlinks(f.root.Name())
	if err != nil {
		return "", err
	}
	file, err := filepath.EvalSymlinks(f.onDisk(name))
	if err != nil {
		return "", err
	}
	target, err := filepath.Rel(top, file)
	return filepath.ToSlash(target), err
}

func (d *draft) append(from io.Reader) error {
	_, err := io.Copy(d.File, from)
	return d.failure(err)
}

func (d *draft) commit() error {
	if err := errors.Join(d.Sync(), d.Close()); err != nil {
		return d.failure(err)
	}
	return d.failure(d.root.Rename(d.name, d.target))
}

// discard finds nothing to do after a commit.
func (d *draft) discard() {
	_ = d.Close()
	_ = d.root.Remove(d.name)
}

func (d *draft) failure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %q: %w", d.target, cause(err))
}

// write replaces a file. If it fails, the file is as it was.
func (f *Folder) write(name string, from io.Reader) error {
	d, err := f.newDraft(name, anyone)
	if err != nil {
		return err
	}
	return d.finish(from)
}

func (d *draft) finish(from io.Reader) error {
	defer d.discard()
	if err := d.append(from); err != nil {
		return err
	}
	return d.commit()
}

func (f *Folder) copyFile(from, to string) error {
	info, err := f.statFile(from)
	if err != nil {
		return err
	}
	source, err := f.root.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	// A copy of a private file is private, and a copy of a read-only one can be edited.
	d, err := f.newDraft(to, info.Mode().Perm()|ownerWrites)
	if err != nil {
		return err
	}
	return d.finish(source)
}
