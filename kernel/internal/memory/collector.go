package memory

import (
	"runtime/debug"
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
}

// givenLimit is what GOMEMLIMIT or the program has set, which is kept to.
var givenLimit = sync.OnceValue(func() int64 { return debug.SetMemoryLimit(-1) })

// currentBudget also keeps the collector's limit up to date.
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
	return shared.budget
}
