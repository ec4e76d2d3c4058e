package memlimit

import "golang.org/x/sys/unix"

// systemLimits counts nothing as used, since macOS compresses other programs' memory or swaps it out to make room.
func systemLimits() []Limit {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []Limit{{Name: computer, Size: int64(size)}}
}
