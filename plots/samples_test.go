package plots_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

func TestBootstrapDraws(t *testing.T) {
	// So many values are tied that every definition of a quantile agrees.
	var runs []string
	for i, value := range strings.Repeat("2312622323", 10) {
		runs = append(runs, fmt.Sprintf(`{"Number": %d, "Values": "0.5 %c"}`, i, value))
	}
	path := filepath.Join(t.TempDir(), "samples.json")
	saved := `{"Format": 1, "Kind": "Samples", "Columns": ["d", "kappa"], "Original": {"Values": "0.5 4"}, "Runs": [%s]}`
	if err := os.WriteFile(path, fmt.Appendf(nil, saved, strings.Join(runs, ",")), 0o600); err != nil {
		t.Fatal(err)
	}
	samples := must(phylo.ReadSamples(path))
	c := lookAtChart(t, must(plots.Bootstrap(samples, "kappa")))
	c.wantBins("the histogram", c.picture, bin{0.5, 1.5, 10}, bin{1.5, 2.5, 50}, bin{2.5, 3.5, 30}, bin{5.5, 6.5, 10})
	c.wantUprights("the mean", c.named("mean 2.6"), 2.6)
	c.wantUprights("the interval", c.named("middle 95%: 1 to 6"), 1, 6)

	c = lookAtChart(t, must(plots.Bootstrap(samples, "kappa", plots.Confidence(0.5))))
	c.wantUprights("the quartiles", c.named("middle 50%: 2 to 3"), 2, 3)
}

func TestRecoveryDraws(t *testing.T) {
	c := lookAtChart(t, must(plots.Recovery(&phylo.Recovery{
		Methods: []string{"parsimony", "likelihood"}, Sites: []int{1000, 100, 10000},
		Share: [][]float64{{0.2, 0.35, 0}, {0.8, 0.5, 0.95}}, Replicates: 20,
	})))
	for method, want := range map[string][]xy{
		"parsimony":  {{100, 0.35}, {1000, 0.2}, {10000, 0}},
		"likelihood": {{100, 0.5}, {1000, 0.8}, {10000, 0.95}},
	} {
		own := c.coloured(c.above.key(method).colour)
		c.wantPoints(method, own, want...)
		c.wantLine(method, own, want...)
	}
}
