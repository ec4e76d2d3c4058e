package memory

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/phylonb/phylonb/phylo/memlimit"
)

// budgetLife is how long other processes are trusted to stay as they were.
const budgetLife = 100 * time.Millisecond

// shared belongs to the whole process, as the collector does.
var shared struct {
	sync.Mutex
	budget  budget
	expires time.Time
	limit   int64 // that the collector was last given
	pace    pace
}

// givenLimit is what GOMEMLIMIT or the program has set, which is kept to.
var givenLimit = sync.OnceValue(func() int64 { return debug.SetMemoryLimit(-1) })

// currentBudget also keeps the collector's limit and pace up to date.
func currentBudget() budget {
	shared.Lock()
	defer shared.Unlock()
	if time.Now().Before(shared.expires) {
		return shared.budget
	}
	h := readHeap()
	shared.budget, shared.expires = newBudget(memlimit.Read(), h), time.Now().Add(budgetLife)
	// Setting the limit stops all goroutines for a moment, so small changes are left out.
	limit := min(givenLimit(), shared.budget.collectorLimit(h))
	if change := limit - shared.limit; max(change, -change) > limit/64 {
		shared.limit = limit
		debug.SetMemoryLimit(limit)
	}
	shared.pace.follow(readPace())
	return shared.budget
}

// Go collects a small heap after every two megabytes of garbage. A cell's frames lie
// on the heap, so a loop that allocates would run with write barriers most of the time.
// While the heap is small it may therefore grow fivefold, and not twofold.
const (
	usualPercent, relaxedPercent = 100, 400
	smallHeap                    = 12 << 20
)

// A pace is the state of the collector's percentage, which is GOGC.
type pace struct{ relaxed bool }

// follow leaves alone a percentage that GOGC or the program has set.
func (p *pace) follow(percent int, marked uint64) {
	switch isSmall := marked < smallHeap; {
	case !p.relaxed && isSmall && percent == usualPercent && os.Getenv("GOGC") == "":
		p.relaxed = true
		debug.SetGCPercent(relaxedPercent)
	case p.relaxed && !isSmall && percent == relaxedPercent:
		p.relaxed = false
		debug.SetGCPercent(usualPercent)
	}
}

func readPace() (percent int, marked uint64) {
	samples := []metrics.Sample{{Name: "/gc/gogc:percent"}, {Name: "/gc/heap/live:bytes"}}
	metrics.Read(samples)
	return int(samples[0].Value.Uint64()), samples[1].Value.Uint64()
}
