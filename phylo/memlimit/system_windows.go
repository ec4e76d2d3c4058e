package memlimit

import (
	"runtime/metrics"
	"unsafe"

	"golang.org/x/sys/windows"
)

// memoryStatus is MEMORYSTATUSEX. What it calls the page file is all that can be committed, physical memory included.
type memoryStatus struct {
	length, load                                       uint32
	totalPhysical, availablePhysical                   uint64
	totalPageFile, availablePageFile                   uint64
	totalVirtual, availableVirtual, availableExtension uint64
}

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

func systemLimits() (limits []Limit) {
	own := committed()
	var status memoryStatus
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status))); ok != 0 {
		size := int64(status.totalPageFile)
		used := size - int64(status.availablePageFile)
		limits = append(limits, Limit{Name: computer, Size: size, Used: used, Own: own})
	}
	for _, size := range jobLimits() {
		limits = append(limits, Limit{Name: container, Size: int64(size), Used: own, Own: own})
	}
	return limits
}

var queryJob = windows.NewLazySystemDLL("kernel32.dll").NewProc("QueryInformationJobObject")

// jobLimits returns the limits of the job object that holds this process, if one does.
func jobLimits() (sizes []uintptr) {
	const ownJob = 0
	var job windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	ok, _, _ := queryJob.Call(ownJob, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&job)), unsafe.Sizeof(job), 0)
	flags := job.BasicLimitInformation.LimitFlags
	if ok != 0 && flags&windows.JOB_OBJECT_LIMIT_PROCESS_MEMORY != 0 {
		sizes = append(sizes, job.ProcessMemoryLimit)
	}
	if ok != 0 && flags&windows.JOB_OBJECT_LIMIT_JOB_MEMORY != 0 {
		sizes = append(sizes, job.JobMemoryLimit)
	}
	return sizes
}

// committed returns what the Go runtime has taken from the system and not given back.
func committed() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
