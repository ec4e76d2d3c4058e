package memlimit

import (
	"reflect"
	"testing"
	"testing/fstest"
)

func system(files map[string]string) fstest.MapFS {
	root := fstest.MapFS{}
	for name, text := range files {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestLimits(t *testing.T) {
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
		}, []Limit{{Name: container, Size: 1000, Used: 450}}},
		"version 2 in a container": {map[string]string{
			"proc/self/cgroup": "0::/\n", "proc/self/mountinfo": mountedV2,
			"sys/fs/cgroup/memory.max": "1000\n", "sys/fs/cgroup/memory.current": "10\n",
		}, []Limit{{Name: container, Size: 1000, Used: 10}}},
		"version 1 in a container, beside version 2": {map[string]string{
			"proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/docker/a\n0::/\n",
			"proc/self/mountinfo": "41 31 0:38 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n" +
				"35 31 0:32 /docker/a /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "700\n",
			"sys/fs/cgroup/memory/memory.stat":           "inactive_file 1\nhierarchical_memory_limit 2000\ntotal_inactive_file 200\n",
		}, []Limit{{Name: container, Size: 2000, Used: 500}}},
		"version 1 with no limit": {map[string]string{
			"proc/self/cgroup":                             "4:memory:/a\n",
			"proc/self/mountinfo":                          "35 31 0:32 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/a/memory.limit_in_bytes": "9223372036854771712\n",
		}, nil},
		"the machine and ulimit": {map[string]string{
			"proc/meminfo": "MemTotal:  8 kB\nMemFree: 1 kB\nMemAvailable:    5 kB\nSwapTotal: 2 kB\nSwapFree: 1 kB\n",
			"proc/self/limits": "Max data size             unlimited            unlimited            bytes\n" +
				"Max address space         4096                 unlimited            bytes\n",
			"proc/self/status": "VmPeak:\t       3 kB\nVmSize:\t       2 kB\nRssAnon:\t 1 kB\n",
		}, []Limit{
			{Name: computer, Size: 10240, Used: 4096, Own: 1024},
			{Name: "ulimit -v", Size: 4096, Used: 2048, Mapped: true},
		}},
	} {
		if got := limitsIn(system(c.files)); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
