package main

import (
	"fmt"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestTheHeapFollowsTheMemory(t *testing.T) {
	for _, mb := range [][3]int64{
		{512, 100, 384}, {512, 400, 450}, {4096, 100, 800}, {65536, 100, 4096}, {4096, 1600, 2400}, {4096, 2400, 3072},
	} {
		testkit.Equal(t, fmt.Sprint("memory and live heap ", mb[:2]), heapLimit(mb[0]<<20, mb[1]<<20)>>20, mb[2])
	}
}

func TestGarbageIsBoundedAtBothEnds(t *testing.T) {
	for _, mb := range [][3]int64{{16384, 10, 256}, {16384, 400, 400}, {16384, 1000, 560}, {512, 100, 227}} {
		testkit.Equal(t, fmt.Sprint("memory and live heap ", mb[:2]), garbage(mb[0]<<20, mb[1]<<20)>>20, mb[2])
	}
}

func TestAShortRiseDoesNotRaiseThePeak(t *testing.T) {
	for _, mb := range [][4]int64{
		{0, 10, 256, 266}, {1400, 1100, 560, 1400}, {1400, 1200, 560, 1480}, {1400, 400, 400, 800},
	} {
		testkit.Equal(t, fmt.Sprint("due, live and room ", mb[:3]), nextDue(mb[0]<<20, mb[1]<<20, mb[2]<<20)>>20, mb[3])
	}
}
