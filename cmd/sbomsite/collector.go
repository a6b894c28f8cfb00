package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// roomyHeap is the memory that a build may use freely.
const roomyHeap = 1300 << 20

// tuneCollector sets how much garbage may gather between collections: at least
// 256 MB, so that a small build hardly collects, but past roomyHeap only a third of
// the live heap. GOGC or GOMEMLIMIT in the environment turns this off.
func tuneCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var adjust func(struct{})
	adjust = func(struct{}) {
		metrics.Read(sample)
		// The runtime treats a heap below 4 MB as 4 MB.
		live := max(int64(sample[0].Value.Uint64()), 4<<20)
		debug.SetGCPercent(int(max(100, 100*(256<<20)/live)))
		debug.SetMemoryLimit(max(roomyHeap, live+live/3))
		runtime.AddCleanup(new([32]byte), adjust, struct{}{})
	}
	adjust(struct{}{})
}
