package phylo

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A file that loses nothing when opened is saved again byte for byte.
func TestSavedFormatOneOpensWhole(t *testing.T) {
	for name, resave := range map[string]func(from, to string) error{
		"bootstrap-1.json": func(from, to string) error { return Must(ReadBootstrap(from)).Save(to) },
		"samples-1.json":   func(from, to string) error { return Must(ReadSamples(from)).Save(to) },
		"recovery-1.json":  func(from, to string) error { return Must(ReadRecovery(from)).Save(to) },
	} {
		from, to := filepath.Join("testdata", "saved", name), filepath.Join(t.TempDir(), name)
		if err := resave(from, to); err != nil {
			t.Fatal(err)
		}
		want := string(Must(os.ReadFile(from)))
		if got := string(Must(os.ReadFile(to))); got != want {
			t.Errorf("%s came back as\n%s", name, got)
		}
		_, err := ReadSamples(tempFileOf(t, strings.Replace(want, `"Format": 1`, `"Format": 2`, 1)))
		wantRefusal(t, err, "data.txt", "format 2", "newer")
	}
}
