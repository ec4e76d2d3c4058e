package cells_test

import (
	"os"
	"path/filepath"
	"testing"
)

func TestACarriageReturnEndsALine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "old.go")
	if err := os.WriteFile(path, []byte("// From an old Macintosh.\rn := 6\r"), 0o600); err != nil {
		t.Fatal(err)
	}
	source := "// First load it.\r%load " + path + "\rn * 7\r"
	n := newNotebook(t)
	if got := n.shown(t, source); got != "42" {
		t.Errorf("the cell printed %q", got)
	}
	if source += "fmt.Sprin"; len(n.Complete(source, len(source)).Matches) == 0 {
		t.Error("nothing was completed")
	}
}
