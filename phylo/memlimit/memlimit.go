// Package memlimit reads the limits that the system sets on this process's memory.
//
// Package phylo refuses a job that would not fit within them, and the kernel
// stops a cell that comes close to them. A notebook has no need of this package.
package memlimit

import "fmt"

// A Limit is a bound on the process's memory, beyond which the system ends it. Sizes are in bytes.
type Limit struct {
	Name string // such as "this computer" or "ulimit -v"
	Size int64
	Used int64 // by this process, and by any that share the limit
	Own  int64 // the part of Used that this process has in pages; 0 if Mapped

	// Mapped is true of a limit that counts addresses and not pages in use.
	Mapped bool

	_ struct{} // leaves room for more fields
}

// Read returns the limits as they stand. On Linux they are the computer's memory
// with its swap, those of control groups, and ulimit -v and -d. On Windows they are
// the memory with the page file, and that of a job; on macOS, the physical memory.
func Read() []Limit { return systemLimits() }

// Format writes a number of bytes in MB, GB or TB, each 1,024 of the one before.
func Format(bytes float64) string {
	switch {
	case bytes < 1<<30:
		return fmt.Sprintf("%d MB", int64(bytes)>>20)
	case bytes < 1<<40:
		return fmt.Sprintf("%.1f GB", bytes/(1<<30))
	}
	return fmt.Sprintf("%.1f TB", bytes/(1<<40))
}

const (
	computer  = "this computer"
	container = "this container or job"
)
