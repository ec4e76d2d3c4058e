package frontend

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// ErrNoNPM means that the bundle has to be built, and cannot be.
var ErrNoNPM = errors.New(`this copy of phylonb has no JupyterLab inside, and npm, which would fetch it, was not found.
Install Node.js 18 or later, which has npm, in any of these ways, then try again:
  the installer at https://nodejs.org
  winget install OpenJS.NodeJS.LTS   (Windows)
  brew install node                  (macOS)
  sudo apt install npm               (Debian, Ubuntu)`)

const progressInterval = 5 * time.Second

// build makes a bundle. It works in a folder under cache, since /tmp is often
// too small for the packages, or forbids running the bundler.
func build(ctx context.Context, cache string, progress io.Writer) ([]byte, error) {
	for _, tool := range []string{"npm", "node"} {
		if _, err := exec.LookPath(tool); err != nil {
			return nil, ErrNoNPM
		}
	}
	if err := os.MkdirAll(cache, 0o755); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(cache, "building-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.CopyFS(dir, sources()); err != nil {
		return nil, err
	}
	_, _ = fmt.Fprintln(progress, "Building JupyterLab. This is done once, with the network, in a minute or two.")
	// The lock file fixes each package by its hash, and no package's own scripts are run.
	err = step(ctx, dir, progress, "1 of 2: fetching its packages",
		"npm", "ci", "--omit=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund")
	if err != nil {
		return nil, err
	}
	if err := step(ctx, dir, progress, "2 of 2: bundling them", "node", "build.js"); err != nil {
		return nil, err
	}
	var archive bytes.Buffer
	zipper := zip.NewWriter(&archive)
	err = errors.Join(zipper.AddFS(os.DirFS(filepath.Join(dir, "dist"))), zipper.Close())
	return archive.Bytes(), err
}

// step runs a command, and shows that it is alive. What it prints is shown only if it fails.
func step(ctx context.Context, dir string, progress io.Writer, title string, command ...string) error {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	var output bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &output, &output, time.Second
	ended := make(chan error)
	go func() { ended <- cmd.Run() }()

	_, _ = fmt.Fprintf(progress, "  %s ", title)
	start := time.Now()
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			_, _ = fmt.Fprint(progress, ".")
		case err := <-ended:
			_, _ = fmt.Fprintf(progress, " %.0f s\n", time.Since(start).Seconds())
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				return fmt.Errorf("cannot build JupyterLab: %s: %w\n%s", command[0], err, &output)
			}
			return nil
		}
	}
}
