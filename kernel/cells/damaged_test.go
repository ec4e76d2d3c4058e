package cells_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/kernel/cells"
)

// Whatever is cut out of a cell, its messages speak only of what was typed.
func TestMessagesOfDamagedCells(t *testing.T) {
	var sources []string
	for _, name := range []string{"valid/one-value", "errors/beginners", "rules/thrown-away", "rules/whole-numbers"} {
		for _, s := range readScenario(t, "testdata/"+name+".txtar") {
			if !strings.Contains(s.cell.Source, "%load") {
				sources = append(sources, s.cell.Source)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		source := sources[random.IntN(len(sources))]
		from := random.IntN(len(source))
		to := []int{from + 1, min(from+random.IntN(12), len(source)), len(source)}[random.IntN(3)]
		source = source[:from] + source[to:]
		// Export checks cells without running them.
		_, err := cells.Export([]cells.Cell{{Source: `aln := phylo.Example("primates")`}, {Source: source}})
		failure, ok := errors.AsType[*cells.Error](err)
		if !ok {
			continue
		}
		for _, untyped := range []string{"ǂ", "'}'", "EOF"} {
			if strings.Contains(failure.Message, untyped) && !strings.Contains(source, strings.Trim(untyped, "'")) {
				t.Errorf("%s\n%s", source, failure.Message)
			}
		}
		if errors.Unwrap(err) != nil {
			t.Errorf("%s\npasses the checker, but %v", source, err)
		}
	}
}
