package screen

import (
	"crypto/rand"
	"fmt"
	"sync"
	"time"

	"github.com/phylonb/phylonb/phylo"
)

const (
	progressDelay    = 500 * time.Millisecond // quick calls show no bar
	progressInterval = 100 * time.Millisecond
	progressPrefix   = "progress-"
)

// Progress returns a callback for [phylo.OnProgress] that draws a bar, and a
// function that removes the bar for good. The bar appears half a second after
// this call at the earliest, and changes at most ten times a second.
func (s *Screen) Progress() (report func(phylo.Progress), done func()) {
	bar := &progressBar{frontend: s.frontend, due: time.Now().Add(progressDelay)}
	return bar.report, bar.finish
}

type progressBar struct {
	frontend Frontend

	mu       sync.Mutex
	latest   phylo.Progress
	due      time.Time   // no drawing before this
	timer    *time.Timer // set while a report waits to be drawn
	id       string      // set once the bar is shown
	finished bool
}

// report leaves the drawing to a timer, so that the last report is never lost.
func (b *progressBar) report(p phylo.Progress) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.latest = p
	if b.timer == nil && !b.finished {
		b.timer = time.AfterFunc(time.Until(b.due), b.draw)
	}
}

func (b *progressBar) draw() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.timer, b.due = nil, time.Now().Add(progressInterval)
	switch p := b.latest; {
	case b.finished:
	case b.id != "":
		b.frontend.Update(progressBundle(p), b.id)
	case p.Total <= 0 || p.Done < p.Total: // A task that is over needs no bar.
		b.id = progressPrefix + rand.Text()
		b.frontend.Show(progressBundle(p), b.id)
	}
}

func (b *progressBar) finish() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.timer != nil {
		b.timer.Stop()
	}
	if b.id != "" && !b.finished {
		b.frontend.Update(Bundle{}, b.id)
	}
	b.finished = true
}

func progressBundle(p phylo.Progress) Bundle {
	text, position := fmt.Sprintf("%s: step %d", p.Task, p.Done), ""
	if p.Total > 0 {
		text = fmt.Sprintf("%s: %d of %d", p.Task, p.Done, p.Total)
		position = fmt.Sprintf(` value="%d" max="%d"`, p.Done, p.Total)
	}
	source := fmt.Sprintf(`<div><progress%s style="width:20em;vertical-align:middle"></progress> %s</div>`, position, escape(text))
	return richBundle(mimeHTML, source, text)
}
