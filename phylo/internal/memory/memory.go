// Package memory tells beforehand whether a job will fit, since Go cannot recover
// from running out. Sizes are bytes as float64, so that their products cannot overflow.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"

	"github.com/phylonb/phylonb/phylo/memlimit"
)

// negligible is a size that is not worth the time that reading the limits takes.
const negligible = 16 << 20

// Check returns an error if a job that needs so many more bytes would not fit.
// The job is described as for [fmt.Sprintf], such as "the distances among %d sequences".
func Check(bytes float64, job string, args ...any) error {
	if bytes < negligible {
		return nil
	}
	r := roomFor(bytes)
	if bytes <= r.free {
		return nil
	}
	return fmt.Errorf("not enough memory: %s would need %s, but only %s is free of the %s that %s allows",
		fmt.Sprintf(job, args...), memlimit.Format(bytes),
		memlimit.Format(r.free), memlimit.Format(float64(r.limit.Size)), r.limit.Name)
}

// Workers returns how many jobs of a size can run side by side: at least one, and at most wanted.
func Workers(wanted int, bytesEach float64) int {
	bytesEach *= 2 // a job's garbage may still be there when the next begins
	all := float64(wanted) * bytesEach
	if wanted <= 1 || all < negligible {
		return wanted
	}
	return int(max(1, min(float64(wanted), roomFor(all).free/bytesEach)))
}

// A room is what a job can have under the tightest limit.
type room struct {
	free  float64
	limit memlimit.Limit
}

// roomFor collects the garbage first, if only that could make the bytes fit.
func roomFor(bytes float64) room {
	r := roomUnder(memlimit.Read(), readHeap(), bytes)
	if bytes <= r.free {
		return r
	}
	debug.FreeOSMemory()
	return roomUnder(memlimit.Read(), readHeap(), bytes)
}

// roomUnder leaves a reserve for all that an estimate omits. It is the one at which the kernel stops a cell.
func roomUnder(limits []memlimit.Limit, h heap, bytes float64) room {
	const arena, mostReserve = 64 << 20, 1 << 30 // the runtime takes addresses an arena at a time
	tightest := room{free: math.Inf(1)}
	for _, l := range limits {
		ceiling := float64(l.Size - l.Used + l.Own) // for all that the runtime holds
		if l.Mapped {
			ceiling += h.mapped - arena
		}
		free := ceiling - min(ceiling/7, mostReserve) - h.inUse
		if l.Mapped {
			free = min(free, max(ceiling-h.mapped, h.widestGap(bytes)))
		}
		if free < tightest.free {
			tightest = room{max(free, 0), l}
		}
	}
	return tightest
}

// A heap is the Go runtime's account of its memory.
type heap struct {
	mapped float64 // addresses, which are never given back
	inUse  float64 // of those, the ones that hold something, dead or alive
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	value := func(i int) float64 { return float64(samples[i].Value.Uint64()) }
	return heap{mapped: value(0), inUse: value(0) - value(1) - value(2)}
}

// widestGap guesses at the longest run of unused addresses, which the runtime does not
// tell. Data of the same order as the new block are taken to lie in the middle.
func (h heap) widestGap(block float64) float64 {
	unused := h.mapped - h.inUse
	if h.inUse > block/4 {
		return unused / 2
	}
	return unused * 0.9
}
