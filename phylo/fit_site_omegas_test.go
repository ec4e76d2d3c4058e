package phylo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

const colobines = "Cgu_Can_colobus+Pne_langur"

func fitExample(name, spec string, opts ...Option) *Fit {
	return Must(FitTree(exampleCodons(name), Must(ExampleTree(name)), Must(ParseModel(spec)), opts...))
}

func wantCodemlsPosteriors(t *testing.T, name string, got *SiteOmegas) {
	t.Helper()
	site := 0
	for line := range strings.Lines(string(Must(os.ReadFile("testdata/site-omegas.txt")))) {
		fields := strings.Fields(line)
		if fields[0] != name {
			continue
		}
		var want []float64
		for _, field := range fields[1:] {
			want = append(want, Must(strconv.ParseFloat(field, 64)))
		}
		classes, what := len(got.Classes[site]), fmt.Sprint(name, " at site ", site+1)
		wantValues(t, what, 0.001, got.Classes[site], want[:classes]...)
		wantValues(t, what+", mean and SD", 0.005, []float64{got.Mean[site], got.SD[site]}[:len(want)-classes], want[classes:]...)
		site++
	}
	if site == 0 {
		t.Errorf("there is no case %s", name)
	}
}

func TestSiteOmegasAgreeWithCodeml(t *testing.T) {
	for _, c := range []struct {
		example, model string
		opts           []Option
		level          float64
		selected       []int // by codeml's Bayes empirical Bayes
	}{
		{"hiv-env", "M2a", nil, 0.95, []int{28, 66, 87}},
		{"hiv-env", "M8", nil, 0.99, []int{28, 66, 87}},
		{"lysozyme", "MA", []Option{Foreground(colobines)}, 0.75, []int{14, 21, 23, 87}},
	} {
		fit := fitExample(c.example, "GY94+F3X4+"+c.model, c.opts...)
		sites := Must(fit.SiteOmegas())
		wantCodemlsPosteriors(t, c.model+"/BEB", sites)
		wantCodemlsPosteriors(t, c.model+"/NEB", Must(fit.SiteOmegas(NaiveEmpiricalBayes())))
		if got := Must(sites.Selected(c.level)); !slices.Equal(got, c.selected) {
			t.Errorf("%s selects %v, want %v", c.model, got, c.selected)
		}
		if c.model == "M2a" {
			wantText(t, sites.String(), "by Bayes empirical Bayes under GY94", "28T**, 66E**, 87V*.", "U68496")
			stopped, stop := context.WithCancel(t.Context())
			stop()
			if _, err := fit.SiteOmegas(Context(stopped)); !errors.Is(err, context.Canceled) {
				t.Errorf("a stopped call gives %v", err)
			}
		}
	}
}

// Bayes' rule for each site, from the likelihoods of the whole mixture, in parts with rates of their own.
func TestNaiveSiteOmegasAreThePosteriorsOfTheMixture(t *testing.T) {
	a, sites := Must(exampleCodons("lysozyme").Range(1, 40)), make([]int, 40)
	for i := range sites {
		sites[i] = i + 1
	}
	parts := Partitions(Partition{Sites: sites[:15], Rate: 1}, Partition{Sites: sites[15:], Rate: 3})
	fit := Must(FitTree(a, Must(ExampleTree("lysozyme")), Must(ParseModel("GY94{4}+M2a{0.5,0.3,0.2,0,5}")), parts))
	got, want := Must(fit.SiteOmegas()), Must(LikelihoodBySite(a, fit.Tree, fit.Model, Partitions(fit.Partitions()...)))
	for site := range sites {
		_, classes, _ := want.Categories(site + 1)
		wantValues(t, "classes", 1e-9, got.Classes[site], classes...)
		mean := floats.Dot(classes, []float64{0, 1, 5})
		wantValues(t, "summary", 1e-7, []float64{got.Mean[site], got.SD[site], got.Positive[site]},
			mean, math.Sqrt(floats.Dot(classes, []float64{0, 1, 25})-mean*mean), classes[2])
	}
	wantText(t, got.String(), "by naive empirical Bayes", "p0 is fixed")
	wantRefusal(t, refusalOf(got.Selected(95)), "such as 0.95")
}

func TestSiteOmegasNeedASiteModelOnATree(t *testing.T) {
	wantRefusal(t, refusalOf(fitExample("lysozyme", "GY94{4,0.8}").SiteOmegas()), "do not differ in omega", "M2a")
	wantRefusal(t, refusalOf(Must(FitPair(twelveSPair(), JC69)).SiteOmegas()), "fit to a tree")
	wantRefusal(t, refusalOf((*Fit)(nil).SiteOmegas()), "fit to a tree")
	wantText(t, (*SiteOmegas)(nil).String()+(&SiteOmegas{}).String(), "Omega at each site")
}

func BenchmarkSiteOmegas(b *testing.B) {
	for _, fit := range []*Fit{fitExample("hiv-env", "GY94+M8"), fitExample("lysozyme", "GY94+MA", Foreground(colobines))} {
		b.Run(fit.Model.codon().Sites.Name, func(b *testing.B) {
			for b.Loop() {
				Must(fit.SiteOmegas(Workers(1)))
			}
		})
	}
}
