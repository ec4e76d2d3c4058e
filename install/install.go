// Package install registers the phylonb kernel with Jupyter, and finds Jupyter
// itself. Registering needs no Python: a kernel is a folder that Jupyter looks for.
package install

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/phylonb/phylonb/phylo/atomicfile"
)

const (
	kernelName = "phylonb"
	specFile   = "kernel.json"
)

// ErrNotInstalled is the error of [Remove] when there is nothing to remove.
var ErrNotInstalled = errors.New("the kernel is not installed")

// Kernel registers the phylonb at the path program in one of Jupyter's data
// folders, and returns the folder that it made there.
//
// The program is copied into that folder. So the kernel keeps working when the
// original was built by "go run", is moved or deleted, or is in a home folder
// that a class cannot read.
func Kernel(dataDir, program string) (string, error) {
	dir, err := kernelDir(dataDir)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	copied := filepath.Join(dir, programName())
	if err := copyProgram(copied, program); err != nil {
		return "", err
	}
	for name, picture := range logos() {
		if err := atomicfile.WriteFile(filepath.Join(dir, name), picture); err != nil {
			return "", err
		}
	}
	return dir, writeSpec(filepath.Join(dir, specFile), copied)
}

// writeSpec keeps what a teacher has added, such as GOMAXPROCS in "env", a
// provisioner in "metadata" or a name for the class, so that it outlives an upgrade.
func writeSpec(path, program string) error {
	old, err := readSpec(path)
	if err != nil {
		return err
	}
	spec := map[string]any{}
	for key, value := range old {
		spec[key] = value
	}
	var name string
	if json.Unmarshal(old["display_name"], &name) != nil || name == "" {
		spec["display_name"] = "Go (phylonb)"
	}
	var oldArgv, wrapper []string // such as "nice" or "prlimit"
	if json.Unmarshal(old["argv"], &oldArgv) == nil {
		wrapper = oldArgv[:max(slices.Index(oldArgv, program), 0)]
	}
	spec["argv"] = append(wrapper, program, "kernel", "{connection_file}")
	spec["language"], spec["interrupt_mode"] = "go", "message"
	text, err := json.MarshalIndent(spec, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(path, append(text, '\n'))
}

// readSpec returns the fields of a kernel.json, if there is one. A damaged file has
// none, and is copied aside: it may be someone's settings with one comma too many.
func readSpec(path string) (fields map[string]json.RawMessage, err error) {
	text, _ := os.ReadFile(path) // what cannot be read is replaced
	if len(text) > 0 && json.Unmarshal(bytes.TrimPrefix(text, []byte("\uFEFF")), &fields) != nil {
		return nil, atomicfile.WriteFile(path+".damaged", text)
	}
	return fields, nil
}

// Remove undoes [Kernel], and returns the folder that held the kernel. Files
// that Kernel did not write are left there.
func Remove(dataDir string) (string, error) {
	dir, err := kernelDir(dataDir)
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return dir, fmt.Errorf("%w in %s", ErrNotInstalled, filepath.Dir(dir))
	}
	names := []string{specFile, programName(), programName() + setAside}
	for name := range logos() {
		names = append(names, name)
	}
	for _, name := range names {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return dir, err
		}
	}
	_ = os.Remove(dir) // fails, as it should, if the user has put something there
	return dir, nil
}

func kernelDir(dataDir string) (string, error) {
	return filepath.Abs(filepath.Join(dataDir, "kernels", kernelName))
}

func programName() string {
	if runtime.GOOS == "windows" {
		return kernelName + ".exe"
	}
	return kernelName
}

// setAside ends the name of a program that was replaced while it ran.
const setAside = ".old"

// copyProgram never writes into the old file, since kernels may be running from it.
func copyProgram(to, from string) error {
	program, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if old, err := os.ReadFile(to); err != nil || !bytes.Equal(old, program) {
		if runtime.GOOS == "windows" { // where a running program can be renamed but not replaced
			_ = os.Rename(to, to+setAside)
			defer func() { _ = os.Remove(to + setAside) }()
		}
		if err := atomicfile.WriteFile(to, program); err != nil {
			return err
		}
	}
	return os.Chmod(to, 0o755)
}
