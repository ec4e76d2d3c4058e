package plots

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/phylonb/phylonb/phylo"
)

const (
	maxHistorySites           = 100
	trackWidth      vg.Length = 14.25
	historyLeft     vg.Length = 66
	eventRadius     vg.Length = 5.5
	tallyRow        vg.Length = 12
)

// History draws every substitution on the way from an ancestor, in the middle,
// to its two descendants, and counts at each site those that a comparison of
// the descendants cannot see. It shows the first 36 sites, or 18 codons,
// or those chosen with [Sites].
func History(h *phylo.History, opts ...Option) (*Figure, error) {
	return build("History", opts, func(s *settings) (*Figure, error) {
		if h == nil || h.Ancestor == "" || len(h.Descendants[0]) != len(h.Ancestor) || len(h.Descendants[1]) != len(h.Ancestor) {
			return nil, errors.New("the history is empty, or its sequences differ in length")
		}
		width := lettersPerSite(historyStates(h))
		sites := len(h.Ancestor) / width
		start, end, err := s.window(sites, 72/(width+1))
		if err != nil {
			return nil, err
		}
		if end-start > maxHistorySites {
			return nil, fmt.Errorf("option Sites: %d sites are too many to read; choose at most %d", end-start, maxHistorySites)
		}
		d := newHistoryDrawing(h, start, end)
		f := scaledDiagram("substitution history", historyLeft+d.step()*vg.Length(end-start), d.height(), d.draw)
		if areAminoAcids(historyStates(h)) {
			f.addAminoAcidKey()
		}
		if width > 1 {
			f.note("Codons have the colour of their second base.")
		}
		total := h.Counts()
		f.note("Time runs outwards from the ancestor. In all %s: %s, %s, %s hidden.", counted(sites, "site"),
			counted(total.Substitutions, "substitution"), counted(total.Differences, "difference"), count(total.Hidden))
		if end-start < sites {
			f.note("Sites %s to %s are shown.", count(start+1), count(end))
		}
		return f, nil
	}, "Sites")
}

type historyDrawing struct {
	*phylo.History
	start    int
	events   [][2][]phylo.Event // by site shown, then by lineage
	reach    [2]vg.Length       // from the ancestor to each descendant
	kindRoom vg.Length
	hues     stateHues
	width    int // of a state, in letters
}

func newHistoryDrawing(h *phylo.History, start, end int) *historyDrawing {
	d := &historyDrawing{History: h, start: start, events: make([][2][]phylo.Event, end-start)}
	d.hues, d.width = huesOf(historyStates(h)), lettersPerSite(historyStates(h))
	var most [2]int
	for _, e := range h.Events {
		if e.Site > start && e.Site <= end && (e.Lineage == 0 || e.Lineage == 1) && e.To != "" {
			track := &d.events[e.Site-1-start][e.Lineage]
			*track = append(*track, e)
			most[e.Lineage] = max(most[e.Lineage], len(*track))
			if e.Kind != "single" {
				d.kindRoom = 46
			}
		}
	}
	for i := range d.reach {
		d.reach[i] = max(24, 2*eventRadius*vg.Length(most[i]+2)+6)
		if sum := h.Lengths[0] + h.Lengths[1]; sum > 0 {
			d.reach[i] = max(d.reach[i], 180*vg.Length(h.Lengths[i]/sum))
		}
	}
	return d
}

// historyStates returns the states of the model, or else, for a history that
// was written by hand, those that occur in it.
func historyStates(h *phylo.History) []string {
	if states := h.Pair().Alphabet(); len(states) > 0 {
		return states
	}
	states := strings.Split(h.Ancestor, "")
	for _, e := range h.Events {
		states = append(states, e.To)
	}
	slices.Sort(states)
	return slices.Compact(states)
}

// stretch is how much further a state reaches to either side than one of a single letter.
func (d *historyDrawing) stretch() vg.Length { return 3.75 * vg.Length(d.width-1) }

// step is the distance from one site to the next.
func (d *historyDrawing) step() vg.Length { return trackWidth + 2*d.stretch() }

func (d *historyDrawing) state(sequence string, site int) string {
	return sequence[d.width*site:][:d.width]
}

func (d *historyDrawing) height() vg.Length {
	return rulerHeight + d.reach[0] + d.reach[1] + 18 + 3*tallyRow + d.kindRoom
}

func (d *historyDrawing) draw(c draw.Canvas) {
	middle := c.Max.Y - rulerHeight - d.reach[0]
	ends := [2]vg.Length{middle + d.reach[0], middle - d.reach[1]}
	tallies := ends[1] - 18
	side := lettering{size: smallSize, colour: ink, align: 1}
	for i, text := range []string{"descendant 1", "ancestor", "descendant 2", "substitutions", "difference", "hidden"} {
		y := []vg.Length{ends[0], middle, ends[1], tallies, tallies - tallyRow, tallies - 2*tallyRow}[i]
		side.draw(c, historyLeft-6, y, text)
	}
	for k, tracks := range d.events {
		site, x := d.start+k, historyLeft+d.step()*(vg.Length(k)+0.5)
		if (site+1)%5 == 0 || k == 0 && len(d.events) < 5 {
			drawRulerMark(c, x, ends[0]+6.5, count(site+1))
		}
		for lineage, end := range ends {
			d.drawTrack(c, d.state(d.Ancestor, site), tracks[lineage], vg.Point{X: x, Y: middle}, end)
			d.drawStateBox(c, d.state(d.Descendants[lineage], site), x, end)
		}
		d.drawStateBox(c, d.state(d.Ancestor, site), x, middle)
		d.drawTally(c, k, x, tallies)
	}
}

func (d *historyDrawing) drawStateBox(c draw.Canvas, state string, x, y vg.Length) {
	fillBox(c, d.hues.tint(state, 0.35), x-6.4-d.stretch(), y-6.4, x+6.4+d.stretch(), y+6.4)
	lettering{size: smallSize, colour: ink, bold: true, align: 0.5}.draw(c, x, y, state)
}

// drawTrack draws one site in one lineage. Events stand at their times, or as
// near as they can without touching.
func (d *historyDrawing) drawTrack(c draw.Canvas, state string, events []phylo.Event, from vg.Point, end vg.Length) {
	const spacing, clear = 2 * eventRadius, 13
	direction, length := vg.Length(1), end-from.Y
	if length < 0 {
		direction, length = -1, -length
	}
	stops := []vg.Length{from.Y}
	earliest := vg.Length(clear)
	for i, e := range events {
		out := clear + (length-2*clear)*vg.Length(e.Time/max(d.Lengths[e.Lineage], 1e-300))
		out = min(max(out, earliest), length-clear-spacing*vg.Length(len(events)-1-i))
		stops, earliest = append(stops, from.Y+direction*out), out+spacing
	}
	stops = append(stops, end)
	for i := 0; i <= len(events); i++ {
		fillBox(c, d.hues.tint(state, 0.4), from.X-1.5, stops[i], from.X+1.5, stops[i+1])
		if i < len(events) {
			state = events[i].To
		}
	}
	for i, e := range events {
		d.hues.drawPill(c, e.To, vg.Point{X: from.X, Y: stops[i+1]}, eventRadius, d.stretch())
	}
}

func (d *historyDrawing) drawTally(c draw.Canvas, k int, x, y vg.Length) {
	hits, seen, kind := 0, 0, "multiple"
	if site := d.start + k; d.state(d.Descendants[0], site) != d.state(d.Descendants[1], site) {
		seen = 1
	}
	for _, track := range d.events[k] {
		for _, e := range track {
			if hits++; e.Kind != "multiple" {
				kind = e.Kind
			}
		}
	}
	for i, n := range []int{hits, seen, hits - seen} {
		style, text := lettering{size: smallSize, colour: ink, align: 0.5}, strconv.Itoa(n)
		if n == 0 {
			style.colour, text = noValue, "·"
		} else if i == 2 {
			style.colour, style.bold = vermilion.colour(), true
		}
		style.draw(c, x, y-tallyRow*vg.Length(i), text)
	}
	if hits > seen {
		lettering{size: 8, colour: vermilion.colour(), align: 1, turned: true}.draw(c, x, y-2.7*tallyRow, kind)
	}
}
