// Package atomicfile saves files so that a failure leaves the old file whole.
//
// It behaves as [os.WriteFile] does in the ways that users notice: a new file
// obeys the umask, an old one keeps its permissions, a read-only one is
// refused, and a symbolic link is written through.
//
// Deprecated: this package serves phylonb itself and is not meant for users. It
// keeps working, but a result's Write and Save methods or [os.WriteFile] are the
// way to save a file.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile replaces the file at path with data.
//
// Deprecated: this is not meant for users. It keeps working; new code should use [os.WriteFile].
func WriteFile(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Write replaces the file at path with what fill writes. If fill or any write
// fails, the file stays as it was. The writer is buffered, and Write reports
// its first error, so fill need not check each write.
//
// Deprecated: this is not meant for users. It keeps working; new code should use [os.Create].
func Write(path string, fill func(w io.Writer) error) error {
	err := replace(path, fill)
	if err == nil {
		return nil
	}
	// The system's errors name the temporary file, which means nothing to the user.
	switch e := err.(type) {
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return &fs.PathError{Op: "cannot write", Path: path, Err: err}
}

func replace(path string, fill func(io.Writer) error) error {
	if path == "" {
		return errors.New("the file name is empty")
	}
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case old.IsDir():
		return errors.New("it is a folder")
	case !old.Mode().IsRegular():
		return writeDevice(path, fill)
	case old.Mode().Perm()&0o200 == 0:
		return errors.New("the file is read-only")
	}
	path = followLinks(path)
	dir, _ := filepath.Split(path)
	temp, err := os.OpenFile(dir+".saving-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return missingFolder{}
	}
	if err != nil {
		return err
	}
	defer func() { // after a rename these find nothing to do
		_ = temp.Close()
		_ = os.Remove(temp.Name())
	}()
	if old != nil {
		_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := fillBuffered(temp, fill); err != nil {
		return err
	}
	if err := temp.Sync(); err != nil {
		return err
	}
	if err := temp.Close(); err != nil {
		return err
	}
	return os.Rename(temp.Name(), path)
}

type missingFolder struct{}

func (missingFolder) Error() string { return "its folder does not exist" }
func (missingFolder) Unwrap() error { return fs.ErrNotExist }

// followLinks returns the file that path names, which need not exist yet.
func followLinks(path string) string {
	for range 255 {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return path
}

// writeDevice writes to a pipe or terminal, which a rename would destroy.
func writeDevice(path string, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(fillBuffered(f, fill), f.Close())
}

func fillBuffered(f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}
