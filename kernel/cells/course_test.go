package cells_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/kernel/cells"
	"github.com/phylonb/phylonb/notebooks"
)

func TestCourseDrawsNoWarning(t *testing.T) {
	for _, name := range notebooks.Names() {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			n := newNotebook(t)
			for _, source := range codeCells(t, name) {
				if _, err := n.Run(t.Context(), cells.Cell{Source: source}); err != nil {
					t.Fatalf("%s\n%v", source, err)
				}
				if stderr := n.stderr.take(); strings.Contains(stderr, "warning") {
					t.Errorf("%s\n%s", source, stderr)
				}
			}
		})
	}
}

func codeCells(t *testing.T, name string) []string {
	t.Helper()
	text, err := notebooks.FS.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	var notebook struct {
		Cells []struct {
			Type   string `json:"cell_type"`
			Source []string
		}
	}
	if err := json.Unmarshal(text, &notebook); err != nil {
		t.Fatal(err)
	}
	var sources []string
	for _, cell := range notebook.Cells {
		if cell.Type == "code" {
			sources = append(sources, strings.Join(cell.Source, ""))
		}
	}
	if len(sources) == 0 {
		t.Fatal("the notebook has no code")
	}
	return sources
}
