package memory

import (
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

const mb = 1 << 20

func system(files map[string]string) fstest.MapFS {
	root := fstest.MapFS{}
	for name, text := range files {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestLimits(t *testing.T) {
	const group = "this container or job"
	const mountedV2 = "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  []Limit
	}{
		"no files": {},
		"version 2, limited above the process's own group": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"proc/self/mountinfo":               mountedV2,
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "1000\n",
			"sys/fs/cgroup/job/memory.current":  "700\n",
			"sys/fs/cgroup/job/memory.stat":     "anon 400\nshmem 50\ninactive_file 150\nactive_file 90\nslab_reclaimable 10\n",
		}, []Limit{{group, 1000, 450, false}}},
		"version 2 in a container": {map[string]string{
			"proc/self/cgroup": "0::/\n", "proc/self/mountinfo": mountedV2,
			"sys/fs/cgroup/memory.max": "1000\n", "sys/fs/cgroup/memory.current": "10\n",
		}, []Limit{{group, 1000, 10, false}}},
		"version 1 in a container, beside version 2": {map[string]string{
			"proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/docker/a\n0::/\n",
			"proc/self/mountinfo": "41 31 0:38 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n" +
				"35 31 0:32 /docker/a /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "700\n",
			"sys/fs/cgroup/memory/memory.stat":           "inactive_file 1\nhierarchical_memory_limit 2000\ntotal_inactive_file 200\n",
		}, []Limit{{group, 2000, 500, false}}},
		"version 1 with no limit": {map[string]string{
			"proc/self/cgroup":                             "4:memory:/a\n",
			"proc/self/mountinfo":                          "35 31 0:32 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/a/memory.limit_in_bytes": "9223372036854771712\n",
		}, nil},
		"the machine and ulimit": {map[string]string{
			"proc/meminfo": "MemTotal:  8 kB\nMemFree: 1 kB\nMemAvailable:    5 kB\nSwapTotal: 2 kB\nSwapFree: 1 kB\n",
			"proc/self/limits": "Max data size             unlimited            unlimited            bytes\n" +
				"Max address space         4096                 unlimited            bytes\n",
			"proc/self/status": "VmPeak:\t       3 kB\nVmSize:\t       2 kB\n",
		}, []Limit{{"this computer", 10240, 4096, false}, {"ulimit -v", 4096, 2048, true}}},
	} {
		if got := Limits(system(c.files)); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestBudgetLeavesOthersTheirShare(t *testing.T) {
	b := newBudget(system(map[string]string{
		"proc/meminfo":     "MemTotal: 1000 kB\nMemAvailable: 600 kB\n",
		"proc/self/status": "RssAnon:\t 100 kB\n",
	}), heap{})
	if b.ceiling != 700<<10 {
		t.Errorf("the ceiling is %d kB", b.ceiling>>10)
	}
}

var gigabyte = budget{ceiling: 1000 * mb, addresses: 1 << 60, limit: Limit{Name: "the job", Size: 1024 * mb}}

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
