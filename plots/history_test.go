package plots_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

func TestHistoryDraws(t *testing.T) {
	h := &phylo.History{
		Ancestor: "TTACGTA", Descendants: [2]string{"TTGCGCA", "TTACGCT"}, Lengths: [2]float64{1, 1},
		Events: []phylo.Event{
			{Site: 6, Lineage: 0, Time: 0.1, From: "T", To: "C", Kind: "parallel"},
			{Site: 4, Lineage: 1, Time: 0.2, From: "C", To: "A", Kind: "multiple"},
			{Site: 7, Lineage: 1, Time: 0.3, From: "A", To: "T", Kind: "single"},
			{Site: 3, Lineage: 0, Time: 0.5, From: "A", To: "G", Kind: "single"},
			{Site: 4, Lineage: 1, Time: 0.7, From: "A", To: "C", Kind: "back"},
			{Site: 6, Lineage: 1, Time: 0.9, From: "T", To: "C", Kind: "parallel"},
		},
	}
	p := look(t, must(plots.History(h, plots.Sites(3, 7))))
	for row, want := range map[string]string{
		"descendant 1":  "G C G C A",
		"ancestor":      "A C G T A",
		"descendant 2":  "A C G C T",
		"substitutions": "1 2 · 2 1",
		"difference":    "1 · · · 1",
		"hidden":        "· 2 · 2 ·",
	} {
		wantEqual(t, row, p.rightOf(p.find(row)).String(), want)
	}
	sites := p.rightOf(p.find("ancestor")).marks
	for text, site := range map[string]int{"5": 5, "back": 4, "parallel": 6} {
		wantNear(t, "the place of "+text, p.find(text).centre().x, sites[site-3].centre().x, 1)
	}

	discs := p.where(isDisc)
	wantEqual(t, "the number of events", len(discs.marks), len(h.Events))
	for _, e := range h.Events {
		// The times run between the boxes at the two ends of a lineage.
		start, end := sites[e.Site-3].centre(), p.find(fmt.Sprint("descendant ", e.Lineage+1)).centre()
		clearance := math.Copysign(13, end.y-start.y)
		at := xy{start.x, start.y + clearance + e.Time*(end.y-start.y-2*clearance)}
		what, disc := fmt.Sprint("the event ", e), discs.nearest(at)
		wantNear(t, what, disc.centre().distance(at), 0, 1)
		wantEqual(t, what, p.where(isText).nearest(at).text, e.To)
		wantEqual(t, what, disc.colour, baseColours[e.To])
		step := math.Copysign(6, clearance)
		wantTint(t, "the track before "+what, p.ground(xy{at.x, at.y - step}).colour, baseColours[e.From])
		wantTint(t, "the track after "+what, p.ground(xy{at.x, at.y + step}).colour, baseColours[e.To])
	}
}

func TestAHistorysNoteCountsEverySite(t *testing.T) {
	h, differences := must(phylo.SimulateHistory(hky, 1, 80)), 0
	for site := range 80 {
		if h.Descendants[0][site] != h.Descendants[1][site] {
			differences++
		}
	}
	look(t, must(plots.History(h))).says(fmt.Sprintf("80 sites: %d substitutions, %d differences, %d hidden",
		len(h.Events), differences, len(h.Events)-differences))
}

func TestEachOfTwentyStatesHasItsOwnColour(t *testing.T) {
	m, _ := risingModel(twentyStates)
	p := look(t, must(plots.History(must(phylo.SimulateHistory(m, 12, 100)), plots.Sites(1, 100))))
	stateOf := map[string]string{}
	for i, m := range p.marks {
		if isDisc(m) {
			stateOf[m.colour] = p.marks[i+1].text
		}
	}
	wantEqual(t, "the states, by colour", strings.Join(slices.Sorted(maps.Values(stateOf)), ""), twentyStates)
}
