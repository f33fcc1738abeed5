package pages

import (
	"syscall"
	"unsafe"
)

// advise asks for a large, untouched slice to be backed by huge pages.
// Faulting its small pages in one by one takes longer than filling them.
func advise[T any](s []T) {
	const hugePage, page = 2 << 20, 64 << 10
	var element T
	size := cap(s) * int(unsafe.Sizeof(element))
	if size < 2*hugePage {
		return
	}
	start := unsafe.Pointer(unsafe.SliceData(s))
	skip := int(-uintptr(start) % page)
	// It is only advice, so a refusal changes nothing.
	_ = syscall.Madvise(unsafe.Slice((*byte)(start), size)[skip:], syscall.MADV_HUGEPAGE)
}
