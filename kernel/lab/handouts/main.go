// Command handouts builds phylonb for a class: one file for each system, with
// JupyterLab and the licences of all its parts inside. From a clone:
//
//	go run ./kernel/lab/handouts [-o DIR] [SYSTEM...]
//
// A system is named like linux-amd64. With none, all six are built.
package main

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/frontend"
)

const (
	program         = "github.com/phylonb/phylonb/cmd/phylonb"
	frontendPackage = "github.com/phylonb/phylonb/kernel/lab/internal/frontend"
)

// A system is an operating system and a processor, as its handout's name gives them.
type system string

var systems = []system{"linux-amd64", "linux-arm64", "macos-amd64", "macos-arm64", "windows-amd64", "windows-arm64"}

func (s system) fileName() string {
	if strings.HasPrefix(string(s), "windows") {
		return "phylonb-" + string(s) + ".exe"
	}
	return "phylonb-" + string(s)
}

// runGo runs the go command for the system, and returns what it prints.
func (s system) runGo(ctx context.Context, args ...string) (string, error) {
	goos, goarch, _ := strings.Cut(strings.Replace(string(s), "macos", "darwin", 1), "-")
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+goos, "GOARCH="+goarch, "CGO_ENABLED=0")
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s for %s: %w", args[0], s, err)
	}
	return strings.TrimSpace(string(output)), nil
}

func main() {
	dir := flag.String("o", "handouts", "the `folder` to put the files in")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := buildAll(ctx, *dir, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "handouts:", err)
		os.Exit(1)
	}
}

func buildAll(ctx context.Context, dir string, names []string) error {
	var wanted []system
	for _, name := range names {
		if !slices.Contains(systems, system(name)) {
			return fmt.Errorf("%q is not one of the systems %v", name, systems)
		}
		wanted = append(wanted, system(name))
	}
	if wanted == nil {
		wanted = systems
	}
	bundle, err := frontend.Load(ctx, os.Stdout)
	if err != nil {
		return err
	}
	for _, s := range wanted {
		file := filepath.Join(dir, s.fileName())
		fmt.Println("Building", file)
		if err := s.build(ctx, file, bundle); err != nil {
			return err
		}
	}
	return nil
}

// build writes nothing into the clone: an overlay shows the go command the bundle as if it were there.
func (s system) build(ctx context.Context, file string, bundle *zip.Reader) error {
	licences, err := s.licences(ctx)
	if err != nil {
		return err
	}
	archive, err := withLicences(bundle, licences)
	if err != nil {
		return err
	}
	packageDir, err := s.runGo(ctx, "list", "-f", "{{.Dir}}", frontendPackage)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "phylonb-handout-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	archiveFile, overlayFile := filepath.Join(scratch, "bundle.zip"), filepath.Join(scratch, "overlay.json")
	overlay, err := json.Marshal(map[string]map[string]string{
		"Replace": {filepath.Join(packageDir, frontend.CarriedAt): archiveFile},
	})
	err = errors.Join(err, os.WriteFile(archiveFile, archive, 0o600), os.WriteFile(overlayFile, overlay, 0o600))
	if err != nil {
		return err
	}
	_, err = s.runGo(ctx, "build", "-overlay", overlayFile, "-ldflags=-s -w", "-o", file, program)
	return err
}

// withLicences returns a copy of a bundle, with more licences before its own.
func withLicences(bundle *zip.Reader, more string) ([]byte, error) {
	own, err := fs.ReadFile(bundle, frontend.LicencesFile)
	if err != nil {
		return nil, err
	}
	var archive bytes.Buffer
	zipper := zip.NewWriter(&archive)
	for _, file := range bundle.File {
		if file.Name == frontend.LicencesFile {
			continue
		}
		if err := zipper.Copy(file); err != nil {
			return nil, err
		}
	}
	all, err := zipper.Create(frontend.LicencesFile)
	if err != nil {
		return nil, err
	}
	_, err = fmt.Fprintf(all, "%s%s", more, own)
	err = errors.Join(err, zipper.Close())
	return archive.Bytes(), err
}
