package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// program is a phylonb built by "go install", which every test runs as a user would.
var program string

func TestMain(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	bin, err := os.MkdirTemp("", "phylonb-test-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(bin) }()
	build := exec.Command("go", "install", ".")
	build.Env = append(os.Environ(), "GOBIN="+bin)
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	if program, err = exec.LookPath(filepath.Join(bin, "phylonb")); err == nil {
		m.Run()
	}
	return err
}

func need(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// absent skips a test that needs a tool, unless tools are required.
func absent(t *testing.T, tool string) {
	t.Helper()
	if os.Getenv("PHYLONB_REQUIRE_TOOLS") == "1" {
		t.Fatalf("%s is not installed", tool)
	}
	t.Skipf("%s is not installed", tool)
}

// findTool returns the path of a program that a test needs.
func findTool(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		absent(t, name)
	}
	return path
}

// A desk is an empty folder, with a home folder of its own and nothing on its PATH.
type desk struct {
	*testing.T
	dir, home string
	env       []string
	stdin     string
}

func newDesk(t *testing.T) *desk {
	home := t.TempDir()
	return &desk{T: t, dir: t.TempDir(), home: home, env: []string{
		"PATH=", "HOME=" + home, "USERPROFILE=" + home, "JUPYTER_DATA_DIR=" + filepath.Join(home, "jupyter"),
	}}
}

func (d *desk) write(name, text string) {
	path := filepath.Join(d.dir, name)
	need(d.T, errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o700)))
}

func (d *desk) read(name string) string {
	d.Helper()
	text, err := os.ReadFile(filepath.Join(d.dir, name))
	need(d.T, err)
	return string(text)
}

func (d *desk) command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(d.Context(), name, args...)
	cmd.Dir, cmd.Env, cmd.Stdin = d.dir, d.env, strings.NewReader(d.stdin)
	return cmd
}

// exits runs a command, which must end with the given status.
func (d *desk) exits(status int, name string, args ...string) (stdout, stderr string) {
	d.Helper()
	var out, errs strings.Builder
	cmd := d.command(name, args...)
	cmd.Stdout, cmd.Stderr = &out, &errs
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		d.Fatalf("%s %q: %v, want status %d\n%s%s", filepath.Base(name), args, err, status, &out, &errs)
	}
	return out.String(), errs.String()
}

func (d *desk) phylonb(args ...string) (stdout string) {
	d.Helper()
	stdout, _ = d.exits(0, program, args...)
	return stdout
}

func (d *desk) refuses(message string, args ...string) {
	d.Helper()
	_, stderr := d.exits(1, program, args...)
	d.finds(stderr, message)
}

func (d *desk) finds(text string, wanted ...string) {
	d.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			d.Errorf("no %q in\n%.2000s", want, text)
		}
	}
}

func (d *desk) equal(got, want string) {
	d.Helper()
	if got != want {
		d.Errorf("got  %.2000q\nwant %.2000q", got, want)
	}
}
