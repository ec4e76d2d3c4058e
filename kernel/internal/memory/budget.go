// Package memory keeps a process that runs cells inside the limits on its memory.
//
// Go cannot recover from running out. So the collector is told of the limit, which
// keeps garbage from reaching it, and a cell whose data come close is stopped.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
	"sync/atomic"

	"github.com/phylonb/phylonb/phylo/memlimit"
)

const (
	// arena is how many addresses the runtime reserves at a time. It may need a
	// second lot for a moment, to align them.
	arena = 64 << 20

	minReserve, maxReserve = 24 << 20, 1 << 30
)

// A budget is how much memory the runtime may hold under the tightest limit.
type budget struct {
	ceiling int64
	limit   memlimit.Limit

	addresses    int64 // the ceiling under the tightest limit on addresses
	addressLimit memlimit.Limit
}

func newBudget(limits []memlimit.Limit, h heap) budget {
	b := budget{ceiling: math.MaxInt64, addresses: math.MaxInt64}
	for _, l := range limits {
		ceiling := l.Size - l.Used + l.Own
		if l.Mapped {
			ceiling += h.mapped - arena
		}
		if ceiling < b.ceiling {
			b.ceiling, b.limit = ceiling, l
		}
		if l.Mapped && ceiling < b.addresses {
			b.addresses, b.addressLimit = ceiling, l
		}
	}
	return b
}

// The top of the budget is a reserve. Going up through it, live data stop the
// cell, the collector works to get no further, and anything at all stops the cell.
func (b budget) reserve() int64    { return min(max(b.ceiling/7, minReserve), maxReserve) }
func (b budget) forData() int64    { return b.ceiling - b.reserve() }
func (b budget) forGarbage() int64 { return b.ceiling - b.reserve()*2/3 }
func (b budget) brink() int64      { return b.ceiling - b.reserve()/4 }

// collectorLimit gives garbage half of what is left, since a collection may end late.
// Where others have taken all the room, collecting without pause would win none back.
func (b budget) collectorLimit(h heap) int64 {
	if b.ceiling == math.MaxInt64 {
		return b.ceiling
	}
	return max(min(b.forGarbage(), h.live/2+b.ceiling/2), h.live+minReserve/3)
}

// hasAddresses reports whether one block would find a place. The runtime does not
// say how its unused addresses are split, so a heap that holds anything of that
// order is taken to have it in the middle.
func (b budget) hasAddresses(h heap, block int64) bool {
	gap := h.unused * 9 / 10
	if h.inUse > block/4 {
		gap = h.unused / 2
	}
	return block <= b.addresses-h.mapped || block <= gap
}

// LargeBlock is the size from which a block is weighed alone.
const LargeBlock = minReserve / 4

// asked counts the bytes that Afford has been asked for.
var asked struct {
	large atomic.Int64 // all that were granted in large blocks
	small atomic.Int64 // those in small blocks since the last look at the heap
}

// Afford returns an error if one block of memory would not fit. It is for a caller
// that can ask first, since no guard can stop an allocation that has begun.
//
// Small blocks are weighed together. Fresh pages cost no time until they are
// written, so a loop could take all the room between two looks of a guard.
func Afford(block int64) error {
	if block >= LargeBlock {
		err := evenAfterCollection(func(b budget, h heap) error { return b.refuseBlock(h, block) })
		if err == nil {
			asked.large.Add(block)
		}
		return err
	}
	if asked.small.Add(block) < LargeBlock {
		return nil
	}
	asked.small.Store(0)
	return evenAfterCollection(budget.refuseMore)
}

// evenAfterCollection returns a refusal that collecting the garbage does not lift.
func evenAfterCollection(refusal func(budget, heap) error) error {
	if refusal(currentBudget(), readHeap()) == nil {
		return nil
	}
	debug.FreeOSMemory()
	return refusal(currentBudget(), readHeap())
}

func (b budget) refuseBlock(h heap, block int64) error {
	switch {
	case block > b.forGarbage()-h.held:
		return exhausted(b.limit, size(block)+" more was asked for")
	case !b.hasAddresses(h, block):
		return exhausted(b.addressLimit, size(block)+" more was asked for")
	}
	return nil
}

func (b budget) refuseMore(h heap) error {
	if h.inUse > b.brink() {
		return b.stopped(h)
	}
	return nil
}

func (b budget) stopped(h heap) error {
	return exhausted(b.limit, "the cell was stopped with "+size(h.inUse)+" in use")
}

func exhausted(l memlimit.Limit, what string) error {
	return fmt.Errorf("out of memory: %s, and %s allows %s in all. "+
		"Earlier variables are kept: set large ones to nil, or work on less at a time", what, l.Name, size(l.Size))
}

func size(bytes int64) string { return memlimit.Format(float64(bytes)) }
