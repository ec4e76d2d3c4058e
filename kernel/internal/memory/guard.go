package memory

import (
	"context"
	"math"
	"runtime/debug"
	"time"
)

// Guard returns a context for one cell, which ends with a cause that says so if
// the cell is about to exhaust memory. Call release when the cell has ended.
func Guard(ctx context.Context) (_ context.Context, release func()) { return guard(ctx, true) }

// GuardLoosely is Guard for a cell whose failure would end the process with nothing
// to save. A buffer's next step may never come, so it is not stopped ahead of that.
func GuardLoosely(ctx context.Context) (_ context.Context, release func()) { return guard(ctx, false) }

func guard(ctx context.Context, stopsAhead bool) (_ context.Context, release func()) {
	guarded, stop := context.WithCancelCause(ctx)
	start := readHeap()
	if start.inUse > minReserve && start.inUse > currentBudget().forData()*3/4 {
		debug.FreeOSMemory() // The runtime would take more from the system before it looked for garbage.
		start = readHeap()
	}
	w := &watch{start: start, previous: start, leastLive: start.live, stopsAhead: stopsAhead}
	w.racingUntil = time.Now().Add(race)
	exceeded := make(chan bool, 1)
	go func() {
		err := w.until(guarded)
		if err != nil {
			stop(err)
		}
		exceeded <- err != nil
	}()
	return guarded, func() {
		stop(nil)
		if <-exceeded {
			debug.FreeOSMemory() // so that the next cell starts with the room that this one has left
		}
	}
}

// race is how long a heap that has just grown, or a new cell, is watched without pause.
const race = 3 * time.Millisecond

// A watch follows the heap while one cell runs.
type watch struct {
	start, previous heap
	leastLive       int64
	growth          growth
	stopsAhead      bool      // of a growing buffer's next step
	granted         int64     // by Afford, and not yet seen in the heap
	racingUntil     time.Time // is put off whenever the heap takes more addresses
}

// until returns an error if the cell must be stopped before ctx ends.
func (w *watch) until(ctx context.Context) error {
	var collected chan struct{} // is set during a collection of our own
	for {
		b := currentBudget()
		afterCollection := false
		select {
		case <-ctx.Done():
			return nil
		case <-collected:
			collected, afterCollection = nil, true
		case <-time.After(w.pause(b, time.Now())):
		}
		h := readHeap()
		w.notePace(h, time.Now())
		collect, err := w.judge(b, h, afterCollection)
		if err != nil {
			return err
		}
		if collect && collected == nil {
			collected = make(chan struct{})
			go func(done chan<- struct{}) {
				debug.FreeOSMemory()
				close(done)
			}(collected)
		}
	}
}

func (w *watch) notePace(h heap, now time.Time) {
	if h.mapped > w.previous.mapped {
		w.racingUntil = now.Add(race)
	}
}

// pause returns how long to wait before the next look.
func (w *watch) pause(b budget, now time.Time) time.Duration {
	if b.addresses == math.MaxInt64 {
		// A cell that fills 2 GB a second gets a hundredth of the way between two looks.
		return min(max(time.Duration(b.ceiling/200), time.Millisecond), budgetLife)
	}
	// Addresses go far faster than pages fill, so while they do there is no pause at all.
	if now.Before(w.racingUntil) {
		return 0
	}
	return time.Millisecond
}

// judge says whether the cell must stop, or whether a collection is needed to tell.
func (w *watch) judge(b budget, h heap, afterCollection bool) (collect bool, err error) {
	block, liveBefore := w.unaskedBlock(h), w.previous.live
	w.previous, w.leastLive = h, min(w.leastLive, h.live)

	if block > b.reserve()/16 {
		if next := w.growth.add(block, liveBefore); next > 0 {
			if collect, err := w.judgeGrowth(b, h, next); err == nil || w.stopsAhead {
				return collect, err
			}
		}
	}
	// A cell that adds little is never stopped, or nothing could be run to free memory.
	slack := b.reserve() / 16
	if h.created-w.start.created < slack {
		return false, nil
	}
	tooMuchData := h.live > b.forData() && h.live > w.leastLive+slack
	certain := afterCollection || h.live > b.forGarbage()
	if tooMuchData && certain || h.inUse > b.brink() && h.inUse > w.start.inUse+slack {
		return false, b.stopped(h)
	}
	return tooMuchData || h.held > b.ceiling-b.reserve()/2, nil
}

// unaskedBlock returns the mean size of the large blocks since the last look. It is 0
// if they were mostly granted by Afford: who asks for one block will ask for the next.
func (w *watch) unaskedBlock(h heap) int64 {
	count, bytes := h.largeCount-w.previous.largeCount, h.largeBytes-w.previous.largeBytes
	w.granted += h.largeAsked - w.previous.largeAsked
	explained := min(w.granted, bytes)
	w.granted -= explained
	if count == 0 || explained > bytes/2 {
		return 0
	}
	return bytes / count
}

// judgeGrowth stops a cell a step ahead, since nothing can stop it in the middle of one.
func (w *watch) judgeGrowth(b budget, h heap, next int64) (collect bool, err error) {
	what := "the cell was stopped with a slice or string of " + size(w.growth.block) + " that kept growing"
	freed := h
	freed.unused += w.growth.outgrown
	switch needed := w.growth.besides + w.growth.block + next; {
	case needed > b.brink():
		return false, exhausted(b.limit, what)
	case !b.hasAddresses(freed, next):
		return false, exhausted(b.addressLimit, what)
	}
	return h.held+next > b.forGarbage() || next > b.addresses-h.mapped, nil
}

// A growth is a series of ever larger blocks, as append and strings.Builder make.
type growth struct {
	steps           int
	block, outgrown int64 // the last block, and the one before
	besides         int64 // what was live when the series began
}

// add notes a block, and returns the size of the next if it continues a series.
func (g *growth) add(block, live int64) (next int64) {
	ratio := float64(block) / float64(max(g.block, 1))
	switch {
	case 0.5 < ratio && ratio < 1.01: // Several slices may grow side by side.
		return 0
	case ratio < 1.2 || ratio > 3 || g.steps == 0: // A buffer grows by a quarter, or doubles.
		*g = growth{steps: 1, block: block, besides: live}
		return 0
	}
	g.steps, g.block, g.outgrown = g.steps+1, block, g.block
	if g.steps < 3 {
		return 0
	}
	return int64(float64(block) * min(ratio, 2))
}
