package plots_test

import (
	"cmp"
	"fmt"
	"image/color"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

// baseColours are Okabe and Ito's bluish green, blue, orange and reddish purple.
var baseColours = map[string]string{"A": "#009e73", "C": "#0072b2", "G": "#e69f00", "T": "#cc79a7"}

func hexOf(c color.Color) string {
	n := color.NRGBAModel.Convert(c).(color.NRGBA)
	return fmt.Sprintf("#%02x%02x%02x", n.R, n.G, n.B)
}

func channelsOf(hex string) (rgb [3]float64) {
	var r, g, b int
	must(fmt.Sscanf(hex, "#%02x%02x%02x", &r, &g, &b))
	return [3]float64{float64(r), float64(g), float64(b)}
}

// wantTint checks that a colour is a paler form of another.
func wantTint(t *testing.T, what, got, full string) {
	t.Helper()
	pale, strong := channelsOf(got), channelsOf(full)
	strength := (765 - pale[0] - pale[1] - pale[2]) / (765 - strong[0] - strong[1] - strong[2])
	wantNear(t, what+": the strength of "+got, strength, 0.3, 0.15)
	for i := range pale {
		wantNear(t, what+": a channel of "+got, pale[i], 255+strength*(strong[i]-255), 2)
	}
}

func TestAlignmentDraws(t *testing.T) {
	const before = "TTTTTTT"
	a := alignmentOf("ape", before+"ACGTAC", "bat", before+"ACGA-C", "cow", before+"GCTAAN")
	p := look(t, must(plots.Alignment(a, plots.Sites(8, 13))))
	// Those in lower case are the commonest at their sites.
	for name, want := range map[string]string{"ape": "acgTac", "bat": "acga-c", "cow": "GcTaaN"} {
		row := p.rightOf(p.find(name))
		wantEqual(t, name, strings.ReplaceAll(row.String(), " ", ""), strings.ToUpper(want))
		for site, letter := range row.marks {
			what, ground := fmt.Sprintf("%s at site %d", name, site+8), p.ground(letter.centre()).colour
			if want[site] >= 'a' {
				wantTint(t, what, ground, baseColours[letter.text])
			} else {
				unknown := map[string]string{"-": "#ffffff", "N": "#eaeaea"}
				wantEqual(t, what, ground, cmp.Or(baseColours[letter.text], unknown[letter.text]))
			}
		}
		wantNear(t, "the place of site 10", p.find("10").centre().x, row.marks[2].centre().x, 1)
	}

	// Too many sites for letters: only bat has a G, at site 200.
	plain := strings.Repeat("A", 700)
	long := alignmentOf("ape", plain, "bat", plain[:199]+"G"+plain[200:], "cow", plain, "dog", plain)
	p = look(t, must(plots.Alignment(long, plots.Sites(51, 700))))
	cells := p.image()
	low, _ := cells.bounds()
	wantEqual(t, "site 200 of bat", hexOf(cells.image.At(149, 1)), p.key("G").colour)
	wantTint(t, "site 200 of cow", hexOf(cells.image.At(149, 2)), p.key("A").colour)
	wantNear(t, "the place of site 200", p.find("200").centre().x, low.x+cells.size().x*149.5/650, slack)
	wantNear(t, "the place of bat", p.find("bat").centre().y, low.y+cells.size().y*1.5/4, slack)
}

func TestAnAlignmentMayHaveOtherStates(t *testing.T) {
	// N is a state here, and A is not a base.
	a := must(phylo.NewAlignmentOfStates("ANx", []string{"ape", "bat", "cow"}, []string{"ANx", "NxA", "NxA"}))
	p := look(t, must(plots.Alignment(a)))
	var grounds []string
	for _, letter := range p.rightOf(p.find("ape")).marks {
		grounds = append(grounds, letter.text, p.ground(letter.centre()).colour)
	}
	wantEqual(t, "the colours", strings.Join(grounds, " "), "A #0072b2 N #d55e00 x #009e73")
}

func TestCompositionDraws(t *testing.T) {
	wantShares := func(c chart, name, states string, counts ...float64) {
		t.Helper()
		total, before := floats.Sum(counts), 0.0
		for k, state := range strings.Split(states, "") {
			c.wantRowBar(name, c.named(state), before/total, (before+counts[k])/total)
			before += counts[k]
		}
	}
	p := look(t, must(plots.Composition(alignmentOf("ape", "ACCGGGTTTT", "bat", "AAAAAC-NRT", "cow", "----??NNNN"))))
	c := p.charts(1)[0]
	wantShares(c, "ape", "ACGT", 1, 2, 3, 4)
	wantShares(c, "bat", "ACGT", 5, 1, 0, 1)
	c.wantRowBar("cow", c.picture, 0, 0)
	p.says("Left out: 1 of 3 sequences")
	for base, colour := range baseColours {
		wantEqual(t, "the colour of "+base, p.key(base).colour, colour)
	}

	c = lookAtChart(t, must(plots.Composition(alignmentOf("ape", "01111", "bat", "000-1"))))
	wantShares(c, "ape", "01", 1, 4)
	wantShares(c, "bat", "01", 3, 1)

	own := must(phylo.NewAlignmentOfStates("wxyz", []string{"ape", "bat"}, []string{"wxxyyyzzzz", "wwwwwwwwww"}))
	wantShares(lookAtChart(t, must(plots.Composition(own))), "ape", "wxyz", 1, 2, 3, 4)

	var protein string
	var counts []float64
	for i, state := range strings.Split(twentyStates, "") {
		protein, counts = protein+strings.Repeat(state, i+1), append(counts, float64(i+1))
	}
	a := must(phylo.NewAlignmentOfStates(twentyStates, []string{"ape", "bat"}, []string{protein, protein}))
	wantShares(lookAtChart(t, must(plots.Composition(a))), "ape", twentyStates, counts...)
}

func TestSiteRatesDraws(t *testing.T) {
	sites := &phylo.SiteLikelihoods{Rate: []float64{0.5, 0.1, 3, 0.7, 0.2, 2, 0.9}}
	c := lookAtChart(t, must(plots.SiteRates(sites, plots.ByCodonPosition())))
	c.wantPoints("first positions", c.named("codon position 1"), xy{1, 0.5}, xy{4, 0.7}, xy{7, 0.9})
	c.wantPoints("second positions", c.named("position 2"), xy{2, 0.1}, xy{5, 0.2})
	c.wantPoints("third positions", c.named("position 3"), xy{3, 3}, xy{6, 2})

	sites = &phylo.SiteLikelihoods{}
	var each, means []xy
	for site := 1; site <= 160; site++ {
		sites.Rate = append(sites.Rate, float64(site*site%17)/8)
		each = append(each, xy{float64(site), sites.Rate[site-1]})
		if site >= 9 {
			means = append(means, xy{float64(site - 4), floats.Sum(sites.Rate[site-9:]) / 9})
		}
	}
	c = lookAtChart(t, must(plots.SiteRates(sites)))
	c.wantPoints("the sites", c.named("each site"), each...)
	c.wantLine("the moving average", c.named("mean of 9 sites"), means...)
}

func TestPolymorphicSitesKeepTheirColumn(t *testing.T) {
	p := look(t, must(plots.Alignment(alignmentOf("ape", "0{12}20", "bat", "112{01}"))))
	for name, want := range map[string]string{"ape": "0?20", "bat": "112?"} {
		wantEqual(t, name, strings.ReplaceAll(p.rightOf(p.find(name)).String(), " ", ""), want)
	}
}
