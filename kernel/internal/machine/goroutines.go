package machine

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

// goroutine mirrors the start of the runtime's record of a goroutine. Its
// address tells goroutines apart, which a function that compiled code calls
// back has no other way to do.
type goroutine struct {
	_, stackTop uintptr
}

func currentGoroutine() *goroutine

// hash spreads addresses over 16 bits, by Fibonacci hashing.
func (g *goroutine) hash() int {
	return int(uint64(uintptr(unsafe.Pointer(g))) * 0x9e3779b97f4a7c15 >> 48)
}

// A threadTable finds the thread of a goroutine. Every callback asks, so most are
// kept where that takes one look.
type threadTable struct {
	byHash [256]struct {
		goroutine atomic.Pointer[goroutine]
		thread    atomic.Pointer[thread]
	}
	others     sync.Map // by *goroutine
	otherCount atomic.Int64
}

func (table *threadTable) find(g *goroutine) *thread {
	if entry := &table.byHash[g.hash()%len(table.byHash)]; entry.goroutine.Load() == g {
		return entry.thread.Load()
	}
	if table.otherCount.Load() > 0 {
		if t, ok := table.others.Load(g); ok {
			return t.(*thread)
		}
	}
	return nil
}

func (table *threadTable) add(t *thread) {
	if entry := &table.byHash[t.goroutine.hash()%len(table.byHash)]; entry.goroutine.CompareAndSwap(nil, t.goroutine) {
		entry.thread.Store(t)
		return
	}
	table.otherCount.Add(1)
	table.others.Store(t.goroutine, t)
}

func (table *threadTable) remove(t *thread) {
	if entry := &table.byHash[t.goroutine.hash()%len(table.byHash)]; entry.thread.CompareAndSwap(t, nil) {
		entry.goroutine.Store(nil)
		return
	}
	table.others.Delete(t.goroutine)
	table.otherCount.Add(-1)
}

func (table *threadTable) all(yield func(*thread) bool) {
	for i := range table.byHash {
		if t := table.byHash[i].thread.Load(); t != nil && !yield(t) {
			return
		}
	}
	table.others.Range(func(_, t any) bool { return yield(t.(*thread)) })
}
