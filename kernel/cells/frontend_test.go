package cells

import (
	"reflect"
	"testing"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
)

func TestEachMethodOfTheScreenStandsForAFunction(t *testing.T) {
	for method, bound := range reflect.ValueOf(cellScreen{}).Methods() {
		function, found := catalog.Value("github.com/phylonb/phylonb/kernel/display", method.Name)
		if method.Name != "Progress" && (!found || function.Type() != bound.Type()) {
			t.Errorf("%s has no function of the same signature", method.Name)
		}
	}
}
