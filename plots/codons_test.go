package plots_test

import (
	"math"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

const nonsynonymousColour = "#d55e00"

func lysozymeCodons() *phylo.Alignment { return must(must(phylo.Example("lysozyme")).Codons(1)) }

func codonModel() phylo.Model { return must(phylo.ParseModel("GY94{3,0.4}+F1X4{0.3,0.2,0.3,0.2}")) }

func codonGallery() []figureCase {
	type figure = *plots.Figure
	genes := func() *phylo.Alignment { return must(must(phylo.Example("ape-mito-genes")).Codons(2)) }
	return []figureCase{
		{"codon-alignment", func() (figure, error) { return plots.Alignment(lysozymeCodons()) }},
		{"codon-alignment-whole", func() (figure, error) { return plots.Alignment(genes(), plots.Sites(1, 400)) }},
		{"codon-composition", func() (figure, error) { return plots.Composition(genes()) }},
		{"codon-saturation", func() (figure, error) { return plots.Saturation(genes(), phylo.NG86) }},
		{"codon-history", func() (figure, error) { return plots.History(must(phylo.SimulateHistory(codonModel(), 1.5, 30))) }},
		{"codon-rates", func() (figure, error) { return plots.RateHeatMap(codonModel()) }},
		{"codon-probabilities", func() (figure, error) { return plots.TransitionProbabilities(codonModel(), "CTG") }},
		{"codon-pruning", func() (figure, error) {
			a := must(alignmentOf("a", "AAA", "b", "AAG", "c", "GAA", "d", "ACN").Codons(1))
			tree := must(phylo.ParseTree("((a:0.1,b:0.2):0.1,c:0.3,d:0.2);"))
			return plots.Pruning(must(phylo.TracePruning(a, tree, must(phylo.ParseModel("GY94{2}+FQ+M1a{0.7,0.1}")), 1)))
		}},
		{"site-omegas", func() (figure, error) {
			a, tree := must(must(phylo.Example("hiv-env")).Codons(1)), must(phylo.ExampleTree("hiv-env"))
			fit := must(phylo.FitTree(a, tree, must(phylo.ParseModel("GY94{2.8}+M2a{0.38,0.44,0.18,0.06,3.6}"))))
			return plots.SiteOmegas(must(fit.SiteOmegas()))
		}},
	}
}

func TestSiteOmegasDraws(t *testing.T) {
	sites := &phylo.SiteOmegas{Mean: []float64{0.2, 3, 1.5, 4, 0.6}, Positive: []float64{0.01, 0.96, 0.5, 0.99, 0.1}}
	p := look(t, must(plots.SiteOmegas(sites, plots.Sites(2, 5), plots.Confidence(0.98))))
	p.says("Sites that reach 0.98: 4.")
	for k, c := range p.charts(2) {
		values, level := [][]float64{sites.Mean, sites.Positive}[k], []float64{1, 0.98}[k]
		c.wantLevels("the threshold", c.where(func(m mark) bool { return isStroke(m) && m.dashes != "" }), level)
		bars := c.where(isFilled).marks
		wantEqual(t, "the number of bars", len(bars), 4)
		for _, bar := range bars {
			site := int(math.Round(c.data(bar.centre()).x))
			wantNear(t, "the height", 2*c.data(bar.centre()).y, values[site-1], 0.02)
			wantEqual(t, "whether it stands out", bar.colour == nonsynonymousColour, site == 4)
		}
	}
	for _, none := range []*phylo.SiteOmegas{nil, {}, {Mean: []float64{1}}} {
		if _, err := plots.SiteOmegas(none); err == nil {
			t.Errorf("%#v is drawn", none)
		}
	}
}

func TestCodonsAreColouredByTheirKindOfChange(t *testing.T) {
	// Under this code ATA is methionine, as ATG is.
	a := must(alignmentOf("a", "CCCATG", "b", "CCCATG", "c", "CCAATA", "d", "GCC---").Codons(2))
	p := look(t, must(plots.Alignment(a, plots.Sites(1, 2))))
	for codon, kind := range map[string]string{"CCA": "synonymous", "ATA": "synonymous", "GCC": "nonsynonymous"} {
		wantEqual(t, codon, p.ground(p.find(codon).centre()).colour, p.key(kind).colour)
	}
}

func TestSaturationOfCodons(t *testing.T) {
	// A codon of proline has one synonymous site and two others.
	a := must(alignmentOf("a", strings.Repeat("CCC", 10), "b", "CCACCGGCC"+strings.Repeat("CCC", 7)).Codons(1))
	charts := look(t, must(plots.Saturation(a, phylo.NG86))).charts(2)
	dS, dN := jukesCantor(0.2), jukesCantor(0.05)
	charts[0].wantPoints("synonymous", charts[0].named("synonymous"), xy{dS + 2*dN, 0.2})
	charts[0].wantPoints("nonsynonymous", charts[0].named("nonsynonymous"), xy{dS + 2*dN, 0.05})
	charts[1].wantPoints("rates", charts[1].named("pairs of sequences"), xy{dS, dN})
}

func TestCompositionOfCodons(t *testing.T) {
	p := look(t, must(plots.Composition(must(alignmentOf("ape", "ACGACTGCTACT", "bat", "CCCCCCCCCCCC").Codons(1)))))
	for k, want := range [][2]float64{{0, 0.75}, {0, 0}, {0, 0}} {
		c := p.charts(3)[k]
		c.wantRowBar("ape", c.like(p.key("A")), want[0], want[1])
	}
}

func TestAHistoryOfCodonsShowsEachWhole(t *testing.T) {
	h := must(phylo.SimulateHistory(codonModel(), 2, 4))
	p := look(t, must(plots.History(h)))
	p.says("In all 4 sites", h.Ancestor[3:6], h.Descendants[1][9:], h.Events[0].To)
}

func TestFiguresByCodonPositionNoteAWrongFrame(t *testing.T) {
	gene, tree := must(phylo.Example("lysozyme")), must(phylo.ExampleTree("lysozyme"))
	tree = must(phylo.FitTree(gene, tree, phylo.JC69)).Tree
	for first, want := range map[int]bool{1: false, 2: true} {
		a := must(gene.Range(first, 390))
		for _, f := range []*plots.Figure{
			must(plots.Saturation(a, phylo.K80, plots.ByCodonPosition())),
			must(plots.SiteRates(must(phylo.LikelihoodBySite(a, tree, phylo.JC69)), plots.ByCodonPosition())),
		} {
			wantEqual(t, f.String(), strings.Contains(look(t, f).String(), "not look in frame"), want)
		}
	}
}

func TestFiguresThatCannotShowCodonsSayWhy(t *testing.T) {
	for want, err := range map[string]error{
		"RateHeatMap":           second(plots.RateDiagram(codonModel())),
		"the one to start from": second(plots.TransitionProbabilities(codonModel(), "")),
		"DNA() gives":           second(plots.Saturation(lysozymeCodons(), phylo.NG86, plots.ByCodonPosition())),
		"from NG86":             second(plots.Saturation(lysozymeCodons(), phylo.K80)),
		"codon":                 second(plots.StandardError(codonModel(), 100, nil)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
