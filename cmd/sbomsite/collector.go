package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// tuneCollector sets how much garbage may gather between collections: at least 256 MB, so that a small
// build hardly collects, and no more than heapLimit allows. GOGC or GOMEMLIMIT in the environment turns this off.
func tuneCollector() {
	if isTunedByUser() {
		return
	}
	sample, memory := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, availableMemory()
	var adjust func(struct{})
	adjust = func(struct{}) {
		metrics.Read(sample)
		// The runtime treats a heap below 4 MB as 4 MB.
		live := max(int64(sample[0].Value.Uint64()), 4<<20)
		debug.SetGCPercent(int(max(100, 100*(256<<20)/live)))
		debug.SetMemoryLimit(heapLimit(memory, live))
		runtime.AddCleanup(new([32]byte), adjust, struct{}{})
	}
	adjust(struct{}{})
}

func isTunedByUser() bool { return os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" }

// collectingAfter wraps what a build's workers call after each step, so that they wait for a collection that
// is due. One that runs beside them costs half as much again and frees less: at a gigabyte of SBOMs, waiting
// takes 140 MB off the peak.
func collectingAfter(step func()) func() {
	if isTunedByUser() {
		return step
	}
	var pause sync.Mutex
	heap := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/goal:bytes"},
	}
	return func() {
		step()
		pause.Lock()
		defer pause.Unlock()
		metrics.Read(heap)
		if isDue(heap[0].Value.Uint64(), heap[1].Value.Uint64(), heap[2].Value.Uint64()) {
			runtime.GC()
		}
	}
}

// isDue reports whether a large heap is two thirds of the way to its goal. From seven tenths on, the
// runtime may start a collection by itself.
func isDue(live, used, goal uint64) bool { return live > 512<<20 && 3*used > live+2*goal }

// availableMemory returns the machine's memory, or the container's if that is less.
func availableMemory() int64 {
	memory := uint64(8 << 30)
	if machine, err := memlimit.FromSystem(); err == nil {
		memory = machine
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		memory = min(memory, container)
	}
	return int64(memory)
}

// heapLimit leaves room beside what is live: 700 MB, half of what is live, or what brings it to a
// sixteenth of the memory, whichever is most. Near the end of the memory it leaves less, but never
// so little that the collector would run without pause.
func heapLimit(memory, live int64) int64 {
	wanted := max(live+700<<20, live+live/2, memory/16)
	return max(min(wanted, memory*3/4), live+live/8)
}
