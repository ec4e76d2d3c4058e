package install

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o700)); err != nil {
		t.Fatal(err)
	}
	return path
}

type kernelSpec struct {
	Argv        []string
	DisplayName string `json:"display_name"`
	Language    string
	Env         map[string]string
	Metadata    struct{ Provisioner struct{ Memory json.Number } }
	Later       bool
}

func installed(t *testing.T, dataDir, program string) (dir string, spec kernelSpec) {
	t.Helper()
	original := write(t, filepath.Join(t.TempDir(), "built"), program)
	dir, err := Kernel(dataDir, original)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(dir, "kernel.json"))
	if err := errors.Join(err, json.Unmarshal(text, &spec), os.Remove(original)); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(spec.Argv[0]); err != nil || string(got) != program || !filepath.IsAbs(spec.Argv[0]) {
		t.Fatalf("the kernel %s is %q, %v", spec.Argv[0], got, err)
	}
	return dir, spec
}

func TestInstallUpgradeAndRemove(t *testing.T) {
	t.Chdir(t.TempDir())
	dir, spec := installed(t, "my data", "first")
	if info, err := os.Stat(spec.Argv[0]); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o755 {
		t.Errorf("others cannot run the kernel: %v, %v", info, err)
	}
	write(t, filepath.Join(dir, "kernel.json"), `{"env": {"GOMAXPROCS": "2"}}`)
	if _, spec = installed(t, "my data", "second"); spec.Env["GOMAXPROCS"] != "2" || spec.Language != "go" {
		t.Errorf("after an upgrade: %+v", spec)
	}
	if _, err := Remove("my data"); err != nil {
		t.Fatal(err)
	}
	if _, err := Remove("my data"); !errors.Is(err, ErrNotInstalled) {
		t.Errorf("removing twice: %v", err)
	}
}

func TestInstallingAgainKeepsWhatWasAdded(t *testing.T) {
	dataDir := t.TempDir()
	dir, _ := installed(t, dataDir, "first")
	write(t, filepath.Join(dir, "kernel.json"), "\uFEFF"+`{"argv": ["gone"], "display_name": "BIO 301", "later": true,
		"metadata": {"provisioner": {"memory": 9007199254740993}}}`)
	_, spec := installed(t, dataDir, "second")
	if spec.Metadata.Provisioner.Memory != "9007199254740993" || spec.DisplayName != "BIO 301" || !spec.Later {
		t.Errorf("after an upgrade: %+v", spec)
	}
	for _, damaged := range []string{"", "null", "[1]", `{"display_name": 3}`} {
		write(t, filepath.Join(dir, "kernel.json"), damaged)
		if _, spec := installed(t, dataDir, "third"); spec.DisplayName != "Go (phylonb)" {
			t.Errorf("after %q: %+v", damaged, spec)
		}
	}
}

func TestInstallingAgainKeepsAWrapperAndADamagedFile(t *testing.T) {
	dataDir := t.TempDir()
	dir, first := installed(t, dataDir, "first")
	path := filepath.Join(dir, "kernel.json")
	wrapped := append([]string{"nice", "-n5"}, first.Argv...)
	argv, _ := json.Marshal(wrapped)
	write(t, path, `{"argv": `+string(argv)+`}`)
	if _, err := Kernel(dataDir, first.Argv[0]); err != nil {
		t.Fatal(err)
	}
	var spec kernelSpec
	if text, _ := os.ReadFile(path); json.Unmarshal(text, &spec) != nil || !slices.Equal(spec.Argv, wrapped) {
		t.Errorf("after an upgrade: %s", text)
	}

	const damaged = `{"env": {"GOMAXPROCS": "2"},}`
	write(t, path, damaged)
	installed(t, dataDir, "second")
	if kept, err := os.ReadFile(path + ".damaged"); string(kept) != damaged {
		t.Errorf("kept %q, %v", kept, err)
	}
}

func TestRemoveLeavesTheUsersFiles(t *testing.T) {
	dataDir := t.TempDir()
	dir, _ := installed(t, dataDir, "program")
	write(t, filepath.Join(dir, "notes.txt"), "mine")
	if _, err := Remove(dataDir); err != nil {
		t.Fatal(err)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) != 1 || left[0].Name() != "notes.txt" {
		t.Errorf("left %v, %v", left, err)
	}
}

func TestUserDir(t *testing.T) {
	for _, c := range [][3]string{
		{"linux", "HOME=/h", "/h/.local/share/jupyter"},
		{"linux", "HOME=/h XDG_DATA_HOME=/x", "/x/jupyter"},
		{"linux", "HOME=/h XDG_DATA_HOME=/x JUPYTER_DATA_DIR=/j", "/j"},
		{"linux", "", ""},
		{"darwin", "HOME=/h XDG_DATA_HOME=/x JUPYTER_PLATFORM_DIRS=0", "/h/Library/Jupyter"},
		{"darwin", "HOME=/h JUPYTER_PLATFORM_DIRS=1", "/h/Library/Application Support/jupyter"},
		{"windows", "APPDATA=/r LOCALAPPDATA=/l", "/r/jupyter"},
		{"windows", "APPDATA=/r LOCALAPPDATA=/l JUPYTER_PLATFORM_DIRS=yes", "/l/jupyter"},
	} {
		env := map[string]string{}
		for setting := range strings.FieldsSeq(c[1]) {
			name, value, _ := strings.Cut(setting, "=")
			env[name] = value
		}
		got, err := userDir(c[0], func(name string) string { return env[name] })
		if filepath.ToSlash(got) != c[2] || (err != nil) != (c[2] == "") {
			t.Errorf("%s with %s: got %q, %v", c[0], c[1], got, err)
		}
	}
}

func TestEnvironmentDir(t *testing.T) {
	prefix, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("VIRTUAL_ENV", "")
	t.Setenv("CONDA_PREFIX", "")
	t.Setenv("PATH", filepath.Join(prefix, "bin"))
	if dir, err := EnvironmentDir(); err == nil {
		t.Errorf("with no environment: %s", dir)
	}
	if _, err := FindJupyter(t.Context()); !errors.Is(err, ErrNoJupyter) {
		t.Errorf("with no Jupyter: %v", err)
	}
	write(t, filepath.Join(prefix, "bin", "jupyter"+filepath.Ext(programName())), "")
	if dir, err := EnvironmentDir(); dir != filepath.Join(prefix, "share", "jupyter") {
		t.Errorf("from the PATH: %s, %v", dir, err)
	}
	t.Setenv("CONDA_PREFIX", "conda")
	if dir, err := EnvironmentDir(); dir != filepath.Join("conda", "share", "jupyter") {
		t.Errorf("from conda: %s, %v", dir, err)
	}
}
