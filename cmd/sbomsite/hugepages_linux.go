package main

import (
	"runtime"
	"syscall"
)

// preferHugePages asks the kernel to back the heap with huge pages, which most
// distributions only do on request. A build follows pointers all over its heap, and
// takes about a sixth less time with them.
//
// Go has no setting for this. So a block is allocated, advised and freed without
// being touched: that costs no memory, and the heap then grows into it.
func preferHugePages() {
	// Go dies when it is refused address space, so that is tried first.
	probe, err := syscall.Mmap(-1, 0, roomyHeap+256<<20, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil || syscall.Munmap(probe) != nil {
		return
	}
	_ = syscall.Madvise(make([]byte, roomyHeap), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
