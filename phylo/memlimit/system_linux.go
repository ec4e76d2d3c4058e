package memlimit

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

func systemLimits() []Limit { return limitsIn(os.DirFS("/")) }

// limitsIn reads the limits that Linux describes under /proc and /sys in root. The
// formats are those of proc(5) and of the kernel's admin-guide/cgroup-v1/memory.rst
// and cgroup-v2.rst.
func limitsIn(root fs.FS) []Limit {
	limits := cgroupLimits(root)
	machine := read(root, "proc/meminfo")
	if available := kilobytes(machine, "MemAvailable:"); available > 0 {
		size := kilobytes(machine, "MemTotal:") + kilobytes(machine, "SwapTotal:")
		used := size - available - kilobytes(machine, "SwapFree:")
		limits = append(limits, Limit{Name: computer, Size: size, Used: used})
	}
	status := read(root, "proc/self/status")
	for i := range limits {
		limits[i].Own = kilobytes(status, "RssAnon:") + kilobytes(status, "VmSwap:")
	}
	process := read(root, "proc/self/limits")
	for _, l := range [...]struct{ name, size, used string }{
		{"ulimit -v", "Max address space", "VmSize:"},
		{"ulimit -d", "Max data size", "VmData:"},
	} {
		if size := number(process, l.size); size > 0 {
			limits = append(limits, Limit{Name: l.name, Size: size, Used: kilobytes(status, l.used), Mapped: true})
		}
	}
	return limits
}

// noLimit is less than the huge number that stands for none in version 1.
const noLimit = 1 << 60

// cgroupLimits has the limits of the process's control group and of those above it.
func cgroupLimits(root fs.FS) (limits []Limit) {
	mount, group, version := findCgroup(root)
	sizeFile, usedFile, statPrefix := "memory.max", "memory.current", ""
	if version == 1 {
		sizeFile, usedFile, statPrefix = "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"
	}
	for ; version > 0; group = path.Dir(group) {
		file := func(name string) string { return read(root, path.Join(mount, group, name)) }
		size := number(file(sizeFile), "")
		if version == 1 && group == "/" { // A container does not see the groups above its own.
			if inherited := number(file("memory.stat"), "hierarchical_memory_limit "); inherited > 0 {
				size = inherited
			}
		}
		if size > 0 && size < noLimit {
			// The system gives up its caches before it ends a process.
			stat := file("memory.stat")
			cached := number(stat, statPrefix+"active_file ") + number(stat, statPrefix+"inactive_file ") +
				number(stat, "slab_reclaimable ")
			limits = append(limits, Limit{Name: container, Size: size, Used: number(file(usedFile), "") - cached})
		}
		if group == "/" {
			break
		}
	}
	return limits
}

// findCgroup returns where the memory controller is mounted, the process's group
// below that, and the version of control groups, which is 0 if there is none.
func findCgroup(root fs.FS) (mount, group string, version int) {
	hasMemory := func(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		switch entry := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(entry) < 3:
		case hasMemory(entry[1]):
			group, version = entry[2], 1
		case entry[1] == "" && version == 0:
			group, version = entry[2], 2
		}
	}
	for line := range strings.Lines(read(root, "proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		place, system := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(system) < 3 {
			continue
		}
		if version == 1 && system[0] == "cgroup" && hasMemory(system[2]) || version == 2 && system[0] == "cgroup2" {
			return strings.TrimPrefix(place[4], "/"), path.Join("/", strings.TrimPrefix(group, place[3])), version
		}
	}
	return "", "", 0
}

func read(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name) // a file that is missing sets no limit
	return string(text)
}

// number returns the number that follows key at the start of a line. It is 0 if
// there is none, as for "max" and "unlimited".
func number(text, key string) int64 {
	for line := range strings.Lines(text) {
		if rest, found := strings.CutPrefix(line, key); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			n, _ := strconv.ParseInt(word, 10, 64)
			return n
		}
	}
	return 0
}

func kilobytes(text, key string) int64 { return number(text, key) << 10 }
