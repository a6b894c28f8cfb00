package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// tuneCollector lets garbage grow by a fixed amount between collections, rather
// than in step with the heap. A small build then hardly collects, and a large one
// does not need twice its live memory. GOGC in the environment turns this off.
func tuneCollector() {
	const headroom = 256 << 20
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var adjust func(struct{})
	adjust = func(struct{}) {
		metrics.Read(live)
		// The runtime treats a heap below 4 MB as 4 MB.
		debug.SetGCPercent(max(30, int(100*headroom/max(live[0].Value.Uint64(), 4<<20))))
		runtime.AddCleanup(new([32]byte), adjust, struct{}{})
	}
	adjust(struct{}{})
}
