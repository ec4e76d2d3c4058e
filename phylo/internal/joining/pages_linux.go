package joining

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// preferHugePages asks for huge pages under a triangle that is yet to be filled. With small ones, bringing the pages
// in takes as long as joining, and every entry of a column lies on another page.
func preferHugePages(t triangle) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(t))), 8*len(t))
	if len(bytes) < 2*hugePage {
		return
	}
	toPageStart := -uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(bytes[toPageStart:], unix.MADV_HUGEPAGE) // a refusal costs only time
}
