package memory

import (
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/phylonb/phylonb/phylo/memlimit"
)

const mb = 1 << 20

func TestBudgetLeavesOthersTheirShare(t *testing.T) {
	b := newBudget([]memlimit.Limit{{Size: 1000, Used: 400, Own: 100}}, heap{})
	if b.ceiling != 700 {
		t.Errorf("the ceiling is %d", b.ceiling)
	}
}

var gigabyte = budget{ceiling: 1000 * mb, addresses: 1 << 60, limit: memlimit.Limit{Name: "the job", Size: 1024 * mb}}

func heapOf(live, inUse, created int64) heap {
	return heap{live: live * mb, inUse: inUse * mb, held: inUse * mb, created: created * mb}
}

func TestWhenACellIsStopped(t *testing.T) {
	for name, c := range map[string]struct {
		start, now               heap
		collected, collect, stop bool
	}{
		"garbage":                           {now: heapOf(600, 880, 5000)},
		"data that may have died":           {now: heapOf(880, 890, 900), collect: true},
		"data that have not":                {now: heapOf(880, 890, 900), collected: true, stop: true},
		"data beyond doubt":                 {now: heapOf(910, 920, 920), stop: true},
		"too late to collect":               {now: heapOf(500, 980, 980), stop: true},
		"a small cell in a full kernel":     {start: heapOf(970, 970, 970), now: heapOf(970, 971, 971), collected: true},
		"a large cell in a full kernel":     {start: heapOf(870, 870, 870), now: heapOf(890, 890, 890), collected: true, stop: true},
		"only garbage in a full kernel too": {start: heapOf(870, 870, 870), now: heapOf(870, 900, 5000), collected: true},
	} {
		w := watch{start: c.start, previous: c.start, leastLive: c.start.live}
		collect, err := w.judge(gigabyte, c.now, c.collected)
		if collect != c.collect || (err != nil) != c.stop || err != nil && !strings.Contains(err.Error(), "the job allows 1.0 GB") {
			t.Errorf("%s: got %v, %v", name, collect, err)
		}
	}
}

func TestAGrowingSliceIsStoppedAtTheLastStepThatFits(t *testing.T) {
	for _, ratio := range []float64{1.25, 2} {
		w := watch{stopsAhead: true}
		var h heap
		for block := int64(3 * mb); ; block = int64(float64(block) * ratio) {
			h.largeCount, h.largeBytes, h.created = h.largeCount+1, h.largeBytes+block, h.created+block
			_, err := w.judge(gigabyte, h, false)
			if fits := float64(block)*(1+ratio) < float64(gigabyte.brink()); fits != (err == nil) {
				t.Fatalf("growing by %v, at %d MB: %v", ratio, block/mb, err)
			}
			if err != nil {
				break
			}
		}
	}
}

func TestLargerAndLargerBlocksNeedNotBeABuffer(t *testing.T) {
	for name, c := range map[string]struct {
		blocks            []int64
		asked, stopsAhead bool
	}{
		"slices that the cell makes":  {[]int64{100, 200, 400}, true, true},
		"matrices of twice the order": {[]int64{25, 100, 400}, false, true},
		"with nothing to save":        {[]int64{100, 200, 400}, false, false},
	} {
		w := watch{stopsAhead: c.stopsAhead}
		var h heap
		look := func() {
			if _, err := w.judge(gigabyte, h, false); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
		for _, block := range c.blocks {
			if c.asked {
				h.largeAsked += block * mb
			}
			look()
			h.largeCount, h.largeBytes, h.created = h.largeCount+1, h.largeBytes+block*mb, h.created+block*mb
			look()
		}
	}
}

func TestTheGuardDoesNotPauseWhileAddressesGoFast(t *testing.T) {
	limited := gigabyte
	limited.addresses = limited.ceiling
	var w watch
	now := time.Now()
	for i, look := range []struct {
		mapped int64
		pauses bool
	}{{0, true}, {100, false}, {100, true}} {
		now = now.Add(10 * time.Millisecond)
		w.notePace(heap{mapped: look.mapped * mb}, now)
		w.previous.mapped = look.mapped * mb
		if pause := w.pause(limited, now); (pause > 0) != look.pauses {
			t.Errorf("look %d is followed by a pause of %v", i, pause)
		}
	}
}

var sink []byte

func TestLargeBlocksAreMeasured(t *testing.T) {
	before := readHeap()
	for range 10_000 {
		sink = make([]byte, 1000)
	}
	sink = make([]byte, 8*mb)
	after := readHeap()
	if got := after.largeBytes - before.largeBytes; got != 8*mb || after.largeCount != before.largeCount+1 {
		t.Errorf("%d blocks of %d bytes", after.largeCount-before.largeCount, got)
	}
}

func TestSmallHeapIsCollectedLessOften(t *testing.T) {
	t.Setenv("GOGC", "")
	defer debug.SetGCPercent(debug.SetGCPercent(usualPercent))
	var p pace
	expect := func(marked uint64, want int) {
		t.Helper()
		percent, _ := readPace()
		p.follow(percent, marked)
		if got, _ := readPace(); got != want {
			t.Errorf("with %d bytes live the percentage went from %d to %d, want %d", marked, percent, got, want)
		}
	}
	expect(mb, relaxedPercent)
	expect(100*mb, usualPercent)
	expect(mb, relaxedPercent)
	debug.SetGCPercent(50)
	expect(100*mb, 50)
	expect(mb, 50)

	t.Setenv("GOGC", "100")
	debug.SetGCPercent(usualPercent)
	p = pace{}
	expect(mb, usualPercent)
}
