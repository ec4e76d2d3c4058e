package cells_test

import (
	"strings"
	"testing"

	"github.com/phylonb/phylonb/kernel/cells"
)

// A control that is moved back draws the same again, and replaces the output that held any warning.
func TestEachCallWarnsAsACellOfItsOwn(t *testing.T) {
	n := newNotebook(t)
	result, err := n.Run(t.Context(), cells.Cell{Source: `func() {
	_ = phylo.RandomTree(4, 1)
	os.Remove("nodir/a")
}`})
	if err != nil {
		t.Fatal(err)
	}
	for range 2 {
		err := n.Call(t.Context(), func() error {
			result.Values[0].(func())()
			return nil
		})
		if got := n.stderr.take(); err != nil || strings.Count(got, "warning") != 1 || !strings.Contains(got, "nodir") {
			t.Errorf("%v\n%s", err, got)
		}
	}
}
