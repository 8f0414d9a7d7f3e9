package hugeheap

import (
	"syscall"
	"unsafe"
)

const (
	hugePage  = 2 << 20
	heapChunk = 4 << 20 // the runtime maps its heap in aligned steps of this size

	madviseHugePage = 14
	madviseCollapse = 25 // since Linux 6.1
)

// probe is a variable so that what it points to is on the heap.
var probe *byte

// Neither piece of advice changes what memory holds, so a refusal, or a runtime
// that lays its heap out otherwise, costs only the saving.
func init() {
	probe = new(byte)
	address := uintptr(unsafe.Pointer(probe))
	start, end := address&^(hugePage-1), address&^(heapChunk-1)+heapChunk
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, end-start, madviseHugePage)
	// The part in use already has small pages, which only a collapse replaces.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, hugePage, madviseCollapse)
}
