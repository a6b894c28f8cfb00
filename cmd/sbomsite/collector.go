package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// collector tunes Go's own. It is nil if GOGC or GOMEMLIMIT is set in the environment.
var collector *tuner

type tuner struct {
	mu     sync.Mutex
	memory int64
	// due is the size of the heap at which workers wait for a collection.
	due int64
	// stepping is set while workers call between often. The runtime then stays back.
	stepping atomic.Bool
}

func tuneCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	collector = &tuner{memory: availableMemory()}
	var afterEachCycle func(struct{})
	afterEachCycle = func(struct{}) {
		collector.adjust()
		runtime.AddCleanup(new([32]byte), afterEachCycle, struct{}{})
	}
	afterEachCycle(struct{}{})
}

// heap returns how much was live after the last collection, and how much is in use now.
func heap() (live, used int64) {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(samples)
	// The runtime treats a heap below 4 MB as 4 MB.
	return max(int64(samples[0].Value.Uint64()), 4<<20), int64(samples[1].Value.Uint64())
}

// adjust tells the runtime when to collect.
func (t *tuner) adjust() {
	live, _ := heap()
	room, limit := garbage(t.memory, live), heapLimit(t.memory, live)
	if t.stepping.Load() {
		// It may start at seven tenths of the way to its goal.
		room, limit = room*3/2, max(limit, t.memory*3/4)
	}
	debug.SetGCPercent(int(max(100, 100*room/live)))
	debug.SetMemoryLimit(limit)
}

// manySteps is how many steps make a phase's short enough to collect between.
const manySteps = 1000

// between wraps what a build's workers call after each step of a phase, so that they wait for a collection
// that is due. One that runs beside them costs half as much again and frees less: at a gigabyte of SBOMs,
// waiting saves a tenth to a fifth of the build.
func (t *tuner) between(step func(), steps int) func() {
	if t == nil || steps < manySteps {
		return step
	}
	t.stepping.Store(true)
	t.adjust()
	return func() {
		step()
		t.mu.Lock()
		defer t.mu.Unlock()
		steps--
		if steps == 0 {
			t.stepping.Store(false)
			t.adjust()
			return
		}
		live, used := heap()
		t.due = nextDue(t.due, live, garbage(t.memory, live))
		if used > t.due {
			runtime.GC()
			t.adjust()
		}
	}
}

// nextDue lets the heap grow only once half of its room is gone. So what is live for a short while,
// such as the search index, does not add to the peak.
func nextDue(due, live, room int64) int64 {
	return min(live+room, max(due, live+max(room/2, leastGarbage)))
}

const leastGarbage = 256 << 20

// garbage is how much may gather between collections: at least 256 MB, so that a small build hardly
// collects, and no more than heapLimit allows.
func garbage(memory, live int64) int64 {
	// The limit also has to hold what the runtime keeps beside the heap.
	return min(max(leastGarbage, live), (heapLimit(memory, live)-live)*4/5)
}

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
