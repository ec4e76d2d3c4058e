// Package frontend builds and serves JupyterLab.
//
// The folder web holds our entry and build files, and names JupyterLab's npm
// packages. What is built from them is one zip archive, the bundle. A handout
// carries it, and any other build of phylonb keeps it in the user's cache.
package frontend

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/phylonb/phylonb/phylo/atomicfile"
)

// web holds the sources. The first pattern takes the bundle too when a handout
// is built, for which the go command is told that it lies at [CarriedAt].
//
//go:embed web/*.* web/src
var web embed.FS

// CarriedAt is where, from this package's folder, a handout's bundle is embedded.
const CarriedAt = "web/bundle.zip"

// LicencesFile is the file of a bundle that holds the licences of its parts.
const LicencesFile = "licences.txt"

// IsCarried reports whether this program has a bundle inside it. Every kernel
// asks as it starts, so the bundle itself is not touched.
func IsCarried() bool {
	_, err := fs.Stat(web, CarriedAt)
	return err == nil
}

// Carried returns the bundle that is inside this program, or nil if there is none.
func Carried() *zip.Reader {
	file, err := web.Open(CarriedAt)
	if err != nil {
		return nil
	}
	info, _ := file.Stat() // an embedded file cannot fail
	bundle, err := zip.NewReader(file.(io.ReaderAt), info.Size())
	if err != nil {
		return nil
	}
	return bundle
}

// Load returns the bundle. If it must be built first, it says so on progress.
func Load(ctx context.Context, progress io.Writer) (*zip.Reader, error) {
	if bundle := Carried(); bundle != nil {
		return bundle, nil
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, fmt.Errorf("there is no folder to keep JupyterLab in: %w", err)
	}
	file := filepath.Join(cache, "phylonb", "jupyterlab-"+fingerprint()+".zip")
	if archive, err := os.ReadFile(file); err == nil {
		if bundle, err := unzip(archive); err == nil {
			return bundle, nil
		}
	}
	archive, err := build(ctx, filepath.Dir(file), progress)
	if err != nil {
		return nil, err
	}
	if err := atomicfile.WriteFile(file, archive); err != nil {
		return nil, err
	}
	return unzip(archive)
}

// unzip reads every file once, so that a damaged cache is built again and not served.
func unzip(archive []byte) (*zip.Reader, error) {
	bundle, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return nil, err
	}
	for _, file := range bundle.File {
		content, err := file.Open()
		if err != nil {
			return nil, err
		}
		_, err = io.Copy(io.Discard, content)
		if err := errors.Join(err, content.Close()); err != nil {
			return nil, err
		}
	}
	return bundle, nil
}

func sources() fs.FS {
	sub, _ := fs.Sub(web, "web") // fails only for a malformed name
	return sub
}

// fingerprint changes whenever the bundle would.
func fingerprint() string {
	sum := sha256.New()
	_ = fs.WalkDir(sources(), ".", func(name string, _ fs.DirEntry, _ error) error {
		text, _ := fs.ReadFile(sources(), name) // a folder adds only its name
		_, err := fmt.Fprintf(sum, "%s %d %s", name, len(text), text)
		return err
	})
	return fmt.Sprintf("%x", sum.Sum(nil)[:8])
}
