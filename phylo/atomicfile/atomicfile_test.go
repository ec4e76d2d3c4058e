package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func modeOf(t *testing.T, path string) fs.FileMode {
	t.Helper()
	info, err := os.Lstat(path)
	check(t, err)
	return info.Mode()
}

func TestFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, WriteFile("f", []byte("old")))
	failure := errors.New("failed")
	err := Write("f", func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return failure
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	wantContent(t, "f", "old")
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestErrorsNameThePathAndCause(t *testing.T) {
	dir := t.TempDir()
	readOnly := filepath.Join(dir, "kept")
	check(t, os.WriteFile(readOnly, nil, 0o444))
	for path, cause := range map[string]string{
		dir:                           "is a folder",
		filepath.Join(dir, "no", "f"): "folder does not exist",
		readOnly:                      "read-only",
	} {
		err := WriteFile(path, nil)
		if err == nil || !strings.Contains(err.Error(), path+": ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestPermissionsAndLinksAreKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no permission bits, and links need a privilege")
	}
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("usual", nil, 0o666))
	check(t, WriteFile("new", nil))
	if modeOf(t, "new") != modeOf(t, "usual") {
		t.Errorf("a new file has mode %v", modeOf(t, "new"))
	}
	check(t, os.Chmod("new", 0o600))
	check(t, os.Symlink("new", "link"))
	check(t, WriteFile("link", []byte("through")))
	wantContent(t, "new", "through")
	if modeOf(t, "new") != 0o600 || modeOf(t, "link")&fs.ModeSymlink == 0 {
		t.Errorf("the modes are %v and %v", modeOf(t, "new"), modeOf(t, "link"))
	}
}
