package memory

import "runtime/metrics"

// A heap is the Go runtime's account of its memory at one moment, in bytes.
type heap struct {
	mapped  int64 // addresses, which are never given back
	held    int64 // of those, what the system has not been told that it can reuse
	unused  int64 // addresses that hold no object
	inUse   int64 // objects, dead or alive, with stacks and the runtime's records
	live    int64 // the same, less what the last collection found dead
	created int64 // all objects so far

	largeCount, largeBytes int64 // the objects so far that are too big for a size class
	largeAsked             int64 // the bytes of those that Afford has granted
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/gc/heap/live:bytes"},
		{Name: "/gc/heap/allocs:bytes"},
		{Name: "/gc/heap/allocs-by-size:bytes"},
	}
	metrics.Read(samples)
	value := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	total, released, free, objects, marked, created := value(0), value(1), value(2), value(3), value(4), value(5)
	h := heap{mapped: total, held: total - released, unused: released + free, created: created, largeBytes: created}
	h.largeAsked = asked.large.Load()
	h.inUse = h.held - free
	h.live = h.inUse - max(objects-marked, 0)

	// Each bucket but the last is a size class, and ends one byte above its size.
	sizes := samples[6].Value.Float64Histogram()
	last := len(sizes.Counts) - 1
	for i, count := range sizes.Counts[:last] {
		h.largeBytes -= int64(count) * int64(sizes.Buckets[i+1]-1)
	}
	h.largeCount = int64(sizes.Counts[last])
	return h
}
