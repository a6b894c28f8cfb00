package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// roomyHeap is the size up to which the heap may grow freely.
const roomyHeap = 1200 << 20

// tuneCollector sets how much garbage may gather between collections. A small build
// hardly collects, and one that nears roomyHeap does not take twice its live memory.
// GOGC in the environment turns this off.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var adjust func(struct{})
	adjust = func(struct{}) {
		metrics.Read(sample)
		// The runtime treats a heap below 4 MB as 4 MB.
		live := max(int64(sample[0].Value.Uint64()), 4<<20)
		headroom := max(256<<20, min(live, roomyHeap-live), live/4)
		debug.SetGCPercent(int(100 * headroom / live))
		runtime.AddCleanup(new([32]byte), adjust, struct{}{})
	}
	adjust(struct{}{})
}
